//! UTC days and their dates, in the proleptic Gregorian calendar.

/// Milliseconds in a day.
pub const DAY_MS: i64 = 86_400_000;

const DAYS_IN_400_YEARS: i64 = 146_097;

/// Days from 0000-03-01 to 1970-01-01. With years that start in March, a leap day comes last.
const EPOCH: i64 = 719_468;

/// The UTC day of a time, counted from 1970-01-01. The first and last day take all times beyond.
pub fn day_of(time: i64) -> i32 {
    time.div_euclid(DAY_MS)
        .clamp(i32::MIN.into(), i32::MAX.into()) as i32
}

/// The first millisecond of a day.
pub fn day_start(day: i32) -> i64 {
    match day {
        i32::MIN => i64::MIN,
        _ => i64::from(day) * DAY_MS,
    }
}

/// The first millisecond after a day.
pub fn day_end(day: i32) -> i64 {
    day.checked_add(1).map_or(i64::MAX, day_start)
}

/// How dates are written for people.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(u8)]
pub enum DateStyle {
    /// 2025-12-31
    #[default]
    Iso = 0,
    /// 31/12/2025
    DayFirst = 1,
    /// 12/31/2025
    MonthFirst = 2,
}

impl DateStyle {
    /// The style with this number.
    pub const fn from_number(number: u8) -> Option<Self> {
        match number {
            0 => Some(Self::Iso),
            1 => Some(Self::DayFirst),
            2 => Some(Self::MonthFirst),
            _ => None,
        }
    }

    const fn pattern(self) -> [u8; 10] {
        match self {
            Self::Iso => *b"YYYY-MM-DD",
            Self::DayFirst => *b"DD/MM/YYYY",
            Self::MonthFirst => *b"MM/DD/YYYY",
        }
    }
}

/// A calendar date.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Date {
    /// The year.
    pub year: i32,
    /// 1 to 12.
    pub month: u8,
    /// 1 to 31.
    pub day: u8,
}

impl Date {
    /// The date of a day counted from 1970-01-01.
    pub fn of_day(day: i32) -> Self {
        let days = i64::from(day) + EPOCH;
        let cycle = days.div_euclid(DAYS_IN_400_YEARS) as i32;
        let in_cycle = days.rem_euclid(DAYS_IN_400_YEARS) as u32;
        let mut year = in_cycle / 365;
        if days_before_year(year) > in_cycle {
            year -= 1;
        }
        let in_year = in_cycle - days_before_year(year);
        let month = (5 * in_year + 2) / 153;
        Self {
            year: cycle * 400 + year as i32 + i32::from(month >= 10),
            month: ((month + 2) % 12 + 1) as u8,
            day: (in_year - days_before_month(month) + 1) as u8,
        }
    }

    /// The day counted from 1970-01-01, or `None` if there is no such date.
    pub fn to_day(self) -> Option<i32> {
        let month = (u32::from(self.month) + 9) % 12;
        let year = self.year.checked_sub(i32::from(month >= 10))?;
        let in_cycle = days_before_year(year.rem_euclid(400) as u32)
            + days_before_month(month)
            + u32::from(self.day);
        let days = i64::from(year.div_euclid(400)) * DAYS_IN_400_YEARS + i64::from(in_cycle);
        let day = i32::try_from(days - 1 - EPOCH).ok()?;
        (Self::of_day(day) == self).then_some(day)
    }

    /// The date in ASCII. A year outside 0 to 9999 is shown as `????`.
    pub fn text(self, style: DateStyle) -> [u8; 10] {
        let mut text = style.pattern();
        let (mut year, mut month, mut day) = (self.year as u32, self.month.into(), self.day.into());
        let year_fits = year <= 9999;
        for letter in text.iter_mut().rev() {
            let number = match *letter {
                b'Y' if !year_fits => {
                    *letter = b'?';
                    continue;
                }
                b'Y' => &mut year,
                b'M' => &mut month,
                b'D' => &mut day,
                _ => continue,
            };
            *letter = b'0' + (*number % 10) as u8;
            *number /= 10;
        }
        text
    }

