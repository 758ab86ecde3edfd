//! `telefax check`: is a TIFF fit to send or to file, and if not, how to mend it.

use std::fs::File;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use telefax::DecodeOptions;
use telefax::tiff::{Finding, Gateway, Reader};

use super::records::{JsonRecord, flag_value, for_each_file};
use crate::args::{GlobalArgs, PageList, ProfileName};
use crate::files::input::{input_name, open_seekable};
use crate::files::listing::is_standard_stream;
use crate::report::{Failure, Outcome, Reporter, counted, explain, print, printable};

/// Tell whether TIFF files are fit to send or to file, and how to mend those that are not
///
/// A file is fit if it conforms to the profile and, for the fax profiles, a gateway neither refuses
/// nor mangles it. Otherwise the exit status is 1.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  telefax check outgoing.tif --profile fax
  telefax check archive/ --profile archive --json")]
pub struct Args {
    /// TIFF files, folders of them, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// What the files are for
    #[arg(long, default_value = "fax", ignore_case = true)]
    profile: ProfileName,
    /// Which pages, from 1: 8,2-3 or 5-
    #[arg(long, value_name = "LIST")]
    pages: Option<PageList>,
    /// Print a line of JSON for each file
    #[arg(long)]
    json: bool,
}

/// The worst of some findings.
#[derive(Clone, Copy)]
struct Verdict {
    conforms: bool,
    gateway: Gateway,
}

impl Verdict {
    const CLEAN: Self = Self { conforms: true, gateway: Gateway::Sends };

    fn with(self, finding: &Finding) -> Self {
        Self {
            conforms: self.conforms && !finding.breaks_profile(),
            gateway: self.gateway.max(finding.gateway()),
        }
    }

    fn is_fit(self) -> bool {
        self.conforms && self.gateway <= Gateway::DependsOnReceiver
    }
}

/// What a gateway does, for JSON and for people.
fn gateway_words(gateway: Gateway) -> (&'static str, &'static str) {
    match gateway {
        Gateway::Sends => ("sends", "a gateway will send it as meant"),
        Gateway::DependsOnReceiver => ("depends-on-receiver", "not every receiver will take it"),
        Gateway::Mangles => ("mangles", "a gateway will not send it as meant"),
        _ => ("refuses", "a gateway will refuse it"),
    }
}

pub fn run(args: &Args, global: &GlobalArgs, reporter: &Reporter) -> Outcome {
    let options = DecodeOptions::new().with_limits(global.limits());
    let failed = args.json.then(|| json!({"pages": [], "fit": false}));
    for_each_file(&args.files, failed, reporter, |path| {
        FileCheck { args, path, name: input_name(path) }.run(&options, reporter)
    })
}

struct FileCheck<'a> {
    args: &'a Args,
    path: &'a Path,
    name: String,
}

