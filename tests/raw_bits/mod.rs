//! Streams written out as `0` and `1`, with any spaces.

/// The bits, padded with zeros to a byte.
pub fn bytes(bits: &str) -> Vec<u8> {
    let bits: Vec<u8> = bits.bytes().filter(|&bit| bit != b' ').map(|bit| bit - b'0').collect();
    let byte = |bits: &[u8]| (0..).zip(bits).map(|(index, bit)| bit << (7 - index)).sum();
    bits.chunks(8).map(byte).collect()
}
