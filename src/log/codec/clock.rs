//! The times of successive entries.

use super::bits::{Bits, fold, unfold};
use super::residual::{Repeats, code_residual, next_level};

const SECOND: i32 = 1000;
const JUMP_WIDTH: u32 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Unit {
    /// No interval other than zero has been seen.
    Unknown,
    Millisecond,
    Second,
}

/// What is known of the times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Clock {
    time: i64,
    /// The last three intervals, newest first. Their median shrugs off jitter and single pauses.
    intervals: [i32; 3],
    /// The logarithm of a usual residual.
    level: i16,
    repeats: Repeats,
    /// The step of the residual.
    unit: Unit,
}

impl Clock {
    pub(super) const ZERO: Self = Self {
        time: 0,
        intervals: [0; 3],
        level: 0,
        repeats: Repeats::NEVER,
        unit: Unit::Unknown,
    };

    /// Makes [`Self::ZERO`] the clock of a run that starts after `time`.
    pub(super) fn start(&mut self, time: i64) {
        (self.time, self.repeats) = (time, Repeats::QUIET);
    }

    pub(super) fn time(&self) -> i64 {
        self.time
    }

    /// The expected interval.
    #[inline(never)]
    fn expected(&self) -> i32 {
        let [a, b, c] = self.intervals;
        a.min(b).max(a.max(b).min(c))
    }

    /// Whether the group's header has to wake the quiet series for this time.
    pub(super) fn must_wake(&self, time: i64) -> bool {
        self.repeats.is_quiet() && time.wrapping_sub(self.time) != self.expected().into()
    }

    pub(super) fn code(&mut self, bits: &mut Bits, awake: bool, time: &i64) {
        let starts = self.unit == Unit::Unknown;
        let expected = self.expected();
        let mut error = time.wrapping_sub(self.time).wrapping_sub(expected.into());
        error = if self.repeats.code(bits, awake, error == 0) {
            0
        } else {
            self.code_error(bits, error)
        };
        self.repeats.learn(starts || error == 0);
        let interval = error.wrapping_add(expected.into());
        self.time = self.time.wrapping_add(interval);
        let [newest, older, oldest] = &mut self.intervals;
        if starts {
            (*newest, *older) = (interval as i32, interval as i32);
        }
        (*newest, *older, *oldest) = (interval as i32, *newest, *older);
    }

    fn code_error(&mut self, bits: &mut Bits, error: i64) -> i64 {
        let low = error as i32;
        let high = (error.wrapping_sub(low.into()) >> 32) as i32;
        if self.unit != Unit::Unknown {
            let unit = if self.unit == Unit::Second { SECOND } else { 1 };
            // After a cleared repeat flag the error cannot be zero.
            let skipped = u32::from(self.repeats.is_flagged());
            let fits = high == 0 && low % unit == 0 && fold(low) >> 31 == 0;
            let folded = fits.then_some(fold(low / unit).wrapping_sub(skipped));
            if let Some(folded) = code_residual(bits, self.level.into(), folded) {
                self.level = next_level(self.level.into(), folded) as i16;
                return unfold(folded.wrapping_add(skipped))
                    .wrapping_mul(unit)
                    .into();
            }
        }
        let low = unfold(bits.small(fold(low), JUMP_WIDTH));
        let high = unfold(bits.small(fold(high), 0));
        self.unit = if low % SECOND == 0 {
            Unit::Second
        } else {
            Unit::Millisecond
        };
        (i64::from(high) << 32).wrapping_add(low.into())
    }
}
