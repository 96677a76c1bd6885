//! Dates as people and programs spell them.

use chrono::{Month, NaiveDate, NaiveTime, Weekday};
use clap::ValueEnum;

use super::clock::{Clock, Zone};
use super::cursor::Cursor;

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

/// A date, perhaps with a time of day.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    date: Date,
    pub clock: Option<Clock>,
}

impl Moment {
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let text = text
            .strip_prefix('[')
            .and_then(|text| text.strip_suffix(']'))
            .unwrap_or(text);
        Self::date_first(text)
            .or_else(|| Self::clock_first(text))
            .or_else(|| Self::year_last(text))
    }

    fn date_first(text: &str) -> Option<Self> {
        let mut cursor = Cursor(text);
        let date = cursor.date()?;
        let is_spaced = cursor.0.starts_with(' ');
        let rest = cursor
            .0
            .trim_start_matches([' ', ',', 'T', 't', '_', ':', '-', '@']);
        // A bare number after a blank may be the next cell of a row that was split wrongly.
        let is_bare = is_spaced
            && rest.len() < 6
            && rest
                .bytes()
                .all(|byte| !byte.is_ascii_alphabetic() && byte != b':');
        let clock = match rest.strip_prefix("at ").unwrap_or(rest) {
            "" => None,
            _ if is_bare => return None,
            rest => Some(Clock::parse_beside_date(rest)?),
        };
        Some(Self { date, clock })
    }

    /// `13:40:00 07/04/2025`
    fn clock_first(text: &str) -> Option<Self> {
        let (clock, date) = text.rsplit_once(' ')?;
        let clock = Some(Clock::parse(clock.trim_end_matches([',', '-', ' ']))?);
        let date = Self::date_first(date).filter(|moment| moment.clock.is_none())?;
        Some(Self { clock, ..date })
    }

    /// `Mon Apr  7 13:40:00 2025`, as `ctime` and `date` print it.
    fn year_last(text: &str) -> Option<Self> {
        let (rest, year) = text.rsplit_once(' ')?;
        let mut cursor = Cursor(rest);
        cursor.skip_weekday();
        let (month, day) = (cursor.month_name()?, cursor.number(1, 2)?);
        let date = Date::Known(date(year.parse().ok()?, month, day)?);
        Some(Self {
            date,
            clock: Some(Clock::parse(cursor.0)?),
        })
    }

    pub fn zone(&self) -> Zone {
        self.clock.unwrap_or_default().zone
    }

    pub fn needs_order(&self) -> bool {
        matches!(self.date, Date::Open(_))
    }

    /// The start of the day, if there is such a date.
    pub fn day_start(&self, order: Option<DateOrder>) -> Option<i64> {
        match (self.date, order) {
            (Date::Known(date), _) => Some(midnight(date)),
            (Date::Open([day, month, year]), Some(DateOrder::Dmy))
            | (Date::Open([month, day, year]), Some(DateOrder::Mdy))
            | (Date::Open([year, month, day]), Some(DateOrder::Ymd)) => day_start(year, month, day),
            (Date::Open(_), None) => None,
        }
    }

    /// `offset` is used where the zone gives none.
    pub fn time(&self, order: Option<DateOrder>, offset: Option<i64>) -> Option<i64> {
        Some(self.day_start(order)? + self.clock.unwrap_or_default().in_utc(offset)?)
    }
}

/// The start of a day. Years of two digits run from 1970 to 2069.
pub fn day_start(year: u32, month: u32, day: u32) -> Option<i64> {
    date(year, month, day).map(midnight)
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

impl Cursor<'_> {
    fn separator(&mut self) {
        self.take(|byte| b"-/., ".contains(byte));
    }

    fn skip_weekday(&mut self) {
        let mut ahead = *self;
        if ahead
            .take(u8::is_ascii_alphabetic)
            .parse::<Weekday>()
            .is_ok()
        {
            ahead.separator();
            *self = ahead;
        }
    }

    fn skip_ordinal_suffix(&mut self) {
        let _ = ["st", "nd", "rd", "th"]
            .iter()
            .any(|suffix| self.eat_word(suffix));
    }

    fn month_name(&mut self) -> Option<u32> {
        let mut ahead = *self;
        let month = match ahead.take(u8::is_ascii_alphabetic) {
            "Sept" => Month::September,
            name => name.parse().ok()?,
        };
        ahead.separator();
        *self = ahead;
        Some(month.number_from_month())
    }

    fn date(&mut self) -> Option<Date> {
        let known = |year, month, day| date(year, month, day).map(Date::Known);
        self.skip_weekday();
        if let Some(month) = self.month_name() {
            let day = self.number(1, 2)?;
            self.skip_ordinal_suffix();
            self.separator();
            let year = self
                .number(2, 4)
                .filter(|&year| year > 99 || !self.0.starts_with(':'))?;
            return known(year, month, day);
        }
        let digits = self.take(u8::is_ascii_digit);
        let first: u32 = digits.parse().ok()?;
        if digits.len() == 8 {
            return known(first / 10_000, first / 100 % 100, first % 100);
        }
        self.skip_ordinal_suffix();
        let mark = self.0.chars().next()?;
        self.eat(&['-', '/', '.', ' ', '_', '年']);
        self.skip_blanks();
        let named = self.month_name();
        let second = match named {
            Some(month) => month,
            None if mark == ' ' => return None,
            None if mark == '-' && digits.len() == 4 && self.0.len() == 2 => {
                return known(first, self.number(2, 2)?, 1);
            }
            None => {
                let number = self.number(1, 2)?;
                self.eat(&[mark, '月'])?;
                self.skip_blanks();
                number
            }
        };
        let date = match (digits.len(), named) {
            (4, _) => known(first, second, self.number(1, 2)?),
            (1 | 2, Some(_)) => known(self.number(2, 4)?, second, first),
            (1 | 2, None) => Some(Date::Open([first, second, self.number(2, 4)?])),
            _ => None,
        };
        self.eat(&['日']);
        date
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn time(text: &str) -> Option<i64> {
        Moment::parse(text)?.time(Some(DateOrder::Dmy), None)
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
            "Mon Apr  7 13:40:00 2025",
            "Mon Apr  7 15:40:00 CEST 2025",
            "Mon Apr 07 2025 15:40:00 GMT+0200 (Central European Summer Time)",
            "2025-04-07T15:40:00+02:00[Europe/Paris]",
            "2025-04-07 09:40:00 -0400 EDT",
            "[07/Apr/2025:13:40:00 +0000]",
            "April 7th, 2025 at 01:40PM",
            "07APR2025:13:40:00",
            "7.4.2025 13.40.00",
            "2025-04-07_13-40-00",
            "2025/4/7 13:40:0",
            "2025-04-07 13:40:00:000",
            "13:40:00 07/04/2025",
            "2025年4月7日 13:40",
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
            "2025-04-07 13:00 IST",
            "19.5",
            "1 2 2025",
            "2025-04-07 19.25",
            "2025-04-07 13:40.5",
            "Apr 7 13:40:00",
            "é",
        ] {
            assert_eq!(time(text), None, "{text}");
        }
    }
}