    /// Reads a date that exists, written in ISO form or in `style`.
    pub fn parse(text: &[u8], style: DateStyle) -> Option<Self> {
        let text = text.try_into().ok()?;
        Self::parse_as(text, DateStyle::Iso).or_else(|| Self::parse_as(text, style))
    }

    fn parse_as(text: &[u8; 10], style: DateStyle) -> Option<Self> {
        let (mut year, mut month, mut day) = (0, 0, 0);
        for (&byte, letter) in text.iter().zip(style.pattern()) {
            let number = match letter {
                b'Y' => &mut year,
                b'M' => &mut month,
                b'D' => &mut day,
                _ if byte == letter => continue,
                _ => return None,
            };
            *number = *number * 10 + i32::from(byte.is_ascii_digit().then_some(byte & 0xF)?);
        }
        let date = Self {
            year,
            month: month as u8,
            day: day as u8,
        };
        date.to_day().map(|_| date)
    }
}

/// Within a cycle of 400 years.
fn days_before_year(year: u32) -> u32 {
    365 * year + year / 4 - year / 100 + year / 400
}

/// March is month 0; from there every five months have 153 days.
fn days_before_month(month: u32) -> u32 {
    (153 * month + 2) / 5
}

#[cfg(test)]
mod tests {
    use super::*;

    const fn date(year: i32, month: u8, day: u8) -> Date {
        Date { year, month, day }
    }

    fn tomorrow(Date { year, month, day }: Date) -> Date {
        let leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let length = match month {
            2 => 28 + u8::from(leap),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        match (day < length, month < 12) {
            (true, _) => date(year, month, day + 1),
            (false, true) => date(year, month + 1, 1),
            (false, false) => date(year + 1, 1, 1),
        }
    }

    #[test]
    fn each_day_follows_the_one_before() {
        assert_eq!(Date::of_day(0), date(1970, 1, 1));
        for day in (-800_000..200_000).chain([i32::MIN, i32::MAX - 1]) {
            assert_eq!(Date::of_day(day + 1), tomorrow(Date::of_day(day)));
            assert_eq!(Date::of_day(day).to_day(), Some(day));
        }
    }

    #[test]
    fn every_time_lies_within_its_day() {
        for time in [i64::MIN, -DAY_MS, -1, 0, DAY_MS - 1, DAY_MS, i64::MAX - 1] {
            let day = day_of(time);
            assert!((day_start(day)..day_end(day)).contains(&time));
        }
        assert_eq!((day_of(-1), day_of(DAY_MS)), (-1, 1));
    }

    #[test]
    fn styles_print_and_parse() {
        let leap_day = date(2024, 2, 29);
        for (style, text) in [
            (DateStyle::Iso, b"2024-02-29"),
            (DateStyle::DayFirst, b"29/02/2024"),
            (DateStyle::MonthFirst, b"02/29/2024"),
        ] {
            assert_eq!(&leap_day.text(style), text);
            assert_eq!(Date::parse(text, style), Some(leap_day));
            assert_eq!(Date::parse(b"2024-02-29", style), Some(leap_day));
        }
        assert_eq!(&date(-1, 1, 2).text(DateStyle::Iso), b"????-01-02");
    }

    #[test]
    fn dates_that_do_not_exist_are_refused() {
        for text in [
            "2023-02-29",
            "2024-13-01",
            "2024-01-00",
            "2024-1-1",
            "2024-0x-01",
        ] {
            assert_eq!(Date::parse(text.as_bytes(), DateStyle::Iso), None);
        }
        assert_eq!(Date::parse(b"29/02/2024", DateStyle::MonthFirst), None);
        assert_eq!(date(i32::MIN, 1, 1).to_day(), None);
        assert_eq!(date(i32::MAX, 255, 255).to_day(), None);
    }
}
