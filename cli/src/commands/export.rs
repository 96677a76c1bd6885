//! `flashkeep export`

use std::io::{self, IsTerminal};

use flashkeep::forward::{Query, Subject, Summary, summarize};
use flashkeep::log::{Channel, Sample};
use indicatif::ProgressBar;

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
pub struct Args {
    #[command(flatten)]
    image: ImageArgs,
    #[command(flatten)]
    print: PrintArgs,
    /// Print the count, minimum, maximum and mean of --channel for each interval, such as 1h
    #[arg(long, value_name = "INTERVAL", value_parser = time::parse_interval, requires = "channel", conflicts_with_all = ["page", "newest_first", "seq"])]
    summary: Option<i64>,
    #[command(flatten)]
    query: QueryArgs,
}

pub fn run(args: &Args, meter: &mut Meter) -> Result {
    let mut image = Image::open(&args.image)?;
    let names = Names::of(&mut image);
    let query = args.query.query(&names)?;
    // Finding the columns is part of the look-up of names, which `--io-stats` leaves out.
    let (tally, gaps) = image.with_log(&mut Meter::default(), |log| Tally::of(log, &query))?;
    entries::warn_of(&gaps);
    if let Some(field) = query::fields(&query)
        .next()
        .filter(|_| tally.entries() == 0)
    {
        output::warn(format!(
            "nothing matches; \"{field}\" was taken for a field of JSON blobs, not a channel"
        ));
    }
    image.with_log(meter, |log| match (args.summary, query.selection.channel) {
        (Some(interval), Some(channel)) => {
            print_summary(log, query, channel, interval, &tally, &args.print)
        }
        _ => print_entries(log, &query, &names, &tally, &args.print),
    })
}

fn print_entries(
    log: &mut HostLog,
    query: &Query,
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
    let walked = entries::walk(log, query, |entry| {
        progress.inc(1);
        Ok(printer.print(entry)?)
    })?;
    progress.finish_and_clear();
    printer.finish()?;
    let is_cut_short = query.limit.map(u64::from) == Some(tally.entries());
    if let Some(token) = walked.next_page.filter(|_| is_cut_short) {
        output::note(format!(
            "go on with --page {}",
            String::from_utf8_lossy(&token.text())
        ));
    }
    Ok(())
}

fn print_summary(
    log: &mut HostLog,
    mut query: Query,
    channel: Channel,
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
    let (mut scratch, subject) = (SCRATCH, Subject::Channel(channel));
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
