//! Lines split into trimmed cells.

use std::ops::Range;

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

use super::lines::{Lines, MAX_LINE};
use super::options::Separator;
use crate::failure::{Failure, Result};

/// The most cells in a row. Far fewer can be stored, but a wide file may be picked from.
pub const MAX_CELLS: usize = 4096;

#[derive(Clone, Debug, Default)]
pub struct Row {
    pub line: u64,
    text: String,
    cells: Vec<Range<usize>>,
}

impl Row {
    /// Empty beyond the end of the row.
    pub fn cell(&self, index: usize) -> &str {
        self.cells
            .get(index)
            .map_or("", |cell| &self.text[cell.clone()])
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| &self.text[cell.clone()])
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// The length without trailing separators.
    pub fn width(&self) -> usize {
        let last = self.cells.iter().rposition(|cell| !cell.is_empty());
        last.map_or(0, |index| index + 1)
    }

    /// A remark, or the fence around a table that was copied from Markdown.
    pub fn is_comment(&self) -> bool {
        let first = self.cell(0);
        let is_spreadsheet_error = first == "#N/A" || first.ends_with(['!', '?']) && self.len() > 1;
        first.starts_with('#') && !is_spreadsheet_error || first.starts_with("```")
    }

    /// Blanks also stand inside a time of day, before `PM` or the zone.
    fn push_word(&mut self, word: &str) {
        let is_suffix = ["am", "pm", "utc", "gmt"]
            .iter()
            .any(|suffix| suffix.eq_ignore_ascii_case(word));
        match self.cells.last_mut() {
            Some(last) if is_suffix && self.text[last.clone()].contains(':') => {
                self.text.extend([" ", word]);
                last.end = self.text.len();
            }
            _ if word.is_empty() => {}
            _ => self.push(word),
        }
    }

    fn push(&mut self, cell: &str) {
        // After `, ` the CSV parser takes quotes for text.
        let cell = cell.trim();
        let unquoted = cell
            .strip_prefix('"')
            .and_then(|cell| cell.strip_suffix('"'));
        let start = self.text.len();
        self.text.push_str(unquoted.map_or(cell, str::trim));
        self.cells.push(start..self.text.len());
    }
}

pub struct Rows<'a> {
    pub lines: Lines<'a>,
    separator: Separator,
    parser: Reader,
    input: Vec<u8>,
    unquoted: Vec<u8>,
    ends: Vec<usize>,
    row: Row,
}

impl<'a> Rows<'a> {
    pub fn new(lines: Lines<'a>, separator: Separator) -> Self {
        Self {
            lines,
            separator,
            parser: ReaderBuilder::new().delimiter(separator.byte()).build(),
            input: Vec::new(),
            unquoted: vec![0; MAX_LINE + 1],
            ends: vec![0; MAX_CELLS],
            row: Row::default(),
        }
    }

    /// The next row that has anything in it.
    pub fn next(&mut self) -> Result<Option<&Row>> {
        while let Some(count) = self.parse()? {
            self.row.text.clear();
            self.row.cells.clear();
            let mut start = 0;
            for &end in &self.ends[..count] {
                let cell = String::from_utf8_lossy(&self.unquoted[start..end]);
                match self.separator {
                    Separator::Space => self.row.push_word(&cell),
                    _ => self.row.push(&cell),
                }
                start = end;
            }
            if !self.row.text.is_empty() {
                return Ok(Some(&self.row));
            }
        }
        Ok(None)
    }

    /// Feeds the parser lines until a row ends, and returns the number of cells.
    fn parse(&mut self) -> Result<Option<usize>> {
        let (mut length, mut count, mut in_quotes) = (0, 0, false);
        while let Some(line) = self.lines.next()? {
            if !in_quotes && line.trim().is_empty() {
                continue;
            }
            self.input.clear();
            self.input.extend_from_slice(line.as_bytes());
            self.input.push(b'\n');
            if !in_quotes {
                self.row.line = self.lines.number;
            }
            if self.separator == Separator::Space {
                collapse_blanks(&mut self.input);
            }
            let (output, ends) = (&mut self.unquoted[length..], &mut self.ends[count..]);
            let (result, _, written, ended) = self.parser.read_record(&self.input, output, ends);
            (length, count, in_quotes) = (length + written, count + ended, true);
            match result {
                ReadRecordResult::Record => return Ok(Some(count)),
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::OutputEndsFull => {
                    return Err(
                        self.failure(&format!("more than the limit of {MAX_CELLS} columns"))
                    );
                }
                ReadRecordResult::OutputFull | ReadRecordResult::End => break,
            }
        }
        if in_quotes {
            return Err(self.failure("a quote is opened and never closed"));
        }
        Ok(None)
    }

    fn failure(&self, cause: &str) -> Failure {
        Failure::data(format!("line {}: {cause}", self.row.line))
    }
}

fn collapse_blanks(line: &mut Vec<u8>) {
    line.iter_mut()
        .filter(|byte| **byte == b'\t')
        .for_each(|byte| *byte = b' ');
    line.dedup_by(|next, previous| *next == b' ' && *previous == b' ');
}
