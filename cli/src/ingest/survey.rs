//! What only the whole file can settle: the decimal mark and the order of day and month.

use super::cell;
use super::column::{Column, excerpt};
use super::options::Decimal;
use super::rows::Row;
use crate::failure::{Failure, Result};
use crate::output;
use crate::time::spelling::{DateOrder, Moment};

/// A cell that reads in more than one way, and its line.
type Doubt = Option<(u64, String)>;

pub struct DecimalSurvey {
    columns: Vec<Column>,
    found: Option<Decimal>,
    doubt: Doubt,
}

impl DecimalSurvey {
    pub fn new(columns: Vec<Column>, given: Option<Decimal>) -> Self {
        Self {
            columns,
            found: given,
            doubt: None,
        }
    }

    /// Returns whether the question is settled.
    pub fn look(&mut self, row: &Row) -> bool {
        for cell in self.columns.iter().map(|column| column.cell(row)) {
            if self.found.is_some() || !cell.contains(['.', ',']) {
                continue;
            }
            match (
                cell::number(cell, Decimal::Point),
                cell::number(cell, Decimal::Comma),
            ) {
                (Some(_), None) => self.found = Some(Decimal::Point),
                (None, Some(_)) => self.found = Some(Decimal::Comma),
                (Some(_), Some(_)) if cell.contains(',') && self.doubt.is_none() => {
                    self.doubt = Some((row.line, excerpt(cell)));
                }
                _ => {}
            }
        }
        self.found.is_some()
    }

    pub fn finish(self) -> Result<Decimal> {
        match (self.found, self.doubt) {
            (None, Some((line, cell))) => Err(Failure::data(format!(
                "line {line}: the comma in {cell} could be a decimal mark or group thousands; \
                 --decimal comma or --decimal point settles it"
            ))),
            (found, _) => Ok(found.unwrap_or(Decimal::Point)),
        }
    }
}

pub struct DateSurvey {
    column: Option<usize>,
    /// The orders under which every date so far exists.
    orders: Vec<DateOrder>,
    doubt: Doubt,
}

impl DateSurvey {
    pub fn new(column: Option<usize>, given: Option<DateOrder>) -> Self {
        let all = || vec![DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];
        let orders = given.map_or_else(all, |order| vec![order]);
        Self {
            column,
            orders,
            doubt: None,
        }
    }

    /// Returns whether the question is settled.
    pub fn look(&mut self, row: &Row) -> bool {
        let Some(cell) = self.column.map(|column| row.cell(column)) else {
            return true;
        };
        if let Some(moment) = Moment::parse(cell).filter(Moment::needs_order) {
            // Hardly anyone puts a short year first with slashes.
            let may_start_with_year = first_mark(cell) != Some('/');
            let time = |order| {
                moment
                    .day_start(Some(order))
                    .filter(|_| may_start_with_year || order != DateOrder::Ymd)
            };
            if self.orders.iter().any(|&order| time(order).is_some()) {
                self.orders.retain(|&order| time(order).is_some());
            }
            if self.doubt.is_none()
                && self
                    .orders
                    .windows(2)
                    .any(|pair| time(pair[0]) != time(pair[1]))
            {
                self.doubt = Some((row.line, cell.into()));
            }
        }
        self.orders.len() == 1
    }

    pub fn finish(self) -> Result<DateOrder> {
        let (Some((line, cell)), [_, others @ ..]) = (self.doubt, &self.orders[..]) else {
            return Ok(self.orders[0]);
        };
        let has_dots = first_mark(&cell) == Some('.') && self.orders[0] == DateOrder::Dmy;
        let cell = excerpt(&cell);
        if has_dots && !others.is_empty() {
            output::note(format!(
                "line {line}: {cell} is read day first, as dates with dots are; --date-order says otherwise"
            ));
        } else if !others.is_empty() {
            let flag = |order: &DateOrder| format!("--date-order {order:?}").to_lowercase();
            let flags = self
                .orders
                .iter()
                .map(flag)
                .collect::<Vec<_>>()
                .join(" or ");
            return Err(Failure::data(format!(
                "line {line}: the order of day and month in {cell} is ambiguous; {flags} settles it"
            )));
        }
        Ok(self.orders[0])
    }
}

/// What follows the first number of the date in a cell.
fn first_mark(cell: &str) -> Option<char> {
    let date = cell
        .split(' ')
        .find(|word| !word.contains(':'))
        .unwrap_or(cell);
    date.chars()
        .find(|character| matches!(character, '.' | '/' | '-'))
}
