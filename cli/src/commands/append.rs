//! `flashkeep append`

use std::io::{self, Write};

use clap::ValueEnum;
use flashkeep::forward::Query;
use flashkeep::log::Channel;

use crate::entries::{self, Tally};
use crate::failure::{Failure, Result};
use crate::image::{HostLog, Image, ImageArgs};
use crate::ingest::{CsvArgs, Table};
use crate::meter::Meter;
use crate::names::Names;
use crate::output::{self, Count};
use crate::time::iso;
use crate::writer::Writer;

/// Append the rows of a CSV file to an image's log: all of them, or none
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  flashkeep append node.img trial.csv
  flashkeep append node.img trial.csv --batch 16 --columns temperature,humidity
  flashkeep append node.img export.txt --date-order dmy --utc-offset +01:00 --skip-text")]
pub struct Args {
    #[command(flatten)]
    image: ImageArgs,
    #[command(flatten)]
    csv: CsvArgs,
    /// Commit this many rows together; a batch too large for a block is split, with a warning
    #[arg(long, value_name = "GROUPS", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    batch: u32,
    /// What to do with a row dated before the one ahead of it, or before the log's last entry
    #[arg(long, value_name = "POLICY", value_enum, default_value_t = Backwards::Refuse)]
    backwards: Backwards,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Backwards {
    /// Refuse the file
    Refuse,
    /// Store the row with its own time
    Keep,
    /// Leave out rows until the time has caught up
    Skip,
}

pub fn run(args: &Args, meter: &mut Meter) -> Result {
    let mut table = Table::open(&args.csv)?;
    let mut image = Image::edit(&args.image)?;
    let channels = channels(&mut image, &table.labels())?;
    let outcome = image.with_log(meter, |log| append(log, &mut table, &channels, args))?;
    image.save()?;
    Ok(writeln!(io::stdout(), "{outcome}")?)
}

fn channels(image: &mut Image, labels: &[&str]) -> Result<Vec<Channel>> {
    let mut names = Names::of(image);
    let mut in_use = Vec::new();
    if !labels.iter().all(|label| names.knows(label)) {
        let (tally, _) =
            image.with_log(&mut Meter::default(), |log| Tally::of(log, &Query::ALL))?;
        in_use = tally.channels_after([].into_iter());
    }
    names.assign(image, labels, &in_use)
}

fn append(
    log: &mut HostLog,
    table: &mut Table,
    channels: &[Channel],
    args: &Args,
) -> Result<String> {
    let before = log.status()?;
    let mut guard = Guard {
        policy: args.backwards,
        last: before.last_time,
        is_first_row: true,
        steps_back: 0,
    };
    let mut writer = Writer::new(args.batch);
    table.read(channels, |time, samples| match guard.admits(time)? {
        true => writer.push(log, time, samples),
        false => Ok(()),
    })?;
    writer.flush(log)?;
    writer.warn_of_split(log);
    guard.warn();

    let after = log.status()?;
    let overwritten = after.first_ordinal.wrapping_sub(before.first_ordinal);
    if overwritten > 0 {
        let held = before.next_ordinal.wrapping_sub(before.first_ordinal);
        let (entries, own) = (
            Count(overwritten, "entry"),
            overwritten.saturating_sub(held),
        );
        let numbers = entries::numbers(before.first_seq, after.first_seq);
        output::warn(format!(
            "the log is full: overwrote the oldest {entries} ({numbers}), {own} of them from this file"
        ));
    }
    let (rows, commits) = (Count(writer.rows, "row"), Count(writer.commits, "commit"));
    Ok(format!(
        "appended {rows} ({}) in {commits}",
        Count(writer.measurements, "measurement")
    ))
}

/// Applies `--backwards`. Equal times and forward gaps of any length always pass.
struct Guard {
    policy: Backwards,
    last: Option<i64>,
    is_first_row: bool,
    steps_back: u64,
}

impl Guard {
    fn admits(&mut self, time: i64) -> Result<bool> {
        let ahead = if self.is_first_row {
            "the log's last entry"
        } else {
            "the row before"
        };
        self.is_first_row = false;
        if let Some(last) = self.last.filter(|&last| time < last) {
            self.steps_back += 1;
            match self.policy {
                Backwards::Keep => {}
                Backwards::Skip => return Ok(false),
                Backwards::Refuse => {
                    let (time, last) = (iso(time), iso(last));
                    return Err(Failure::data(format!(
                        "time steps back: {time} is earlier than {ahead}, {last}\n\
                         --backwards keep stores such rows as they are; --backwards skip leaves them out"
                    )));
                }
            }
        }
        self.last = Some(time);
        Ok(true)
    }

    fn warn(&self) {
        let rows = Count(self.steps_back, "row");
        match self.policy {
            _ if self.steps_back == 0 => {}
            Backwards::Skip => output::warn(format!("left out {rows} whose time steps back")),
            _ => output::note(format!("kept {rows} whose time steps back")),
        }
    }
}
