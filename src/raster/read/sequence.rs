//! PNGs or JPEGs end to end, as a program writes its pages to a pipe.

use std::io::{self, BufRead, Read, Seek};

use super::jpeg;

const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1A\n";

/// Moves past a PNG, and says whether another follows it.
pub(super) fn skip_png(input: &mut (impl Read + Seek)) -> io::Result<bool> {
    const CRC_BYTES: i64 = 4;
    input.seek_relative(PNG_SIGNATURE.len() as i64)?;
    loop {
        let (length, kind) = (u32::from_be_bytes(take(input)?), take(input)?);
        input.seek_relative(i64::from(length) + CRC_BYTES)?;
        if &kind == b"IEND" {
            return Ok(peek::<8>(input)? == PNG_SIGNATURE);
        }
    }
}

/// Moves past a JPEG, and says whether another follows it that is a picture of its own.
pub(super) fn skip_jpeg(input: &mut (impl BufRead + Seek)) -> io::Result<bool> {
    const END_OF_IMAGE: u8 = 0xD9;
    let mut segment = Vec::new();
    loop {
        input.skip_until(0xFF)?;
        let mut marker = 0xFF;
        while marker == 0xFF {
            [marker] = take(input)?;
        }
        match marker {
            END_OF_IMAGE => return Ok(jpeg::starts(&peek::<4>(input)?)),
            // A 0xFF of the coded data, or a marker that has no segment.
            0 | 1 | 0xD0..=0xD8 => {}
            _ => {
                segment.resize(usize::from(u16::from_be_bytes(take(input)?).saturating_sub(2)), 0);
                input.read_exact(&mut segment)?;
                if announces_attachments(marker, &segment) {
                    return Ok(false);
                }
            }
        }
    }
}

/// Cameras put previews, depth maps and gain maps after a picture, and list them in MPF or XMP.
fn announces_attachments(marker: u8, segment: &[u8]) -> bool {
    const XMP_LIST: &[u8] = b"Container:Directory";
    match marker {
        0xE1 => segment.windows(XMP_LIST.len()).any(|window| window == XMP_LIST),
        0xE2 => segment.starts_with(b"MPF\0"),
        _ => false,
    }
}

fn take<const N: usize>(input: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes).map(|()| bytes)
}

fn peek<const N: usize>(input: &mut (impl Read + Seek)) -> io::Result<[u8; N]> {
    let bytes = take(input)?;
    input.seek_relative(-(N as i64)).map(|()| bytes)
}
