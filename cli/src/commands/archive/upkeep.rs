//! `flashkeep archive check`, `prune` and `move`

use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{SystemTime, UNIX_EPOCH};

use clap::ArgGroup;
use flashkeep::archive::{ArchiveError, Retention, Table, Usage};

use super::place::{Place, lock};
use super::select;
use crate::failure::{About, Failure, Result};
use crate::image::layout::parse_size;
use crate::output::{Count, Size};
use crate::time::{self, iso};

/// Read every file of a table; the exit status is 1 if any is damaged or unreadable
#[derive(clap::Args)]
pub struct CheckArgs {
    #[command(flatten)]
    place: Place,
    /// Put right torn tails, stale counts and leftover files; damaged bytes stay as they are
    #[arg(long)]
    repair: bool,
}

#[derive(clap::Args)]
struct Age {
    /// Take what is over at this time: ISO 8601 or Unix seconds
    #[arg(long, value_name = "TIME", value_parser = time::parse, group = "limit")]
    before: Option<i64>,
    /// Take what was over this long ago, such as 30d
    #[arg(long, value_name = "INTERVAL", value_parser = time::parse_interval, group = "limit", conflicts_with = "before")]
    older_than: Option<i64>,
}

/// Remove the oldest hours of a table, by age or by size
#[derive(clap::Args)]
#[command(group = ArgGroup::new("limit").required(true).multiple(true))]
pub struct PruneArgs {
    #[command(flatten)]
    place: Place,
    #[command(flatten)]
    age: Age,
    /// Take the oldest hours while the files add up to more, such as 500M or 2G; never the newest
    #[arg(long, value_name = "BYTES", value_parser = parse_large_size, group = "limit")]
    max_size: Option<u64>,
}

/// Move the oldest UTC days of a table to another database
#[derive(clap::Args)]
#[command(group = ArgGroup::new("limit").required(true))]
pub struct MoveArgs {
    #[command(flatten)]
    place: Place,
    /// The directory of the other database, which is made if need be
    destination: PathBuf,
    #[command(flatten)]
    age: Age,
}

impl Age {
    fn before(&self) -> i64 {
        let now = SystemTime::now().duration_since(UNIX_EPOCH);
        let now = now.map_or(0, |now| now.as_millis() as i64);
        let by_age = self.older_than.map(|age| now - age);
        self.before.or(by_age).unwrap_or(i64::MIN)
    }
}

fn parse_large_size(text: &str) -> std::result::Result<u64, String> {
    let size = match text.strip_suffix("GiB").or(text.strip_suffix('G')) {
        Some(number) => number.parse::<u32>().ok().map(|it| u64::from(it) << 30),
        None => parse_size(text).ok().map(u64::from),
    };
    size.ok_or_else(|| "expected bytes, such as 131072, 128K, 500M or 8G".into())
}

pub fn check(CheckArgs { place, repair }: &CheckArgs) -> Result {
    let found = match repair {
        true => place.write(Table::repair),
        false => place.read(Table::check),
    }?;
    let mut out = io::stdout();
    let files = Count(found.files, "file");
    writeln!(out, "{} in {files}", Count(found.records, "record"))?;
    let state = if *repair {
        "repaired"
    } else {
        "harmless; --repair puts it right"
    };
    for (count, noun) in [
        (found.torn_tails, "torn tail"),
        (found.stale_counts, "stale count"),
        (found.leftovers, "leftover file"),
    ] {
        if count > 0 {
            writeln!(out, "{}: {state}", Count(count, noun))?;
        }
    }
    if found.damaged == 0 && found.unreadable_files == 0 {
        return Ok(());
    }
    select::walk(place, i64::MIN..i64::MAX, u64::MAX, |_, _| Ok(()))?;
    let damaged = Count(found.damaged, "damaged place");
    let unreadable = Count(found.unreadable_files, "unreadable file");
    Err(Failure::data(format!("{damaged}, {unreadable}")))
}

pub fn prune(args: &PruneArgs) -> Result {
    let mut retention = Retention::KEEP_ALL;
    retention.before = args.age.before();
    retention.max_bytes = args.max_size.unwrap_or(u64::MAX);
    report("removed", args.place.write(|table| table.prune(retention))?)
}

pub fn move_days(args: &MoveArgs) -> Result {
    let (place, destination) = (&args.place, &args.destination);
    place.read(Table::description)?;
    // Locking the same directory twice would wait for ever.
    if same_file::is_same_file(&place.database, destination).unwrap_or(false) {
        return Err(Failure::usage(ArchiveError::SameDirectory));
    }
    fs::create_dir_all(destination).about(destination.display())?;
    let _lock = lock(destination)?;
    let moved = place.write(|table| {
        let directory = table.directory().sibling(destination);
        table.move_days(args.age.before(), directory)
    });
    report("moved", moved?)
}

fn report(verb: &str, usage: Usage) -> Result {
    let (files, size) = (Count(usage.files, "file"), Size(usage.bytes));
    let times = usage
        .times
        .map(|(from, to)| format!(", {} to {}", iso(from), iso(to)));
    Ok(writeln!(
        io::stdout(),
        "{verb} {files} ({size}){}",
        times.unwrap_or_default()
    )?)
}
