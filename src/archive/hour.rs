//! The hours that files stand for.

use core::ops::Range;

use super::ArchiveError;

/// The Unix milliseconds that an archive can hold: those of a MessagePack timestamp32.
pub const TIMES: Range<i64> = 0..(1 << 32) * 1000;

pub(super) const HOUR_MS: i64 = 3_600_000;

/// Counted from 1970.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Hour(pub(super) u32);

impl Hour {
    pub(super) const FIRST: Self = Self(0);
    pub(super) const LAST: Self = Self(u32::MAX / 3600);

    pub(super) fn of(time: i64) -> Result<Self, ArchiveError> {
        match TIMES.contains(&time) {
            true => Ok(Self::nearest(time)),
            false => Err(ArchiveError::TimeRange),
        }
    }

    pub(super) fn nearest(time: i64) -> Self {
        Self((nearest_time(time) as u64 / HOUR_MS as u64) as u32)
    }

    pub(super) const fn on(day: u32, of_day: u32) -> Self {
        Self(day * 24 + of_day)
    }

    pub(super) const fn day(self) -> u32 {
        self.0 / 24
    }

    pub(super) const fn next(self) -> Self {
        Self(self.0 + 1)
    }

    /// Its start in Unix seconds.
    pub(super) const fn seconds(self) -> u32 {
        self.0.wrapping_mul(3600)
    }

    pub(super) const fn start(self) -> i64 {
        self.0 as i64 * HOUR_MS
    }
}

pub(super) fn nearest_time(time: i64) -> i64 {
    time.clamp(TIMES.start, TIMES.end - 1)
}
