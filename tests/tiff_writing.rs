//! What the TIFF writer makes, as the `tiff` crate and our own reader and checker see it.

#![cfg(feature = "image")]

#[path = "support/tiff_builder.rs"]
mod tiff_builder;

use std::io::Cursor;

use telefax::tiff::{Gateway, Profile, Reader, Writer};
use telefax::{
    BitOrder, CodedPage, Coding, DecodeOptions, EncodeOptions, ErrorKind, Format, OnDamage,
    Orientation, Page, Resolution, Tag,
};
use tiff_builder::*;
use tiff_crate::tags::Tag as TheirTag;

fn fax_page() -> Page {
    Page::new(drawing(1728, 12)).with_resolution(Resolution::FINE)
}

fn minimal_file() -> Vec<u8> {
    let format = Format::tiff(Coding::Mh).with_bit_order(BitOrder::LsbFirst);
    telefax::tiff::write(Vec::new(), [fax_page(), fax_page()], format).unwrap()
}

/// The values of a tag in each directory, according to another reader.
fn their_values(file: &[u8], tag: u16) -> Vec<Vec<u32>> {
    let mut decoder = tiff_crate::decoder::Decoder::new(Cursor::new(file)).unwrap();
    let mut values = Vec::new();
    loop {
        values.push(
            decoder
                .find_tag_unsigned_vec(TheirTag::from_u16_exhaustive(tag))
                .unwrap()
                .unwrap_or_default(),
        );
        if !decoder.more_images() {
            return values;
        }
        decoder.next_image().unwrap();
    }
}

#[test]
fn all_about_a_page_comes_back_from_classic_and_big_tiff() {
    let mut page =
        Page::new(drawing(333, 40)).with_resolution(Resolution::from_dpi(203.2, 97.79).unwrap());
    page.info.orientation = Orientation::Rotate270;
    page.info.metadata.set_text(Tag::ImageDescription, "Größe\n+49 30 1").unwrap();
    page.info.metadata.set_text(Tag::Make, "odd").unwrap();
    page.info.metadata.set_number(Tag::FaxRecvTime, 44).unwrap();
    let formats = [
        Format::rle(),
        Format::tiff(Coding::Mh),
        Format::new(Coding::Mr),
        Format::tiff(Coding::Mmr),
    ];
    for mut writer in [Writer::new(Vec::new()), Writer::new_big(Vec::new())] {
        for format in formats {
            writer
                .write_page(
                    &CodedPage::encode(&page, EncodeOptions::new(format).with_rows_per_strip(17))
                        .unwrap(),
                )
                .unwrap();
        }
        let file = writer.finish().unwrap();
        assert_eq!(their_values(&file, COMPRESSION), [[2], [3], [3], [4]]);
        assert_eq!(their_values(&file, T4_OPTIONS), [vec![], vec![0], vec![1], vec![]]);
        assert_eq!(
            Reader::new(Cursor::new(file)).unwrap().pages().map(Result::unwrap).collect::<Vec<_>>(),
            vec![page.clone(); 4]
        );
    }
}

