//! Faxes to faxes.

use telefax::{BitOrder, CodedPage, Format, Tag};

use super::tiff_builder::{Directory, LENGTH, WIDTH, build, drawing};
use super::*;

fn coded(folder: &Folder, name: &str) -> CodedPage {
    telefax::tiff::Reader::open(folder.path(name)).unwrap().coded_page(0).unwrap()
}

#[test]
fn inputs_are_one_document_to_pick_from_and_to_split() {
    let folder = Folder::new();
    folder.write_fax("a.tif", &[1, 2]);
    folder.write_fax("b.tif", &[3, 4]);
    folder.run("convert a.tif b.tif --pages 4,1-3 -o out.pdf", 0);
    assert_eq!(folder.bitmaps("out.pdf"), bitmaps(&[4, 1, 2, 3]));
    folder.run("convert a.tif b.tif --pages 2- -o split/{page:02}.tif", 0);
    assert_eq!(folder.bitmaps("split/03.tif"), bitmaps(&[3]));
    folder.run("convert a.tif --pages 3 -o none.tif", 1).says("a.tif: there is no page 3");
}

#[test]
fn coded_data_and_tags_are_kept_unless_a_coding_is_asked_for() {
    let folder = Folder::new();
    let page = Directory::new(&drawing(90, 30), 3, Format::new(Coding::Mr).with_k(7), 16)
        .long(292, 1)
        .shorts(262, &[1])
        .shorts(274, &[3])
        .dpi(204, 98)
        .text(270, b"Gr\xFC\xDFe")
        .long(34910, 44);
    folder.write("in.tif", build(&[page]));
    folder.run("convert in.tif -o copy.tif", 0);
    assert_eq!(coded(&folder, "copy.tif").data(), coded(&folder, "in.tif").data());
    folder.run("convert in.tif --coding g4 --rows-per-strip 7 --bit-order lsb -o new.tif", 0);
    let new = coded(&folder, "new.tif");
    assert_eq!(
        (new.format().coding(), new.format().bit_order(), new.segments().len()),
        (Coding::Mmr, BitOrder::LsbFirst, 5)
    );
    for name in ["copy.tif", "new.tif"] {
        assert_eq!(folder.pages(name), folder.pages("in.tif"));
        assert!(folder.read(name).windows(5).any(|bytes| bytes == b"Gr\xFC\xDFe"));
    }
}

#[test]
fn raw_streams_go_in_and_out_in_the_coding_that_their_name_promises() {
    let folder = Folder::new();
    folder.write_fax("in.tif", &[1, 2]);
    folder.run("convert in.tif --bit-order lsb -o out.g3", 0);
    folder.run("convert out.g3 --dpi standard -o back.tif", 0);
    assert_eq!(folder.bitmaps("back.tif"), bitmaps(&[1, 2]));
    let back = coded(&folder, "back.tif");
    assert_eq!(
        (back.format().coding(), back.info().resolution),
        (Coding::Mh, Some(Resolution::STANDARD))
    );
    folder.run("convert in.tif --coding rle -o out.raw", 1).says("{page}");
}

#[test]
fn a_damaged_page_is_copied_as_it_is_until_mending_is_asked_for() {
    let folder = Folder::new();
    folder.write("in.tif", build(&[Directory::g4(&drawing(30, 8)).long(LENGTH, 10)]));
    folder.run("convert in.tif -o copy.tif", 3).says("copied");
    folder.run("convert in.tif --on-damage repair -o mended.tif", 3).says("rows 8-9 missing");
    let state = |name| coded(&folder, name).info().metadata.number(Tag::CleanFaxData);
    assert_eq!((state("copy.tif"), state("mended.tif")), (Some(2), Some(1)));
    folder.run("decode mended.tif -o out.pbm", 0);
}

#[test]
fn a_file_replaces_itself_only_if_nothing_is_lost() {
    let folder = Folder::new();
    folder.write_fax("good.tif", &[1, 2]);
    folder.run("convert good.tif --coding mh --pages 2,1 -o good.tif", 0);
    assert_eq!(folder.bitmaps("good.tif"), bitmaps(&[2, 1]));

    let page = Directory::g4(&drawing(30, 8));
    let with_bad_page = build(&[page.clone(), page.long(WIDTH, 0)]);
    folder.write("bad.tif", &with_bad_page);
    folder.run("convert bad.tif -o ./bad.tif", 1).says("not replaced");
    assert_eq!(folder.read("bad.tif"), with_bad_page);
}

#[test]
fn guesses_replace_the_data_that_was_received_only_by_force() {
    let folder = Folder::new();
    let damaged = build(&[Directory::g4(&drawing(30, 8)).long(LENGTH, 10)]);
    folder.write("in.tif", &damaged);
    folder.run("convert in.tif --coding mh -o in.tif", 1).says("not replaced");
    assert_eq!(folder.read("in.tif"), damaged);
    folder.run("convert in.tif -o in.tif", 3).says("copied");
    folder.run("convert in.tif --coding mh -o in.tif --force", 3);
}

