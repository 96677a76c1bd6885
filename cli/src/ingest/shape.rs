//! Finds the table in a file: its separator, its header and its first row of data.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use clap::ValueEnum;
use indicatif::ProgressBar;

use super::cell::{self, Kind};
use super::column::{self, Column};
use super::lines::Source;
use super::options::{CsvArgs, Separator};
use super::rows::{Row, Rows};
use super::time_names;
use crate::failure::{Failure, Result};
use crate::output::escape::FORMULA_STARTS;
use crate::output::{self, Count};

/// How many rows the shape is judged by.
const HEAD_ROWS: usize = 200;

pub struct Shape {
    pub separator: Separator,
    pub header: Option<Row>,
    pub columns: Vec<Column>,
    /// The first rows of data; at least one.
    pub sample: Vec<Row>,
    /// Rows with fewer cells have lost some.
    pub fewest_cells: usize,
}

impl Shape {
    pub fn find(source: &mut Source, args: &CsvArgs) -> Result<Self> {
        let Head {
            separator,
            mut rows,
            error,
        } = Head::best(source, args)?;
        let Some(mut first) = first_data_row(&rows, args.header_line) else {
            return Err(error.unwrap_or_else(|| no_data(&rows)));
        };
        let header =
            match args.header_line {
                None => header_row(&rows[..first], rows[first].len()),
                Some(0) => None,
                Some(line) => Some(rows.iter().position(|row| row.line == line).ok_or_else(
                    || Failure::data(format!("line {line}: --header-line names an empty line")),
                )?),
            };
        // A damaged first row must be refused, not taken for a title.
        let may_be_data = |row: &Row| !row.is_comment() && datums(row) > 0;
        while first > header.map_or(first, |header| header + 1) && may_be_data(&rows[first - 1]) {
            first -= 1;
        }
        let mut sample = rows.split_off(first);
        sample.retain(|row| !row.is_comment());
        let units = header.and_then(|header| rows.get(header + 1).filter(|row| !row.is_comment()));
        let passed_over = rows.len() - usize::from(header.is_some()) - usize::from(units.is_some());
        if passed_over > 0 {
            let (lines, first) = (Count(passed_over, "line"), sample[0].line);
            output::note(format!(
                "passed over {lines} above the data, which starts at line {first}"
            ));
        }
        let header = header.map(|index| rows[index].clone());
        let mut labels = header
            .as_ref()
            .map_or_else(Vec::new, |row| labels(row, units, separator));
        align(&mut labels, &sample, header.is_some());
        Ok(Self {
            separator,
            fewest_cells: if header.is_some() {
                labels.len()
            } else {
                sample[0].width()
            },
            columns: column::describe(labels, &sample, &args.missing),
            header,
            sample,
        })
    }

    pub fn is_data(&self, row: &Row) -> bool {
        let repeats = |header: &Row| header.cells().eq(row.cells());
        row.line >= self.sample[0].line
            && !row.is_comment()
            && !self.header.as_ref().is_some_and(repeats)
    }
}

/// The top of the file under one separator.
struct Head {
    separator: Separator,
    rows: Vec<Row>,
    /// What ended the reading early.
    error: Option<Failure>,
}

impl Head {
    fn best(source: &mut Source, args: &CsvArgs) -> Result<Self> {
        let skipped = args.header_line.unwrap_or(0);
        let mut best: Option<(_, Self)> = None;
        for &separator in Separator::value_variants() {
            if args.separator.is_some_and(|given| given != separator) {
                continue;
            }
            let head = Self::read(source, separator, skipped)?;
            let score = head.score();
            if best.as_ref().is_none_or(|(best, _)| score > *best) {
                best = Some((score, head));
            }
        }
        Ok(best.expect("there are separators").1)
    }

    fn read(source: &mut Source, separator: Separator, first_line: u64) -> Result<Self> {
        let mut reader = Rows::new(source.lines(&ProgressBar::hidden())?, separator);
        let (mut rows, mut error) = (Vec::new(), None);
        while rows.len() < HEAD_ROWS && error.is_none() {
            match reader.next() {
                Ok(Some(row)) if row.line < first_line => {}
                Ok(Some(row)) => rows.push(row.clone()),
                Ok(None) => break,
                Err(failure) => error = Some(failure),
            }
        }
        Ok(Self {
            separator,
            rows,
            error,
        })
    }

    /// The right separator leaves the most text in numbers and dates.
    fn score(&self) -> (usize, bool) {
        let split = self.rows.iter().filter(|row| row.len() > 1);
        let datums = split
            .flat_map(Row::cells)
            .filter(|cell| Kind::of(cell).is_datum());
        (datums.map(str::len).sum(), self.error.is_some())
    }
}

fn count(row: &Row, wanted: impl Fn(Kind) -> bool) -> usize {
    row.cells().filter(|cell| wanted(Kind::of(cell))).count()
}

fn datums(row: &Row) -> usize {
    count(row, Kind::is_datum)
}

fn no_data(rows: &[Row]) -> Failure {
    Failure::data(match rows.len() {
        0 => "the file is empty".into(),
        HEAD_ROWS => format!(
            "no row of numbers in the first {HEAD_ROWS}; --header-line says where the table starts"
        ),
        _ => "the file has no rows of data".to_owned(),
    })
}

