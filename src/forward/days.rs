//! Lists the UTC days that have entries.

use super::query::{first_entry, next_entry};
use super::{Delivery, day_end, day_of, day_start};
use crate::Error;
use crate::log::{ChannelState, Entry, Log, Reader, Selection};
use crate::medium::Medium;

/// The entries dated on one UTC day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Day {
    /// Counted from 1970-01-01.
    pub day: i32,
    /// How many the log still holds.
    pub entries: u32,
    /// How many of those are marked as pushed, or acknowledged on every cursor.
    pub pushed: u32,
    /// The lowest sequence number.
    pub first_seq: u64,
    /// The highest. After a clock correction, other days' entries may lie between the two.
    pub last_seq: u64,
}

impl Day {
    /// Whether all of the day's entries are pushed.
    pub fn is_pushed(&self) -> bool {
        self.pushed == self.entries
    }
}

/// The first day from `from_day` on that has entries. Start a listing at `i32::MIN`.
pub fn next_day<M: Medium>(
    log: &mut Log<'_, M>,
    scratch: &mut [ChannelState],
    delivery: &Delivery,
    from_day: i32,
) -> Result<Option<Day>, Error> {
    let first = first_of_earliest_day(log, scratch, from_day)?;
    first
        .map(|first| count_day(log, scratch, delivery, &first))
        .transpose()
}

/// Out of line, so that its reader is not on the stack while the day is looked for.
#[inline(never)]
fn count_day<M: Medium>(
    log: &mut Log<'_, M>,
    scratch: &mut [ChannelState],
    delivery: &Delivery,
    first: &Entry,
) -> Result<Day, Error> {
    let mut day = Day {
        day: day_of(first.time),
        entries: 0,
        pushed: 0,
        first_seq: first.seq,
        last_seq: first.seq,
    };
    let pushed_below = delivery.pushed_below(day.day);
    let selection = Selection {
        first_seq: first.seq,
        from: day_start(day.day),
        to: day_end(day.day),
        ..Selection::ALL
    };
    let mut reader = Reader::new(scratch, selection);
    while let Some(entry) = next_entry(log, &mut reader)? {
        day.entries = day.entries.saturating_add(1);
        day.pushed = day.pushed.saturating_add((entry.seq < pushed_below).into());
        day.last_seq = entry.seq;
    }
    Ok(day)
}

/// Times may be in any order, so each find is challenged by a search for an earlier day after it.
fn first_of_earliest_day<M: Medium>(
    log: &mut Log<'_, M>,
    scratch: &mut [ChannelState],
    from_day: i32,
) -> Result<Option<Entry>, Error> {
    let mut selection = Selection {
        from: day_start(from_day),
        ..Selection::ALL
    };
    let mut earliest = None;
    while let Some(entry) = first_entry(log, scratch, selection)? {
        selection.first_seq = entry.seq.saturating_add(1);
        selection.to = day_start(day_of(entry.time));
        earliest = Some(entry);
    }
    Ok(earliest)
}
