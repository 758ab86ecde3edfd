//! The output of `info` and `check`: a record for each file, printed page by page.

use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde_json::{Value, json};
use telefax::{Damage, DamageKind};

use crate::files::listing::list;
use crate::report::{Failure, Outcome, Reporter, print_json};

/// The speed of V.17, the fastest that most fax calls reach.
pub const BITS_PER_SECOND: u32 = 14_400;

/// A value rounded for JSON.
pub fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

/// The damaged rows as a JSON list.
pub fn damage_as_json(damage: &Damage) -> Value {
    let span = |(rows, kind): (Range<u32>, DamageKind)| json!({"first_row": rows.start, "last_row": rows.end - 1, "kind": kind.to_string()});
    damage.spans().map(span).collect()
}

/// Runs `describe` on each file. One that fails is reported, and the rest go on. For JSON,
/// `failed` is its record, but for the file's name and the error.
pub fn for_each_file(
    arguments: &[PathBuf],
    failed: Option<Value>,
    reporter: &Reporter,
    describe: impl Fn(&PathBuf) -> Outcome,
) -> Outcome {
    for file in list(arguments)? {
        match describe(&file) {
            Err(Failure::Failed(message)) => {
                reporter.fail(Failure::Failed(message.clone()));
                if let Some(mut record) = failed.clone() {
                    record["file"] = file.to_string_lossy().into();
                    record["error"] = message.into();
                    print_json(&format!("{record}\n"))?;
                }
            }
            outcome => outcome?,
        }
    }
    Ok(())
}

/// One line of JSON for a file. Its pages are printed as they come, so that none is kept.
pub struct JsonRecord {
    has_pages: bool,
}

impl JsonRecord {
    pub fn start(file: &Path) -> Outcome<Self> {
        print_json(&format!("{{\"file\":{},\"pages\":[", json!(file.to_string_lossy())))?;
        Ok(Self { has_pages: false })
    }

    pub fn add_page(&mut self, page: &Value) -> Outcome {
        let separator = if std::mem::replace(&mut self.has_pages, true) { "," } else { "" };
        print_json(&format!("{separator}{page}"))
    }

    /// Ends the record with the members that are about the whole file.
    pub fn finish(self, members: &[(&str, Value)]) -> Outcome {
        let members: String =
            members.iter().map(|(name, value)| format!(",\"{name}\":{value}")).collect();
        print_json(&format!("]{members}}}\n"))
    }
}

/// A value as a flag spells it.
pub fn flag_value(value: impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}
