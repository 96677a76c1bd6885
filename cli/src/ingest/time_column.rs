//! Finds the columns that hold the time, and the unit of a numeric one.

use super::cell::Kind;
use super::column::{self, Column, excerpt};
use super::options::{CsvArgs, TimeUnit};
use super::shape::Shape;
use super::time_names::{self, PARTS};
use crate::failure::{Failure, Result};
use crate::output;
use crate::time::clock::Zone;
use crate::time::spelling::{DateOrder, Moment};
use crate::time::{self, DAY, HOUR, MINUTE, SECOND};

/// 1970-01-01 as spreadsheets count.
const SPREADSHEET_EPOCH: i64 = 25_569 * DAY;
/// The years 1900 to 2099.
const LIKELY_DATES: std::ops::Range<i64> = -25_567 * DAY..47_482 * DAY;

/// Prefers dates, then a date in parts, then a count from the start of a recording.
pub fn detect(shape: &Shape, has_start: bool) -> Result<Vec<&Column>> {
    if let Some(date) = single(shape, dated(shape))? {
        let lacks_clock = date.kind == Kind::Date
            && first_moment(shape, date).is_some_and(|moment| moment.clock.is_none());
        let clock = if lacks_clock {
            clock_beside(shape, date)?
        } else {
            None
        };
        return Ok([date].into_iter().chain(clock).collect());
    }
    let parts = parts(shape);
    if parts.len() >= 3 {
        return Ok(parts);
    }
    let is_named =
        |column: &Column| column.kind == Kind::Number && time_names::is_time(&column.label);
    let looks_recent = |column: &Column| {
        let first = column.first_number(&shape.sample);
        (column.index == 0 || !column.is_named) && first.is_some_and(time_names::is_recent)
    };
    // The error of a column that is named well and spelled badly says more than "no time column".
    let is_misspelled =
        |column: &Column| column.kind != Kind::Clock && time_names::is_time(&column.label);
    for test in [
        &is_named as &dyn Fn(&Column) -> bool,
        &looks_recent,
        &is_misspelled,
    ] {
        if let Some(column) = single(shape, matching(shape, test))? {
            return Ok(vec![column]);
        }
    }
    let clocks = matching(shape, &|column| column.kind == Kind::Clock);
    let cause = match clocks.first() {
        Some(_) if has_start => return Ok(single(shape, clocks)?.into_iter().collect()),
        Some(clock) => format!(
            "column {} has a time but no date; --start DATE gives it",
            excerpt(&clock.label)
        ),
        None => format!(
            "no time column among {}\n\
             --time-column names it; --start and --interval give times to rows that have none",
            column::list(shape.columns.iter())
        ),
    };
    let line = shape.header.as_ref().unwrap_or(&shape.sample[0]).line;
    Err(Failure::data(format!("line {line}: {cause}")))
}

/// Whether a column holds dates or Unix times.
pub fn is_dated(shape: &Shape, column: &Column) -> bool {
    column.kind == Kind::Date || column.is_unix_time(&shape.sample)
}

fn matching<'a>(shape: &'a Shape, test: &dyn Fn(&Column) -> bool) -> Vec<&'a Column> {
    shape.columns.iter().filter(|column| test(column)).collect()
}

fn first_moment(shape: &Shape, column: &Column) -> Option<Moment> {
    shape
        .sample
        .iter()
        .find_map(|row| Moment::parse(row.cell(column.index)))
}

/// The best of the dated columns.
fn dated(shape: &Shape) -> Vec<&Column> {
    let sample = &shape.sample;
    let mut found = matching(shape, &|column| is_dated(shape, column));
    let is_named = |column: &Column| time_names::is_time(&column.label);
    let needs_no_zone = |column: &Column| {
        let has_offset = |moment: Moment| matches!(moment.zone(), Zone::Offset(_));
        column.kind == Kind::Number
            || time_names::zone(&column.label).is_some()
            || first_moment(shape, column).is_some_and(has_offset)
    };
    let has_clock =
        |column: &Column| first_moment(shape, column).is_none_or(|moment| moment.clock.is_some());
    let changes = |column: &Column| {
        let mut cells = sample
            .iter()
            .map(|row| row.cell(column.index))
            .filter(|cell| Kind::of(cell).is_datum());
        cells
            .next()
            .is_some_and(|first| cells.any(|cell| cell != first))
    };
    for is_better in [
        &changes as &dyn Fn(&Column) -> bool,
        &has_clock,
        &is_named,
        &needs_no_zone,
    ] {
        if found.iter().any(|column| is_better(column)) {
            found.retain(|column| is_better(column));
        }
    }
    found
}

/// Several columns are ambiguous, unless they say the same.
fn single<'a>(shape: &Shape, found: Vec<&'a Column>) -> Result<Option<&'a Column>> {
    let row = &shape.sample[0];
    let second = |column: &Column| {
        let cell = row.cell(column.index);
        let from_count = || from_number(cell, time_names::unit_by_size(cell.parse().ok()?)?, None);
        let from_date =
            |moment: Moment| moment.time(Some(DateOrder::Dmy), time_names::zone(&column.label));
        Moment::parse(cell)
            .map_or_else(from_count, from_date)
            .map(|time| time / SECOND)
    };
    if found
        .windows(2)
        .all(|pair| second(pair[0]).is_some() && second(pair[0]) == second(pair[1]))
    {
        return Ok(found.first().copied());
    }
    Err(Failure::data(format!(
        "line {}: the time could be any of {}; --time-column chooses",
        row.line,
        column::list(found.into_iter())
    )))
}

