//! Drawn pages, and seeded noise to spoil their streams with.

use telefax::Bitmap;

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mut mixed = self.0;
        mixed = (mixed ^ mixed >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }
}

/// The rows from one line of text to the next.
pub const LEADING: u32 = 24;

/// Lines of rings, strokes and bars that pass for text, with blank rows between them.
pub fn text(width: u32, height: u32) -> Bitmap {
    Bitmap::from_fn(width, height, |x, y| is_ink(x, y) && (16..width - 16).contains(&x)).unwrap()
}

fn is_ink(x: u32, y: u32) -> bool {
    let mut glyph = Random(u64::from(y / LEADING * 1000 + x / 16));
    let (dx, dy) = ((x % 16) as i32 - 8, (y % LEADING) as i32 - 12);
    let (shape, radius) = (glyph.below(6), 4 + glyph.below(4) as i32);
    let is_ring = ((radius - 2).pow(2)..=radius.pow(2)).contains(&(dx * dx + dy * dy));
    dy.abs() <= radius
        && match shape {
            0 => is_ring,
            1 => is_ring && dx < 2,
            2 => (2 * dx + dy).abs() < 3,
            3 => (2 * dx.abs() - dy - radius).abs() < 3,
            4 => dx.abs() < 2 || dy < 2 - radius && dx.abs() < 6,
            _ => false,
        }
}

pub fn flip(data: &mut [u8], bit: usize) {
    data[bit / 8] ^= 0x80 >> (bit % 8);
}

/// Flips `count` bits anywhere.
pub fn scatter(data: &mut [u8], count: usize, random: &mut Random) {
    (0..count).for_each(|_| flip(data, random.below(data.len() * 8)));
}

/// Makes 200 bits random, from the byte `start` on.
pub fn burst(data: &mut [u8], start: usize, random: &mut Random) {
    data[start..start + 25].fill_with(|| random.below(256) as u8);
}
