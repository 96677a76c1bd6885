//! Runs the torture from your own code: `cargo run -p flashkeep-sim --example torture 100000 log`.

use std::error::Error;
use std::process::ExitCode;

use flashkeep_sim::torture::{self, Config};

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let mut config = Config::default();
    if let Some(cuts) = arguments.next() {
        config.cuts = cuts.parse()?;
    }
    config.subject = arguments.next().map(|name| name.parse()).transpose()?;
    let mut cuts = 0;
    let outcome = torture::run(&config, &mut |report| cuts = report.cuts);
    match &outcome {
        Ok(_) => println!("passed {cuts} cuts"),
        Err(failure) => println!("failed after {cuts} cuts: {failure}"),
    }
    Ok(u8::from(outcome.is_err()).into())
}
