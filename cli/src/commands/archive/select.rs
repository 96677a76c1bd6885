//! `flashkeep archive select`

use std::io::Write;
use std::ops::Range;

use flashkeep::Error;
use flashkeep::archive::{Damage, IdKind, Item, MAX_PAYLOAD, Reader, Record, StdDirectory};

use super::payload;
use super::place::Place;
use crate::failure::{Failure, Result};
use crate::output::{self, Count};
use crate::time::{self, TimeStyle, iso};

/// Print the records of a time range as JSON lines, passing over any damage with a warning
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    place: Place,
    /// The earliest time: ISO 8601 or Unix seconds
    #[arg(long, value_name = "TIME", value_parser = time::parse)]
    from: Option<i64>,
    /// The first time that is left out
    #[arg(long, value_name = "TIME", value_parser = time::parse)]
    to: Option<i64>,
    /// Stop after this many records
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    /// How times are printed
    #[arg(long, value_name = "STYLE", value_enum, default_value_t)]
    time: TimeStyle,
    /// Print every payload as hexadecimal bytes, not only those that JSON cannot show
    #[arg(long)]
    hex: bool,
}

pub fn run(args: &Args) -> Result {
    let times = args.from.unwrap_or(i64::MIN)..args.to.unwrap_or(i64::MAX);
    if times.start > times.end {
        return Err(Failure::usage("--from is later than --to"));
    }
    let mut out = output::stdout();
    let limit = args.limit.unwrap_or(u64::MAX);
    walk(&args.place, times, limit, |record, bytes| {
        let (name, time) = (args.time.column(), args.time.show(record.key.time));
        match args.time {
            TimeStyle::Iso => write!(out, "{{\"{name}\":\"{time}\"")?,
            _ => write!(out, "{{\"{name}\":{time}")?,
        }
        if record.id == IdKind::Number {
            write!(out, ",\"number\":{}", record.key.number)?;
        }
        match (!args.hex).then(|| payload::to_json(bytes)).flatten() {
            Some(json) => writeln!(out, ",\"payload\":{json}}}")?,
            None => writeln!(out, ",\"hex\":\"{}\"}}", hex::encode(bytes))?,
        }
        Ok(())
    })?;
    Ok(out.flush()?)
}

/// Visits up to `limit` records, and warns of the damage between them.
pub fn walk(
    place: &Place,
    times: Range<i64>,
    mut limit: u64,
    mut visit: impl FnMut(&Record, &[u8]) -> Result,
) -> Result {
    let directory = StdDirectory::new(&place.database);
    let mut reader = Reader::new(directory.clone(), place.name, times);
    let mut payload = vec![0; MAX_PAYLOAD];
    while limit > 0 {
        match reader.next(&mut payload) {
            Ok(Some(Item::Record(record))) => {
                visit(&record, &payload[..record.length])?;
                limit -= 1;
            }
            Ok(Some(Item::Damage(damage))) => warn_of(&damage),
            Ok(None) => break,
            Err(error) => return Err(place.failure(&directory, error)),
        }
    }
    Ok(())
}

fn warn_of(damage: &Damage) {
    let (bytes, offset) = (Count(damage.length, "byte"), damage.offset);
    let problem = match damage.cause {
        Error::Foreign => "was not written by flashkeep for that hour".into(),
        Error::NewerFormat => "was written by a newer release".into(),
        _ => format!("is damaged: {bytes} at offset {offset}"),
    };
    output::warn(format!("the file of {} {problem}", iso(damage.hour)));
}
