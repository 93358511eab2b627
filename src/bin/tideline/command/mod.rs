//! Reads the arguments, and hands over to a subcommand.

mod crashes;
mod export;
mod files;
mod run;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

/// It takes memory in huge pages. With the system's allocator, a large run spends a fifth of its time in page faults.
#[global_allocator]
static HEAP: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The exit status for input that cannot be used. Clap gives the same for bad arguments.
const BAD_INPUT: u8 = 2;

/// Simulates a PySpark Structured Streaming job. The job reaches no real file, socket or variable.
#[derive(Parser)]
#[command(name = "tideline", version)]
enum Command {
    /// Play a scenario and print what the job prints
    ///
    /// Exits 0 when the scenario played, even if the simulated job failed.
    Run(run::Arguments),
    /// Crash the job at every step of every batch, and compare its sinks with an uncrashed run
    ///
    /// Exits 0 if every result is `same`, and 1 otherwise.
    Crashes {
        /// A scenario file, or - for standard input
        scenario: PathBuf,
        /// Print each crash's verdict as JSON
        #[arg(long)]
        json: bool,
    },
    /// Write the job, its input and its spark-submit line into a folder
    Export {
        /// A scenario file, or - for standard input
        scenario: PathBuf,
        /// The folder, which is made if it is missing. No file in it is overwritten
        dir: PathBuf,
    },
}

/// The error is a sentence for people.
type Outcome<T = ExitCode> = Result<T, String>;

pub fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Run(arguments) => run::run(&arguments),
        Command::Crashes { scenario, json } => crashes::run(&scenario, json),
        Command::Export { scenario, dir } => export::run(&scenario, &dir),
    };
    outcome.unwrap_or_else(|cause| {
        eprintln!("{cause}");
        ExitCode::from(BAD_INPUT)
    })
}

/// A reader that has seen enough, such as `head`, is no failure.
fn print(text: &str) -> Outcome<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(format!("Cannot write the output: {error}")),
        _ => Ok(()),
    }
}
