//! Runs every store on the same counting medium, and prints the figures as Markdown tables.

mod chip;
mod data;
mod quoted;
mod recording;
mod report;
mod stores;
mod table;
mod workloads;

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};

use report::{Report, Section};
use stores::Store;

/// Counts the flash operations of flashkeep and its peers. Every run prints the same figures.
#[derive(Parser)]
struct Args {
    /// Recordings: a header, then a time (ISO 8601 or Unix seconds; milliseconds under `time_ms`)
    /// and numbers in each row [default: those in ../shared/data, if it is there]
    #[arg(value_name = "FILE.csv")]
    files: Vec<PathBuf>,
    /// Print only these sections
    #[arg(long, value_delimiter = ',')]
    section: Vec<Section>,
    /// Run only these stores
    #[arg(long, value_delimiter = ',')]
    store: Vec<Store>,
}

fn or_all<T: ValueEnum>(chosen: Vec<T>) -> Vec<T> {
    if chosen.is_empty() {
        T::value_variants().to_vec()
    } else {
        chosen
    }
}

fn default_files() -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data");
    let files = flashkeep_sim::shared::SETS.map(|name| folder.join(format!("{name}.csv")));
    let files: Vec<PathBuf> = files.into_iter().filter(|file| file.exists()).collect();
    if files.is_empty() {
        eprintln!("No recordings were named, so all figures are of generated data.");
    }
    files
}

fn run(args: Args) -> Result<(), String> {
    let files = if args.files.is_empty() {
        default_files()
    } else {
        args.files
    };
    let load =
        |file: &PathBuf| recording::load(file).map_err(|why| format!("{}: {why}", file.display()));
    let recordings = files.iter().map(load).collect::<Result<_, _>>()?;
    let report = Report::new(or_all(args.store), recordings);
    for table in or_all(args.section)
        .into_iter()
        .flat_map(|section| report.tables(section))
    {
        match writeln!(io::stdout(), "{table}") {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => break,
            outcome => outcome.map_err(|error| error.to_string())?,
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    match run(Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(why) => {
            eprintln!("error: {why}");
            ExitCode::FAILURE
        }
    }
}
