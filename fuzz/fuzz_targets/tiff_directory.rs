//! Any bytes as a TIFF file. A page that reads must survive being copied to another file.

#![no_main]

use std::io::Cursor;

use telefax::Container;
use telefax::tiff::{Profile, Reader, Writer};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let options = telefax_fuzz::options(0);
    let Ok(mut reader) = Reader::with_options(Cursor::new(file), &options) else { return };
    for index in 0..reader.page_count().min(4) {
        reader.check_page(index, Profile::FaxMinimal).unwrap();
        let Ok(coded) = reader.coded_page(index) else { continue };
        let Ok(page) = coded.decode(&options) else { continue };
        assert_eq!((page.bitmap.width(), page.bitmap.height()), (coded.width(), coded.height()));

        let mut writer = Writer::new(Vec::new());
        writer.write_page(&coded.prepare_for(Container::Tiff, &options).unwrap()).unwrap();
        let copy = Reader::new(Cursor::new(writer.finish().unwrap())).unwrap().page(0);
        if page.info.damage.is_empty() {
            assert_eq!(copy.unwrap().bitmap, page.bitmap);
        }
    }
});
