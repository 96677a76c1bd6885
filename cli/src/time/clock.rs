//! Times of day and zones as people and programs spell them.

use super::cursor::Cursor;
use super::{DAY, HOUR, MINUTE, SECOND, scale};

/// Abbreviations that mean one offset the world over, unlike CST, IST or BST.
const ZONES: [(i64, &[&str]); 14] = [
    (-8, &["PST"]),
    (-7, &["PDT"]),
    (-6, &["MDT"]),
    (-5, &["EST"]),
    (-4, &["EDT"]),
    (0, &["", "Z", "z", "UTC", "utc", "GMT", "WET"]),
    (1, &["CET", "MEZ", "WEST"]),
    (2, &["CEST", "MESZ", "EET"]),
    (3, &["EEST"]),
    (9, &["JST", "KST"]),
    (10, &["AEST"]),
    (11, &["AEDT"]),
    (12, &["NZST"]),
    (13, &["NZDT"]),
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Zone {
    #[default]
    Unstated,
    Offset(i64),
    /// An abbreviation whose offset only the user knows.
    Unknown,
}

/// A time of day.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clock {
    since_midnight: i64,
    pub zone: Zone,
}

impl Clock {
    /// Parses what can only be a time of day: `13:40`, `1:40:00.5 PM`.
    pub fn parse(text: &str) -> Option<Self> {
        Self::separated_by(':', text)
    }

    /// Also takes what is a time of day only beside a date: `13.40.00`, `13-40-00`, `1340`, `1 PM`.
    pub fn parse_beside_date(text: &str) -> Option<Self> {
        let separated = [':', '.', '-']
            .into_iter()
            .find_map(|mark| Self::separated_by(mark, text));
        separated.or_else(|| Self::compact(text))
    }

    /// The time since midnight UTC. `offset` is used unless the zone gives one.
    pub fn in_utc(self, offset: Option<i64>) -> Option<i64> {
        let offset = match self.zone {
            Zone::Unstated => offset.unwrap_or(0),
            Zone::Offset(own) => own,
            Zone::Unknown => offset?,
        };
        Some(self.since_midnight - offset)
    }

    fn separated_by(mark: char, text: &str) -> Option<Self> {
        let mut cursor = Cursor(text.trim());
        // Firmware often prints 9:5:3, but 9.5 is rather a number of hours.
        let fewest_digits = if mark == ':' { 1 } else { 2 };
        let hour = cursor.number(1, 2)?;
        cursor.eat(&[mark])?;
        let minute = cursor.number(fewest_digits, 2)?;
        if cursor.eat(&[mark]).is_none() {
            return Self::finish(cursor, [hour, minute, 0], 0);
        }
        let second = cursor.number(fewest_digits, 2)?;
        let fraction = fraction(&mut cursor)?;
        Self::finish(cursor, [hour, minute, second], fraction)
    }

    /// ISO 8601's basic form, or the hour alone.
    fn compact(text: &str) -> Option<Self> {
        let mut cursor = Cursor(text.trim());
        let digits = cursor.take(u8::is_ascii_digit);
        let number: u32 = digits.parse().ok()?;
        let (padded, fraction) = match digits.len() {
            1 | 2 => (number * 10_000, 0),
            4 => (number * 100, 0),
            6 => (number, fraction(&mut cursor)?),
            _ => return None,
        };
        Self::finish(
            cursor,
            [padded / 10_000, padded / 100 % 100, padded % 100],
            fraction,
        )
    }

    fn finish(mut cursor: Cursor, [hour, minute, second]: [u32; 3], fraction: i64) -> Option<Self> {
        cursor.skip_blanks();
        let halves = [("am", 0), ("pm", 12), ("a.m.", 0), ("p.m.", 12)];
        let hour = match halves.into_iter().find(|(word, _)| cursor.eat_word(word)) {
            Some((_, start)) => (1..=12).contains(&hour).then_some(start + hour % 12)?,
            None => hour,
        };
        let whole =
            i64::from(hour) * HOUR + i64::from(minute) * MINUTE + i64::from(second) * SECOND;
        let zone = Zone::parse(cursor.0.trim_start())?;
        (minute < 60 && second <= 60 && whole <= DAY).then_some(Self {
            since_midnight: whole + fraction,
            zone,
        })
    }
}

/// Of a second, in milliseconds.
fn fraction(cursor: &mut Cursor) -> Option<i64> {
    let has_colon = cursor.0.starts_with(':');
    if cursor.eat(&['.', ',', ':']).is_none() {
        return Some(0);
    }
    let digits = cursor.take(u8::is_ascii_digit);
    // After a colon, 5 could be 5 ms or 500.
    let digits =
        Some(digits.get(..9).unwrap_or(digits)).filter(|digits| !has_colon || digits.len() == 3)?;
    scale(digits, SECOND, 10_i64.pow(digits.len() as u32))
}

impl Zone {
    fn parse(text: &str) -> Option<Self> {
        if text.is_empty() {
            return Some(Self::Unstated);
        }
        let mut cursor = Cursor(text);
        let name = cursor.take(u8::is_ascii_alphabetic);
        let is_abbreviation =
            (3..=5).contains(&name.len()) && name.bytes().all(|byte| byte.is_ascii_uppercase());
        match (
            ZONES.iter().find(|(_, names)| names.contains(&name)),
            cursor.0,
        ) {
            (Some((hours, _)), "") => Some(Self::Offset(hours * HOUR)),
            (None, "") if is_abbreviation => Some(Self::Unknown),
            (Some((0, _)), _) => signed_offset(cursor).map(Self::Offset),
            _ => None,
        }
    }
}

fn signed_offset(mut cursor: Cursor) -> Option<i64> {
    let sign = if cursor.0.starts_with('-') { -1 } else { 1 };
    cursor.eat(&['+', '-'])?;
    let digits = cursor.take(u8::is_ascii_digit);
    let number: i64 = digits.parse().ok()?;
    let (hours, minutes) = match (digits.len(), cursor.eat(&[':'])) {
        (4, None) => (number / 100, number % 100),
        (1 | 2, None) => (number, 0),
        (1 | 2, Some(())) => (number, cursor.number(2, 2)?.into()),
        _ => return None,
    };
    // Go, Java and JavaScript add the zone's name.
    let is_name = |text: &str| {
        text.starts_with(['(', '[']) || text.bytes().all(|byte| byte.is_ascii_uppercase())
    };
    let is_valid = is_name(cursor.0.trim_start()) && hours < 24 && minutes < 60;
    is_valid.then_some(sign * (hours * HOUR + minutes * MINUTE))
}

/// Parses a zone: `Z`, `UTC`, `+02:00`, `-0530`, `GMT+2`, `CET`.
pub fn parse_offset(text: &str) -> Result<i64, String> {
    match Zone::parse(text) {
        Some(Zone::Offset(offset)) => Ok(offset),
        _ => Err("expected an offset from UTC, such as +02:00".into()),
    }
}
