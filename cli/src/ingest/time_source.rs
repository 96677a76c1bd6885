//! Which columns hold the time, and how a row's time is read from them.

use super::cell::{self, Kind};
use super::column::{self, Column, excerpt};
use super::options::{CsvArgs, Decimal, TimeUnit};
use super::rows::Row;
use super::shape::Shape;
use super::time_names::{self, PARTS};
use crate::failure::{Failure, Result};
use crate::output;
use crate::time::spelling::{Clock, DateOrder, Moment, day_start};
use crate::time::{self, DAY, HOUR, MINUTE, SECOND};

/// 1970-01-01 as spreadsheets count.
const SPREADSHEET_EPOCH: i64 = 25_569 * DAY;
/// The years 0 to 9999. Anything else is a number in the wrong unit.
const CALENDAR: std::ops::Range<i64> = -719_528 * DAY..2_932_897 * DAY;

#[derive(Clone, Debug)]
pub enum TimeSource {
    Number(usize, TimeUnit),
    /// A date, with the time of day or the hour in it or in a second column.
    Date(usize, Option<usize>),
    /// Year, month, day, and as many of hour, minute and second as there are.
    Parts(Vec<usize>),
    Counted {
        start: i64,
        interval: i64,
    },
}

/// How the whole file spells things.
#[derive(Clone, Copy)]
pub struct Conventions {
    pub decimal: Decimal,
    pub date_order: Option<DateOrder>,
    pub utc_offset: i64,
}

impl TimeSource {
    pub fn find(shape: &Shape, args: &CsvArgs) -> Result<Self> {
        if let (Some(start), Some(interval)) = (args.start, args.interval) {
            return Ok(Self::Counted { start, interval });
        }
        let named = args
            .time_column
            .iter()
            .map(|name| column::find(&shape.columns, name));
        let mut columns: Vec<_> = named.collect::<Result<_>>()?;
        if columns.is_empty() {
            columns = detect(shape)?;
        }
        Ok(match columns[..] {
            [only] if only.kind == Kind::Number => {
                Self::Number(only.index, unit(only, shape, args)?)
            }
            [only] => Self::Date(only.index, None),
            [date, clock] => Self::Date(date.index, Some(clock.index)),
            _ if columns.len() > PARTS.len() => {
                return Err(Failure::usage("--time-column takes at most six columns"));
            }
            _ => Self::Parts(columns.iter().map(|column| column.index).collect()),
        })
    }

    pub fn columns(&self) -> Vec<usize> {
        match self {
            Self::Number(column, _) | Self::Date(column, None) => vec![*column],
            Self::Date(date, Some(clock)) => vec![*date, *clock],
            Self::Parts(columns) => columns.clone(),
            Self::Counted { .. } => Vec::new(),
        }
    }

    /// The column of dates, if their spelling leaves the order of day and month open.
    pub fn open_dates(&self, shape: &Shape) -> Option<usize> {
        let Self::Date(column, _) = *self else {
            return None;
        };
        let mut moments = shape
            .sample
            .iter()
            .filter_map(|row| Moment::parse(row.cell(column)));
        moments.any(|moment| moment.needs_order()).then_some(column)
    }

    /// The time of `row`, which has `ordinal` rows of data before it.
    pub fn read(&self, row: &Row, ordinal: i64, conventions: Conventions) -> Option<i64> {
        let Conventions {
            decimal,
            date_order,
            utc_offset,
        } = conventions;
        let number = |column| cell::plain(row.cell(column), decimal);
        let time = match *self {
            Self::Number(column, unit) => from_number(&number(column)?, unit, utc_offset)?,
            Self::Date(date, clock) => {
                let mut moment = Moment::parse(row.cell(date))?;
                if let Some(clock) = clock.map(|column| row.cell(column)) {
                    moment.clock = Some(Clock::parse(clock).or_else(|| Clock::at_hour(clock))?);
                }
                moment.time(date_order, utc_offset)?
            }
            Self::Parts(ref columns) => {
                let parts = columns
                    .iter()
                    .map(|&column| cell::number(row.cell(column), decimal));
                from_parts(parts)? - utc_offset
            }
            Self::Counted { start, interval } => {
                start.checked_add(ordinal.checked_mul(interval)?)?
            }
        };
        CALENDAR.contains(&time).then_some(time)
    }
}

fn from_number(number: &str, unit: TimeUnit, utc_offset: i64) -> Option<i64> {
    match unit {
        TimeUnit::S => time::scale(number, SECOND, 1),
        TimeUnit::Ms => time::scale(number, 1, 1),
        TimeUnit::Us => time::scale(number, 1, 1000),
        TimeUnit::Ns => time::scale(number, 1, 1_000_000),
        TimeUnit::Min => time::scale(number, MINUTE, 1),
        TimeUnit::H => time::scale(number, HOUR, 1),
        TimeUnit::Spreadsheet => {
            time::scale(number, DAY, 1)?.checked_sub(SPREADSHEET_EPOCH + utc_offset)
        }
        TimeUnit::Digits => {
            let (date, clock) = number.split_at_checked(8)?;
            Moment::parse(&format!("{date}T{clock}"))?.time(None, utc_offset)
        }
    }
}

fn from_parts(found: impl Iterator<Item = Option<f64>>) -> Option<i64> {
    let mut parts = [0.0; 6];
    for (part, value) in parts.iter_mut().zip(found) {
        *part = value.filter(|value| *value >= 0.0)?;
    }
    let [year, month, day, hour, minute, second] = parts;
    let is_whole = [year, month, day].iter().all(|part| part.fract() == 0.0);
    if !is_whole || hour > 24.0 || minute >= 60.0 || second >= 61.0 {
        return None;
    }
    let since_midnight = hour * HOUR as f64 + minute * MINUTE as f64 + second * SECOND as f64;
    Some(day_start(year as u32, month as u32, day as u32)? + since_midnight.round() as i64)
}

