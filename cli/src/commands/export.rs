//! `flashkeep export`

use std::io::{self, IsTerminal};

use flashkeep::forward::{FieldName, Query, Subject, Summary, summarize};
use flashkeep::log::{Channel, GapCause, Sample};
use indicatif::ProgressBar;

use crate::damage::Damage;
use crate::entries::{self, Body, Entry, Tally};
use crate::failure::{Failure, Result};
use crate::image::{HostLog, Image, ImageArgs, SCRATCH};
use crate::meter::Meter;
use crate::names::Names;
use crate::output::printer::{PrintArgs, Printer};
use crate::query::{self, QueryArgs};
use crate::{output, time};

const MAX_INTERVALS: i64 = 1_000_000;

/// Print the entries of a log, passing over any damage with a warning
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  flashkeep export node.img > all.csv
  flashkeep export node.hex --from 2025-03-01 --to 2025-03-08 --format influx
  flashkeep export capture.log --latest 10 --format jsonl
  flashkeep export node.img --where 'co2>=1000' --every 6 --time unix
  flashkeep export node.img --channel temperature --summary 1d")]
#[command(group = clap::ArgGroup::new("subject").args(["channel", "field"]))]
pub struct Args {
    #[command(flatten)]
    image: ImageArgs,
    #[command(flatten)]
    print: PrintArgs,
    /// Print the count, minimum, maximum and mean of --channel or --field for each interval, such as 1h
    #[arg(long, value_name = "INTERVAL", value_parser = time::parse_interval)]
    #[arg(requires = "subject", conflicts_with_all = ["page", "newest_first", "seq"])]
    summary: Option<i64>,
    /// The top-level field of JSON blobs that --summary sums up
    #[arg(long, value_name = "NAME")]
    #[arg(value_parser = |name: &str| FieldName::new(name.as_bytes()), requires = "summary")]
    field: Option<FieldName>,
    #[command(flatten)]
    query: QueryArgs,
}

pub fn run(args: &Args, meter: &mut Meter) -> Result {
    let mut image = Image::open(&args.image)?;
    let names = Names::of(&mut image);
    let mut query = args.query.query(&names)?;
    let takes_every_match = query.limit.or(query.selection.latest).is_none()
        && query.page.is_none()
        && query.every == 1;
    let reversed = takes_every_match && std::mem::take(&mut query.selection.newest_first);
    // Finding the columns is part of the look-up of names, which `--io-stats` leaves out.
    let tally = image.with_log(&mut Meter::default(), |log| preview(log, &query))?;
    image.with_log(meter, |log| match args.summary {
        Some(interval) => {
            let channel = query.selection.channel.map(Subject::Channel);
            let subject = args
                .field
                .map(Subject::Field)
                .or(channel)
                .expect("clap requires one");
            print_summary(log, query, subject, interval, &tally, &args.print)
        }
        None => print_entries(log, &query, reversed, &names, &tally, &args.print),
    })
}

/// Runs the query to see what it gives, and tells the user what it does not.
fn preview(log: &mut HostLog, query: &Query) -> Result<Tally> {
    let (tally, walked) = Tally::of(log, query)?;
    Damage::of(log, &walked.gaps)?.warn();
    for gap in walked
        .gaps
        .iter()
        .filter(|gap| gap.cause == GapCause::Overwritten)
    {
        output::warn(entries::describe_gap(gap));
    }
    if let Some(field) = query::fields(query).next().filter(|_| tally.entries() == 0) {
        output::warn(format!(
            "nothing matches; \"{field}\" was taken for a field of JSON blobs, not a channel"
        ));
    }
    for (which, token) in [
        (
            "previous",
            walked.previous_page.filter(|_| query.page.is_some()),
        ),
        ("next", walked.next_page),
    ] {
        let Some(token) = token.filter(|_| query.limit.is_some()) else {
            continue;
        };
        let mut probe = *query;
        (probe.page, probe.limit) = (Some(token), Some(1));
        if Tally::of(log, &probe)?.0.entries() > 0 {
            output::note(format!(
                "the {which} page is --page {}",
                String::from_utf8_lossy(&token.text())
            ));
        }
    }
    Ok(tally)
}

fn print_entries(
    log: &mut HostLog,
    query: &Query,
    reversed: bool,
    names: &Names,
    tally: &Tally,
    print: &PrintArgs,
) -> Result {
    let channels = match query.selection.channel {
        Some(channel) => vec![channel],
        None => tally.channels_after(names.channels()),
    };
    let mut printer = Printer::new(output::stdout(), print, &names.labelled(channels), tally)?;
    let progress = match io::stdout().is_terminal() {
        true => ProgressBar::hidden(),
        false => output::progress("exporting", tally.entries()),
    };
    let take = |entry: &Entry| {
        progress.inc(1);
        Ok(printer.print(entry)?)
    };
    match reversed {
        true => entries::walk_reversed(log, query, take)?,
        false => drop(entries::walk(log, query, take)?),
    }
    progress.finish_and_clear();
    Ok(printer.finish()?)
}

fn print_summary(
    log: &mut HostLog,
    mut query: Query,
    subject: Subject,
    interval: i64,
    tally: &Tally,
    print: &PrintArgs,
) -> Result {
    let (earliest, latest) = tally.span.unwrap_or_default();
    // Intervals start at --from, or else on round times.
    let anchor = Some(query.selection.from).filter(|&from| from != Query::ALL.selection.from);
    let start = earliest.saturating_sub(
        earliest
            .saturating_sub(anchor.unwrap_or(0))
            .rem_euclid(interval),
    );
    let last = latest.saturating_sub(start) / interval;
    if last >= MAX_INTERVALS {
        return Err(Failure::data(format!(
            "more than the limit of {MAX_INTERVALS} intervals; narrow --from and --to, or widen --summary"
        )));
    }
    query.selection.from = start;
    let mut summaries = vec![Summary::EMPTY; last as usize + 1];
    let mut scratch = SCRATCH;
    summarize(
        log,
        &mut scratch,
        &query,
        &subject,
        interval as u64,
        &mut summaries,
    )?;

    let columns = ["count", "min", "max", "mean"].map(String::from);
    let labels: Vec<_> = (0..4).map(Channel).zip(columns).collect();
    let mut printer = Printer::new(output::stdout(), print, &labels, &Tally::default())?;
    for (summary, index) in summaries
        .iter()
        .zip(0..)
        .filter(|(summary, _)| summary.count > 0)
    {
        let values = [summary.count as f32, summary.min, summary.max, summary.mean];
        let samples = [0, 1, 2, 3].map(|column| Sample::new(column, values[usize::from(column)]));
        let stamp = (start + index * interval).into();
        printer.print(&Entry {
            seq: index as u64,
            stamp,
            body: Body::Group(&samples),
        })?;
    }
    Ok(printer.finish()?)
}
