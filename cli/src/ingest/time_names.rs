//! What a column's name and the size of its numbers say about time.

use super::cell;
use super::options::TimeUnit;
use crate::time::clock::parse_offset;

const TIME_WORDS: &[&str] = &[
    "time",
    "timestamp",
    "ts",
    "date",
    "datetime",
    "epoch",
    "unix",
    "unixtime",
    "uptime",
    "elapsed",
    "millis",
    "micros",
    "zeit",
    "zeitstempel",
    "uhrzeit",
    "datum",
    "tijd",
    "temps",
    "heure",
    "tiempo",
    "fecha",
    "hora",
];
const FILLER_WORDS: &[&str] = &["t", "utc", "gmt", "stamp", "in", "local", "iso"];
/// What the columns of a time in parts are called.
pub const PARTS: [&[&str]; 6] = [
    &["year", "yr", "yyyy", "yy"],
    &["month", "mo", "mon", "mm"],
    &["day", "dy", "dd"],
    &["hour", "hr", "hh"],
    &["minute", "min", "mi", "mn", "mm"],
    &["second", "sec", "ss"],
];

fn words(label: &str) -> Vec<String> {
    let mut spaced = String::new();
    for character in label.chars().map(cell::to_ascii) {
        if character.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(if character.is_alphanumeric() {
            character
        } else {
            ' '
        });
    }
    let words = spaced.split_whitespace().map(str::to_lowercase);
    words.collect()
}

fn unit_of(word: &str) -> Option<TimeUnit> {
    Some(match word {
        "s" | "sec" | "secs" | "seconds" => TimeUnit::S,
        "ms" | "msec" | "millis" | "milliseconds" => TimeUnit::Ms,
        "us" | "µs" | "μs" | "micros" | "microseconds" => TimeUnit::Us,
        "ns" | "nanoseconds" => TimeUnit::Ns,
        "min" | "minutes" => TimeUnit::Min,
        "h" | "hours" => TimeUnit::H,
        _ => return None,
    })
}

/// The unit that a name such as `time_ms` or `Time (s)` gives.
pub fn unit(label: &str) -> Option<TimeUnit> {
    words(label).iter().rev().find_map(|word| unit_of(word))
}

/// The offset that a name such as `Date Time, GMT+02:00` gives.
pub fn zone(label: &str) -> Option<i64> {
    let start = label.find("GMT").or(label.find("UTC"))?;
    parse_offset(
        label[start..]
            .trim_end_matches([')', ']'])
            .replace(' ', "")
            .as_str(),
    )
    .ok()
}

/// Whether a name means the time and nothing else, unlike `response time` or `t`.
pub fn is_time(label: &str) -> bool {
    let words = words(label);
    let is_known = |word: &String| {
        let is_offset = || zone(label).is_some() && word.parse::<u32>().is_ok();
        TIME_WORDS.contains(&&**word)
            || FILLER_WORDS.contains(&&**word)
            || unit_of(word).is_some()
            || is_offset()
    };
    let is_count = match &words[..] {
        [t, unit] => t == "t" && unit.ends_with('s'),
        [unit] => unit.ends_with("seconds"),
        _ => false,
    };
    words.iter().all(is_known) && (mentions_time(label) || is_count)
}

fn mentions_time(label: &str) -> bool {
    words(label)
        .iter()
        .any(|word| TIME_WORDS.contains(&&**word))
}

pub fn mentions_date(label: &str) -> bool {
    words(label).iter().any(|word| {
        matches!(
            &**word,
            "date" | "datetime" | "datum" | "fecha" | "yyyymmdd"
        )
    })
}

/// The unit in which a number is a time from 1973 to 2200. The ranges do not overlap.
pub fn unit_by_size(number: f64) -> Option<TimeUnit> {
    let units = [
        (1.0, TimeUnit::S),
        (1e3, TimeUnit::Ms),
        (1e6, TimeUnit::Us),
        (1e9, TimeUnit::Ns),
    ];
    let fits = |&(scale, _): &(f64, _)| (1e8..7.3e9).contains(&(number / scale));
    units.into_iter().find(fits).map(|(_, unit)| unit)
}

/// Whether a number is a Unix time from 2001 to 2065, in seconds or milliseconds.
pub fn is_recent(number: f64) -> bool {
    (1e9..3e9).contains(&number) || (1e12..3e12).contains(&number)
}

/// Whether a name mentions a time, and `number` is a Unix time in any unit that it gives.
pub fn is_unix_time(label: &str, number: f64) -> bool {
    let is_named_unit = |found| unit(label).is_none_or(|named| named == found);
    mentions_time(label) && unit_by_size(number).is_some_and(is_named_unit)
}
