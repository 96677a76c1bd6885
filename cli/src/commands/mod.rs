//! One file a command, each with its `Args` and its `run`.

mod completions;

use clap::Subcommand;

use crate::failure::Result;
use crate::meter::Meter;

#[derive(Subcommand)]
pub enum Command {
    Completions(completions::Args),
}

impl Command {
    pub fn run(self, _meter: &mut Meter) -> Result {
        match self {
            Self::Completions(args) => completions::run(&args),
        }
    }
}
