//! `info` for people.

use std::fmt::Display;
use std::io::{self, Write};

use super::{Info, LogInfo, Settings, date};
use crate::image::layout::profile_of;
use crate::image::locate::Place;
use crate::names::address;
use crate::output::{Count, Float, Size, escape};
use crate::time::{Span, iso};

const RECENT_DAYS: usize = 7;

pub fn print(out: &mut impl Write, info: &Info, all_days: bool) -> io::Result<()> {
    if let Some(settings) = &info.settings {
        print_settings(out, settings)?;
    }
    let shown = [
        info.settings.as_ref().map(|it| it.place),
        info.log.as_ref().map(|it| it.place),
    ];
    for place in info
        .stores
        .iter()
        .filter(|&&place| !shown.contains(&Some(place)))
    {
        writeln!(out, "{place} (--store shows it)")?;
    }
    let Some(log) = &info.log else {
        return Ok(());
    };
    heading(out, &log.place)?;
    print_contents(out, log)?;
    print_upkeep(out, log)?;
    if log.tally.entries() > 0 {
        print_channels(out, log)?;
        print_days(out, log, all_days)?;
    }
    writeln!(out, "\nblocks")?;
    log.map.lines().try_for_each(|line| writeln!(out, "{line}"))
}

fn field(out: &mut impl Write, name: &str, value: impl Display) -> io::Result<()> {
    writeln!(out, "  {name:13}{value}")
}

fn heading(out: &mut impl Write, place: &Place) -> io::Result<()> {
    let geometry = place.geometry;
    let (kind, unit) = if geometry.needs_erase {
        ("flash", "write unit")
    } else {
        ("EEPROM or RRAM", "damage unit")
    };
    let like = profile_of(&geometry).map_or_else(String::new, |profile| format!(" like {profile}"));
    let (blocks, block_size) = (geometry.blocks(), Size(geometry.block_size.into()));
    writeln!(out, "{place}")?;
    field(
        out,
        "geometry",
        format!(
            "{kind}{like}: {blocks} blocks of {block_size}, {unit} {}",
            geometry.write_unit
        ),
    )
}

fn print_settings(out: &mut impl Write, settings: &Settings) -> io::Result<()> {
    let status = &settings.status;
    let (live, capacity) = (
        Size(status.live_bytes.into()),
        Size(status.capacity_bytes.into()),
    );
    heading(out, &settings.place)?;
    field(
        out,
        "records",
        format!("{}, in {live} of {capacity}", status.records),
    )?;
    if status.damaged > 0 {
        field(out, "damage", "yes; see `flashkeep check`")?;
    }
    for (name, value) in settings.identity() {
        field(out, &name.replace('_', " "), escape::terminal(&value))?;
    }
    Ok(())
}

fn print_contents(out: &mut impl Write, log: &LogInfo) -> io::Result<()> {
    let (status, tally) = (&log.status, &log.tally);
    let (groups, measurements) = (
        Count(tally.groups, "group"),
        Count(tally.measurements(), "measurement"),
    );
    field(
        out,
        "entries",
        format!(
            "{groups} with {measurements}, {}",
            Count(tally.blobs, "blob")
        ),
    )?;
    if let Some((first, last)) = tally.span {
        field(
            out,
            "sequence",
            format!(
                "{} to {}",
                status.first_seq,
                status.next_seq.saturating_sub(1)
            ),
        )?;
        field(
            out,
            "time",
            format!(
                "{} to {} ({})",
                iso(first),
                iso(last),
                Span(last.abs_diff(first) as f64)
            ),
        )?;
    }
    if tally.flagged > 0 {
        field(
            out,
            "flagged",
            format!(
                "{} with a time that the node did not trust",
                Count(tally.flagged, "entry")
            ),
        )?;
    }
    if log.losses > 0 {
        field(
            out,
            "damage",
            format!("{}; see `flashkeep check`", Count(log.losses as u64, "gap")),
        )?;
    }
    field(
        out,
        "space",
        format!(
            "{} in {} of {} blocks",
            Size(status.used_bytes.into()),
            status.used_blocks,
            status.blocks
        ),
    )?;
    match log.bytes_per_measurement() {
        Some(density) => field(
            out,
            "density",
            format!("{density:.2} bytes a measurement, all overhead included"),
        ),
        None => Ok(()),
    }
}

fn print_upkeep(out: &mut impl Write, log: &LogInfo) -> io::Result<()> {
    let statistics = &log.statistics;
    let (entries, bytes) = (
        Count(statistics.backlog_entries.into(), "entry"),
        Size(statistics.backlog_bytes.into()),
    );
    field(out, "backlog", format!("{entries} not delivered ({bytes})"))?;
    if let Some(days) = statistics.days_left {
        let (rate, days) = (
            Size(statistics.bytes_per_day.into()),
            Count(days.into(), "day"),
        );
        field(
            out,
            "rate",
            format!("{rate} a day; the backlog fills the log in {days}"),
        )?;
    }
    for (id, seq) in &log.cursors {
        field(
            out,
            &format!("cursor {id}"),
            format!("next is sequence number {seq}"),
        )?;
    }
    let opened = Count(log.status.blocks_opened, "block");
    field(
        out,
        "wear",
        format!(
            "{:.1} cycles a block ({opened} begun)",
            log.cycles_per_block()
        ),
    )?;
    if let Some(health) = log
        .health
        .filter(|health| health.boots > 0 || health.bad_blocks > 0)
    {
        let (boots, bad) = (
            Count(health.boots.into(), "boot"),
            Count(health.bad_blocks.into(), "bad block"),
        );
        let since = health
            .first_day
            .map_or_else(String::new, |day| format!(" since {}", date(day)));
        field(out, "health", format!("{boots}{since}, {bad}"))?;
    }
    Ok(())
}

fn print_channels(out: &mut impl Write, log: &LogInfo) -> io::Result<()> {
    let mut rows = vec![["channel", "address", "count", "min", "max", "last"].map(String::from)];
    rows.extend(log.tally.channels.iter().map(|tally| {
        let [min, max, last] =
            [tally.min, tally.max, tally.last].map(|value| Float(value).to_string());
        [
            log.names.label(tally.channel),
            address(tally.channel),
            tally.count.to_string(),
            min,
            max,
            last,
        ]
    }));
    table(out, &rows)
}

fn print_days(out: &mut impl Write, log: &LogInfo, all: bool) -> io::Result<()> {
    let hidden = if all {
        0
    } else {
        log.days.len().saturating_sub(RECENT_DAYS)
    };
    let mut rows = vec![["day", "entries", "pushed"].map(String::from)];
    let days = log.days.iter().skip(hidden);
    rows.extend(days.map(|(&day, tally)| {
        [
            date(day),
            tally.entries.to_string(),
            tally.pushed.to_string(),
        ]
    }));
    table(out, &rows)?;
    if hidden > 0 {
        writeln!(
            out,
            "and {}, which --days lists",
            Count(hidden as u64, "earlier day")
        )?;
    }
    Ok(())
}

/// The first column is aligned left and the others right. A header alone prints nothing.
fn table<const N: usize>(out: &mut impl Write, rows: &[[String; N]]) -> io::Result<()> {
    if rows.len() < 2 {
        return Ok(());
    }
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: [usize; N] = std::array::from_fn(width);
    writeln!(out)?;
    for row in rows {
        write!(out, "{:1$}", row[0], widths[0])?;
        for (cell, width) in row.iter().zip(widths).skip(1) {
            write!(out, "  {cell:>width$}")?;
        }
        writeln!(out)?;
    }
    Ok(())
}
