//! The `telefax` command: arguments, files and messages. All format logic is in the library.

mod args;
mod batch;
mod commands;
mod files;
mod parallel;
mod report;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use args::GlobalArgs;
use commands::{analyze, check, convert, decode, encode, info, man};
use report::{Outcome, Reporter};

/// Encodes, decodes and converts faxes: MH, MR and MMR, in TIFF, PDF and raw streams.
#[derive(Parser)]
#[command(
    name = "telefax",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  telefax encode scan.png -o scan.tif                 a picture as a Group 4 TIFF
  telefax encode photo.jpg --profile fax -o send.tif  a page that a fax gateway will send
  telefax decode fax.tif -o page.png                  a received fax as pictures
  telefax convert a.tif b.tif -o both.pdf             merge, without loss
  telefax info fax.tif

Exit status: 0 done, 1 failed (for check: not fit), 2 wrong usage, 3 written but damaged."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalArgs,
}

#[derive(Subcommand)]
enum Command {
    Encode(encode::Args),
    Decode(decode::Args),
    Convert(convert::Args),
    Info(info::Args),
    Check(check::Args),
    Analyze(analyze::Args),
    /// Print the completion script for a shell
    #[command(after_help = "Example:\n  telefax completions bash > /etc/bash_completion.d/telefax")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  telefax man > /usr/local/share/man/man1/telefax.1")]
    Man,
}

fn main() -> ExitCode {
    keep_freed_pages();
    let Cli { command, global } = Cli::parse();
    let reporter = Reporter::new(global.quiet);
    if let Err(failure) = run(command, &global, &reporter) {
        reporter.fail(failure);
    }
    reporter.finish()
}

/// glibc gives memory back to the system after every page, and faulting it in again takes two fifths
/// of the time of writing PNGs. It stops once it has seen a larger block freed.
fn keep_freed_pages() {
    const LARGER_THAN_A_PAGE: usize = 4 << 20;
    drop(std::hint::black_box(Vec::<u8>::with_capacity(LARGER_THAN_A_PAGE)));
}

fn run(command: Command, global: &GlobalArgs, reporter: &Reporter) -> Outcome {
    match command {
        Command::Encode(args) => encode::run(&args, global, reporter),
        Command::Decode(args) => decode::run(&args, global, reporter),
        Command::Convert(args) => convert::run(&args, global, reporter),
        Command::Info(args) => info::run(&args, global, reporter),
        Command::Check(args) => check::run(&args, global, reporter),
        Command::Analyze(args) => analyze::run(&args, global, reporter),
        Command::Completions { shell } => {
            // The generator panics if it cannot write, so it gets a buffer.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "telefax", &mut script);
            report::print(script)
        }
        Command::Man => {
            report::print(man::page(Cli::command()).map_err(report::Failure::of_stdout)?)
        }
    }
}
