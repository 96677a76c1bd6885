//! Dates and times of day as people and programs spell them.

use chrono::{Month, NaiveDate, NaiveTime, Weekday};
use clap::ValueEnum;

use super::{DAY, HOUR, MINUTE, SECOND, scale};

/// Which comes first in a date such as 01/02/2025.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum DateOrder {
    /// Day, month, year
    Dmy,
    /// Month, day, year
    Mdy,
    /// Year, month, day, for years of two digits
    Ymd,
}

#[derive(Clone, Copy, Debug)]
enum Date {
    Known(NaiveDate),
    /// Three numbers whose meaning depends on the order.
    Open([u32; 3]),
}

/// A time of day, with its zone if it names one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clock {
    since_midnight: i64,
    offset: Option<i64>,
}

/// A date, perhaps with a time of day.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    date: Date,
    pub clock: Option<Clock>,
}

impl Moment {
    pub fn parse(text: &str) -> Option<Self> {
        let mut cursor = Cursor(text.trim());
        let date = cursor.date()?;
        let rest = cursor.0.trim_start_matches([' ', ',', 'T', 't', '_']);
        let clock = match rest {
            "" => None,
            _ => Some(Clock::parse(rest).or_else(|| Cursor(rest).compact_clock())?),
        };
        Some(Self { date, clock })
    }

    pub fn has_zone(&self) -> bool {
        self.clock.is_some_and(|clock| clock.offset.is_some())
    }

    pub fn needs_order(&self) -> bool {
        matches!(self.date, Date::Open(_))
    }

    /// The time, if there is such a date. `offset` is used where no zone is given.
    pub fn time(&self, order: Option<DateOrder>, offset: i64) -> Option<i64> {
        let date = match (self.date, order) {
            (Date::Known(date), _) => date,
            (Date::Open([day, month, year]), Some(DateOrder::Dmy))
            | (Date::Open([month, day, year]), Some(DateOrder::Mdy))
            | (Date::Open([year, month, day]), Some(DateOrder::Ymd)) => date(year, month, day)?,
            (Date::Open(_), None) => return None,
        };
        let clock = self.clock.unwrap_or_default();
        Some(midnight(date) + clock.since_midnight - clock.offset.unwrap_or(offset))
    }
}

impl Clock {
    /// A whole hour, from 0 to 24.
    pub fn at_hour(text: &str) -> Option<Self> {
        Cursor("").finish_clock(text.parse().ok()?, 0, 0)
    }

    pub fn parse(text: &str) -> Option<Self> {
        let mut cursor = Cursor(text.trim());
        let hour = cursor.number(1, 2)?;
        cursor.eat(&[':'])?;
        let minute = cursor.number(2, 2)?;
        let second = match cursor.eat(&[':']) {
            Some(()) => cursor.number(2, 2)?,
            None => 0,
        };
        cursor.finish_clock(hour, minute, second)
    }
}

/// The start of a day. Years of two digits run from 1970 to 2069.
pub fn day_start(year: u32, month: u32, day: u32) -> Option<i64> {
    date(year, month, day).map(midnight)
}

/// Parses a zone: `Z`, `UTC`, `+02:00`, `-0530`, `GMT+2`.
pub fn parse_offset(text: &str) -> Result<i64, String> {
    Cursor(text)
        .offset()
        .ok_or_else(|| "expected an offset from UTC, such as +02:00".into())
}

fn date(year: u32, month: u32, day: u32) -> Option<NaiveDate> {
    let year = match year {
        0..70 => year + 2000,
        70..100 => year + 1900,
        _ => year,
    };
    NaiveDate::from_ymd_opt(year.try_into().ok()?, month, day)
}

fn midnight(date: NaiveDate) -> i64 {
    date.and_time(NaiveTime::MIN).and_utc().timestamp_millis()
}