#[test]
fn the_number_of_pages_is_announced_filled_in_or_unknown() {
    let page = CodedPage::encode(&fax_page(), Coding::Mmr).unwrap();
    let filled = |mut writer: Writer<Cursor<Vec<u8>>>| {
        (0..2).for_each(|_| writer.write_page(&page).unwrap());
        writer
    };
    let new = || Writer::new(Cursor::new(Vec::new()));
    let numbers =
        |file: telefax::Result<Cursor<Vec<u8>>>| their_values(file.unwrap().get_ref(), 297);
    assert_eq!(numbers(filled(new()).finish()), [[0, 0], [1, 0]]);
    assert_eq!(numbers(filled(new()).finish_with_page_count()), [[0, 2], [1, 2]]);
    assert_eq!(numbers(filled(new().with_page_count(2)).finish()), [[0, 2], [1, 2]]);
    assert_eq!(
        filled(new().with_page_count(3)).finish().unwrap_err().kind(),
        ErrorKind::InvalidArgument
    );
    assert_eq!(new().finish().unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[test]
fn classic_tiff_refuses_the_page_that_would_pass_4_gib() {
    let page = CodedPage::from_stream(vec![0xFF; 1 << 20], Coding::Mmr, 8, 8).unwrap();
    let mut writer = Writer::new(std::io::sink());
    let written = (0..5000).take_while(|_| writer.write_page(&page).is_ok()).count();
    assert_eq!(
        (written, writer.write_page(&page).unwrap_err().kind()),
        (4095, ErrorKind::OutputTooLarge)
    );
    assert!(writer.finish().is_ok());
}

#[test]
fn damage_goes_into_the_page_quality_tags() {
    let short = build(&[Directory::g4(&drawing(20, 4)).long(LENGTH, 7)]);
    let mut copy = Reader::new(Cursor::new(short)).unwrap().coded_page(0).unwrap();
    copy.verify(&DecodeOptions::new()).unwrap();
    let mut writer = Writer::new(Vec::new());
    writer.write_page(&copy).unwrap();
    writer.write_page(&copy.recode(Coding::Mh, &DecodeOptions::new()).unwrap()).unwrap();
    writer.write_page(&CodedPage::encode(&fax_page(), Coding::Mh).unwrap()).unwrap();
    let file = writer.finish().unwrap();
    assert_eq!(their_values(&file, 326), [vec![3], vec![3], vec![]]);
    assert_eq!(their_values(&file, 327), [vec![2], vec![1], vec![]]);
    assert_eq!(their_values(&file, 328), [vec![3], vec![3], vec![]]);
}

fn findings(file: Vec<u8>, profile: Profile) -> Vec<(String, bool, Gateway)> {
    let found = Reader::new(Cursor::new(file)).unwrap().check_page(0, profile).unwrap();
    found
        .iter()
        .map(|finding| (finding.subject().to_owned(), finding.breaks_profile(), finding.gateway()))
        .collect()
}

#[test]
fn our_own_files_pass_every_check() {
    for profile in [Profile::Archive, Profile::Fax, Profile::FaxMinimal] {
        assert_eq!(findings(minimal_file(), profile), []);
    }
}

#[test]
fn each_departure_from_profile_f_is_one_finding() {
    let of_width = |width| {
        Directory::g4(&drawing(width, 9))
            .long(254, 2)
            .shorts(BITS, &[1])
            .long(293, 0)
            .shorts(297, &[0, 1])
            .dpi(204, 196)
    };
    let good = || of_width(1728);
    assert_eq!(findings(build(&[good()]), Profile::Fax), []);
    let cases = [
        (of_width(1727), "ImageWidth", true, Gateway::Refuses),
        (of_width(3456), "ImageWidth", true, Gateway::Mangles),
        (of_width(2048), "ImageWidth", false, Gateway::DependsOnReceiver),
        (of_width(2592).dpi(300, 300), "resolution", false, Gateway::Refuses),
        (good().dpi(204, 391), "resolution", false, Gateway::DependsOnReceiver),
        (good().dpi(204, 150), "resolution", true, Gateway::Mangles),
        (good().without(283), "resolution", true, Gateway::Mangles),
        (good().shorts(296, &[1]), "resolution", true, Gateway::Mangles),
        (good().without(BITS), "BitsPerSample", false, Gateway::Refuses),
        (good().shorts(274, &[3]), "Orientation", false, Gateway::Mangles),
        (good().without(293), "T6Options", true, Gateway::Sends),
        (good().without(254), "NewSubfileType", true, Gateway::Sends),
        (good().shorts(297, &[4, 9]), "PageNumber", true, Gateway::Sends),
        (good().long(LENGTH, 10), "coded data", true, Gateway::Mangles),
    ];
    for (page, subject, breaks_profile, gateway) in cases {
        assert_eq!(
            findings(build(&[page]), Profile::Fax),
            [(subject.to_owned(), breaks_profile, gateway)]
        );
    }
    let minimal: Vec<String> = findings(build(&[good()]), Profile::FaxMinimal)
        .into_iter()
        .map(|finding| finding.0)
        .collect();
    assert_eq!(
        minimal,
        ["Compression", "FillOrder", "offset of the first directory", "order in the file"]
    );
}

#[test]
fn the_image_crate_opens_fax_files_through_the_hook() {
    let strictly = DecodeOptions::new().with_on_damage(OnDamage::Fail);
    assert!(telefax::tiff::register_image_hook(&strictly));
    assert!(!telefax::tiff::register_image_hook(&strictly));

    let expected = image::GrayImage::from(&fax_page().bitmap);
    let file = tempfile::Builder::new().suffix(".TIF").tempfile().unwrap();
    std::fs::write(&file, minimal_file()).unwrap();
    assert!(image::open(&file).unwrap().into_luma8() == expected);
    assert!(image::load_from_memory(&minimal_file()).unwrap().into_luma8() == expected);

    let with = |tag, value| {
        image::load_from_memory(&build(&[Directory::g4(&drawing(20, 4)).long(tag, value)]))
    };
    assert!(matches!(with(LENGTH, 5), Err(image::ImageError::Decoding(_))));
    // This build of `image` has no TIFF decoder of its own to hand LZW to.
    assert!(matches!(with(COMPRESSION, 5), Err(image::ImageError::Unsupported(_))));
}

#[test]
fn after_a_failed_write_the_file_is_not_called_whole() {
    /// It takes 500 bytes, fails once, and then works again.
    struct Flaky(Option<usize>);
    impl std::io::Write for Flaky {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            let taken = bytes.len().min(self.0.unwrap_or(usize::MAX));
            self.0 = self.0.filter(|_| taken > 0).map(|room| room - taken);
            if taken > 0 { Ok(taken) } else { Err(std::io::ErrorKind::StorageFull.into()) }
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let page = CodedPage::encode(&fax_page(), Coding::Mh).unwrap();
    let mut writer = Writer::new(Flaky(Some(500)));
    let error = (0..9).find_map(|_| writer.write_page(&page).err()).unwrap();
    assert_eq!(std::io::Error::from(error).kind(), std::io::ErrorKind::StorageFull);
    assert!(writer.write_page(&page).is_err() && writer.finish().is_err());
}

#[test]
fn a_page_past_the_default_limits_is_written_when_it_must_be_recoded() {
    let page = Page::new(telefax::Bitmap::new(300_000, 2).unwrap());
    let file = telefax::tiff::write(Vec::new(), [page], Format::new(Coding::Mmr).with_eol(true));
    assert_eq!(their_values(&file.unwrap(), 256), [[300_000]]);
}

#[test]
fn a_tag_takes_only_its_own_kind_of_value() {
    let mut tags = telefax::Metadata::default();
    assert!(tags.set_text(Tag::FaxRecvTime, "12").is_err());
    assert!(tags.set_number(Tag::PageName, 3).is_err());
    assert!(tags.set_number(Tag::CleanFaxData, 65_537).is_err());
    assert_eq!(tags.iter().count(), 0);
}

fn copy_of(page: &CodedPage) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new());
    writer.write_page(page).unwrap();
    writer.finish().unwrap()
}

#[test]
fn a_copy_announces_uncompressed_mode() {
    // The way in, the pixels 1 and 01, and the way out before white; then V0 and EOFB.
    let data = [0b0000_0011, 0b1110_1000, 0b0001_0100, 0, 0b0100_0000, 0b0000_0100];
    let mut page = CodedPage::from_stream(data, Coding::Mmr, 8, 1).unwrap();
    page.verify(&DecodeOptions::new().with_on_damage(OnDamage::Fail)).unwrap();
    let file = copy_of(&page);
    assert_eq!(their_values(&file, 293), [[2]]);
    assert_eq!(copy_of(&Reader::new(Cursor::new(&file)).unwrap().coded_page(0).unwrap()), file);
}

#[test]
fn a_copy_lists_the_strips_that_the_page_lacks() {
    let short = Directory::new(&drawing(8, 4), 4, Format::tiff(Coding::Mmr), 2).long(LENGTH, 8);
    let page = Reader::new(Cursor::new(build(&[short]))).unwrap().coded_page(0).unwrap();
    assert_eq!((page.segments().len(), page.segment_size()), (2, (8, 2)));
    assert_eq!(their_values(&copy_of(&page), 279)[0][2..], [0, 0]);
}