fn is_called(column: &Column, names: &[&str]) -> bool {
    let name = crate::names::split_label(&column.label).0;
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// The year, the month and so on, as far as there are columns for them.
fn parts(shape: &Shape) -> Vec<&Column> {
    let has_maximum = shape
        .columns
        .iter()
        .any(|column| is_called(column, &["max"]));
    let mut parts: Vec<&Column> = Vec::new();
    for names in PARTS {
        let is_next = |column: &&Column| {
            let is_taken = parts.iter().any(|part| part.index == column.index);
            is_called(column, names) && !is_taken && !(has_maximum && is_called(column, &["min"]))
        };
        match shape.columns.iter().find(is_next) {
            Some(column) => parts.push(column),
            None => break,
        }
    }
    parts
}

/// The time of day that goes with a column of bare dates.
fn clock_beside<'a>(shape: &'a Shape, date: &Column) -> Result<Option<&'a Column>> {
    let row = &shape.sample[0];
    let mut clocks = matching(shape, &|column| column.kind == Kind::Clock);
    if clocks
        .first()
        .is_some_and(|first| first.index == date.index + 1)
    {
        clocks.truncate(1);
    }
    let has_minutes = shape
        .columns
        .iter()
        .any(|column| is_called(column, &["minute"]));
    let hour = shape
        .columns
        .iter()
        .find(|column| is_called(column, PARTS[3]));
    let clock = single(shape, clocks)?.or(hour.filter(|_| !has_minutes));
    let is_odd_time = |column: &&Column| {
        let starts_like_clock = row
            .cell(column.index)
            .split_once(':')
            .is_some_and(|(hour, _)| hour.parse::<u8>().is_ok());
        column.index != date.index && (time_names::is_time(&column.label) || starts_like_clock)
    };
    let (None, Some(odd)) = (clock, shape.columns.iter().find(is_odd_time).or(hour)) else {
        return Ok(clock);
    };
    Err(Failure::data(format!(
        "line {}: {} in column {} is not a time of day such as 13:40; \
         --time-column takes the date alone, or with a column of hours, hhmm or hhmmss",
        row.line,
        excerpt(row.cell(odd.index)),
        excerpt(&odd.label),
    )))
}

pub fn unit(column: &Column, shape: &Shape, args: &CsvArgs) -> Result<TimeUnit> {
    if let Some(unit) = args.time_unit.or(time_names::unit(&column.label)) {
        return Ok(unit);
    }
    let (row, name) = (&shape.sample[0], excerpt(&column.label));
    let cells = || shape.sample.iter().map(|row| column.cell(row));
    let is_date = time_names::mentions_date(&column.label);
    // Ten digits are also Unix seconds, but more than a few of those in a row are not all dates.
    let may_spell_dates = column.cell(row).len() != 10 || is_date || shape.sample.len() > 24;
    let spells_date = |cell| {
        from_number(cell, TimeUnit::Digits, None).is_some_and(|time| LIKELY_DATES.contains(&time))
    };
    if may_spell_dates && cells().all(spells_date) {
        return Ok(TimeUnit::Digits);
    }
    let first = column.first_number(&shape.sample).unwrap_or(0.0);
    if let Some(unit) = time_names::unit_by_size(first) {
        return Ok(unit);
    }
    let may_be_serial =
        (30_000.0..60_000.0).contains(&first) && cells().any(|cell| cell.contains(['.', ',']));
    if may_be_serial || first.abs() >= 1e8 || is_date {
        return Err(Failure::data(format!(
            "line {}: {} in column {name} could count spreadsheet days, seconds or something else; \
             --time-unit spreadsheet, s or ms settles it",
            row.line,
            excerpt(column.cell(row)),
        )));
    }
    output::note(format!(
        "column {name} is read as seconds; --time-unit gives another unit, and --start what it counts from"
    ));
    Ok(TimeUnit::S)
}

/// The time that a number in `unit` stands for.
pub fn from_number(number: &str, unit: TimeUnit, utc_offset: Option<i64>) -> Option<i64> {
    match unit {
        TimeUnit::S => time::scale(number, SECOND, 1),
        TimeUnit::Ms => time::scale(number, 1, 1),
        TimeUnit::Us => time::scale(number, 1, 1000),
        TimeUnit::Ns => time::scale(number, 1, 1_000_000),
        TimeUnit::Min => time::scale(number, MINUTE, 1),
        TimeUnit::H => time::scale(number, HOUR, 1),
        TimeUnit::Spreadsheet => {
            time::scale(number, DAY, 1)?.checked_sub(SPREADSHEET_EPOCH + utc_offset.unwrap_or(0))
        }
        TimeUnit::Digits => {
            let (date, clock) = number.split_at_checked(8)?;
            Moment::parse(&format!("{date}T{clock}"))?.time(None, utc_offset)
        }
    }
}
