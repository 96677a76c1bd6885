//! Round times for an axis.

use chrono::{DateTime, Datelike};

use crate::time::spelling::day_start;
use crate::time::{DAY, HOUR, MINUTE, SECOND, iso};

const MOST_TICKS: i64 = 8;
const STEPS: [(i64, &[i64]); 5] = [
    (1, &[1, 2, 5, 10, 20, 50, 100, 200, 500]),
    (SECOND, &[1, 2, 5, 10, 15, 30]),
    (MINUTE, &[1, 2, 5, 10, 15, 30]),
    (HOUR, &[1, 2, 3, 6, 12]),
    (DAY, &[1, 2, 4, 7, 14]),
];
const MONTH_STEPS: [i64; 9] = [1, 2, 3, 6, 12, 24, 60, 120, 600];

/// Gives a single moment some room.
pub fn widen((start, end): (i64, i64)) -> (i64, i64) {
    match start == end {
        true => (start.saturating_sub(SECOND), end.saturating_add(SECOND)),
        false => (start, end),
    }
}

/// The times to mark, with their labels.
pub fn between(start: i64, end: i64) -> Vec<(i64, String)> {
    let least = end.saturating_sub(start) / MOST_TICKS;
    let mut steps = STEPS
        .iter()
        .flat_map(|&(unit, counts)| counts.iter().map(move |count| unit * count));
    let Some(step) = steps.find(|&step| step > least) else {
        return months(start, end, least)
            .unwrap_or_else(|| Vec::from([start, end].map(|time| (time, iso(time).to_string()))));
    };
    let pattern = match step {
        ..SECOND => "%H:%M:%S%.3f",
        SECOND..MINUTE => "%H:%M:%S",
        MINUTE..HOUR => "%H:%M",
        HOUR..DAY => "%b %-d %H:%M",
        _ => "%b %-d",
    };
    let first = start.saturating_add((step - start.rem_euclid(step)) % step);
    (first..=end)
        .step_by(step as usize)
        .filter_map(|time| label(time, pattern))
        .collect()
}

fn months(start: i64, end: i64, least: i64) -> Option<Vec<(i64, String)>> {
    let step = *MONTH_STEPS
        .iter()
        .find(|&&months| months * 30 * DAY > least)?;
    let first_year = i64::from(DateTime::from_timestamp_millis(start)?.year());
    let firsts = (first_year * 12 / step * step..).step_by(step as usize);
    let times = firsts.map_while(|month| {
        day_start(
            u32::try_from(month / 12).ok().filter(|&year| year >= 100)?,
            (month % 12) as u32 + 1,
            1,
        )
    });
    let pattern = if step < 12 { "%b %Y" } else { "%Y" };
    times
        .skip_while(|&time| time < start)
        .take_while(|&time| time <= end)
        .map(|time| label(time, pattern))
        .collect()
}

fn label(time: i64, pattern: &str) -> Option<(i64, String)> {
    Some((
        time,
        DateTime::from_timestamp_millis(time)?
            .format(pattern)
            .to_string(),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_span_gets_a_readable_number_of_ticks() {
        let start = 1_744_015_216_123;
        for length in (3..62).map(|power| 1_i64 << power) {
            let ticks = between(start, start + length);
            assert!((1..=9).contains(&ticks.len()), "{length}: {ticks:?}");
        }
        assert_eq!(between(0, 3 * DAY)[1], (12 * HOUR, "Jan 1 12:00".into()));
    }
}
