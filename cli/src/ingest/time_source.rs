//! How a row's time is read from its columns.

use super::cell::{self, Kind};
use super::column::{self, Column};
use super::options::{CsvArgs, Decimal, TimeUnit};
use super::rows::Row;
use super::shape::Shape;
use super::time_column::{detect, from_number, is_dated, unit};
use super::time_names::PARTS;
use crate::failure::{Failure, Result};
use crate::time::clock::Clock;
use crate::time::spelling::{DateOrder, Moment, day_start};
use crate::time::{DAY, HOUR, MINUTE, SECOND};

/// The years 0 to 9999. Anything else is a number in the wrong unit.
const CALENDAR: std::ops::Range<i64> = -719_528 * DAY..2_932_897 * DAY;

#[derive(Clone, Debug)]
pub enum TimeSource {
    Number(Column, TimeUnit),
    /// A date, with the time of day or the hour in it or in a second column.
    Date(usize, Option<usize>),
    /// Year, month, day, and as many of hour, minute and second as there are.
    Parts(Vec<usize>),
    /// A time of day, or the time since the start.
    Clock(usize),
    /// No column: the rows are this far apart.
    Counted(i64),
}

/// How the whole file spells things.
#[derive(Clone, Copy)]
pub struct Conventions {
    pub decimal: Decimal,
    pub date_order: Option<DateOrder>,
    pub utc_offset: Option<i64>,
    /// Where times without a date count from.
    pub start: i64,
}

impl TimeSource {
    pub fn find(shape: &Shape, args: &CsvArgs) -> Result<Self> {
        if let Some(interval) = args.interval {
            return Ok(Self::Counted(interval));
        }
        let named = args
            .time_column
            .iter()
            .map(|name| column::find(&shape.columns, name));
        let mut columns: Vec<_> = named.collect::<Result<_>>()?;
        if columns.is_empty() {
            columns = detect(shape, args.start.is_some())?;
        }
        if let Some(dated) = columns
            .iter()
            .find(|column| args.start.is_some() && is_dated(shape, column))
        {
            let name = column::excerpt(&dated.label);
            return Err(Failure::data(format!(
                "column {name} has dates, so --start takes --interval or is not needed"
            )));
        }
        Ok(match columns[..] {
            [only] if only.kind == Kind::Clock && args.start.is_some() => Self::Clock(only.index),
            [only] if only.kind == Kind::Number => {
                Self::Number(only.clone(), unit(only, shape, args)?)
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
            Self::Number(column, _) => vec![column.index],
            Self::Date(column, None) | Self::Clock(column) => vec![*column],
            Self::Date(date, Some(clock)) => vec![*date, *clock],
            Self::Parts(columns) => columns.clone(),
            Self::Counted(_) => Vec::new(),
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
            start,
        } = conventions;
        let time = match *self {
            Self::Number(ref column, unit) => {
                from_number(&cell::plain(column.cell(row), decimal)?, unit, utc_offset)?
            }
            Self::Date(date, clock) => {
                let mut moment = Moment::parse(row.cell(date))?;
                if let Some(clock) = clock.map(|column| row.cell(column)) {
                    moment.clock = Some(Clock::parse_beside_date(clock)?);
                }
                moment.time(date_order, utc_offset)?
            }
            Self::Parts(ref columns) => {
                let parts = columns
                    .iter()
                    .map(|&column| cell::number(row.cell(column), decimal));
                from_parts(parts)? - utc_offset.unwrap_or(0)
            }
            Self::Clock(column) => Clock::parse(row.cell(column))?.in_utc(None)?,
            Self::Counted(interval) => ordinal.checked_mul(interval)?,
        };
        let time = time.checked_add(start)?;
        CALENDAR.contains(&time).then_some(time)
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