/// The first row that is like the later ones in its dates and in its first column of data.
fn first_data_row(rows: &[Row], header_line: Option<u64>) -> Option<usize> {
    let is_candidate =
        |row: &Row| !row.is_comment() && row.line > header_line.unwrap_or(0) && datums(row) > 0;
    let candidates: Vec<_> = rows.iter().filter(|row| is_candidate(row)).collect();
    let later = &candidates[candidates.len() / 2..];
    let width = later.iter().map(|row| row.width()).max()?;
    let kinds: Vec<_> = (0..width)
        .map(|index| Kind::of_most(later.iter().map(|row| row.cell(index))))
        .collect();
    let key = kinds.iter().position(|kind| kind.is_datum())?;
    let is_like = |row: &Row| {
        let lacks_date = |index| {
            kinds[index] == Kind::Date
                && matches!(Kind::of(row.cell(index)), Kind::Text | Kind::Number)
        };
        Kind::of(row.cell(key)).is_datum()
            && !(0..width).any(lacks_date)
            && row.width() >= width.min(2)
    };
    let is_first = |row| is_candidate(row) && (header_line.is_some() || is_like(row));
    rows.iter()
        .position(is_first)
        .or_else(|| rows.iter().position(is_candidate))
}

/// Tells the names from the titles, remarks and units around them.
fn header_row(above: &[Row], cells: usize) -> Option<usize> {
    let texts = |row| count(row, |kind| kind == Kind::Text);
    let filled = |row: &Row| row.cells().filter(|cell| !cell.is_empty()).count();
    // A row with a reading for a name is a damaged row of data, or a setting.
    let has_reading = |row: &Row| {
        row.cells()
            .any(|cell| cell.contains('.') && Kind::of(cell).is_datum())
    };
    let has_unnamed_index = |row: &Row| row.cell(0).is_empty() && row.width() == cells;
    let is_candidate =
        |row| texts(row) > 0 && (filled(row) >= cells.min(2) || has_unnamed_index(row));
    (0..above.len())
        .filter(|&index| is_candidate(&above[index]))
        .max_by_key(|&index| {
            let row = &above[index];
            let names_time = row.cells().any(time_names::is_time);
            let is_full = 2 * filled(row) > cells;
            // Units repeat, and come after the names.
            let distinct = row
                .cells()
                .filter(|cell| !cell.is_empty())
                .collect::<BTreeSet<_>>()
                .len();
            let fits = row.len().abs_diff(cells) <= 1;
            (
                is_full && names_time,
                !has_reading(row),
                fits,
                !row.is_comment(),
                distinct,
                texts(row),
                Reverse(index),
            )
        })
}

fn labels(header: &Row, units: Option<&Row>, separator: Separator) -> Vec<String> {
    let mut labels: Vec<String> = Vec::new();
    for (index, cell) in header.cells().take(header.width()).enumerate() {
        let is_spaced = separator == Separator::Space;
        let cell = match cell.strip_prefix('#') {
            Some("") if index == 0 && is_spaced => continue,
            Some(rest) if index == 0 && !rest.is_empty() => rest.trim_start(),
            _ => cell,
        };
        // Undo what `export` does to keep a name from being taken for a formula.
        let cell = cell
            .strip_prefix('\'')
            .filter(|rest| rest.starts_with(FORMULA_STARTS))
            .unwrap_or(cell);
        match labels.last_mut() {
            Some(last) if is_spaced && cell.starts_with(['(', '[']) => {
                *last = format!("{last} {cell}")
            }
            _ => labels.push(cell.replace(['\n', '\t'], " ")),
        }
    }
    for (label, unit) in labels
        .iter_mut()
        .zip(units.iter().flat_map(|row| row.cells()))
    {
        let unit = unit.trim_matches(['(', ')', '[', ']']);
        if !cell::is_missing(unit) && !label.ends_with(&format!("({unit})")) {
            *label = format!("{label} ({unit})");
        }
    }
    labels
}

/// Gives every column of the data a label, an empty one where the header has none.
fn align(labels: &mut Vec<String>, sample: &[Row], has_header: bool) {
    let first = &sample[0];
    if !has_header {
        let width = sample.iter().map(Row::width).max().unwrap_or(0);
        return labels.resize(width.min(first.len()), String::new());
    }
    if first.len() <= labels.len() || labels.is_empty() {
        return;
    }
    let is_one_wider = sample.iter().any(|row| row.width() == labels.len() + 1);
    let kinds: Vec<_> = first.cells().map(Kind::of).collect();
    let date_and_clock = kinds
        .windows(2)
        .position(|pair| pair == [Kind::Date, Kind::Clock]);
    let is_time = |cell| {
        Kind::of(cell) == Kind::Date || cell::any_number(cell).is_some_and(time_names::is_recent)
    };
    let number = |row: &Row| {
        cell::any_number(row.cell(0)).filter(|number| number.fract() == 0.0 && *number < 1e8)
    };
    let is_numbered = number(first).is_some();
    let counts = |pair: &[Row]| number(&pair[0]).map(|before| before + 1.0) == number(&pair[1]);
    let is_shifted = match is_one_wider {
        true if first.cells().skip(1).any(is_time) => true,
        true => {
            sample.len() > 2
                && sample.windows(2).all(counts)
                && sample.iter().all(|row| row.len() > labels.len())
                && time_names::mentions_date(&labels[0])
        }
        // The last column is empty, or else the rows end in a separator.
        false => {
            kinds[1] == Kind::Date
                && time_names::is_time(&labels[0])
                && !time_names::is_time(labels.get(1).map_or("", |label| label))
        }
    };
    if is_numbered && is_shifted {
        // R writes row numbers with no name above them.
        labels.insert(0, String::new());
    } else if let Some(date) = date_and_clock.filter(|&date| is_one_wider && date < labels.len()) {
        labels.insert(date + 1, String::new());
    }
}
