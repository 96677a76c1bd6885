//! `flashkeep completions`

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;

use crate::Cli;
use crate::failure::Result;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  flashkeep completions bash > ~/.local/share/bash-completion/completions/flashkeep")]
pub struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(args: &Args) -> Result {
    // The generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "flashkeep", &mut script);
    Ok(io::stdout().write_all(&script)?)
}
