//! Count, minimum, maximum and mean per interval.

use core::num::NonZero;

use super::{Plan, Query, Search, Subject};
use crate::Error;
use crate::log::{ChannelState, Item, Log};
use crate::medium::Medium;

/// The finite values of one interval. While `count` is 0 the other fields are NaN.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Summary {
    /// How many there are.
    pub count: u32,
    /// The least.
    pub min: f32,
    /// The greatest.
    pub max: f32,
    /// Their mean.
    pub mean: f32,
    /// What rounding has kept out of `mean` so far.
    carry: f32,
}

impl Summary {
    /// No values.
    pub const EMPTY: Self = Self {
        count: 0,
        min: f32::NAN,
        max: f32::NAN,
        mean: f32::NAN,
        carry: 0.0,
    };

    /// A running mean cannot overflow as a sum would, and the carry keeps millions of small steps.
    fn add(&mut self, value: f32) {
        if self.count == 0 {
            (self.min, self.max, self.mean) = (value, value, value);
        }
        if value < self.min {
            self.min = value;
        } else if value > self.max {
            self.max = value;
        }
        self.count = self.count.saturating_add(1);
        let half_distance = value / 2.0 - self.mean / 2.0;
        let step = half_distance / self.count as f32 * 2.0 + self.carry;
        let mean = self.mean + step;
        self.carry = step - (mean - self.mean);
        self.mean = mean;
    }
}

/// Sums up one number over the results of a query, in a single pass and for times in any order.
///
/// `summaries[i]` covers `interval_ms` from `query.selection.from + i * interval_ms`. So `from` must
/// be set, unless the interval is `u64::MAX`, which gives one summary of everything. The query's
/// channel is replaced by the subject's.
pub fn summarize<M: Medium>(
    log: &mut Log<'_, M>,
    scratch: &mut [ChannelState],
    query: &Query,
    subject: &Subject,
    interval_ms: u64,
    summaries: &mut [Summary],
) -> Result<(), Error> {
    let interval = NonZero::new(interval_ms).ok_or(Error::InvalidArgument)?;
    let mut query = *query;
    let from = query.selection.from;
    if from == i64::MIN && interval_ms != u64::MAX {
        return Err(Error::InvalidArgument);
    }
    let end = from.saturating_add_unsigned(interval_ms.saturating_mul(summaries.len() as u64));
    query.selection.to = query.selection.to.min(end);
    query.selection.channel = match subject {
        Subject::Channel(channel) => Some(*channel),
        Subject::Field(_) => None,
    };
    let plan = Plan::new(log, scratch, &query)?;
    sum_up(log, scratch, (&query, plan), subject, interval, summaries)
}

/// Out of line, so that its search is not on the stack while the plan is made.
#[inline(never)]
fn sum_up<M: Medium>(
    log: &mut Log<'_, M>,
    scratch: &mut [ChannelState],
    (query, plan): (&Query, Plan),
    subject: &Subject,
    interval: NonZero<u64>,
    summaries: &mut [Summary],
) -> Result<(), Error> {
    let (mut search, from) = (Search::planned(scratch, query, plan), query.selection.from);
    summaries.fill(Summary::EMPTY);
    while let Some(item) = search.next(log)? {
        let (Item::Entry(entry), Some(value)) = (item, search.value(log, subject)?) else {
            continue;
        };
        let index = usize::try_from(entry.time.abs_diff(from) / interval).unwrap_or(usize::MAX);
        if let Some(summary) = summaries.get_mut(index).filter(|_| value.is_finite()) {
            summary.add(value);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summary_of(values: impl Iterator<Item = f32>) -> Summary {
        let mut summary = Summary::EMPTY;
        values.for_each(|value| summary.add(value));
        summary
    }

    #[test]
    fn the_mean_of_millions_follows_a_slow_drift() {
        let summary = summary_of((0..4_000_000).map(|step| 1000.0 + step as f32 * 1e-6));
        assert!((summary.mean - 1002.0).abs() < 2e-4, "{}", summary.mean);
    }

    #[test]
    fn the_largest_values_do_not_overflow() {
        assert_eq!(summary_of([f32::MAX; 3].into_iter()).mean, f32::MAX);
        assert_eq!(summary_of([f32::MIN, f32::MAX].into_iter()).mean, 0.0);
    }
}
