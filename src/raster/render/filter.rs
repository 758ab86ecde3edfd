//! Neighbourhood filters. Each works on whole slices, so that the compiler makes vector code of it.

use crate::raster::grey::Grey;

/// Each value becomes the lightest within `radius`, across and down.
pub(super) fn lightest(plane: &Grey, radius: usize) -> Grey {
    spread(plane, radius, u8::max)
}

/// Each value becomes the darkest within `radius`, across and down.
pub(super) fn darkest(plane: &Grey, radius: usize) -> Grey {
    spread(plane, radius, u8::min)
}

fn spread(plane: &Grey, radius: usize, pick: impl Fn(u8, u8) -> u8 + Copy) -> Grey {
    let both_ways = |target: &mut [u8], source: &[u8], step: usize| {
        for shift in (1..=radius).map(|n| n * step).take_while(|&shift| shift < source.len()) {
            merge(&mut target[shift..], source, pick);
            merge(target, &source[shift..], pick);
        }
    };
    let mut across = plane.clone();
    for (target, source) in across.pixels.chunks_exact_mut(plane.width).zip(plane.rows()) {
        both_ways(target, source, 1);
    }
    let mut result = across.clone();
    both_ways(&mut result.pixels, &across.pixels, plane.width);
    result
}

/// Replaces each value of `target` by what `pick` makes of it and its fellow in `source`.
pub(super) fn merge(target: &mut [u8], source: &[u8], pick: impl Fn(u8, u8) -> u8) {
    target.iter_mut().zip(source).for_each(|(target, &source)| *target = pick(*target, source));
}

pub(super) fn inverted(plane: &Grey) -> Grey {
    plane.with_pixels(plane.pixels.iter().map(|value| !value))
}

/// A slight blur, 1 2 1 each way, which takes grain down to three eighths.
pub(super) fn smoothed(plane: &Grey) -> Grey {
    let mut pixels = Vec::with_capacity(plane.pixels.len());
    let mut sums = vec![0u16; plane.width + 2];
    for y in 0..plane.height {
        let [above, row, below] =
            [y.saturating_sub(1), y, (y + 1).min(plane.height - 1)].map(|y| plane.row(y));
        for (sum, ((&a, &b), &c)) in sums[1..].iter_mut().zip(above.iter().zip(row).zip(below)) {
            *sum = u16::from(a) + 2 * u16::from(b) + u16::from(c);
        }
        (sums[0], sums[plane.width + 1]) = (sums[1], sums[plane.width]);
        let triples = sums.iter().zip(&sums[1..]).zip(&sums[2..]);
        pixels.extend(triples.map(|((a, b), c)| ((a + 2 * b + c + 8) / 16) as u8));
    }
    Grey { pixels, ..*plane }
}

/// The value that `share` of the values do not exceed, or 0 if there are none.
pub(super) fn quantile(values: impl Iterator<Item = u8>, share: f64) -> u8 {
    let mut counts = [0usize; 256];
    values.for_each(|value| counts[usize::from(value)] += 1);
    let wanted = (counts.iter().sum::<usize>() as f64 * share).ceil() as usize;
    let mut seen = 0;
    let is_reached = |&value: &u8| {
        seen += counts[usize::from(value)];
        seen >= wanted
    };
    (0..=u8::MAX).find(is_reached).unwrap_or(u8::MAX)
}
