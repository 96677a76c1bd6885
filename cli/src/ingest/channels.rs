//! Chooses the columns that are stored.

use super::cell::Kind;
use super::column::{Column, excerpt, find, list};
use super::options::CsvArgs;
use super::rows::Row;
use super::shape::Shape;
use super::time_names;
use crate::failure::{Failure, Result};
use crate::output;

const MAX_CHANNELS: usize = 256;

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
            Kind::Number if column.is_unix_time(&shape.sample) || is_date(&column.label) => {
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
