//! `document`, as a library's caller uses it.

#![cfg(feature = "pdf-render")]

use std::fs::File;
use std::io::Cursor;

use telefax::cleanup::Cleanup;
use telefax::document::{
    Content, FileFormat, FileWriter, Kind, OutputPage, Prepared, ReadOptions, Reader, StagedFile,
    WriteOptions, Writer,
};
use telefax::raster::{Picture, Rendering};
use telefax::{
    Bitmap, CodedPage, Coding, Decoder, Encoder, Error, ErrorKind, Format, NoteKind, Page,
    PushDecoder, Resolution, Setting, pdf, raw, tiff,
};

/// The build fails if one of these can no longer go to, or be shared with, another thread.
const _: () = {
    const fn crosses_threads<T: Send + Sync>() {}
    crosses_threads::<(Error, Bitmap, Page, CodedPage, Picture, Content, Prepared, OutputPage)>();
    crosses_threads::<(Reader<File>, Reader<Cursor<Vec<u8>>>, tiff::Reader<File>, pdf::Reader)>();
    crosses_threads::<(raw::Reader, Decoder<'static>, PushDecoder, Encoder)>();
    crosses_threads::<(ReadOptions, WriteOptions, Writer<File>, FileWriter, StagedFile)>();
};

fn page(step: u32) -> Page {
    let bitmap = Bitmap::from_fn(1728, 40, |x, y| (x / step + y / 3).is_multiple_of(5)).unwrap();
    Page::new(bitmap).with_resolution(Resolution::FINE)
}

fn written(prepared: &Prepared, options: &WriteOptions) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new(), options).unwrap();
    prepared.pages().iter().for_each(|page| writer.write_page(page).unwrap());
    writer.finish().unwrap()
}

#[test]
fn a_page_goes_into_every_format_and_comes_back() {
    use FileFormat::{Pbm, Pdf, Png, Raw, Tiff};
    let kinds = [Kind::Tiff, Kind::Pdf, Kind::Raw, Kind::Picture, Kind::Picture];
    for (format, kind) in [Tiff, Pdf, Raw, Png, Pbm].into_iter().zip(kinds) {
        let options = WriteOptions::new(format).with_coding(Coding::Mh);
        let reader = Reader::from_bytes(written(&options.prepare(page(7)).unwrap(), &options));
        let reader = reader.unwrap();
        assert_eq!((reader.kind(), reader.decode(0).unwrap().bitmap), (kind, page(7).bitmap));
    }
}

#[test]
fn coded_data_is_copied_unless_an_option_needs_other_code_words() {
    let unusual = Format::tiff(Coding::Mr).with_k(7);
    let reader = Reader::from_bytes(tiff::write(Vec::new(), [page(7)], unusual).unwrap()).unwrap();
    let data = |options: WriteOptions| {
        reader.prepare(0, &options).unwrap().pages()[0].coded().unwrap().data().to_vec()
    };
    let coded = |format| CodedPage::encode(&page(7), format).unwrap().data().to_vec();
    let options = WriteOptions::new(FileFormat::Tiff);
    assert_eq!(data(options), coded(unusual));
    assert_eq!(data(options.with_coding(Coding::Mh)), coded(Format::tiff(Coding::Mh)));
    assert_eq!(data(options.with_recoding(true)), coded(Format::tiff(Coding::Mmr)));
}

#[test]
fn a_clean_up_that_changes_nothing_changes_no_byte() {
    let unusual = telefax::EncodeOptions::new(Format::tiff(Coding::Mr).with_k(7));
    let file = tiff::write(Vec::new(), [page(7)], unusual.with_rows_per_strip(14)).unwrap();
    let reader = Reader::from_bytes(file).unwrap();
    let output = |options| written(&reader.prepare(0, &options).unwrap(), &options);
    for format in [FileFormat::Tiff, FileFormat::Pdf, FileFormat::Raw] {
        let options = WriteOptions::new(format);
        for options in [options, options.with_coding(Coding::Mh)] {
            let despeckling = options.with_cleanup(Cleanup::new().with_despeckle(true));
            assert_eq!(output(despeckling), output(options), "{options:?}");
        }
    }
}

