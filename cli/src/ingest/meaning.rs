//! What a row of a file means: its time and its samples.

use flashkeep::log::{Channel, Sample};
use indicatif::ProgressBar;

use super::cell::{self, Kind};
use super::channels;
use super::column::{self, Column, excerpt};
use super::lines::Source;
use super::options::{CsvArgs, Decimal};
use super::rows::{Row, Rows};
use super::shape::Shape;
use super::survey::{DateSurvey, DecimalSurvey};
use super::time_names;
use super::time_source::{Conventions, TimeSource};
use crate::failure::Result;
use crate::output::{self, Count, Float};
use crate::time::clock::{Clock, Zone};
use crate::time::spelling::Moment;

/// An `f32` holds every whole number up to this one.
const EXACT_INTEGERS: f32 = 16_777_216.0;
/// What many loggers write for a failed reading.
const USUAL_SENTINEL: f32 = -9999.0;

/// Why a row cannot be stored.
type Cause = String;

pub struct Meaning {
    pub shape: Shape,
    pub columns: Vec<Column>,
    time: TimeSource,
    conventions: Conventions,
    missing_words: Vec<String>,
    missing_values: Vec<f32>,
    skip_text: bool,
}

/// The first of each kind of value that was stored, but perhaps not as the user meant.
#[derive(Default)]
pub struct Remarks {
    rounded_integer: Option<String>,
    sentinel: Option<String>,
}

impl Meaning {
    pub fn find(source: &mut Source, args: &CsvArgs) -> Result<Self> {
        let shape = Shape::find(source, args)?;
        let time = TimeSource::find(&shape, args)?;
        let columns = channels::choose(&shape, &time.columns(), args)?;
        let time_columns = || {
            time.columns()
                .into_iter()
                .map(|index| &shape.columns[index])
        };
        let numeric = columns
            .iter()
            .chain(time_columns().filter(|column| column.kind == Kind::Number));
        let mut decimals = DecimalSurvey::new(numeric.cloned().collect(), args.decimal);
        let mut dates = DateSurvey::new(time.open_dates(&shape), args.date_order);
        let mut rows = Rows::new(source.lines(&ProgressBar::hidden())?, shape.separator);
        while let Some(row) = rows.next()? {
            if shape.is_data(row) && decimals.look(row) & dates.look(row) {
                break;
            }
        }
        let date_order = time
            .open_dates(&shape)
            .map(|_| dates.finish())
            .transpose()?;
        let header_zone = time_columns().find_map(|column| time_names::zone(&column.label));
        let conventions = Conventions {
            decimal: decimals.finish()?,
            date_order: date_order.or(args.date_order),
            utc_offset: args.utc_offset.or(header_zone),
            start: args.start.unwrap_or(0),
        };
        Ok(Self {
            shape,
            columns,
            time,
            conventions,
            missing_words: args.missing.clone(),
            missing_values: args
                .missing
                .iter()
                .filter_map(|word| word.parse().ok())
                .collect(),
            skip_text: args.skip_text,
        })
    }

    /// Fills `samples` and gives their time, or `None` for a row with nothing to store.
    /// `ordinal` rows of data came before.
    pub fn read(
        &self,
        row: &Row,
        ordinal: i64,
        channels: &[Channel],
        samples: &mut Vec<Sample>,
        remarks: &mut Remarks,
    ) -> std::result::Result<Option<i64>, Cause> {
        let expected = self.shape.columns.len();
        if row.width() > expected || row.len() < self.shape.fewest_cells {
            let found = Count(row.len(), "cell");
            let is_first = row.line == self.shape.sample[0].line;
            let hint = if is_first {
                "; --separator and --header-line say how to read it"
            } else {
                ""
            };
            return Err(format!(
                "{found}, where the table has {expected} columns{hint}"
            ));
        }
        samples.clear();
        for (column, &channel) in self.columns.iter().zip(channels) {
            let value = self.value(column, column.cell(row));
            if let Some(value) =
                value.map_err(|cause| format!("{} {cause}", describe(column, row)))?
            {
                remarks.look(column, row, value);
                samples.push(Sample { channel, value });
            }
        }
        if samples.is_empty() {
            return Ok(None);
        }
        let time = self.time.read(row, ordinal, self.conventions);
        time.map(Some).ok_or_else(|| self.why_no_time(row))
    }

    fn value(&self, column: &Column, cell: &str) -> std::result::Result<Option<f32>, &'static str> {
        let decimal = self.conventions.decimal;
        match cell::plain(cell, decimal).and_then(|plain| plain.parse::<f32>().ok()) {
            _ if self
                .missing_words
                .iter()
                .any(|word| word.eq_ignore_ascii_case(cell)) =>
            {
                Ok(None)
            }
            Some(value) if value.is_infinite() && cell.contains(char::is_numeric) => {
                Err("is too large for a 32-bit float")
            }
            Some(value) => Ok(Some(value).filter(|value| !self.missing_values.contains(value))),
            None if cell::is_missing(cell) => Ok(None),
            None if cell::any_number(cell).is_some() => Err(match decimal {
                Decimal::Point => "has a decimal comma, but the file uses points (--decimal)",
                Decimal::Comma => "has a decimal point, but the file uses commas (--decimal)",
            }),
            // A column of remarks can be empty at the top of the file.
            None if column.kind == Kind::Missing && self.skip_text => Ok(None),
            None if column.kind == Kind::Missing => Err("is text, which --skip-text leaves out"),
            None => Err("is not a number; --missing takes it for no sample"),
        }
    }

    fn why_no_time(&self, row: &Row) -> Cause {
        let columns = self.time.columns();
        let cells: Vec<_> = columns.iter().map(|&index| row.cell(index)).collect();
        let zone = |cell: &str| {
            Moment::parse(cell)
                .map(|moment| moment.zone())
                .or(Clock::parse(cell).map(|clock| clock.zone))
        };
        let cause = match cells.iter().any(|cell| zone(cell) == Some(Zone::Unknown)) {
            true if self.conventions.utc_offset.is_none() => {
                "names a zone that is unknown or ambiguous; --utc-offset settles it"
            }
            _ => "is not a time, or not one like the others; --time-column chooses the column",
        };
        let names = column::list(columns.iter().map(|&index| &self.shape.columns[index]));
        format!("{} in column {names} {cause}", excerpt(&cells.join(" ")))
    }
}

fn describe(column: &Column, row: &Row) -> String {
    format!(
        "{} in column {}",
        excerpt(row.cell(column.index)),
        excerpt(&column.label)
    )
}

impl Remarks {
    fn look(&mut self, column: &Column, row: &Row, value: f32) {
        let remark = || {
            format!(
                "line {}: {} is stored as {}",
                row.line,
                describe(column, row),
                Float(value)
            )
        };
        let is_rounded = || {
            column
                .cell(row)
                .parse::<i64>()
                .is_ok_and(|whole| whole != value as i64)
        };
        if value == USUAL_SENTINEL {
            self.sentinel.get_or_insert_with(remark);
        } else if value.abs() >= EXACT_INTEGERS && self.rounded_integer.is_none() && is_rounded() {
            self.rounded_integer = Some(remark());
        }
    }

    pub fn print(self) {
        if let Some(first) = self.rounded_integer {
            output::warn(format!("{first}: a 32-bit float keeps about 7 digits"));
        }
        if let Some(first) = self.sentinel {
            output::note(format!(
                "{first}; --missing={USUAL_SENTINEL} takes it for no sample"
            ));
        }
    }
}