#[test]
fn a_pdf_loses_its_hidden_text_only_by_force() {
    let folder = Folder::new();
    folder.write_fax("in.tif", &[1]);
    folder.run("convert in.tif -o in.pdf", 0);
    assert_eq!(folder.run("convert in.pdf -o in.pdf", 0).stderr(), "");

    // The parser finds the objects again, though the text has moved them.
    let mut file = folder.read("in.pdf");
    let place = file.windows(3).position(|bytes| bytes == b" Do").unwrap() + 3;
    file.splice(place..place, *b" BT 3 Tr (word) Tj ET");
    folder.write("ocr.pdf", &file);
    folder.run("convert ocr.pdf -o new.pdf", 0).says("page 1: hidden text");
    folder.run("convert ocr.pdf -o ocr.pdf", 1).says("not replaced");
    assert_eq!(folder.read("ocr.pdf"), file);
}

#[test]
fn tags_that_cannot_travel_are_named_and_keep_the_only_copy() {
    let folder = Folder::new();
    let original = build(&[Directory::g4(&drawing(30, 8)).text(700, b"<x:xmpmeta/>")]);
    folder.write("in", &original);
    folder.run("convert in -o out.pdf", 0).says("page 1: tags that cannot be kept: XMP");
    folder.run("convert in --to pdf -o in", 1).says("--force");
    assert_eq!(folder.read("in"), original);
    assert_eq!(folder.run("convert in --to tiff --coding mh -o in", 0).stderr(), "");
}

#[test]
fn a_folder_is_not_merged_into_its_own_merge() {
    let folder = Folder::new();
    folder.write_fax("in/a.tif", &[1]);
    folder.write_fax("in/b.tif", &[2]);
    folder.run("convert in -o in/all.tif", 0);
    folder.run("convert in -o in/all.tif", 1).says("merged into itself");
    folder.run("convert in/all.tif in/a.tif -o in/all.tif", 0);
    assert_eq!(folder.bitmaps("in/all.tif"), bitmaps(&[1, 2, 1]));
}

#[test]
fn flags_for_a_raw_stream_are_not_ignored_in_silence() {
    let folder = Folder::new();
    folder.write_fax("in.tif", &[1]);
    folder.run("convert in.tif --width 100 -o out.tif", 0).says("no raw stream");
    assert_eq!(folder.bitmaps("out.tif"), bitmaps(&[1]));
}

#[test]
fn compression_2_gets_its_eols_in_a_g3_file() {
    let folder = Folder::new();
    folder.write("in.tif", telefax::tiff::write(Vec::new(), [page(1)], Format::rle()).unwrap());
    folder.run("convert in.tif -o out.g3", 0);
    assert_eq!(folder.read("out.g3"), telefax::encode(&page(1).bitmap, Coding::Mh).unwrap());
}

#[test]
fn a_flag_that_a_page_cannot_honour_is_named() {
    let folder = Folder::new();
    folder.write_fax("in.tif", &[1]);
    folder.run("convert in.tif --k 4 -o out.tif", 0).says("it is MMR, and --k needs --coding mr");
}

#[test]
fn a_grey_original_is_replaced_only_by_force() {
    let folder = Folder::new();
    let grey = [&b"P5 16 16 255\n"[..], &Vec::from_iter(0..=255)].concat();
    folder.write("in", &grey);
    folder.run("encode in --to tiff -o in", 1).says("not replaced");
    assert_eq!(folder.read("in"), grey);
    folder.run("encode in --to tiff -o in --force", 0);
}

#[test]
fn a_file_that_loses_nothing_itself_can_take_a_grey_page() {
    let folder = Folder::new();
    folder.write_fax("all.tif", &[1]);
    folder.write("grey", "P2 2 2 255 0 90 180 255\n");
    folder.run("encode all.tif grey -o all.tif", 0);
    assert_eq!(folder.bitmaps("all.tif").len(), 2);
}

#[test]
fn a_split_does_not_replace_its_input_if_another_part_is_lossy() {
    let folder = Folder::new();
    let page = Directory::g4(&drawing(30, 8));
    let original = build(&[page.clone(), page.long(LENGTH, 10)]);
    folder.write("p1.tif", &original);
    folder.run("convert p1.tif --coding mh -o p{page}.tif", 1).says("p1.tif: the file is not");
    assert_eq!((folder.names(), folder.read("p1.tif")), (vec!["p1.tif".into()], original));
}

#[test]
fn the_limit_on_a_page_is_not_one_on_a_raw_file() {
    let folder = Folder::new();
    folder.write("in.g3", telefax::encode(&page(1).bitmap, Coding::Mh).unwrap().repeat(9));
    folder.run("convert in.g3 --max-pixels 8200 -o out.tif", 0);
    assert_eq!(folder.bitmaps("out.tif"), bitmaps(&[1; 9]));
}
