//! The times of successive entries.

use super::bits::{Bits, fold, unfold};
use super::residual::{BIT, Level, Repeats};

const SECOND: i32 = 1000;
/// Longer intervals are escaped, so that a folded residual never overflows.
const MAX_INTERVAL: i64 = 1 << 29;
const LEVEL_AT_START: i16 = 10 * BIT as i16;

/// What is known of the times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Clock {
    time: i64,
    /// The last three intervals, newest first. Their median shrugs off jitter and single pauses.
    intervals: [i32; 3],
    level: Level,
    repeats: Repeats,
    /// An interval other than zero has been seen.
    running: bool,
}

impl Clock {
    pub(super) const fn new(time: i64) -> Self {
        Self {
            time,
            intervals: [0; 3],
            level: Level(LEVEL_AT_START),
            repeats: Repeats::QUIET,
            running: false,
        }
    }

    fn expected(&self) -> i32 {
        let [a, b, c] = self.intervals;
        a.min(b).max(a.max(b).min(c))
    }

    /// Whether the group's header has to wake the quiet series for this time.
    pub(super) fn must_wake(&self, time: i64) -> bool {
        self.repeats.is_quiet() && time.wrapping_sub(self.time) != self.expected().into()
    }

    pub(super) fn code(&mut self, bits: &mut Bits, awake: bool, time: i64) -> i64 {
        let expected = self.expected();
        let mut interval = time.wrapping_sub(self.time);
        interval = if self.repeats.code(bits, awake, interval == expected.into()) {
            expected.into()
        } else {
            self.code_surprise(bits, interval, expected)
        };
        self.time = self.time.wrapping_add(interval);
        let short = shorten(interval).unwrap_or(expected);
        if self.running {
            self.repeats.learn(interval == expected.into());
            self.intervals = [short, self.intervals[0], self.intervals[1]];
        } else {
            self.intervals = [short; 3];
            self.running = short != 0;
        }
        self.time
    }

    fn code_surprise(&mut self, bits: &mut Bits, interval: i64, expected: i32) -> i64 {
        let in_seconds = self.intervals.iter().all(|past| past % SECOND == 0);
        let (unit, fineness) = if in_seconds {
            (SECOND, -10 * BIT)
        } else {
            (1, 0)
        };
        let skipped = u32::from(self.repeats.is_flagged());
        let folded = shorten(interval)
            .filter(|short| short % unit == 0)
            .map(|short| fold((short - expected) / unit).wrapping_sub(skipped));
        let Some(folded) = self.level.code(bits, fineness, folded) else {
            self.level = Level(BIT as i16);
            let low = unfold(bits.small(fold(interval as i32), 12));
            let high = (interval.wrapping_sub(low.into()) >> 32) as i32;
            let high = unfold(bits.small(fold(high), 0));
            return (i64::from(high) << 32).wrapping_add(low.into());
        };
        if self.running {
            self.level.learn(fineness, folded, false);
        }
        let residual = unfold(folded.wrapping_add(skipped));
        residual.wrapping_mul(unit).wrapping_add(expected).into()
    }
}

fn shorten(interval: i64) -> Option<i32> {
    (-MAX_INTERVAL..MAX_INTERVAL)
        .contains(&interval)
        .then_some(interval as i32)
}
