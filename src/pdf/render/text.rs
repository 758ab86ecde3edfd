//! Keeps text apart from its background, whatever the two colours are.

use hayro::kurbo::Affine;

use super::Pixels;
use crate::bernsen::{DARK, MIN_CONTRAST};
use crate::luma::luma;
use crate::pdf::survey::TextRun;

/// With fewer grey levels between text and background, thin strokes would break up.
const GOOD_CONTRAST: u8 = 96;
/// Faint text that is larger, in points, is a watermark. It gets only an outline.
const MAX_REPAINTED_SIZE: f64 = 30.0;
/// The background is looked at every so many pixels along the text.
const STEP: f64 = 3.0;

/// Repaints faint text. Gives the grey levels whose areas must change colour: a dark one that
/// bears darker text becomes white, and a light one that bears lighter text becomes black.
pub(super) fn make_legible(
    pixels: &mut Pixels,
    runs: &[TextRun],
    transform: Affine,
) -> [bool; 256] {
    let mut votes = [0i64; 256];
    let mut faint = Vec::new();
    for run in runs {
        // Boyer and Moore's majority vote.
        let (mut background, mut lead) = ([0; 4], 0);
        for sample in background_samples(pixels, run, transform) {
            let (text, tone) = (luma(blend(run.colour, sample)), luma(sample));
            if text.abs_diff(tone) >= 2 * MIN_CONTRAST {
                votes[usize::from(tone)] += if text > tone { 1 } else { -1 };
            }
            if lead == 0 {
                background = sample;
            }
            lead += if sample == background { 1 } else { -1 };
        }
        let text = blend(run.colour, background);
        let differs = (0..3).any(|at| text[at].abs_diff(background[at]) >= MIN_CONTRAST);
        let is_faint = luma(text).abs_diff(luma(background)) < GOOD_CONTRAST;
        if lead > 0 && differs && is_faint && run.size <= MAX_REPAINTED_SIZE {
            faint.push((run, text, background));
        }
    }
    let is_dark: [bool; 256] = std::array::from_fn(|tone| {
        // Neighbouring levels go together, or a gradient would come out in stripes.
        let near: i64 = votes[tone.saturating_sub(6)..(tone + 7).min(256)].iter().sum();
        let is_paper = tone > 255 - usize::from(2 * MIN_CONTRAST);
        !is_paper && if near == 0 { tone < DARK.into() } else { near > 0 }
    });
    for (run, text, background) in faint {
        let target = if is_dark[usize::from(luma(background))] { u8::MAX } else { 0 };
        let [columns, rows] = pixels.ranges(transform.transform_rect_bbox(run.bounds));
        for y in rows {
            repaint(
                &mut pixels.rgba[y * pixels.width..][columns.clone()],
                text,
                background,
                target,
            );
        }
    }
    std::array::from_fn(|tone| is_dark[tone] != (tone < DARK.into()))
}

/// The colours along a run where the page is flat, and is not the text itself.
fn background_samples(
    pixels: &Pixels,
    run: &TextRun,
    transform: Affine,
) -> impl Iterator<Item = [u8; 4]> {
    const MAX_SAMPLES: f64 = 64.0;
    let [start, end] = run.line.map(|point| transform * point);
    let steps = (start.distance(end) / STEP).clamp(2.0, MAX_SAMPLES) as u32;
    (0..=steps).filter_map(move |step| {
        let point = start.lerp(end, f64::from(step) / f64::from(steps));
        let (x, y) = (point.x as usize, point.y as usize);
        if x == 0 || y == 0 || x >= pixels.width - 1 || y >= pixels.height - 1 {
            return None;
        }
        let at = y * pixels.width + x;
        let sample = pixels.rgba[at];
        let is_like = |other: [u8; 4]| (0..3).all(|at| sample[at].abs_diff(other[at]) <= 2);
        let around = [at - 1, at + 1, at - pixels.width, at + pixels.width];
        (around.iter().all(|&at| is_like(pixels.rgba[at])) && !is_like(run.colour))
            .then_some(sample)
    })
}

/// `colour`, with its alpha, over an opaque background.
fn blend(colour: [u8; 4], background: [u8; 4]) -> [u8; 4] {
    let alpha = u16::from(colour[3]);
    let mix = |at: usize| {
        (u16::from(colour[at]) * alpha + u16::from(background[at]) * (255 - alpha)) / 255
    };
    std::array::from_fn(|at| mix(at) as u8)
}

/// Gives the grey level `target` to what has the text's colour, keeping the coverage of its edges.
fn repaint(row: &mut [[u8; 4]], text: [u8; 4], background: [u8; 4], target: u8) {
    /// For rounding, in levels of a channel.
    const TOLERANCE: f32 = 6.0;
    let offset =
        |colour: [u8; 4]| [0, 1, 2].map(|at| f32::from(colour[at]) - f32::from(background[at]));
    let dot = |a: [f32; 3], b: [f32; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    let (full, from) = (offset(text), f32::from(luma(background)));
    for pixel in row.iter_mut().filter(|pixel| **pixel != background) {
        let own = offset(*pixel);
        let coverage = (dot(own, full) / dot(full, full)).clamp(0.0, 1.0);
        if (0..3).all(|at| (own[at] - coverage * full[at]).abs() <= TOLERANCE) {
            pixel[..3].fill((from + coverage * (f32::from(target) - from)) as u8);
        }
    }
}
