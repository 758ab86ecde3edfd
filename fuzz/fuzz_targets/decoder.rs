//! Any bytes as a stream in any format: whole, into a buffer, and pushed in pieces.

#![no_main]

use telefax::{CodedPage, Container, Decoder, PixelFormat, PushDecoder};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [format, width, height, options, piece, data @ ..] = input else { return };
    let (format, width) = (telefax_fuzz::format(*format), telefax_fuzz::width(*width));
    let (height, options) = (u32::from(*height) + 1, telefax_fuzz::options(*options));

    let coded = CodedPage::from_stream(data, format, width, height).unwrap();
    if let Ok(page) = coded.decode(&options) {
        assert_eq!(page.bitmap.height(), height);
        let raw = coded.prepare_for(Container::Raw, &options).unwrap();
        assert_eq!(raw.decode(&options).unwrap().bitmap, page.bitmap);
    }

    let stride = PixelFormat::BlackIs1.row_bytes(width);
    let mut pulled = vec![0; stride * height as usize];
    let mut decoder =
        Decoder::new(data, format, width).unwrap().with_height(height).with_options(&options);
    let pull_failed = decoder.read_rows(&mut pulled, stride, PixelFormat::BlackIs1).is_err();

    let mut pushed = vec![0; pulled.len()];
    let mut receiver =
        PushDecoder::new(format, width).unwrap().with_height(height).with_options(&options);
    let mut take_rows = |receiver: &mut PushDecoder| -> telefax::Result<()> {
        while let Some(row) = receiver.next_row()? {
            row.paint(&mut pushed[row.index() as usize * stride..], PixelFormat::BlackIs1)?;
        }
        Ok(())
    };
    let outcome = data.chunks(usize::from(*piece) + 1).try_for_each(|piece| {
        receiver.push(piece);
        take_rows(&mut receiver)
    });
    receiver.end_input();
    assert_eq!(outcome.and_then(|()| take_rows(&mut receiver)).is_err(), pull_failed);
    assert!(pushed == pulled);
    assert_eq!(receiver.damage(), decoder.damage());
});
