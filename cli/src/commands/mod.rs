//! One file a command, each with its `Args` and its `run`.

mod append;
mod archive;
mod check;
mod completions;
mod demo;
mod export;
mod extract;
mod format;
mod info;
mod legacy;
mod plan;
mod plot;
mod records;
mod torture;
mod unpack;

use clap::Subcommand;

use crate::failure::Result;
use crate::meter::Meter;

#[derive(Subcommand)]
pub enum Command {
    Demo(demo::Args),
    Format(format::Args),
    Append(append::Args),
    Export(export::Args),
    Info(info::Args),
    Check(check::Args),
    Records(records::Args),
    Plot(plot::Args),
    Plan(plan::Args),
    Unpack(unpack::Args),
    Extract(extract::Args),
    Legacy(legacy::Args),
    Archive(archive::Args),
    Torture(torture::Args),
    Completions(completions::Args),
}

impl Command {
    pub fn run(self, meter: &mut Meter) -> Result {
        match self {
            Self::Demo(args) => demo::run(&args, meter),
            Self::Format(args) => format::run(&args, meter),
            Self::Append(args) => append::run(&args, meter),
            Self::Export(args) => export::run(&args, meter),
            Self::Info(args) => info::run(&args, meter),
            Self::Check(args) => check::run(&args, meter),
            Self::Records(args) => records::run(&args, meter),
            Self::Plot(args) => plot::run(&args, meter),
            Self::Plan(args) => plan::run(&args),
            Self::Unpack(args) => unpack::run(&args),
            Self::Extract(args) => extract::run(&args),
            Self::Archive(args) => archive::run(&args, meter),
            Self::Legacy(args) => legacy::run(&args, meter),
            Self::Torture(args) => torture::run(&args),
            Self::Completions(args) => completions::run(&args),
        }
    }
}
