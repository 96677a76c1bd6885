//! Markdown tables and the numbers in them.

use std::fmt;

use crate::chip::{Cost, KIB, MIB};

pub const NONE: &str = "-";

pub struct Table {
    title: String,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(title: impl Into<String>, header: &[&str]) -> Self {
        let header = header.iter().map(|&name| name.to_owned()).collect();
        Self {
            title: title.into(),
            header,
            rows: Vec::new(),
        }
    }

    pub fn row(
        &mut self,
        label: impl Into<String>,
        cells: impl IntoIterator<Item = impl Into<String>>,
    ) {
        let row: Vec<String> = [label.into()]
            .into_iter()
            .chain(cells.into_iter().map(Into::into))
            .collect();
        assert_eq!(row.len(), self.header.len(), "{}", self.title);
        self.rows.push(row);
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = || [&self.header].into_iter().chain(&self.rows);
        let width = |column: usize| {
            lines()
                .map(|line| line[column].chars().count())
                .fold(3, usize::max)
        };
        writeln!(out, "### {}\n", self.title)?;
        for (number, line) in lines().enumerate() {
            write!(out, "| {:1$} |", line[0], width(0))?;
            for (column, cell) in line.iter().enumerate().skip(1) {
                write!(out, " {cell:>0$} |", width(column))?;
            }
            if number == 0 {
                write!(out, "\n|{}|", "-".repeat(width(0) + 2))?;
                (1..line.len())
                    .try_for_each(|column| write!(out, "{}:|", "-".repeat(width(column) + 1)))?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

/// A whole number with commas.
pub fn whole(value: f64) -> String {
    let mut text = format!("{value:.0}");
    for place in (1..=text.len().saturating_sub(3)).rev().step_by(3) {
        text.insert(place, ',');
    }
    text
}

/// Three digits or more.
pub fn number(value: f64) -> String {
    match value {
        _ if !value.is_finite() => NONE.to_owned(),
        _ if value >= 99.95 || value.fract() == 0.0 => whole(value),
        9.995.. => format!("{value:.1}"),
        _ => format!("{value:.2}"),
    }
}

/// Read calls and bytes.
pub fn reads(cost: Cost) -> String {
    format!("{} / {}", number(cost.reads), number(cost.read_bytes))
}

/// Program calls and bytes.
pub fn programs(cost: Cost) -> String {
    format!("{} / {}", number(cost.programs), number(cost.program_bytes))
}

pub fn size(bytes: u32) -> String {
    match bytes % MIB {
        0 => format!("{} MiB", bytes / MIB),
        _ => format!("{} KiB", bytes / KIB),
    }
}
