//! Times in arguments and in output. All are Unix milliseconds.

pub mod clock;
mod cursor;
pub mod spelling;

use std::fmt::{self, Display, Formatter};

use chrono::{DateTime, Datelike, Timelike};
use clap::ValueEnum;

pub const SECOND: i64 = 1000;
pub const MINUTE: i64 = 60 * SECOND;
pub const HOUR: i64 = 60 * MINUTE;
pub const DAY: i64 = 24 * HOUR;

/// Parses a TIME argument: ISO 8601, in UTC unless it has a zone, or Unix seconds.
pub fn parse(text: &str) -> Result<i64, String> {
    scale(text, SECOND, 1)
        .or_else(|| spelling::Moment::parse(text)?.time(None, None))
        .ok_or_else(|| "expected ISO 8601 (2025-03-01, 2025-03-01T12:00Z) or Unix seconds".into())
}

/// Parses a length of time such as `90s`, `10m`, `1h` or `7d`.
pub fn parse_interval(text: &str) -> Result<i64, String> {
    let units = [
        ("ms", 1),
        ("s", SECOND),
        ("m", MINUTE),
        ("h", HOUR),
        ("d", DAY),
    ];
    units
        .iter()
        .find_map(|&(suffix, unit)| scale(text.strip_suffix(suffix)?, unit, 1))
        .filter(|&interval| interval > 0)
        .ok_or_else(|| "expected a positive number with ms, s, m, h or d, such as 10m".into())
}

/// A decimal number times `numerator / denominator`, rounded. Whole numbers stay exact.
pub fn scale(text: &str, numerator: i64, denominator: i64) -> Option<i64> {
    if let Ok(whole) = text.parse::<i64>() {
        let scaled = i128::from(whole) * i128::from(numerator) + i128::from(denominator / 2);
        return scaled.div_euclid(denominator.into()).try_into().ok();
    }
    let scaled = text.parse::<f64>().ok()? * numerator as f64 / denominator as f64;
    (scaled.abs() < 9e15).then(|| scaled.round() as i64)
}

/// How a time is printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum TimeStyle {
    /// ISO 8601 in UTC
    #[default]
    Iso,
    /// Unix seconds, with a fraction where there is one
    Unix,
    /// Unix milliseconds
    UnixMs,
}

impl TimeStyle {
    pub fn show(self, time: i64) -> ShownTime {
        ShownTime { style: self, time }
    }

    pub fn column(self) -> &'static str {
        match self {
            Self::Iso | Self::Unix => "time",
            Self::UnixMs => "time_ms",
        }
    }
}

pub fn iso(time: i64) -> ShownTime {
    TimeStyle::Iso.show(time)
}

pub struct ShownTime {
    style: TimeStyle,
    time: i64,
}

impl Display for ShownTime {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let fraction = |formatter: &mut Formatter<'_>, milliseconds: i64| match milliseconds {
            0 => Ok(()),
            _ => write!(formatter, ".{milliseconds:03}"),
        };
        let date = DateTime::from_timestamp_millis(self.time)
            .filter(|date| (0..=9999).contains(&date.year()));
        match (self.style, date) {
            (TimeStyle::UnixMs, _) => write!(formatter, "{}", self.time),
            (TimeStyle::Iso, Some(date)) => {
                let (day, clock) = (date.date_naive(), date.time());
                let (hour, minute, second) = (clock.hour(), clock.minute(), clock.second());
                write!(formatter, "{day}T{hour:02}:{minute:02}:{second:02}")?;
                fraction(formatter, self.time.rem_euclid(SECOND))?;
                formatter.write_str("Z")
            }
            // A broken clock can give a time that has no date.
            _ => {
                let sign = if self.time < 0 { "-" } else { "" };
                write!(formatter, "{sign}{}", (self.time / SECOND).abs())?;
                fraction(formatter, (self.time % SECOND).abs())
            }
        }
    }
}

/// A length of time, in the unit that suits it.
pub struct Span(pub f64);

impl Display for Span {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let units = [
            (DAY, "days"),
            (HOUR, "hours"),
            (MINUTE, "minutes"),
            (SECOND, "seconds"),
        ];
        match units.iter().find(|&&(unit, _)| self.0 >= 2.0 * unit as f64) {
            Some(&(unit, name)) => write!(formatter, "{:.1} {name}", self.0 / unit as f64),
            None => write!(formatter, "{:.1} ms", self.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn printed_times_parse_back() {
        for time in [0, -1, -1500, 10, 1_744_015_216_123, 400_000 * DAY * 10] {
            for style in [TimeStyle::Iso, TimeStyle::Unix] {
                assert_eq!(parse(&style.show(time).to_string()), Ok(time));
            }
        }
        assert_eq!(iso(i64::MIN).to_string(), "-9223372036854775.808");
    }

    #[test]
    fn an_argument_never_guesses_day_and_month() {
        assert!(parse("01/02/2025").is_err());
        assert!(parse("nan").is_err());
        assert_eq!(parse("1970-01-02"), Ok(DAY));
    }
}
