//! Any bytes as a raw stream, with some hints or none. A page that is found must decode.

#![no_main]

use telefax::raw::{Hints, Reader};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [given, format, width, data @ ..] = input else { return };
    let (format, width) = (telefax_fuzz::format(*format), telefax_fuzz::width(*width));
    let hints = match given % 8 {
        1 => Hints::new().with_width(width),
        2 => Hints::new().with_coding(format.coding()),
        3 => Hints::from(format).with_width(width),
        4 => Hints::new().with_width(width).with_height(u32::from(given / 8) + 1),
        _ => Hints::new(),
    };
    let Ok(reader) = Reader::new(data, hints, telefax_fuzz::limits()) else { return };
    for coded in reader.flatten() {
        let page = coded.decode(&telefax_fuzz::options(0)).unwrap();
        assert_eq!((page.bitmap.width(), page.bitmap.height()), (coded.width(), coded.height()));
    }
});