impl FileCheck<'_> {
    fn run(&self, options: &DecodeOptions, reporter: &Reporter) -> Outcome {
        let pages = self.findings(options)?;
        let all = || pages.iter().flat_map(|(_, findings)| findings);
        let verdict = all().fold(Verdict::CLEAN, Verdict::with);
        // Before anything is printed, as a closed pipe ends the command.
        if !verdict.is_fit() {
            reporter.mark_failed();
        }
        let mend = all().next().map(|_| self.mending_command(all().any(Finding::needs_rescaling)));
        if self.args.json {
            let mut record = JsonRecord::start(self.path)?;
            for (index, findings) in &pages {
                record.add_page(&self.page_as_json(*index, findings, mend.as_deref()))?;
            }
            record.finish(&[
                ("profile", flag_value(self.args.profile).into()),
                ("fit", verdict.is_fit().into()),
                ("conforms", verdict.conforms.into()),
                ("gateway", self.gateway_as_json(verdict.gateway)),
                ("mend", mend.into()),
            ])
        } else {
            print(self.as_text(&pages, verdict, mend))
        }
    }

    fn findings(&self, options: &DecodeOptions) -> Outcome<Vec<(usize, Vec<Finding>)>> {
        let file: File =
            open_seekable(self.path).map_err(|error| Failure::of_file(&self.name, error))?;
        let mut reader = Reader::with_options(file, options).map_err(|error| {
            let advice = format!(
                "a picture, PDF or raw stream becomes one with: {}",
                self.mending_command(false)
            );
            let is_other_format = error.kind() == telefax::ErrorKind::Unsupported;
            Failure::of_file(
                &self.name,
                if is_other_format { format!("{error}; {advice}") } else { explain(&error) },
            )
        })?;
        let count = reader.page_count();
        let indices = match &self.args.pages {
            Some(list) => list.indices(count).map_err(|why| Failure::of_file(&self.name, why))?,
            None => (0..count).collect(),
        };
        let check = |index: usize| Ok((index, reader.check_page(index, self.args.profile.into())?));
        let pages: telefax::Result<_> = indices.into_iter().map(check).collect();
        pages.map_err(|error| Failure::of_file(&self.name, explain(&error)))
    }

    fn as_text(
        &self,
        pages: &[(usize, Vec<Finding>)],
        verdict: Verdict,
        mend: Option<String>,
    ) -> String {
        let conforms = if verdict.conforms { "conforms" } else { "does not conform" };
        let (profile, count) = (flag_value(self.args.profile), counted(pages.len(), "page"));
        let mut text = format!("{}: {count}, {conforms} to profile {profile}", self.name);
        if self.args.profile != ProfileName::Archive
            && (verdict.conforms || verdict.gateway != Gateway::Sends)
        {
            text += &format!("; {}", gateway_words(verdict.gateway).1);
        }
        for (index, finding) in pages
            .iter()
            .flat_map(|(index, findings)| findings.iter().map(move |finding| (index, finding)))
        {
            text += &format!("\n  page {}: {}", index + 1, printable(&finding.to_string()));
            if finding.gateway() != Gateway::Sends {
                text += &format!(" ({})", gateway_words(finding.gateway()).1);
            }
        }
        text.extend(mend.map(|command| format!("\n  to mend it: {}", printable(&command))));
        text + "\n"
    }

    fn page_as_json(&self, index: usize, findings: &[Finding], mend: Option<&str>) -> Value {
        let verdict = findings.iter().fold(Verdict::CLEAN, Verdict::with);
        let as_json = |finding: &Finding| {
            json!({
                "subject": finding.subject(),
                "found": finding.found(),
                "needed": finding.needed(),
                "breaks_profile": finding.breaks_profile(),
                "gateway": self.gateway_as_json(finding.gateway()),
                "mend": mend,
            })
        };
        json!({
            "page": index + 1,
            "conforms": verdict.conforms,
            "gateway": self.gateway_as_json(verdict.gateway),
            "findings": findings.iter().map(as_json).collect::<Value>(),
        })
    }

    fn gateway_as_json(&self, gateway: Gateway) -> Value {
        (self.args.profile != ProfileName::Archive).then_some(gateway_words(gateway).0).into()
    }

    /// The command that writes a fit copy beside the file.
    fn mending_command(&self, rescale: bool) -> String {
        let mut mended = if is_standard_stream(self.path) {
            "stdin".into()
        } else {
            self.path.with_extension("").into_os_string()
        };
        mended.push("-mended.tif");
        let size = if rescale { " --dpi fine --paper a4" } else { "" };
        let profile = flag_value(self.args.profile);
        format!(
            "telefax encode {} --profile {profile}{size} -o {}",
            quoted(self.path),
            quoted(Path::new(&mended))
        )
    }
}

/// A path as a shell must be given it.
fn quoted(path: &Path) -> String {
    let text = path.to_string_lossy();
    let text = if text.starts_with('-') && !is_standard_stream(path) {
        format!("./{text}")
    } else {
        text.into_owned()
    };
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "-_./+,:@".contains(c));
    if is_plain { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
