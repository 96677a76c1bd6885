//! Runs the torture from your own code: `cargo run -p flashkeep-sim --example torture 100000 log 7`
//! makes 100,000 cuts under the log, with seed 7. The store `all` stands for every one.

use std::error::Error;
use std::process::ExitCode;

use flashkeep_sim::torture::{self, Config};

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let mut config = Config::default();
    if let Some(cuts) = arguments.next() {
        config.cuts = cuts.parse()?;
    }
    let subject = arguments.next().filter(|name| name != "all");
    config.subject = subject.map(|name| name.parse()).transpose()?;
    if let Some(seed) = arguments.next() {
        config.seed = seed.parse()?;
    }
    let mut cuts = 0;
    let outcome = torture::run(&config, &mut |report| cuts = report.cuts);
    match &outcome {
        Ok(_) => println!("passed {cuts} cuts"),
        Err(failure) => {
            println!("failed after {cuts} cuts: {failure}");
            let replayed = torture::replay(&config, failure.seed).err();
            let trace = replayed.map_or(Vec::new(), |failure| failure.trace);
            eprintln!("{}", trace.join("\n"));
        }
    }
    Ok(u8::from(outcome.is_err()).into())
}
