//! Reads tables as people and their programs save them, in constant memory.
//!
//! The top of a file gives its shape. What that leaves open is looked for further down, and what
//! the whole file leaves open is refused with the flag that settles it.

mod cell;
mod column;
mod lines;
mod options;
mod rows;
mod shape;
mod survey;
mod time_names;
mod time_source;

use flashkeep::log::{Channel, Sample};
use indicatif::ProgressBar;

use self::column::{Column, excerpt};
use self::lines::Source;
pub use self::options::CsvArgs;
use self::options::Decimal;
use self::rows::{Row, Rows};
use self::shape::Shape;
use self::survey::{DateSurvey, DecimalSurvey};
use self::time_source::{Conventions, TimeSource};
use crate::failure::{About, Failure, Result};
use crate::output::{self, Count, Float};

/// An `f32` holds every whole number up to this one.
const EXACT_INTEGERS: f32 = 16_777_216.0;

/// A file whose meaning is settled.
pub struct Table {
    name: String,
    source: Source,
    meaning: Meaning,
    skip_bad_rows: bool,
}

struct Meaning {
    shape: Shape,
    time: TimeSource,
    columns: Vec<Column>,
    conventions: Conventions,
}

/// What a reading has to say when it is done.
#[derive(Default)]
struct Remarks {
    empty_rows: u64,
    bad_rows: u64,
    first_bad_row: Option<String>,
    rounded_integer: Option<String>,
}

impl Table {
    pub fn open(args: &CsvArgs) -> Result<Self> {
        let name = args.file.display().to_string();
        let mut source = Source::open(&args.file, args.encoding).about(&name)?;
        let meaning = Meaning::find(&mut source, args).about(&name)?;
        Ok(Self {
            name,
            source,
            meaning,
            skip_bad_rows: args.skip_bad_rows,
        })
    }

    /// The labels of the columns that are stored.
    pub fn labels(&self) -> Vec<&str> {
        self.meaning
            .columns
            .iter()
            .map(|column| &*column.label)
            .collect()
    }

    /// Gives `take` the time and the samples of each row. `channels` has one for each label.
    pub fn read(
        &mut self,
        channels: &[Channel],
        mut take: impl FnMut(i64, &[Sample]) -> Result,
    ) -> Result {
        let progress = output::progress("reading", self.source.size());
        let mut rows = Rows::new(self.source.lines(&progress)?, self.meaning.shape.separator);
        let (mut samples, mut remarks, mut ordinal) = (Vec::new(), Remarks::default(), 0);
        while let Some(row) = rows.next().about(&self.name)? {
            if !self.meaning.shape.is_data(row) {
                continue;
            }
            let (name, line) = (&self.name, row.line);
            let values = self
                .meaning
                .values(row, channels, &mut samples, &mut remarks);
            match values.and_then(|()| self.meaning.time(row, ordinal, samples.is_empty())) {
                Ok(Some(time)) => {
                    take(time, &samples).about(format_args!("{name}: line {line}"))?
                }
                Ok(None) => remarks.empty_rows += 1,
                Err(cause) if self.skip_bad_rows => {
                    remarks.bad_rows += 1;
                    remarks
                        .first_bad_row
                        .get_or_insert_with(|| format!("line {line}: {cause}"));
                }
                Err(cause) => {
                    return Err(Failure::data(format!(
                        "{name}: line {line}: {cause}\n--skip-bad-rows leaves out such rows"
                    )));
                }
            }
            ordinal += 1;
        }
        progress.finish_and_clear();
        if let Some(line) = rows.lines.first_legacy_line {
            output::warn(format!(
                "line {line} is not UTF-8 and was read as Windows-1252; --encoding names another code page"
            ));
        }
        remarks.print();
        Ok(())
    }
}

