//! The columns of a table.

use super::cell::{self, Kind};
use super::rows::Row;
use super::time_names;
use crate::failure::{Failure, Result};
use crate::names::split_label;
use crate::time::clock::Clock;
use crate::time::spelling::Moment;

#[derive(Clone, Debug)]
pub struct Column {
    pub index: usize,
    /// The header's cell, with any unit; `columnN` where there is none.
    pub label: String,
    pub is_named: bool,
    pub kind: Kind,
    /// The unit that follows the number in every cell, if any.
    suffix: String,
}

impl Column {
    /// The column's cell, without a unit.
    pub fn cell<'a>(&self, row: &'a Row) -> &'a str {
        let cell = row.cell(self.index);
        match &*self.suffix {
            "" => cell,
            suffix => cell.strip_suffix(suffix).map_or(cell, str::trim_end),
        }
    }

    pub fn first_number(&self, sample: &[Row]) -> Option<f64> {
        sample
            .iter()
            .find_map(|row| cell::any_number(self.cell(row)))
    }

    /// Whether it says that it is a time, and counts from 1970 rather than from power-on.
    pub fn is_unix_time(&self, sample: &[Row]) -> bool {
        let is_unix = |first| time_names::is_unix_time(&self.label, first);
        self.kind == Kind::Number && self.first_number(sample).is_some_and(is_unix)
    }

    /// Takes a column of `21.5 °C` for numbers, and moves the unit to its label.
    fn adopt_unit(&mut self, cells: &[&str]) {
        let unit = |cell| cell::split_unit(cell).map(|(_, unit)| unit);
        let Some(first) =
            unit(cells[0]).filter(|&first| cells.iter().all(|cell| unit(cell) == Some(first)))
        else {
            return;
        };
        if !self.label.ends_with([')', ']']) {
            self.label = format!("{} ({first})", self.label);
        }
        (self.kind, self.suffix) = (Kind::Number, first.into());
    }
}

pub fn describe(labels: Vec<String>, sample: &[Row], missing: &[String]) -> Vec<Column> {
    let mut columns: Vec<Column> = Vec::new();
    for (index, label) in labels.into_iter().enumerate() {
        let is_given =
            |cell: &&str| !cell::is_missing(cell) && !missing.iter().any(|word| word == cell);
        let cells: Vec<_> = sample
            .iter()
            .map(|row| row.cell(index))
            .filter(is_given)
            .collect();
        let mut column = Column {
            index,
            is_named: !label.is_empty(),
            label: if label.is_empty() {
                format!("column{}", index + 1)
            } else {
                label
            },
            kind: Kind::of_most(cells.iter().copied()),
            suffix: String::new(),
        };
        let follows_date = columns
            .last()
            .is_some_and(|before| before.kind == Kind::Date);
        let is_dotted_clock =
            |cell: &&str| cell.contains('.') && Clock::parse_beside_date(cell).is_some();
        let is_compact_date = |cell: &&str| cell.len() == 8 && Moment::parse(cell).is_some();
        match column.kind {
            // 18.00.00 has the form of a date, and 20250301 that of a number.
            Kind::Date
                if follows_date
                    && cells.iter().all(is_dotted_clock)
                    && !time_names::mentions_date(&column.label) =>
            {
                column.kind = Kind::Clock;
            }
            Kind::Number
                if time_names::mentions_date(&column.label)
                    && cells.iter().all(is_compact_date) =>
            {
                column.kind = Kind::Date;
            }
            Kind::Text => column.adopt_unit(&cells),
            _ => {}
        }
        columns.push(column);
    }
    columns
}

/// Finds a column by its label, its name without the unit, either in any case, or its number.
pub fn find<'a>(columns: &'a [Column], wanted: &str) -> Result<&'a Column> {
    let (wanted, lowercase) = (wanted.trim(), wanted.trim().to_lowercase());
    let tests: [&dyn Fn(&Column) -> bool; 5] = [
        &|column| column.label == wanted,
        &|column| split_label(&column.label).0 == wanted,
        &|column| column.label.to_lowercase() == lowercase,
        &|column| split_label(&column.label).0.to_lowercase() == lowercase,
        &|column| wanted.parse() == Ok(column.index + 1),
    ];
    for test in tests {
        match columns
            .iter()
            .filter(|column| test(column))
            .collect::<Vec<_>>()[..]
        {
            [] => {}
            [column] => return Ok(column),
            [first, second, ..] => {
                let (first, second) = (first.index + 1, second.index + 1);
                return Err(Failure::data(format!(
                    "columns {first} and {second} are both called \"{wanted}\"; give the number instead"
                )));
            }
        }
    }
    let known = list(columns.iter());
    Err(Failure::data(format!(
        "no column \"{wanted}\"; there are {known}"
    )))
}

pub fn list<'a>(columns: impl Iterator<Item = &'a Column>) -> String {
    let mut labels: Vec<_> = columns
        .take(33)
        .map(|column| excerpt(&column.label))
        .collect();
    if let Some(last) = labels.get_mut(32) {
        *last = "and more".into();
    }
    labels.join(", ")
}

/// A cell in quotes, short enough for a message.
pub fn excerpt(cell: &str) -> String {
    match cell.char_indices().nth(40) {
        Some((end, _)) => format!("\"{}...\"", &cell[..end]),
        None => format!("\"{cell}\""),
    }
}
