use std::io::Cursor;

use tiff_crate::encoder::{Compression, TiffEncoder, colortype};

use super::drawn;
use crate::raster::read::read_tiff_page;
use crate::{ErrorKind, Limits, Result};

const BITS: u16 = 258;
const PHOTOMETRIC: u16 = 262;
const SAMPLES: u16 = 277;
const TILE_OFFSETS: u16 = 324;
const EXTRA: u16 = 338;

type Tags<'a> = &'a [(u16, &'a [u16])];

/// Reads a row of three pixels from a file whose header points nowhere and that has lost its link.
fn read(strip: &[u8], tags: Tags<'_>) -> Result<String> {
    let length = [strip.len() as u16];
    let mut all = std::collections::BTreeMap::from([
        (256, &[3][..]),
        (257, &[1]),
        (273, &[8]),
        (279, &length),
    ]);
    all.extend(tags.iter().copied());
    if all.contains_key(&TILE_OFFSETS) {
        all.retain(|tag, _| ![273, 279].contains(tag));
    }
    let mut file = [b"II*\0\xFF\xFF\xFF\xFF", strip].concat();
    let mut directory = vec![all.len() as u16];
    for (tag, values) in all {
        let field = if values.len() > 2 {
            [file.len() as u16, 0]
        } else {
            [values[0], values[values.len() - 1]]
        };
        file.extend(values.iter().flat_map(|value| value.to_le_bytes()));
        directory.extend([tag, 3, values.len() as u16, 0, field[0], field[1]]);
    }
    let offset = file.len() as u64;
    file.extend(directory.into_iter().flat_map(u16::to_le_bytes));
    read_tiff_page(Cursor::new(file), offset, Limits::default()).map(drawn)
}

#[test]
fn every_kind_of_sample_gives_its_greys() {
    let rgba = |extra| [(PHOTOMETRIC, &[2][..]), (BITS, &[8; 4]), (SAMPLES, &[4]), (EXTRA, extra)];
    let palette = [0xFFFF, 0, 0x8000, 0].repeat(3);
    let planes = [
        (284, &[2][..]),
        (273, &[8, 11, 14]),
        (279, &[3; 3]),
        (PHOTOMETRIC, &[2]),
        (BITS, &[8; 3]),
        (SAMPLES, &[3]),
    ];
    let pages: [(&[u8], Tags<'_>, &str); 13] = [
        (&[0x80], &[(PHOTOMETRIC, &[0])], "#.."),
        (&[0x80], &[(PHOTOMETRIC, &[1])], ".##"),
        (&[0x01], &[(PHOTOMETRIC, &[0]), (266, &[2])], "#.."),
        (&[0xF8, 0x00], &[(PHOTOMETRIC, &[0]), (BITS, &[4])], "#+."),
        (&[0x00, 0x08, 0x00, 0xFF, 0xF0], &[(PHOTOMETRIC, &[1]), (BITS, &[12])], "#+."),
        (&[255, 0, 0, 128, 0, 255], &[(PHOTOMETRIC, &[1]), (BITS, &[16])], "#+."),
        (&[0b0110_0000], &[(PHOTOMETRIC, &[3]), (BITS, &[2]), (320, &palette)], "#+."),
        (
            &[0, 255, 0, 128, 0, 0],
            &[(PHOTOMETRIC, &[1]), (BITS, &[8; 2]), (SAMPLES, &[2]), (EXTRA, &[2])],
            "#+.",
        ),
        (&[0, 0, 0, 255, 100, 100, 100, 200, 0, 0, 0, 0], &rgba(&[2]), "#+."),
        (&[0, 0, 0, 255, 100, 100, 100, 128, 0, 0, 0, 0], &rgba(&[1]), "#.."),
        (&[0, 0, 0, 0, 128, 128, 128, 0, 255, 255, 255, 0], &rgba(&[0]), "#+."),
        (
            &[0, 0, 0, 255, 0, 255, 0, 0, 0, 0, 0, 0],
            &[(PHOTOMETRIC, &[5]), (BITS, &[8; 4]), (SAMPLES, &[4])],
            "#+.",
        ),
        (&[0, 255, 255, 0, 0, 255, 255, 0, 0], &planes, "#+."),
    ];
    for (strip, tags, pixels) in pages {
        assert_eq!(
            read(strip, tags).map_err(|error| error.to_string()).as_deref(),
            Ok(pixels),
            "{tags:?}"
        );
    }
}

#[test]
fn a_later_page_of_a_compressed_bigtiff_is_read() {
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new_big(&mut file).unwrap().with_compression(Compression::Lzw);
    encoder.write_image::<colortype::Gray8>(1, 1, &[0]).unwrap();
    encoder.write_image::<colortype::Gray8>(3, 1, &[255, 128, 0]).unwrap();
    file.set_position(0);
    let mut decoder = tiff_crate::decoder::Decoder::new(&mut file).unwrap();
    decoder.next_image().unwrap();
    let offset = decoder.ifd_pointer().unwrap().0;
    assert_eq!(drawn(read_tiff_page(file, offset, Limits::default()).unwrap()), ".+#");
}

#[test]
fn faults_have_their_kind() {
    let kind = |tags: Tags<'_>| read(&[0; 12], tags).unwrap_err().kind();
    assert_eq!(kind(&[(PHOTOMETRIC, &[1]), (BITS, &[32]), (339, &[3])]), ErrorKind::Unsupported);
    assert_eq!(kind(&[(PHOTOMETRIC, &[1]), (259, &[34712])]), ErrorKind::Unsupported);
    assert_eq!(kind(&[(PHOTOMETRIC, &[1]), (273, &[9999])]), ErrorKind::Malformed);
    assert_eq!(kind(&[(PHOTOMETRIC, &[1]), (256, &[65535]), (257, &[65535])]), ErrorKind::Limit);
}

#[test]
fn planes_of_tiles_may_hang_over_the_bottom() {
    let mut tile = [0; 256];
    tile[..3].copy_from_slice(&[0, 128, 255]);
    let colour = [(PHOTOMETRIC, &[2][..]), (BITS, &[8; 3]), (SAMPLES, &[3]), (284, &[2])];
    let tiles = [(322, &[16][..]), (323, &[16]), (TILE_OFFSETS, &[8; 3]), (325, &[256; 3])];
    assert_eq!(read(&tile, &[colour, tiles].concat()).unwrap(), "#+.");
}
