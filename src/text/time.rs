//! Unix milliseconds to text and back. All times are UTC.

use super::{Text, parse_digits, split_at_any, split_sign};
use crate::forward::{Date, DateStyle, day_of, day_start};

const MINUTE_MS: u32 = 60_000;

/// A date and a time of day, with milliseconds unless they are 0.
///
/// It is `2025-12-31T23:59:59Z`, or `31/12/2025 23:59:59` in the other styles. A year outside 0 to
/// 9999 gives [`format_seconds`] instead.
pub fn format_time(time: i64, style: DateStyle) -> Text {
    let day = day_of(time);
    let date = Date::of_day(day);
    if !(0..=9999).contains(&date.year) {
        return format_seconds(time);
    }
    let iso = style == DateStyle::Iso;
    let in_day = (time - day_start(day)) as u32;
    let minutes = in_day / MINUTE_MS;
    let mut text = Text::EMPTY;
    text.push_all(&date.text(style));
    text.push(if iso { b'T' } else { b' ' });
    for part in [minutes / 60, minutes % 60] {
        text.push_number(part.into(), 2);
        text.push(b':');
    }
    push_seconds(&mut text, (in_day % MINUTE_MS).into(), 2);
    if iso {
        text.push(b'Z');
    }
    text
}

/// Unix seconds, with milliseconds unless they are 0.
pub fn format_seconds(time: i64) -> Text {
    let mut text = Text::EMPTY;
    if time < 0 {
        text.push(b'-');
    }
    push_seconds(&mut text, time.unsigned_abs(), 1);
    text
}

fn push_seconds(text: &mut Text, milliseconds: u64, width: usize) {
    text.push_number(milliseconds / 1000, width);
    if milliseconds % 1000 != 0 {
        text.push(b'.');
        text.push_number(milliseconds % 1000, 3);
    }
}

/// Reads Unix seconds, or a date in ISO form or in `style`.
///
/// `T` or a space, `hh:mm[:ss]`, and `Z` or `±hh:mm` may follow a date. Seconds may have up to
/// three decimals.
pub fn parse_time(text: &[u8], style: DateStyle) -> Option<i64> {
    let (date, clock) = split_at_any(text, b"T ");
    let Some(date) = Date::parse(date, style) else {
        let (negative, seconds) = split_sign(text);
        let milliseconds = parse_seconds(seconds)?;
        return if negative {
            0i64.checked_sub_unsigned(milliseconds)
        } else {
            milliseconds.try_into().ok()
        };
    };
    day_start(date.to_day()?).checked_add(clock.map_or(Some(0), parse_zoned_clock)?)
}

fn parse_seconds(text: &[u8]) -> Option<u64> {
    let (whole, fraction) = split_at_any(text, b".");
    let fraction = fraction.unwrap_or(b"0");
    let scale = [100, 10, 1].get(fraction.len().checked_sub(1)?)?;
    let whole = parse_digits(whole, 10)?.checked_mul(1000)?;
    whole.checked_add(parse_digits(fraction, 10)? * scale)
}

fn parse_zoned_clock(text: &[u8]) -> Option<i64> {
    match split_at_any(text, b"+-") {
        (clock, Some(zone)) if text.contains(&b'+') => {
            Some(parse_clock(clock)? - parse_clock(zone)?)
        }
        (clock, Some(zone)) => Some(parse_clock(clock)? + parse_clock(zone)?),
        ([clock @ .., b'Z'] | clock, None) => parse_clock(clock),
    }
}

fn parse_clock(text: &[u8]) -> Option<i64> {
    let (hours, rest) = split_at_any(text, b":");
    let (minutes, seconds) = split_at_any(rest?, b":");
    let hours = parse_digits(hours, 10).filter(|&hours| hours < 24)?;
    let minutes = parse_digits(minutes, 10).filter(|&minutes| minutes < 60)?;
    let in_minute = parse_seconds(seconds.unwrap_or(b"0")).filter(|&ms| ms < MINUTE_MS.into())?;
    Some(((hours * 60 + minutes) * u64::from(MINUTE_MS) + in_minute) as i64)
}
