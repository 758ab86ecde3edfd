//! Pictures to a fax and back.

use super::tiff_builder::{Directory, LENGTH, WIDTH, build, drawing};
use super::*;

#[test]
fn the_sample_goes_through_every_coding_and_container_unchanged() {
    let folder = Folder::new();
    folder.write("sample.png", include_bytes!("../../testdata/sample.png"));
    let sample = folder.pages("sample.png");
    for (coding, name) in
        [("g4", "a.tif"), ("g3", "b.TIFF"), ("mr", "c.pdf"), ("rle", "d.tif"), ("mr", "e.g3")]
    {
        folder.run(&format!("encode sample.png --coding {coding} -o {name}"), 0);
        folder.run(&format!("decode {name} -o back.png"), 0);
        assert_eq!(folder.bitmaps("back.png"), [sample[0].bitmap.clone()], "{name}");
    }
    folder.run("decode a.tif -o back.png", 0);
    assert_eq!(folder.pages("back.png"), sample);
}

#[test]
fn pages_go_through_pipes_and_a_pbm_gives_them_in_any_order() {
    let folder = Folder::new();
    folder.write_fax("in.tif", &[1, 2, 3]);
    let mut decode = folder.command("decode in.tif -o -").stdout(Stdio::piped()).spawn().unwrap();
    let encode = folder
        .command("encode - --pages 3,1 -o -")
        .stdin(decode.stdout.take().unwrap())
        .output()
        .unwrap();
    assert!(decode.wait().unwrap().success() && encode.status.success());
    folder.write("out.tif", encode.stdout);
    assert_eq!(folder.bitmaps("out.tif"), bitmaps(&[3, 1]));
}

#[test]
fn a_closed_pipe_makes_no_noise() {
    let folder = Folder::new();
    folder.write_fax("in.tif", &[1, 2]);
    for line in ["decode in.tif -o -", "convert in.tif -o -", "info in.tif", "man"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(line).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]), "{line}");
    }
}

#[test]
fn a_standard_resolution_page_is_shown_upright_and_not_squashed() {
    let (folder, stored) = (Folder::new(), drawing(30, 8));
    folder.write("in.tif", build(&[Directory::g4(&stored).dpi(204, 98).shorts(274, &[3])]));
    folder.run("decode in.tif -o shown.pbm", 0);
    folder.run("decode in.tif --as-stored -o stored.pbm", 0);
    assert_eq!(
        folder.bitmaps("shown.pbm"),
        [Bitmap::from_fn(30, 16, |x, y| stored.is_black(29 - x, 7 - y / 2)).unwrap()]
    );
    assert_eq!(folder.bitmaps("stored.pbm"), [stored]);
}

#[test]
fn a_file_that_mixes_fax_pages_with_others_gives_them_all() {
    let (folder, picture) = (Folder::new(), drawing(30, 8));
    let plain = Directory { strips: vec![picture.as_bytes().to_vec()], ..Directory::g4(&picture) }
        .shorts(259, &[1]);
    folder.write("in.tif", build(&[Directory::g4(&picture), plain, Directory::g4(&picture)]));
    folder.run("decode in.tif -o out.pbm", 0);
    assert_eq!(folder.bitmaps("out.pbm"), vec![picture; 3]);
}

#[test]
fn bad_input_is_named_and_leaves_the_old_output() {
    let folder = Folder::new();
    folder.write("cut.pbm", b"P4 8 1 \xFFP4 8 2 \xFF");
    folder.write("note.txt", "Dear Sir or Madam,\n".repeat(20));
    folder.write("out.tif", "yesterday's");
    folder.run("encode cut.pbm -o out.tif", 1).says("cut.pbm: page 2");
    folder.run("encode note.txt -o out.tif", 1).says("note.txt");
    folder.run("encode absent.png -o out.tif", 1).says("absent.png");
    folder.run("decode cut.pbm -o out.png", 1).says("telefax encode");
    assert_eq!(folder.names(), ["cut.pbm", "note.txt", "out.tif"]);
    assert_eq!(folder.read("out.tif"), b"yesterday's");
}

#[test]
fn damage_gives_status_3_even_when_quiet_or_else_fails_with_its_place() {
    let (folder, good) = (Folder::new(), Directory::g4(&drawing(30, 8)));
    folder.write(
        "in.tif",
        build(&[good.clone(), good.clone().long(LENGTH, 10), good.long(WIDTH, 0)]),
    );
    folder.run("decode in.tif --on-damage fail -o out.pbm", 1).says("in.tif: page 2, row 8, bit ");
    assert_eq!(folder.names(), ["in.tif"]);
    folder
        .run("decode in.tif --quiet -o out.pbm", 3)
        .says("page 2: rows 8-9 missing")
        .says("page 3: the page's width");
    assert_eq!(folder.bitmaps("out.pbm").len(), 2);
    folder.run("decode in.tif --pages 2 --mark-damage -o marked.png", 3);
    let marked =
        png::Decoder::new(std::io::Cursor::new(folder.read("marked.png"))).read_info().unwrap();
    assert_eq!(marked.info().color_type, png::ColorType::Indexed);
}

#[test]
fn a_limit_names_the_flag_that_raises_it() {
    let folder = Folder::new();
    folder.write("wide.tif", build(&[Directory::g4(&Bitmap::new(300_000, 2).unwrap())]));
    folder.run("decode wide.tif -o out.pbm", 1).says("--max-width");
    folder.run("decode wide.tif --max-width 300000 -o out.pbm", 0);
}

#[test]
fn flags_that_cannot_be_honoured_are_wrong_usage() {
    let folder = Folder::new();
    for (flags, why) in [
        ("-o out.jpg", "--to"),
        ("--k 2", "--coding mr"),
        ("--profile fax-minimal --coding g4", "only --coding mh"),
        ("--profile fax --dpi 150", "204x196"),
        ("--paper a4", "--profile"),
        ("--pages 0", "from 1"),
    ] {
        folder.run(&format!("encode in.png {flags}"), 2).says(why);
    }
}

#[test]
fn the_manual_and_the_completions_cover_the_subcommands() {
    let folder = Folder::new();
    for line in ["man", "completions bash"] {
        let text = folder.run(line, 0).stdout().replace('\\', "");
        assert!(
            ["--mark-damage", "--smallest", "--json"].iter().all(|flag| text.contains(flag)),
            "{line}"
        );
    }
}
