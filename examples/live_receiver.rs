//! A fax receiver that has each row as soon as the modem has delivered it.

use telefax::{BitOrder, Bitmap, Coding, Format, PixelFormat, PushDecoder};

const WIDTH: u32 = 1728;

fn main() -> telefax::Result<()> {
    // In a real call, T.30 negotiates the format and the width.
    let format = Format::new(Coding::Mr).with_bit_order(BitOrder::LsbFirst);
    let mut line =
        telefax::encode(&Bitmap::from_fn(WIDTH, 200, |x, y| x / 9 % 20 == y / 10)?, format)?;
    line[700] ^= 0x24; // a click on the line

    let mut decoder = PushDecoder::new(format, WIDTH)?;
    let (mut pixels, mut rows) = ([0; WIDTH as usize / 8], 0);
    let mut packets = line.chunks(36);
    while !decoder.is_done() {
        match packets.next() {
            Some(packet) => decoder.push(packet),
            None => decoder.end_input(), // the carrier was lost before RTC
        }
        while let Some(row) = decoder.next_row()? {
            row.paint(&mut pixels, PixelFormat::BlackIs1)?; // and on to the printer
            rows += 1;
        }
    }
    println!("{rows} rows; {}", decoder.damage());
    assert!(rows == 200 && !decoder.damage().is_empty());
    Ok(())
}