/// The text that is still to be read.
struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    fn take(&mut self, wanted: fn(&u8) -> bool) -> &'a str {
        let length = self.0.bytes().take_while(wanted).count();
        let (taken, rest) = self.0.split_at(length);
        self.0 = rest;
        taken
    }

    fn eat(&mut self, characters: &[char]) -> Option<()> {
        self.0 = self.0.strip_prefix(characters)?;
        Some(())
    }

    fn separator(&mut self) {
        self.take(|byte| b"-/., ".contains(byte));
    }

    fn number(&mut self, fewest_digits: usize, most_digits: usize) -> Option<u32> {
        let digits = self.take(u8::is_ascii_digit);
        let fits = (fewest_digits..=most_digits).contains(&digits.len());
        digits.parse().ok().filter(|_| fits)
    }

    fn month_name(&mut self) -> Option<u32> {
        let mut ahead = Cursor(self.0);
        let month = match ahead.take(u8::is_ascii_alphabetic) {
            "Sept" => Month::September,
            name => name.parse().ok()?,
        };
        ahead.separator();
        *self = ahead;
        Some(month.number_from_month())
    }

    fn date(&mut self) -> Option<Date> {
        let mut ahead = Cursor(self.0);
        if ahead
            .take(u8::is_ascii_alphabetic)
            .parse::<Weekday>()
            .is_ok()
        {
            ahead.separator();
            *self = ahead;
        }
        if let Some(month) = self.month_name() {
            let day = self.number(1, 2)?;
            self.separator();
            return date(self.number(2, 4)?, month, day).map(Date::Known);
        }
        let digits = self.take(u8::is_ascii_digit);
        let first: u32 = digits.parse().ok()?;
        if digits.len() == 8 && self.0.starts_with(['T', '_', ' ']) {
            return date(first / 10_000, first / 100 % 100, first % 100).map(Date::Known);
        }
        let spaced = self.0.starts_with(' ');
        self.eat(&['-', '/', '.', ' '])?;
        self.take(|&byte| byte == b' ');
        let named = self.month_name();
        let second = match named {
            Some(month) => month,
            None if spaced => return None,
            None => {
                let number = self.number(1, 2)?;
                self.eat(&['-', '/', '.'])?;
                self.take(|&byte| byte == b' ');
                number
            }
        };
        match (digits.len(), named) {
            (4, _) => date(first, second, self.number(1, 2)?).map(Date::Known),
            (1 | 2, Some(_)) => date(self.number(2, 4)?, second, first).map(Date::Known),
            (1 | 2, None) => Some(Date::Open([first, second, self.number(2, 4)?])),
            _ => None,
        }
    }

    /// ISO 8601's basic form, or the hour alone.
    fn compact_clock(&mut self) -> Option<Clock> {
        let digits = self.take(u8::is_ascii_digit);
        let number: u32 = digits.parse().ok()?;
        let padded = match digits.len() {
            2 => number * 10_000,
            4 => number * 100,
            6 => number,
            _ => return None,
        };
        self.finish_clock(padded / 10_000, padded / 100 % 100, padded % 100)
    }

    fn finish_clock(&mut self, hour: u32, minute: u32, second: u32) -> Option<Clock> {
        let fraction = match self.eat(&['.', ',']) {
            Some(()) => {
                let digits = self.take(u8::is_ascii_digit);
                let digits = digits.get(..9).unwrap_or(digits);
                scale(digits, SECOND, 10_i64.pow(digits.len() as u32))?
            }
            None => 0,
        };
        self.0 = self.0.trim_start();
        let hour = self.half_day(hour)?;
        let whole =
            i64::from(hour) * HOUR + i64::from(minute) * MINUTE + i64::from(second) * SECOND;
        let offset = match self.0.trim_start() {
            "" => None,
            zone => Some(Cursor(zone).offset()?),
        };
        (minute < 60 && second <= 60 && whole <= DAY).then_some(Clock {
            since_midnight: whole + fraction,
            offset,
        })
    }

    fn half_day(&mut self, hour: u32) -> Option<u32> {
        for (mark, start) in [("am", 0), ("pm", 12), ("a.m.", 0), ("p.m.", 12)] {
            if let Some((head, rest)) = self.0.split_at_checked(mark.len()) {
                if head.eq_ignore_ascii_case(mark) {
                    self.0 = rest;
                    return (1..=12).contains(&hour).then_some(start + hour % 12);
                }
            }
        }
        Some(hour)
    }

    fn offset(&mut self) -> Option<i64> {
        let name = self.take(u8::is_ascii_alphabetic);
        if !matches!(name, "" | "Z" | "z" | "UTC" | "GMT") {
            return None;
        }
        if self.0.is_empty() {
            return (!name.is_empty()).then_some(0);
        }
        let sign = if self.0.starts_with('-') { -1 } else { 1 };
        self.eat(&['+', '-'])?;
        let digits = self.take(u8::is_ascii_digit);
        let number: i64 = digits.parse().ok()?;
        let (hours, minutes) = match (digits.len(), self.eat(&[':'])) {
            (4, None) => (number / 100, number % 100),
            (1 | 2, None) => (number, 0),
            (1 | 2, Some(())) => (number, self.number(2, 2)?.into()),
            _ => return None,
        };
        let whole = matches!(self.0, "" | " UTC");
        (whole && hours < 24 && minutes < 60).then_some(sign * (hours * HOUR + minutes * MINUTE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn time(text: &str) -> Option<i64> {
        Moment::parse(text)?.time(Some(DateOrder::Dmy), 0)
    }

    #[test]
    fn spellings_of_one_moment_agree() {
        for text in [
            "2025-04-07T13:40:00Z",
            "2025-04-07 13:40",
            "2025-04-07T15:40:00.000+02:00",
            "2025-04-07 08:10:00 -0530",
            "2025-04-07 13:39:59,9999 UTC",
            "20250407T134000Z",
            "2025/4/7 13:40:00",
            "07.04.2025 13:40",
            "7. 4. 2025 13:40",
            "7/4/25 1:40 PM",
            "07-Apr-2025 13:40",
            "April 7, 2025, 1:40:00\u{202f}pm",
            "Mon, 07 Apr 2025 13:40:00 GMT",
        ] {
            assert_eq!(time(text), Some(1_744_033_200_000), "{text}");
        }
    }

    #[test]
    fn nonsense_is_no_time() {
        for text in [
            "2025-02-30",
            "2025-04-07 25:00",
            "2025-04-07 13:00 PM",
            "2025-04-07 13:00 CET",
            "19.5",
            "1 2 2025",
            "20250407",
            "é",
        ] {
            assert_eq!(time(text), None, "{text}");
        }
    }
}
