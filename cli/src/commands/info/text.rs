//! `info` for people.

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

fn heading(out: &mut impl Write, place: &Place) -> io::Result<()> {
    let geometry = place.geometry;
    let (kind, unit) = match geometry.needs_erase {
        true => ("flash", "write unit"),
        false => ("EEPROM or RRAM", "damage unit"),
    };
    let like = profile_of(&geometry).map_or_else(String::new, |profile| format!(" like {profile}"));
    let blocks = format!(
        "{} blocks of {}",
        geometry.blocks(),
        Size(geometry.block_size)
    );
    let unit = format!("{unit} {}", geometry.write_unit);
    writeln!(
        out,
        "{place}\n  geometry     {kind}{like}: {blocks}, {unit}"
    )
}

fn print_settings(out: &mut impl Write, settings: &Settings) -> io::Result<()> {
    let status = &settings.status;
    let (live, all) = (Size(status.live_bytes), Size(status.capacity_bytes));
    heading(out, &settings.place)?;
    writeln!(out, "  records      {}, in {live} of {all}", status.records)?;
    if status.damaged > 0 {
        writeln!(out, "  damage       yes; see `flashkeep check`")?;
    }
    for (name, value) in settings.identity() {
        let (name, value) = (name.replace('_', " "), escape::terminal(&value));
        writeln!(out, "  {name:13}{value}")?;
    }
    Ok(())
}

fn print_contents(out: &mut impl Write, log: &LogInfo) -> io::Result<()> {
    let (status, tally) = (&log.status, &log.tally);
    let (groups, blobs) = (Count(tally.groups, "group"), Count(tally.blobs, "blob"));
    let measurements = Count(tally.measurements(), "measurement");
    writeln!(out, "  entries      {groups} with {measurements}, {blobs}")?;
    if let Some((first, last)) = tally.span {
        let last_seq = status.next_seq.saturating_sub(1);
        writeln!(out, "  sequence     {} to {last_seq}", status.first_seq)?;
        let (span, first, last) = (Span(last.abs_diff(first) as f64), iso(first), iso(last));
        writeln!(out, "  time         {first} to {last} ({span})")?;
    }
    if tally.flagged > 0 {
        let (entries, why) = (Count(tally.flagged, "entry"), "that the node did not trust");
        writeln!(out, "  flagged      {entries} with a time {why}")?;
    }
    if log.losses > 0 {
        let gaps = Count(log.losses, "gap");
        writeln!(out, "  damage       {gaps}; see `flashkeep check`")?;
    }
    let (bytes, used, blocks) = (Size(status.used_bytes), status.used_blocks, status.blocks);
    writeln!(out, "  space        {bytes} in {used} of {blocks} blocks")?;
    if let Some(density) = log.bytes_per_measurement() {
        let density = format!("{density:.2} bytes a measurement");
        writeln!(out, "  density      {density}, all overhead included")?;
    }
    Ok(())
}

fn print_upkeep(out: &mut impl Write, log: &LogInfo) -> io::Result<()> {
    let statistics = &log.statistics;
    let entries = Count(statistics.backlog_entries, "entry");
    let bytes = Size(statistics.backlog_bytes);
    writeln!(out, "  backlog      {entries} not delivered ({bytes})")?;
    if let Some(days) = statistics.days_left {
        let rate = Size(statistics.bytes_per_day);
        let outlook = format!("the backlog fills the log in {}", Count(days, "day"));
        writeln!(out, "  rate         {rate} a day; {outlook}")?;
    }
    for (id, seq) in &log.cursors {
        writeln!(out, "  cursor {id:<6}next is sequence number {seq}")?;
    }
    let cycles = format!("{:.1} cycles a block", log.cycles_per_block());
    let opened = Count(log.status.blocks_opened, "block");
    writeln!(out, "  wear         {cycles} ({opened} begun)")?;
    if let Some(health) = log.health.filter(|it| it.boots > 0 || it.bad_blocks > 0) {
        let boots = Count(health.boots, "boot");
        let since = health.first_day.map(|day| format!(" since {}", date(day)));
        let since = since.unwrap_or_default();
        let bad = Count(health.bad_blocks, "bad block");
        writeln!(out, "  health       {boots}{since}, {bad}")?;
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
            Count(hidden, "earlier day")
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
