//! Bernsen's threshold with a window of 3x3, for grey that is only anti-aliasing: a rendered page,
//! or a bitmap that has been scaled down.
//!
//! Where the window has contrast, a pixel is black if it is nearer the darkest than the lightest
//! in it. So edges fall at about half coverage, a hairline stays however faint it is, and a pale shape
//! gets an outline. Where the window is flat, the pixel's own grey level decides.

use fearless_simd::dispatch;

use crate::bitmap::words::pack_low_bits;
use crate::bitmap::{Bitmap, last_byte_mask};

/// The faintest mark that shows, in grey levels. The shading of table rows is fainter.
pub(crate) const MIN_CONTRAST: u8 = 24;
/// The same within black. Where two fills meet, anti-aliasing lets a quarter of the paper through.
const MIN_CONTRAST_IN_DARK: u8 = 68;
/// The threshold, in 256ths of the way from the darkest to the lightest. A little over half keeps
/// the hairlines of small serif type joined. That it follows the pixel above straightens edges,
/// which makes MMR data of text about 2% smaller.
const LEVEL_UNDER_WHITE: u16 = 136;
const LEVEL_UNDER_BLACK: u16 = 168;
/// A flat area under this grey level is black, unless the caller makes an exception.
pub(crate) const DARK: u8 = 160;

/// Fills these rows of `page`. `read_row` gives each one's grey levels, in order, or false if it is
/// white. Flat areas of the grey levels that `exceptions` marks get the opposite colour.
pub(crate) fn threshold(
    page: &mut Bitmap,
    rows: core::ops::Range<u32>,
    exceptions: &[bool; 256],
    mut read_row: impl FnMut(u32, &mut [u8]) -> bool,
) {
    let (width, last_byte) = (page.width() as usize, last_byte_mask(page.width()));
    let exceptions = exceptions.contains(&true).then_some(exceptions);
    // The first and last pixel are repeated beyond the ends, as are the first and last row.
    let mut read = |y: u32, (tones, is_marked): &mut (Vec<u8>, bool)| {
        *is_marked = read_row(y, &mut tones[1..=width]);
        if !*is_marked {
            tones.fill(u8::MAX);
        }
        (tones[0], tones[width + 1]) = (tones[1], tones[width]);
    };
    let mut first = (vec![0; width + 2], false);
    read(rows.start, &mut first);
    let mut window = [first.clone(), first.clone(), first];
    let mut buffers = [(); 4].map(|()| vec![0; (width + 2).next_multiple_of(8)]);
    let level = crate::simd::level();
    for y in rows.clone() {
        window.rotate_left(1);
        if y + 1 < rows.end {
            read(y + 1, &mut window[2]);
        } else {
            window[2] = window[1].clone();
        }
        if window[1].1 {
            let (tones, packed) = (window.each_ref().map(|row| &row.0[..]), page.row_mut(y));
            dispatch!(level, _ => threshold_row(tones, exceptions, &mut buffers, packed));
            packed[packed.len() - 1] &= last_byte;
        } else {
            buffers[3].fill(0);
        }
    }
}

/// Each loop is simple enough to become vector code. The last buffer holds the row above, a byte
/// a pixel.
#[inline(always)]
fn threshold_row(
    [above, row, below]: [&[u8]; 3],
    exceptions: Option<&[bool; 256]>,
    [darkest, lightest, is_dark, is_black]: &mut [Vec<u8>; 4],
    packed: &mut [u8],
) {
    let (padded, width) = (row.len(), row.len() - 2);
    let (above, below) = (&above[..padded], &below[..padded]);
    let (darkest, lightest) = (&mut darkest[..padded], &mut lightest[..padded]);
    for x in 0..padded {
        darkest[x] = above[x].min(row[x]).min(below[x]);
        lightest[x] = above[x].max(row[x]).max(below[x]);
    }
    let (row, is_dark) = (&row[1..][..width], &mut is_dark[..width]);
    is_dark.iter_mut().zip(row).for_each(|(is_dark, &tone)| *is_dark = u8::from(tone < DARK));
    if let Some(exceptions) = exceptions {
        for (is_dark, &tone) in is_dark.iter_mut().zip(row) {
            *is_dark ^= u8::from(exceptions[usize::from(tone)]);
        }
    }
    let [low_0, low_1, low_2] = [0, 1, 2].map(|shift| &darkest[shift..][..width]);
    let [high_0, high_1, high_2] = [0, 1, 2].map(|shift| &lightest[shift..][..width]);
    let pixels = &mut is_black[..width];
    for x in 0..width {
        let low = low_0[x].min(low_1[x]).min(low_2[x]);
        let contrast = high_0[x].max(high_1[x]).max(high_2[x]).wrapping_sub(low);
        let needed = if is_dark[x] != 0 { MIN_CONTRAST_IN_DARK } else { MIN_CONTRAST };
        let level = if pixels[x] != 0 { LEVEL_UNDER_BLACK } else { LEVEL_UNDER_WHITE };
        let is_near_low = row[x].wrapping_sub(low) <= ((u16::from(contrast) * level) >> 8) as u8;
        pixels[x] = if contrast >= needed { u8::from(is_near_low) } else { is_dark[x] };
    }
    pack_low_bits(is_black, packed);
}
