//! What one cell holds.

use std::borrow::Cow;

use super::options::Decimal;
use crate::time::clock::Clock;
use crate::time::spelling::Moment;

const MISSING: &[&str] = &[
    "",
    "NA",
    "N/A",
    "N.A.",
    "#N/A",
    "#NV",
    "<NA>",
    "NaT",
    "null",
    "none",
    "nil",
    "undefined",
    "unavailable",
    "\\N",
    "-",
    "--",
    "---",
    "?",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Missing,
    Text,
    Clock,
    Date,
    Number,
}

impl Kind {
    pub fn of(cell: &str) -> Self {
        if is_missing(cell) {
            Self::Missing
        } else if any_number(cell).is_some() {
            Self::Number
        } else if Moment::parse(cell).is_some() {
            Self::Date
        } else if Clock::parse(cell).is_some() {
            Self::Clock
        } else {
            Self::Text
        }
    }

    /// The kind of most cells that are not missing. A tie goes against text.
    pub fn of_most<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let kinds: Vec<_> = cells.map(Self::of).collect();
        let count = |kind| kinds.iter().filter(|&&other| other == kind).count();
        [Self::Text, Self::Clock, Self::Date, Self::Number]
            .into_iter()
            .filter(|&kind| count(kind) > 0)
            .max_by_key(|&kind| count(kind))
            .unwrap_or(Self::Missing)
    }

    pub fn is_datum(self) -> bool {
        !matches!(self, Self::Missing | Self::Text)
    }
}

pub fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// The cell's number under one decimal mark.
pub fn number(cell: &str, decimal: Decimal) -> Option<f64> {
    plain(cell, decimal)?.parse().ok()
}

/// The cell's number, before the decimal mark is known.
pub fn any_number(cell: &str) -> Option<f64> {
    number(cell, Decimal::Point).or_else(|| number(cell, Decimal::Comma))
}

/// Splits `21.5 °C` or `48%` into the number and its unit.
pub fn split_unit(cell: &str) -> Option<(&str, &str)> {
    let at_blank = cell.rsplit_once(char::is_whitespace);
    let (number, unit) = at_blank.or_else(|| Some(cell.split_at(cell.find(['%', '°'])?)))?;
    let is_unit = !unit.starts_with(char::is_numeric)
        && number.starts_with(|first: char| !first.is_alphabetic());
    (is_unit && any_number(number).is_some()).then_some((number, unit))
}

/// The cell as Rust spells numbers: ASCII, a decimal point and no grouping.
/// Gives `None` if its digits are grouped in a way that no locale does.
pub fn plain(cell: &str, decimal: Decimal) -> Option<Cow<'_, str>> {
    let (mark, other_mark) = match decimal {
        Decimal::Point => ('.', ','),
        Decimal::Comma => (',', '.'),
    };
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-' | b'+');
    if let Some(truth) = ["false", "true"]
        .iter()
        .position(|word| word.eq_ignore_ascii_case(cell))
    {
        return Some(["0", "1"][truth].into());
    }
    if decimal == Decimal::Point && cell.bytes().all(is_plain) {
        return Some(cell.into());
    }
    let cell: String = cell.chars().map(to_ascii).collect();
    let (whole, fraction) = cell.split_once(mark).unwrap_or((&cell, ""));
    let mut groups = whole.split([other_mark, ' ', '\'']);
    let mut plain = groups.next()?.to_owned();
    let leading = plain.trim_start_matches(['-', '+']);
    let may_be_grouped = (1..=3).contains(&leading.len()) && !leading.starts_with('0');
    for group in groups {
        if !may_be_grouped || group.len() != 3 || !group.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        plain.push_str(group);
    }
    if !fraction.is_empty() {
        plain.push('.');
        plain.push_str(fraction);
    }
    (!cell.ends_with(',')).then_some(plain.into())
}

pub fn to_ascii(character: char) -> char {
    match character {
        '\u{2212}' | '\u{2013}' => '-',
        '\u{A0}' | '\u{2009}' | '\u{202F}' => ' ',
        '\u{2019}' => '\'',
        '\u{FF01}'..='\u{FF5E}' => char::from((u32::from(character) - 0xFEE0) as u8),
        _ => character,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_follow_the_decimal_mark() {
        for (cell, point, comma) in [
            ("1,234.5", Some(1234.5), None),
            ("1.234,5", None, Some(1234.5)),
            ("1 234,5", None, Some(1234.5)),
            ("1'234.5", Some(1234.5), None),
            ("1,234", Some(1234.0), Some(1.234)),
            ("0,234", None, Some(0.234)),
            ("12,5", None, Some(12.5)),
            ("5,35E-05", None, Some(5.35e-5)),
            ("\u{2212}\u{FF12}.5", Some(-2.5), None),
            ("1,", None, None),
            ("1 2", None, None),
        ] {
            assert_eq!(number(cell, Decimal::Point), point, "{cell}");
            assert_eq!(number(cell, Decimal::Comma), comma, "{cell}");
        }
    }
}