impl Meaning {
    fn find(source: &mut Source, args: &CsvArgs) -> Result<Self> {
        let shape = Shape::find(source, args)?;
        let time = TimeSource::find(&shape, args)?;
        let columns = column::choose(&shape, &time.columns(), args)?;
        let numeric = columns
            .iter()
            .map(|column| column.index)
            .chain(time.columns());
        let mut decimals = DecimalSurvey::new(numeric.collect(), args.decimal);
        let mut dates = DateSurvey::new(time.open_dates(&shape), args.date_order);
        let mut rows = Rows::new(source.lines(&ProgressBar::hidden())?, shape.separator);
        while let Some(row) = rows.next()? {
            if shape.is_data(row) && decimals.look(row) & dates.look(row) {
                break;
            }
        }
        let conventions = Conventions {
            decimal: decimals.finish()?,
            date_order: time
                .open_dates(&shape)
                .map(|_| dates.finish())
                .transpose()?
                .or(args.date_order),
            utc_offset: args.utc_offset.unwrap_or(0),
        };
        Ok(Self {
            shape,
            time,
            columns,
            conventions,
        })
    }

    /// `None` for a row with nothing to store.
    fn time(
        &self,
        row: &Row,
        ordinal: i64,
        is_empty: bool,
    ) -> std::result::Result<Option<i64>, String> {
        if is_empty {
            return Ok(None);
        }
        self.time
            .read(row, ordinal, self.conventions)
            .map(Some)
            .ok_or_else(|| {
                let columns = self.time.columns();
                let cells: Vec<_> = columns.iter().map(|&index| row.cell(index)).collect();
                let names = column::list(columns.iter().map(|&index| &self.shape.columns[index]));
                format!(
                    "{} in column {names} is not a time, or not one like the others",
                    excerpt(&cells.join(" "))
                )
            })
    }

    fn values(
        &self,
        row: &Row,
        channels: &[Channel],
        samples: &mut Vec<Sample>,
        remarks: &mut Remarks,
    ) -> std::result::Result<(), String> {
        let expected = self.shape.columns.len();
        if row.width() > expected || row.len() < self.shape.fewest_cells {
            let found = Count(row.len() as u64, "cell");
            return Err(format!("{found}, where the table has {expected} columns"));
        }
        samples.clear();
        for (column, &channel) in self.columns.iter().zip(channels) {
            let cell = row.cell(column.index);
            let described = || format!("{} in column {}", excerpt(cell), excerpt(&column.label));
            let value = match self.value(cell) {
                Ok(value) => value,
                Err(_) if cell::is_missing(cell) => continue,
                Err(cause) => return Err(format!("{} {cause}", described())),
            };
            let is_rounded = || cell.parse::<i64>().is_ok_and(|whole| whole != value as i64);
            if value.abs() >= EXACT_INTEGERS && remarks.rounded_integer.is_none() && is_rounded() {
                let (line, cell, stored) = (row.line, described(), Float(value));
                remarks.rounded_integer =
                    Some(format!("line {line}: {cell} is stored as {stored}"));
            }
            samples.push(Sample { channel, value });
        }
        Ok(())
    }

    fn value(&self, cell: &str) -> std::result::Result<f32, &'static str> {
        let decimal = self.conventions.decimal;
        let plain = cell::plain(cell, decimal);
        match plain.and_then(|plain| plain.parse::<f32>().ok()) {
            Some(value) if value.is_infinite() && cell.contains(char::is_numeric) => {
                Err("is too large for a 32-bit float")
            }
            Some(value) => Ok(value),
            None if cell::is_missing(cell) || cell::any_number(cell).is_none() => {
                Err("is not a number")
            }
            None if decimal == Decimal::Point => {
                Err("has a decimal comma, but the file uses points (--decimal)")
            }
            None => Err("has a decimal point, but the file uses commas (--decimal)"),
        }
    }
}

impl Remarks {
    fn print(self) {
        if self.empty_rows > 0 {
            output::note(format!(
                "left out {} with no values",
                Count(self.empty_rows, "row")
            ));
        }
        if let Some(first) = self.first_bad_row {
            output::warn(format!(
                "left out {}, first {first}",
                Count(self.bad_rows, "bad row")
            ));
        }
        if let Some(first) = self.rounded_integer {
            output::warn(format!("{first}: a 32-bit float keeps about 7 digits"));
        }
    }
}
