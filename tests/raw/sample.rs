//! Pictures and noise to make streams of, and the pages that are read from them.

use telefax::raw::{Hints, Reader};
use telefax::{Bitmap, CodedPage, Coding, DecodeOptions, Format, Limits, Page};

pub const EOL: &str = "000000000001";
pub const WHITE_1728: &str = "01001101100110101";
pub const CODINGS: [Coding; 3] = [Coding::Mh, Coding::Mr, Coding::Mmr];

pub fn noise(seed: u64) -> impl Iterator<Item = u8> {
    let next = |state: &u64| Some(state.wrapping_mul(6364136223846793005).wrapping_add(1));
    std::iter::successors(Some(seed), next).skip(2).map(|state| (state >> 56) as u8)
}

/// Slanted strokes, like lines of writing, on the left `ink` pixels.
pub fn writing(width: u32, height: u32, ink: u32) -> Bitmap {
    let is_black = |x, y| x < ink && y % 16 > 3 && (x + y / 2) * (x / 40 + y / 16 + 3) % 97 < 30;
    Bitmap::from_fn(width, height, is_black).unwrap()
}

/// Writing with a rule to the right edge, which names the width in MMR.
pub fn letter(width: u32, height: u32) -> Bitmap {
    let text = writing(width, height, width * 3 / 4);
    Bitmap::from_fn(width, height, |x, y| text.is_black(x, y) || y == 18 && x > 5).unwrap()
}

pub fn encode(bitmap: &Bitmap, format: impl Into<Format>) -> Vec<u8> {
    telefax::encode(bitmap, format).unwrap()
}

pub fn open(data: &[u8], hints: Hints) -> Reader<'_> {
    Reader::new(data, hints, Limits::default()).unwrap()
}

pub fn decoded(page: telefax::Result<CodedPage>) -> Page {
    page.unwrap().decode(&DecodeOptions::new()).unwrap()
}

pub fn only_page(data: &[u8], hints: Hints) -> Page {
    let [page] = open(data, hints).map(decoded).collect::<Vec<_>>().try_into().unwrap();
    page
}

/// The pictures of a file that must hold no damage.
pub fn pictures(data: &[u8]) -> Vec<Bitmap> {
    let pages = open(data, Hints::new()).map(decoded);
    pages.inspect(|page| assert!(page.info.damage.is_empty())).map(|page| page.bitmap).collect()
}