#[test]
fn a_conflict_of_options_is_not_blamed_on_a_page() {
    let file = tiff::write(Vec::new(), [page(3), page(5)], Coding::Mmr).unwrap();
    let options = WriteOptions::new(FileFormat::Tiff).with_paper(telefax::Paper::A4);
    let error = Reader::from_bytes(file).unwrap().prepare(1, &options).unwrap_err();
    assert_eq!(error.to_string(), "`paper` needs `profile` fax or fax-minimal");
}

#[test]
fn a_callers_own_page_is_not_held_to_the_default_limits() {
    let wide = Page::new(Bitmap::new(300_000, 2).unwrap());
    let prepared = WriteOptions::new(FileFormat::Tiff).prepare(wide).unwrap();
    assert_eq!(prepared.pages()[0].coded().unwrap().width(), 300_000);
}

#[test]
fn threads_share_a_reader() {
    let pages = [3, 5, 7, 11].map(page);
    let reader =
        &Reader::from_bytes(tiff::write(Vec::new(), &pages, Coding::Mmr).unwrap()).unwrap();
    std::thread::scope(|scope| {
        for (index, page) in pages.iter().enumerate() {
            scope.spawn(move || assert_eq!(&reader.decode(index).unwrap(), page));
        }
    });
}

#[test]
fn saving_tells_of_damage_and_a_failure_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.png");
    let stream = telefax::encode(&page(7).bitmap, Coding::Mmr).unwrap();
    let short = CodedPage::from_stream(stream, Coding::Mmr, 1728, 42).unwrap();
    let mut writer = tiff::Writer::new(Vec::new());
    (0..2).for_each(|_| writer.write_page(&short).unwrap());
    let reader = Reader::from_bytes(writer.finish().unwrap()).unwrap();

    let notes = reader.save_page(1, &path, FileFormat::Png).unwrap();
    let notes: Vec<_> = notes.iter().map(|note| (note.kind(), note.to_string())).collect();
    assert_eq!(notes, [(NoteKind::Damage, "page 2: rows 40-41 missing".to_owned())]);
    let before = std::fs::read(&path).unwrap();
    assert_eq!(
        reader.save(&path, FileFormat::Png).unwrap_err().to_string(),
        "a PNG holds one page"
    );
    assert_eq!(std::fs::read(&path).unwrap(), before);
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_file_is_replaced_by_a_lossy_copy_of_itself_only_by_force() {
    let folder = tempfile::tempdir().unwrap();
    let (path, grey) = (folder.path().join("scan"), b"P2 2 2 255 0 90 180 255\n");
    std::fs::write(&path, grey).unwrap();
    let (reader, mut options) = (Reader::open(&path).unwrap(), WriteOptions::new(FileFormat::Tiff));
    let error = reader.save(folder.path().join(".").join("scan"), options).unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidArgument && error.to_string().contains("`force`"));
    assert_eq!(std::fs::read(&path).unwrap(), grey);
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);

    options.set("force", "true").unwrap();
    reader.save(&path, options).unwrap();
    let reader = Reader::open(&path).unwrap();
    assert_eq!(reader.kind(), Kind::Tiff);
    reader.save(&path, FileFormat::Pdf).unwrap();
    assert_eq!(Reader::open(&path).unwrap().kind(), Kind::Pdf);
}

#[test]
fn options_have_the_commands_names_in_any_case() {
    let mut named = WriteOptions::new(FileFormat::Tiff);
    named.set("coding", "G3-2d").unwrap();
    named.set("dpi", "fine").unwrap();
    let built = WriteOptions::new(FileFormat::Tiff).with_coding(Coding::Mr);
    named.set("threshold", "99").unwrap();
    named.set("dropBlank", "true").unwrap();
    let built = built
        .with_rendering(Rendering::Threshold(99))
        .with_cleanup(Cleanup::new().with_drop_blank(true));
    assert_eq!(named, built.with_resolution(Resolution::FINE));
    for (name, value) in [("colour", "true"), ("k", "0"), ("smallest", "maybe"), ("rotate", "45")] {
        let error = named.set(name, value).unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidArgument && error.to_string().contains(name));
    }

    for name in ["max-width", "max_width", "maxWidth"] {
        let mut options = ReadOptions::new();
        options.set(name, "1000").unwrap();
        let file = Cursor::new(tiff::write(Vec::new(), [page(7)], Coding::Mmr).unwrap());
        let error = Reader::with_options(file, &options).and_then(|reader| reader.decode(0));
        assert_eq!(error.unwrap_err().setting(), Some(Setting::MaxWidth));
    }
}
