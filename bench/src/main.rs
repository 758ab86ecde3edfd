//! Encodes and decodes in memory beside other fax codecs, and prints Markdown tables.

mod c_peers;
mod chart;
mod codecs;
mod pages;
mod race;

use std::error::Error;
use std::path::Path;

use telefax::{Bitmap, Coding};

use codecs::{CODECS, Codec};
use race::{Direction, Race, Time, race};

const USAGE: &str = "usage: telefax-bench [--alone] [--extremes] [--chart=FILE.svg] PAGES...

Each PAGES is a set: a folder of fax TIFFs, one such file, or several joined by commas.
  --alone      time only telefax, as for a profile
  --extremes   add a dithered, a blank and a 600 dpi page, and a scrap, made from the first page
  --chart      draw the first set's table";

fn main() -> Result<(), Box<dyn Error>> {
    let (flags, paths): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|word| word.starts_with('-'));
    let has = |flag: &str| flags.iter().any(|given| given == flag);
    let chart = flags.iter().find_map(|flag| flag.strip_prefix("--chart="));
    if paths.is_empty()
        || flags.len()
            > [has("--alone"), has("--extremes"), chart.is_some()]
                .into_iter()
                .filter(|&given| given)
                .count()
    {
        eprintln!("{USAGE}");
        std::process::exit(2);
    }
    let mut sets: Vec<(&str, Vec<Bitmap>)> = Vec::new();
    for set in &paths {
        let pages = set
            .split(',')
            .map(|path| pages::read(Path::new(path)))
            .collect::<Result<Vec<_>, _>>()?
            .concat();
        sets.push((
            set,
            Some(pages).filter(|pages| !pages.is_empty()).ok_or("a set has no pages")?,
        ));
    }
    if has("--extremes") {
        sets.extend(pages::extremes(&sets[0].1[0])?.map(|(name, page)| (name, vec![page])));
    }

    let codecs = if has("--alone") { &CODECS[..1] } else { &CODECS[..] };
    for (index, (name, pages)) in sets.iter().enumerate() {
        let races = best_of_heats(codecs, pages);
        println!(
            "{name} ({} pages), microseconds a page\n\n{}",
            pages.len(),
            table(codecs, &races)
        );
        if races.iter().any(|(_, times)| times[0].micros().is_none()) {
            return Err("telefax put out something else than the page".into());
        }
        if let Some(file) = chart.filter(|_| index == 0) {
            std::fs::write(file, chart::svg(codecs, &races))?;
        }
    }
    Ok(())
}

/// A shared machine can be slow for seconds, which would spoil one race, so all are run several times.
fn best_of_heats(codecs: &[Codec], pages: &[Bitmap]) -> Vec<Race> {
    const HEATS: usize = 7;
    let mut races = all_races(codecs, pages);
    for _ in 1..HEATS {
        for ((_, best), (_, times)) in races.iter_mut().zip(all_races(codecs, pages)) {
            best.iter_mut().zip(times).for_each(|(best, time)| *best = best.best(time));
        }
    }
    races
}

fn all_races(codecs: &[Codec], pages: &[Bitmap]) -> Vec<Race> {
    let in_direction = |(direction, verb): (Direction, &'static str)| {
        [Coding::Mh, Coding::Mr, Coding::Mmr]
            .map(|coding| (format!("{coding} {verb}"), race(codecs, pages, coding, direction)))
    };
    [(Direction::Decode, "decode"), (Direction::Encode, "encode")]
        .into_iter()
        .flat_map(in_direction)
        .collect()
}

fn table(codecs: &[Codec], races: &[Race]) -> String {
    let line = |label: &str, cell: &dyn Fn(&Race) -> String| {
        format!(
            "| {label:<22} |{}\n",
            races.iter().map(|race| format!(" {:>10} |", cell(race))).collect::<String>()
        )
    };
    let mut table = line("", &|(title, _)| title.clone()) + &line("---", &|_| "--:".into());
    for (index, codec) in codecs.iter().enumerate() {
        table += &line(codec.name, &|(_, times)| match times[index] {
            Time::Of(micros) => format!("{micros:.*}", usize::from(micros < 100.0)),
            Time::Absent => String::new(),
            Time::Wrong => "wrong".into(),
        });
    }
    for (label, peers) in [("times libtiff", 1), ("times the fastest peer", CODECS.len())]
        .into_iter()
        .filter(|_| codecs.len() > 1)
    {
        table += &line(label, &|(_, times)| {
            let theirs =
                times[1..].iter().take(peers).filter_map(|time| time.micros()).reduce(f64::min);
            theirs
                .zip(times[0].micros())
                .map_or(String::new(), |(theirs, ours)| format!("{:.2}", theirs / ours))
        });
    }
    table
}