/// Prefers what needs no guess at a zone, then dates, then a count from the start of a recording.
fn detect(shape: &Shape) -> Result<Vec<&Column>> {
    let sample = &shape.sample;
    let moment = |column: &Column| {
        sample
            .iter()
            .find_map(|row| Moment::parse(row.cell(column.index)))
    };
    let is_date = |column: &Column| column.kind == Kind::Date;
    let is_number = |column: &Column| column.kind == Kind::Number;
    let is_absolute = |column: &Column| {
        let has_zone = is_date(column) && moment(column).is_some_and(|moment| moment.has_zone());
        has_zone || time_names::is_unix_time(column, sample)
    };
    if let Some(column) = single(shape, &is_absolute)? {
        return Ok(vec![column]);
    }
    if let Some(date) = single(shape, &is_date)? {
        let has_clock = moment(date).is_some_and(|moment| moment.clock.is_some());
        let clock = if has_clock {
            None
        } else {
            clock_beside(shape, date)?
        };
        return Ok([date].into_iter().chain(clock).collect());
    }
    let parts: Vec<_> = PARTS
        .iter()
        .map_while(|names| called(shape, names))
        .collect();
    if parts.len() >= 3 {
        return Ok(parts);
    }
    let is_named = |column: &Column| is_number(column) && time_names::is_time(&column.label);
    let looks_recent = |column: &Column| {
        let first = time_names::first_number(column, sample);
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
        if let Some(column) = single(shape, test)? {
            return Ok(vec![column]);
        }
    }
    let has_clock = shape
        .columns
        .iter()
        .any(|column| column.kind == Kind::Clock);
    Err(Failure::data(format!(
        "line {}: {} among {}\n--time-column names it; --start and --interval give times to rows that have none",
        shape.header.as_ref().unwrap_or(&sample[0]).line,
        if has_clock {
            "a time of day but no date: no time column"
        } else {
            "no time column"
        },
        column::list(shape.columns.iter()),
    )))
}

/// The column that passes a test. Several are ambiguous, unless they say the same.
fn single<'a>(shape: &'a Shape, test: &dyn Fn(&Column) -> bool) -> Result<Option<&'a Column>> {
    let found: Vec<_> = shape.columns.iter().filter(|column| test(column)).collect();
    let row = &shape.sample[0];
    let second = |column: &Column| {
        let cell = row.cell(column.index);
        let from_count = || from_number(cell, time_names::unit_by_size(cell.parse().ok()?)?, 0);
        let time = Moment::parse(cell).map_or_else(from_count, |moment| moment.time(None, 0));
        time.map(|time| time / SECOND)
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

fn called<'a>(shape: &'a Shape, names: &[&str]) -> Option<&'a Column> {
    let is_called = |column: &&Column| {
        names
            .iter()
            .any(|name| name.eq_ignore_ascii_case(&column.label))
    };
    shape.columns.iter().find(is_called)
}

fn clock_beside<'a>(shape: &'a Shape, date: &Column) -> Result<Option<&'a Column>> {
    let clock = single(shape, &|column| column.kind == Kind::Clock)?;
    let clock = clock.or(called(shape, PARTS[3]));
    let is_odd_time =
        |column: &&Column| column.index != date.index && time_names::is_time(&column.label);
    let (None, Some(odd)) = (clock, shape.columns.iter().find(is_odd_time)) else {
        return Ok(clock);
    };
    let row = &shape.sample[0];
    Err(Failure::data(format!(
        "line {}: {} in column {} is not a time of day such as 13:40; \
         --time-column takes the date alone, or DATE,HOUR",
        row.line,
        excerpt(row.cell(odd.index)),
        excerpt(&odd.label),
    )))
}

fn unit(column: &Column, shape: &Shape, args: &CsvArgs) -> Result<TimeUnit> {
    if let Some(unit) = args.time_unit.or(time_names::unit(&column.label)) {
        return Ok(unit);
    }
    let cells = || shape.sample.iter().map(|row| row.cell(column.index));
    let spells_date = |cell: &str| {
        let time = from_number(cell, TimeUnit::Digits, 0);
        cell.len() != 10 && time.is_some_and(|time| (0..47_482 * DAY).contains(&time))
    };
    if cells().all(spells_date) {
        return Ok(TimeUnit::Digits);
    }
    let first = time_names::first_number(column, &shape.sample).unwrap_or(0.0);
    if let Some(unit) = time_names::unit_by_size(first) {
        return Ok(unit);
    }
    let (row, name) = (&shape.sample[0], excerpt(&column.label));
    let is_fine = |cell: &str| {
        cell.split_once(['.', ','])
            .is_some_and(|(_, digits)| digits.len() > 3)
    };
    let may_be_serial = (20_000.0..80_000.0).contains(&first) && cells().any(is_fine);
    if may_be_serial || first.abs() >= 1e8 || time_names::mentions_date(&column.label) {
        return Err(Failure::data(format!(
            "line {}: {} in column {name} could count spreadsheet days, seconds or something else; \
             --time-unit spreadsheet, s or ms settles it",
            row.line,
            excerpt(row.cell(column.index)),
        )));
    }
    output::note(format!(
        "column {name} is read as seconds since 1970; --time-unit gives another unit"
    ));
    Ok(TimeUnit::S)
}
