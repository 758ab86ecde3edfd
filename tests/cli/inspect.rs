//! `info` and `check`.

use serde_json::json;

use super::tiff_builder::{Directory, LENGTH, build, drawing};
use super::*;

#[test]
fn info_gives_paper_time_tags_and_damage() {
    let folder = Folder::new();
    let blank = Directory::new(
        &Bitmap::new(1728, 1146).unwrap(),
        3,
        telefax::Format::tiff(Coding::Mh),
        1146,
    );
    folder.write(
        "in.tif",
        build(&[
            blank.dpi(204, 98).text(270, b"\"\x1b[2J"),
            Directory::g4(&drawing(30, 8)).long(LENGTH, 10),
        ]),
    );
    let pages = &folder.run("info in.tif --json", 3).json()["pages"];
    // A blank row is an EOL, a make-up and a terminating code: 29 bits.
    let expected = [
        ("coding", json!("mh")),
        ("paper", json!("A4")),
        ("bytes", json!(4155)),
        ("seconds", json!(2.3)),
    ];
    expected.into_iter().for_each(|(name, value)| assert_eq!(pages[0][name], value));
    assert_eq!(pages[0]["tags"], json!({"ImageDescription": "\"\u{1b}[2J"}));
    assert_eq!(pages[1]["damage"], json!([{"first_row": 8, "last_row": 9, "kind": "missing"}]));

    let text = folder.run("info in.tif --pages 1", 0).stdout();
    assert!(text.contains("1728x1146, 204x98 dpi, A4") && !text.contains('\u{1b}'), "{text}");
    folder.run("info in.tif --on-damage fail", 1).says("row 8");
}

#[test]
fn info_says_what_was_found_and_what_was_assumed() {
    let folder = Folder::new();
    folder.write("in.raw", telefax::encode(&page(1).bitmap, Coding::Mr).unwrap());
    let found = &folder.run("info in.raw --height 41 --json", 0).json()["pages"][0];
    assert_eq!((&found["coding"], &found["width"]), (&json!("mr"), &json!(200)));
    assert_eq!(found["found"], json!(["coding", "bit_order", "alignment", "width"]));
    assert_eq!(found["assumed"], json!(["resolution"]));
}

#[test]
fn the_command_that_check_gives_mends_the_file() {
    let folder = Folder::new();
    let of = |width, dpi| Directory::g4(&drawing(width, 60)).dpi(dpi, dpi);
    for page in [
        of(1727, 200),
        of(2592, 300),
        of(1728, 200).shorts(274, &[3]),
        of(1728, 200).long(LENGTH, 70),
    ] {
        folder.write("in.tif", build(&[page]));
        for profile in ["fax", "fax-minimal"] {
            let report = folder.run(&format!("check in.tif --profile {profile} --json"), 1).json();
            let mend = report["mend"].as_str().unwrap().strip_prefix("telefax ").unwrap();
            assert_ne!(folder.command(mend).output().unwrap().status.code(), Some(1));
            folder.run(&format!("check in-mended.tif --profile {profile}"), 0);
        }
    }
}

#[test]
fn check_gives_the_value_found_and_the_value_needed() {
    let folder = Folder::new();
    folder.write("it's.tif", build(&[Directory::g4(&drawing(1727, 9)).dpi(204, 196)]));
    let text = folder.run("check it's.tif --profile fax", 1).stdout();
    assert!(text.contains("page 1: ImageWidth: found 1727, needs 1728"), "{text}");
    assert!(text.contains(r"telefax encode 'it'\''s.tif' --profile fax"), "{text}");
    folder.run("check it's.tif --profile archive", 0);
}

#[test]
fn check_fails_an_unfit_file_even_if_nobody_reads_its_output() {
    let folder = Folder::new();
    folder.write_fax("narrow.tif", &[1]);
    let (_, closed_pipe) = std::io::pipe().unwrap();
    let status = folder.command("check narrow.tif").stdout(closed_pipe).status().unwrap();
    assert_eq!(status.code(), Some(1));
}

#[test]
fn a_resolution_without_a_unit_is_mended_and_keeps_its_shape() {
    let folder = Folder::new();
    folder.write("in.tif", build(&[Directory::g4(&drawing(90, 9)).dpi(2, 1).shorts(296, &[1])]));
    let report = folder.run("check in.tif --profile archive --json", 1).json();
    folder.run(report["mend"].as_str().unwrap().strip_prefix("telefax ").unwrap(), 0);
    assert_eq!(
        folder.pages("in-mended.tif")[0].info.resolution,
        Resolution::from_dpi(200.0, 100.0)
    );
}

#[test]
fn json_escapes_what_could_steer_a_terminal() {
    let (folder, text) = (Folder::new(), "a\u{9b}31m\u{202e}b");
    folder.write("in.tif", build(&[Directory::g4(&drawing(30, 8)).text(270, text.as_bytes())]));
    let run = folder.run("info in.tif --json", 0);
    assert!(run.stdout().is_ascii());
    assert_eq!(run.json()["pages"][0]["tags"]["ImageDescription"], text);
}
