//! Floyd-Steinberg error diffusion, over the cells that are chosen for it.

use super::cells::Cells;
use super::filter;
use crate::raster::grey::Grey;

/// How much a pixel leans to the colour of the one before it. Dots then come in short runs, which
/// take under half the bits in MH that single ones do.
const CLUMPING: i32 = 48;

/// Writes 0 or 255 to `result` for each pixel of `grey` that lies in a `chosen` cell.
pub(super) fn dither(grey: &Grey, cells: &Cells, chosen: &[bool], result: &mut Grey) {
    let tones = tone_curve(cells);
    // What each pixel inherits from the row above, in sixteenths, with a spare place at each end.
    let mut inherited = vec![0; grey.width + 2];
    let mut bequeathed = inherited.clone();
    for (y, row) in result.pixels.chunks_exact_mut(grey.width).enumerate() {
        let chosen = &chosen[y / cells.size.down * cells.darkest.width..][..cells.darkest.width];
        let source = grey.row(y);
        let mut end = 0;
        for run in chosen.chunk_by(|left, right| left == right) {
            let start = end;
            end = (start + run.len() * cells.size.across).min(grey.width);
            if !run[0] {
                continue;
            }
            let (mut carried, mut lean) = (0, 0);
            for step in start..end {
                // Going to and fro keeps the dots from lining up in diagonal worms.
                let x = if y % 2 == 0 { step } else { start + end - 1 - step };
                let (behind, ahead) = if y % 2 == 0 { (x, x + 2) } else { (x + 2, x) };
                let tone = tones[usize::from(source[x])];
                let wanted = i32::from(tone) + ((inherited[x + 1] + carried + 8) >> 4);
                // Pure black and white stay so, and pass nothing on: paper gets no stray dots.
                let is_pure = tone == 0 || tone == u8::MAX;
                let is_white = if is_pure { tone != 0 } else { wanted + lean >= 128 };
                row[x] = u8::from(is_white) * u8::MAX;
                lean = if is_white { CLUMPING } else { -CLUMPING };
                let error = if is_pure { 0 } else { wanted - i32::from(row[x]) };
                carried = 7 * error;
                bequeathed[behind] += 3 * error;
                bequeathed[x + 1] += 5 * error;
                bequeathed[ahead] += error;
            }
        }
        std::mem::swap(&mut inherited, &mut bequeathed);
        bequeathed.fill(0);
    }
}

/// Stretches the picture's tones so that its paper is white and its ink black. The stretch is
/// bounded, so that a dull picture stays dull.
fn tone_curve(cells: &Cells) -> [u8; 256] {
    const MARGIN: u8 = 4;
    let white = filter::quantile(cells.darkest.pixels.iter().copied(), 0.98).max(200) - MARGIN;
    let black = filter::quantile(cells.darkest.pixels.iter().copied(), 0.01).min(32) + MARGIN;
    std::array::from_fn(|value| {
        let above_black = value.saturating_sub(black.into());
        (above_black * 255 / usize::from(white - black)).min(255) as u8
    })
}
