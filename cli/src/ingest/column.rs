//! The columns of a table, and which of them are stored.

use super::cell::Kind;
use super::options::CsvArgs;
use super::rows::Row;
use super::shape::Shape;
use super::time_names;
use crate::failure::{Failure, Result};
use crate::names::split_label;
use crate::output;

const MAX_CHANNELS: usize = 256;

#[derive(Clone, Debug)]
pub struct Column {
    pub index: usize,
    /// The header's cell, with any unit; `columnN` where there is none.
    pub label: String,
    pub is_named: bool,
    pub kind: Kind,
}

pub fn describe(labels: Vec<String>, sample: &[Row]) -> Vec<Column> {
    let describe = |(index, label): (usize, String)| Column {
        index,
        is_named: !label.is_empty(),
        label: if label.is_empty() {
            format!("column{}", index + 1)
        } else {
            label
        },
        kind: Kind::of_most(sample.iter().map(|row| row.cell(index))),
    };
    labels.into_iter().enumerate().map(describe).collect()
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
            Kind::Number if time_names::is_unix_time(column, &shape.sample) => times.push(column),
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
    let number = |row: &Row| row.cell(0).parse::<u64>().ok();
    let rises = |pair: &[Row]| number(&pair[0]) < number(&pair[1]);
    let counts = |pair: &[Row]| {
        number(&pair[0]).is_some_and(|first| number(&pair[1]) == first.checked_add(1))
    };
    let sample = &shape.sample;
    if column.index > 0 || number(&sample[0]).is_none() {
        return false;
    }
    match shape.header {
        Some(_) => {
            let is_unnamed = !column.is_named || matches!(&*column.label, "#" | "Unnamed: 0");
            is_unnamed && sample.windows(2).take(1).all(rises)
        }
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
                "two columns are called {name}; column {number} is stored as {}",
                excerpt(&column.label)
            ));
        }
    }
}
