//! Draining a log into a table.
//!
//! Records are made durable before the cursor moves, so a cut loses nothing. Each holds its entry's
//! sequence number, and an entry that its hour already has is passed over, so a cut repeats nothing.

use super::entry::{Part, SEQ_END, seq_of};
use super::hour::{Hour, nearest_time};
use super::output::Feed;
use super::record::{Id, Lead};
use super::scan::{Found, Progress, Scan};
use super::tail::Tail;
use super::{ArchiveError, Directory, File, FileError, Key, Table};
use crate::Error;
use crate::forward::{Logger, Position, Upload};
use crate::log::{ChannelState, Entry, Item, Log};
use crate::medium::Medium;
use crate::records::Records;

/// What one step of a drain did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Drained {
    /// Entries that were written.
    pub written: u32,
    /// Entries that the table already had.
    pub present: u32,
    /// Entries that were overwritten or damaged in the log before they could be drained.
    pub lost: u32,
    /// The log has more.
    pub more: bool,
    /// The place after all those entries.
    pub position: Position,
}

impl<D: Directory> Table<D> {
    /// Copies up to `limit` entries of one hour from a cursor, and then moves the cursor past them.
    ///
    /// Call it again while [`Drained::more`] is set. Each entry ends up in the table exactly once,
    /// whatever cuts and errors come between. One whose time is outside [`TIMES`](super::TIMES) is
    /// filed under the nearest time, and keeps its own in the payload.
    pub fn drain<M: Medium, R: Medium>(
        &mut self,
        logger: &mut Logger<'_>,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        cursor: u8,
        limit: u32,
    ) -> Result<Drained, ArchiveError> {
        // A cursor that nothing can move would hold the log back.
        self.id()?;
        let from = logger.cursor(log, records, cursor)?.position;
        let drained = self.copy_log(log, logger.scratch(), from, limit)?;
        logger.advance(log, records, cursor, drained.position)?;
        Ok(drained)
    }

    /// Copies up to `limit` entries of one hour from a place in a log, without a cursor.
    ///
    /// `scratch` is codec state for as many channels as the log was written with.
    pub fn copy_log<M: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        scratch: &mut [ChannelState],
        from: Position,
        limit: u32,
    ) -> Result<Drained, ArchiveError> {
        if limit == 0 {
            return Err(Error::InvalidArgument.into());
        }
        let kind = self.id()?;
        let mut upload = Upload::new(scratch, from);
        let mut drained = Drained {
            written: 0,
            present: 0,
            lost: 0,
            more: false,
            position: from,
        };
        let mut next = drained.next_entry(&mut upload, log)?;
        let Some(hour) = next.map(|entry| Hour::nearest(entry.time)) else {
            return Ok(drained);
        };
        self.append(hour, |output, tail| {
            let mut earlier = Earlier::new(&mut output.file, tail)?;
            while let Some(entry) = next.filter(|entry| Hour::nearest(entry.time) == hour) {
                let key = Key {
                    time: nearest_time(entry.time),
                    number: entry.seq as u32,
                };
                let before = output.records;
                for part in Part::all_of(entry) {
                    let lead = Lead::new(Id::new(kind, hour, key), Some(part.size(&upload)))?;
                    let payload: Feed<'_> = &mut |sink| part.emit(&mut upload, log, sink);
                    if !earlier.has(&mut output.file, entry.seq, lead, payload)? {
                        output.record(lead, payload)?;
                    }
                }
                match output.records == before {
                    true => drained.present += 1,
                    false => drained.written += 1,
                }
                tail.drained_below = tail.drained_below.max(Some(entry.seq + 1));
                next = drained.next_entry(&mut upload, log)?;
                if drained.written + drained.present == limit {
                    break;
                }
            }
            Ok(())
        })?;
        drained.more = next.is_some();
        Ok(drained)
    }
}

impl Drained {
    /// Counts all that `upload` has given as done, and the gaps up to the next entry.
    fn next_entry<M: Medium>(
        &mut self,
        upload: &mut Upload<'_>,
        log: &mut Log<'_, M>,
    ) -> Result<Option<Entry>, Error> {
        loop {
            self.position = upload.position();
            match upload.next(log)? {
                Some(Item::Gap(gap)) => {
                    self.lost = self.lost.saturating_add(gap.entries.unwrap_or(0));
                }
                Some(Item::Entry(entry)) => return Ok(Some(entry)),
                None => return Ok(None),
            }
        }
    }
}

/// The records that an hour had before this step.
struct Earlier {
    scan: Scan,
    hour: Hour,
    end: u32,
    drained_below: u64,
}

impl Earlier {
    fn new(file: &mut dyn File, tail: &mut Tail) -> Result<Self, FileError> {
        let mut earlier = Self {
            scan: Scan::new(file, tail.hour)?,
            hour: tail.hour,
            end: tail.end,
            drained_below: tail.drained_below.unwrap_or(0),
        };
        if tail.drained_below.is_none() {
            while let Some((_, seq)) = earlier.next_before(file, tail.end)? {
                earlier.drained_below = earlier.drained_below.max(seq.saturating_add(1));
            }
            tail.drained_below = Some(earlier.drained_below);
        }
        Ok(earlier)
    }

    /// The whole payload is compared, because another log may have used the same numbers.
    fn has(
        &mut self,
        file: &mut dyn File,
        seq: u64,
        lead: Lead,
        payload: Feed<'_>,
    ) -> Result<bool, ArchiveError> {
        if seq >= self.drained_below {
            return Ok(false);
        }
        // Repeated entries come in order, so the search goes on from the last match and wraps.
        let resumed = self.scan.progress;
        for (start, end) in [(resumed, self.end), (Progress::START, resumed.offset)] {
            self.scan.progress = start;
            while let Some((found, its_seq)) = self.next_before(file, end)? {
                if its_seq == seq && found.lead == lead && found.holds(self.hour, &mut *payload)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The next drained record, with its sequence number.
    fn next_before(
        &mut self,
        file: &mut dyn File,
        end: u32,
    ) -> Result<Option<(Found, u64)>, FileError> {
        while self.scan.progress.offset < end {
            let Some(found) = self.scan.next_record(file)? else {
                break;
            };
            let count = SEQ_END.min(found.lead.payload_size());
            if let Some(seq) = seq_of(self.scan.bytes(file, found.payload().start, count)?) {
                return Ok(Some((found, seq)));
            }
        }
        Ok(None)
    }
}
