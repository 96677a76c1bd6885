//! The columns of a table, and which of them are stored.

use super::cell::{self, Kind};
use super::options::CsvArgs;
use super::rows::Row;
use super::shape::Shape;
use super::time_names;
use crate::failure::{Failure, Result};
use crate::names::split_label;
use crate::output;
use crate::time::clock::Clock;
use crate::time::spelling::Moment;

const MAX_CHANNELS: usize = 256;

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

/// The columns that become channels. Those of `time` never do.
pub fn choose(shape: &Shape, time: &[usize], args: &CsvArgs) -> Result<Vec<Column>> {
    let is_numbers = args
        .columns
        .iter()
        .all(|name| name.parse::<usize>().is_ok());
    let mut chosen = if args.columns.is_empty() {
        by_content(shape, time, args)?
    } else if shape.header.is_none() && !is_numbers {
        named_by_flag(shape, time, &args.columns)?
    } else {
        let found = args
            .columns
            .iter()
            .map(|name| find(&shape.columns, name).cloned());
        found.collect::<Result<_>>()?
    };
    chosen.retain(|column| !time.contains(&column.index));
    if chosen.is_empty() {
        return Err(Failure::data(
            "there is no column of numbers beside the time",
        ));
    }
    if chosen.len() > MAX_CHANNELS {
        let count = chosen.len();
        return Err(Failure::data(format!(
            "{count} columns, but a log has at most {MAX_CHANNELS} channels; choose with --columns"
        )));
    }
    tell_twins_apart(&mut chosen);
    Ok(chosen)
}

fn by_content(shape: &Shape, time: &[usize], args: &CsvArgs) -> Result<Vec<Column>> {
    let (mut kept, mut times, mut texts) = (Vec::new(), Vec::new(), Vec::new());
    let is_date = |label| time_names::is_time(label) && time_names::mentions_date(label);
    for column in shape
        .columns
        .iter()
        .filter(|column| !time.contains(&column.index))
    {
        match column.kind {
            _ if is_index(shape, column) => {}
            Kind::Missing if !column.is_named && shape.header.is_some() => {}
            Kind::Text => texts.push(column),
            Kind::Date | Kind::Clock => times.push(column),
            Kind::Number
                if time_names::is_unix_time(column, &shape.sample) || is_date(&column.label) =>
            {
                times.push(column)
            }
            Kind::Number | Kind::Missing => kept.push(column.clone()),
        }
    }
    if let Some(first) = texts.first().filter(|_| !args.skip_text) {
        let is_text = |row: &&Row| Kind::of(row.cell(first.index)) == Kind::Text;
        let row = shape
            .sample
            .iter()
            .find(is_text)
            .unwrap_or(&shape.sample[0]);
        return Err(Failure::data(format!(
            "line {}: column {} holds text ({}), and only numbers are stored\n\
             --skip-text leaves out {}; --columns chooses what to store",
            row.line,
            excerpt(&first.label),
            excerpt(row.cell(first.index)),
            list(texts.iter().copied()),
        )));
    }
    if !times.is_empty() {
        let (used, unused) = (
            time.iter().map(|&index| &shape.columns[index]),
            list(times.into_iter()),
        );
        let used = if time.is_empty() {
            "--start".into()
        } else {
            list(used)
        };
        output::note(format!(
            "the time comes from {used}, and {unused} is left out; --time-column chooses"
        ));
    }
    Ok(kept)
}

/// The row numbers that pandas, R and spreadsheets put in front.
fn is_index(shape: &Shape, column: &Column) -> bool {
    let number = |row: &Row| row.cell(0).trim_end_matches(".0").parse::<u64>().ok();
    let counts = |pair: &[Row]| {
        number(&pair[0]).is_some_and(|first| number(&pair[1]) == first.checked_add(1))
    };
    let sample = &shape.sample;
    if column.index > 0 || number(&sample[0]).is_none() {
        return false;
    }
    match shape.header {
        Some(_) => !column.is_named || matches!(&*column.label, "#" | "Unnamed: 0"),
        None => sample.len() > 1 && number(&sample[0]) <= Some(1) && sample.windows(2).all(counts),
    }
}

fn named_by_flag(shape: &Shape, time: &[usize], names: &[String]) -> Result<Vec<Column>> {
    let mut columns = shape.columns.clone();
    if names.len() != columns.len() {
        columns.retain(|column| !time.contains(&column.index) && !is_index(shape, column));
    }
    if names.len() != columns.len() {
        let (given, found) = (names.len(), columns.len());
        return Err(Failure::data(format!(
            "the file has no header, so --columns names its {found} columns of values, not {given}"
        )));
    }
    for (column, name) in columns.iter_mut().zip(names) {
        column.label = name.trim().into();
    }
    Ok(columns)
}

fn tell_twins_apart(columns: &mut [Column]) {
    for index in 1..columns.len() {
        let (earlier, rest) = columns.split_at_mut(index);
        let column = &mut rest[0];
        while earlier.iter().any(|other| other.label == column.label) {
            let (name, number) = (excerpt(&column.label), column.index + 1);
            column.label = format!("{}_{number}", column.label);
            output::warn(format!(
                "two columns are called {name}; column {number} is stored with \"_{number}\" added"
            ));
        }
    }
}
