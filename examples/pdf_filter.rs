//! A PDF renderer's CCITTFaxDecode filter, on an inline image whose length is not known.

use telefax::{CcittParams, Limits};

/// `BI /W 8 /H 2 /F /CCF /DP << /K -1 /Columns 8 >> ID` came before this.
const CONTENT: &[u8] = b"\x31\xF8\x00\x80\x08 EI Q";

fn main() -> telefax::Result<()> {
    let mut params = CcittParams::default();
    (params.k, params.columns) = (-1, 8);

    let image = params.decode(CONTENT, Limits::default())?;
    for row in &image.pixels {
        println!("{row:08b}");
    }
    let rest = &CONTENT[image.bytes_consumed..];
    println!("{}; the content stream goes on with \"{}\"", image.damage, rest.escape_ascii());
    assert_eq!((&image.pixels[..], rest), (&[0b1110_0111; 2][..], &b" EI Q"[..]));
    Ok(())
}
