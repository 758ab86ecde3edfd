//! The brightness of a colour.

/// By the weights of ITU-R BT.601, which JPEG also uses. Alpha is ignored.
#[inline(always)]
pub(crate) fn luma(rgba: [u8; 4]) -> u8 {
    // As one word, a row of pixels becomes vector code without shuffles.
    let pixel = u32::from_le_bytes(rgba);
    ((77 * (pixel & 255) + 150 * (pixel >> 8 & 255) + 29 * (pixel >> 16 & 255) + 128) >> 8) as u8
}
