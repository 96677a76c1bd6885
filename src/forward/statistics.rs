//! Space, backlog, wear and how long the space will last.

use super::query::first_entry;
use super::{DAY_MS, Delivery, Position};
use crate::Error;
use crate::log::{ChannelState, Log, LogStatus, Selection};
use crate::medium::Medium;

/// The present rate is that of this long before the newest entry.
const RATE_WINDOW_MS: i64 = 7 * DAY_MS;

/// How a log is doing. Bytes of backlog and rate assume entries of the log's mean size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// What the log can hold, without its bad blocks.
    pub capacity_bytes: u32,
    /// What it holds.
    pub used_bytes: u32,
    /// Entries held.
    pub entries: u32,
    /// Entries from [`Delivery::backlog_seq`] on.
    pub backlog_entries: u32,
    /// Their bytes.
    pub backlog_bytes: u32,
    /// Over the last seven days of entries; 0 until two of them differ in time.
    pub bytes_per_day: u32,
    /// Wear. The log takes its blocks in turn, so they all have about this many.
    pub erases_per_block: u32,
    /// Until the backlog fills the log, if nothing more is delivered. `None` without a rate.
    pub days_left: Option<u32>,
}

impl Statistics {
    /// Works the figures out with two seeks, and writes nothing.
    pub fn measure<M: Medium>(
        log: &mut Log<'_, M>,
        scratch: &mut [ChannelState],
        delivery: &Delivery,
    ) -> Result<Self, Error> {
        let status = log.status()?;
        let entries = Position::oldest(&status).entries_until(Position::end(&status));
        let bytes_of = |count: u32| scaled(status.used_bytes, count.into(), entries.into());
        let undelivered = Selection {
            first_seq: delivery.backlog_seq(),
            ..Selection::ALL
        };
        let backlog_entries = first_entry(log, scratch, undelivered)?
            .map_or(0, |entry| status.next_ordinal.wrapping_sub(entry.ordinal));
        let (recent, span_ms) = recent_entries(log, scratch, &status)?;
        let bytes_per_day = scaled(bytes_of(recent), DAY_MS as u64, span_ms);
        let block_size = log.geometry().block_size;
        let usable = status.blocks.saturating_sub(log.bad_blocks().len() as u32);
        let capacity_bytes = usable.saturating_mul(block_size);
        let backlog_bytes = bytes_of(backlog_entries);
        // Room is reclaimed by whole blocks, so the last one cannot be counted on.
        let room = capacity_bytes.saturating_sub(backlog_bytes.saturating_add(block_size));
        Ok(Self {
            capacity_bytes,
            used_bytes: status.used_bytes.min(capacity_bytes),
            entries,
            backlog_entries,
            backlog_bytes,
            bytes_per_day,
            erases_per_block: scaled(1, status.blocks_opened, status.blocks.into()),
            days_left: room.checked_div(bytes_per_day),
        })
    }
}

/// How many entries followed the first one in the rate's window, and in how many milliseconds.
fn recent_entries<M: Medium>(
    log: &mut Log<'_, M>,
    scratch: &mut [ChannelState],
    status: &LogStatus,
) -> Result<(u32, u64), Error> {
    let last_time = status.last_time.unwrap_or(i64::MIN);
    let window = Selection {
        from: last_time.saturating_sub(RATE_WINDOW_MS),
        to: last_time,
        ..Selection::ALL
    };
    Ok(first_entry(log, scratch, window)?.map_or((0, 0), |first| {
        let from_first = status.next_ordinal.wrapping_sub(first.ordinal);
        (from_first.saturating_sub(1), last_time.abs_diff(first.time))
    }))
}

/// `value * times / per`, or 0 if `per` is.
fn scaled(value: u32, times: u64, per: u64) -> u32 {
    let scaled = u64::from(value).saturating_mul(times).checked_div(per);
    u32::try_from(scaled.unwrap_or(0)).unwrap_or(u32::MAX)
}
