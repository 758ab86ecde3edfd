//! The table of one set of pages, as a bar chart in SVG.

use crate::codecs::Codec;
use crate::race::Race;

const PANEL_WIDTH: usize = 300;
const PANEL_HEIGHT: usize = 140;
const LABEL_WIDTH: usize = 80;
const LONGEST_BAR: f64 = 160.0;
const LINE_HEIGHT: usize = 20;

/// Three panels a line, with a bar for the pages a second of each codec.
pub fn svg(codecs: &[Codec], races: &[Race]) -> String {
    let (width, height) = (3 * PANEL_WIDTH, races.len().div_ceil(3) * PANEL_HEIGHT);
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="13">"#
        ),
        format!(r#"<rect width="{width}" height="{height}" fill="white"/>"#),
    ];
    let fastest = races
        .iter()
        .flat_map(|(_, times)| times)
        .filter_map(|time| time.micros())
        .fold(f64::INFINITY, f64::min);
    for (index, (title, times)) in races.iter().enumerate() {
        let (left, top) = (index % 3 * PANEL_WIDTH + 10, index / 3 * PANEL_HEIGHT + LINE_HEIGHT);
        lines.push(format!(
            r#"<text x="{left}" y="{top}" font-weight="bold">{title}, pages a second</text>"#
        ));
        let timed =
            codecs.iter().zip(times).filter_map(|(codec, time)| Some((codec.name, time.micros()?)));
        for (place, (name, micros)) in timed.enumerate() {
            let (x, y, length) = (
                left + LABEL_WIDTH,
                top + (place + 1) * LINE_HEIGHT,
                LONGEST_BAR * fastest / micros,
            );
            let colour = if place == 0 { "#1565c0" } else { "#9e9e9e" };
            lines.extend([
                format!(r#"<text x="{left}" y="{y}">{name}</text>"#),
                format!(
                    r#"<rect x="{x}" y="{}" width="{length:.1}" height="14" fill="{colour}"/>"#,
                    y - 12
                ),
                format!(
                    r#"<text x="{:.1}" y="{y}">{:.0}</text>"#,
                    x as f64 + length + 5.0,
                    1e6 / micros
                ),
            ]);
        }
    }
    lines.join("\n") + "\n</svg>\n"
}
