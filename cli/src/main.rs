//! The host tool: reads, checks, plots and fills flashkeep images and dumps.

mod block_map;
mod commands;
mod damage;
mod dump;
mod entries;
mod failure;
mod file;
mod image;
mod ingest;
mod meter;
mod names;
mod output;
mod query;
mod time;
mod writer;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::Command;
use crate::meter::Meter;

const EXAMPLES: &str = "\
Examples:
  flashkeep demo
  flashkeep format node.img --device br24g1m
  flashkeep append node.img trial.csv
  flashkeep export node.img --from 2025-03-01 --format jsonl
  flashkeep check returned-node.hex

Exit status: 0 success, 1 a problem with the data, 2 usage.";

/// Read, check, plot and fill flashkeep images and dumps of sensor nodes
#[derive(Parser)]
#[command(name = "flashkeep", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// End standard error with the simulated device's operation counts, as JSON
    #[arg(long, global = true, display_order = 100)]
    io_stats: bool,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let mut meter = Meter::default();
    let status = match cli.command.run(&mut meter) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    };
    if cli.io_stats {
        meter.report();
    }
    status
}
