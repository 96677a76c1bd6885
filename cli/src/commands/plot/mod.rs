//! `flashkeep plot`

mod draw;
mod series;
mod ticks;

use std::io::{self, Write};
use std::path::PathBuf;

use flashkeep::log::Channel;

use crate::damage::Damage;
use crate::entries::Tally;
use crate::failure::{Failure, Result};
use crate::file;
use crate::image::{Image, ImageArgs};
use crate::meter::Meter;
use crate::names::Names;
use crate::output;
use crate::query::RangeArgs;

const MAX_PANELS: usize = 16;

/// Draw channels over time as SVG, a panel each, with gaps shaded
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  flashkeep plot node.img -o node.svg
  flashkeep plot node.hex --channel temperature,co2 --day 2025-03-09 > day.svg")]
pub struct Args {
    #[command(flatten)]
    image: ImageArgs,
    /// The channels, by name or by address (d0c1) [default: all]
    #[arg(
        long,
        visible_alias = "channels",
        alias = "columns",
        value_name = "NAME,...",
        value_delimiter = ','
    )]
    channel: Vec<String>,
    /// A heading
    #[arg(long)]
    title: Option<String>,
    /// The file to make [default: standard output]
    #[arg(long, short, value_name = "FILE.svg")]
    output: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long, requires = "output")]
    force: bool,
    #[command(flatten)]
    range: RangeArgs,
}

pub fn run(args: &Args, meter: &mut Meter) -> Result {
    let query = args.range.query()?;
    if let Some(path) = &args.output {
        file::refuse_same(&args.image.path, path)?;
    }
    let mut image = Image::open(&args.image)?;
    let names = Names::of(&mut image);
    let (span, panels) = image.with_log(meter, |log| {
        let (tally, walked) = Tally::of(log, &query)?;
        Damage::of(log, &walked.gaps)?.warn();
        let channels = choose(args, &names, &tally)?;
        let span = ticks::widen(tally.span.unwrap_or_default());
        let series = series::collect(log, &query, &channels, span)?;
        let labels = channels.iter().map(|&channel| names.label(channel));
        Ok((span, labels.zip(series).collect::<Vec<_>>()))
    })?;
    let svg = draw::svg(args.title.as_deref(), span, &panels).map_err(Failure::data)?;
    match &args.output {
        Some(path) => file::create(path, svg.as_bytes(), args.force),
        None => Ok(io::stdout().write_all(svg.as_bytes())?),
    }
}

fn choose(args: &Args, names: &Names, tally: &Tally) -> Result<Vec<Channel>> {
    let has_data = |channel: &Channel| tally.channels.iter().any(|seen| seen.channel == *channel);
    let mut channels: Vec<_> = args
        .channel
        .iter()
        .map(|name| names.find(name))
        .collect::<Result<_>>()?;
    for &channel in channels.iter().filter(|channel| !has_data(channel)) {
        output::warn(format!(
            "\"{}\" has no measurements in this range",
            names.label(channel)
        ));
    }
    if channels.is_empty() {
        channels = tally.channels_after(names.channels());
    }
    channels.retain(has_data);
    match channels.len() {
        0 => Err(Failure::data("there are no measurements to plot")),
        1..=MAX_PANELS => Ok(channels),
        count => Err(Failure::data(format!(
            "{count} channels, but a plot has at most {MAX_PANELS}; choose with --channel"
        ))),
    }
}
