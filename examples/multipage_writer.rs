//! A scanner driver that writes each sheet to a Group 4 TIFF as it comes, and reads the file back.
//!
//! `cargo run --example multipage_writer -- scans.tif`

use std::fs::File;

use telefax::{Bitmap, CodedPage, Coding, Page, Resolution, Tag, tiff};

/// Stands in for the scanner.
fn scan(sheet: u32) -> telefax::Result<Bitmap> {
    Bitmap::from_fn(1728, 2292, |x, y| (x / 100 + y / 100) % 7 < sheet)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("name the file to write")?;

    let mut writer = tiff::Writer::new(File::create(&path)?);
    for sheet in 1..=3 {
        let mut page = Page::new(scan(sheet)?).with_resolution(Resolution::FINE);
        page.info.metadata.set_text(Tag::PageName, &format!("sheet {sheet}"))?;
        writer.write_page(&CodedPage::encode(&page, Coding::Mmr)?)?;
    }
    writer.finish_with_page_count()?;

    for (sheet, page) in (1..).zip(tiff::Reader::open(&path)?.pages()) {
        let page = page?;
        println!(
            "{:?}: {}",
            page.info.metadata.get(Tag::PageName).unwrap_or_default(),
            page.info.damage
        );
        assert_eq!(page.bitmap, scan(sheet)?);
    }
    Ok(())
}
