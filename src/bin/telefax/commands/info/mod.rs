//! `telefax info`: what a fax holds.

use std::path::PathBuf;

use serde_json::json;
use telefax::document::Kind;

use super::records::{JsonRecord, for_each_file, tenths};
use crate::args::{GlobalArgs, InputArgs, RawArgs};
use crate::files::input::{InputPage, Reading};
use crate::parallel::in_order;
use crate::report::{Outcome, Reporter, counted, print};
use summary::Summary;

mod summary;

/// Describe faxes: size, coding, resolution, paper, time on the line, tags and damage
///
/// Every page is decoded. For a raw stream it says what was found and what was assumed.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  telefax info fax.tif
  telefax info inbox/ --json")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// Print a line of JSON for each file
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    raw: RawArgs,
}

pub fn run(args: &Args, global: &GlobalArgs, reporter: &Reporter) -> Outcome {
    let pages = args.input.pages.as_ref();
    let reading =
        Reading { limits: global.limits(), hints: args.raw.hints(), pages, takes_pictures: false };
    let failed = args.json.then(|| json!({"pages": []}));
    for_each_file(&args.input.files, failed, reporter, |file| {
        describe(file, args, reading, global, reporter)
    })
}

fn describe(
    file: &PathBuf,
    args: &Args,
    reading: Reading<'_>,
    global: &GlobalArgs,
    reporter: &Reporter,
) -> Outcome {
    let pages: Vec<InputPage> =
        reading.pages(std::slice::from_ref(file))?.collect::<Outcome<_>>()?;
    let Some(input) = pages.first().map(|page| page.input.clone()) else { return Ok(()) };
    let (container, in_words) = match input.kind {
        Kind::Tiff => ("tiff", "TIFF"),
        Kind::Pdf => ("pdf", "PDF"),
        _ => ("raw", "raw stream"),
    };
    let mut record = args.json.then(|| JsonRecord::start(file)).transpose()?;
    if !args.json {
        print(format!("{}: {in_words}, {}\n", input.name, counted(input.page_count, "page")))?;
    }

    let (mut seconds, mut readable, mut lost) = (0.0, 0, None);
    let work = |page: InputPage| (Summary::of(&page, &args.input.decoding(global)), page);
    in_order(global.threads(), pages.into_iter(), work, |(summaries, page)| {
        for summary in summaries {
            match summary.error() {
                Some(error) => reporter.damage(page.explain(error)),
                None => readable += 1,
            }
            seconds += summary.seconds().unwrap_or(0.0);
            page.report_damage(summary.damage(), reporter);
            match &mut record {
                Some(record) => record.add_page(&summary.as_json())?,
                None => print(summary.as_text())?,
            }
        }
        lost = lost.take().or(page.lost_after());
        Ok(())
    })?;

    if let Some(why) = &lost {
        reporter.damage(format!("{}: {why}", input.name));
    }
    if readable == 0 || (args.input.is_strict() && reporter.has_seen_damage()) {
        reporter.mark_failed();
    }
    match record {
        Some(record) => record.finish(&[
            ("container", container.into()),
            ("seconds", tenths(seconds).into()),
            ("directory_error", lost.into()),
        ]),
        None if readable > 1 => print(format!("  in all: {seconds:.1} s at 14,400 bit/s\n")),
        None => Ok(()),
    }
}
