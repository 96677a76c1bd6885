//! Reads a log for a consumer who must account for every entry.

use crate::Error;
use crate::log::{ChannelState, Gap, Item, Log, LogStatus, Reader, Sample, Selection};
use crate::medium::Medium;

/// A place between two entries.
///
/// Sequence numbers are skipped after a cut write, so only the ordinal can tell how many entries
/// lay in a stretch that is gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The first sequence number after the place.
    pub seq: u64,
    /// How many entries the log had stored before it, wrapping.
    pub ordinal: u32,
}

impl Position {
    /// The place before `seq`. 0 gives the oldest entry, and a number not yet used gives the end.
    ///
    /// Inside a stretch that was overwritten, the ordinal assumes that no later number was skipped.
    #[inline(never)]
    pub fn locate<M: Medium>(
        log: &mut Log<'_, M>,
        scratch: &mut [ChannelState],
        seq: u64,
    ) -> Result<Self, Error> {
        log.settle()?;
        let status = log.status()?;
        let (oldest, end) = (Self::oldest(&status), Self::end(&status));
        if seq >= end.seq || seq <= oldest.seq {
            return Ok(match seq {
                0 => oldest,
                _ if seq >= end.seq => end,
                _ => oldest.back_to(seq),
            });
        }
        // The entry before the place fixes it as well as the one after, which may be missing. Only
        // a reader that comes from the start of the block can count the entries of a gap.
        let selection = Selection {
            first_seq: log.start_of_block_with(seq - 1)?.min(seq - 1),
            ..Selection::ALL
        };
        let mut reader = Reader::new(scratch, selection);
        while let Some(item) = reader.next(log)? {
            let after = Self::after(&item);
            match item {
                _ if after.seq < seq => {}
                // The lost entries come first in a gap, and the skipped numbers after them.
                Item::Gap(Gap {
                    first_seq,
                    entries: Some(entries),
                    ..
                }) => {
                    let left = u64::from(entries).saturating_sub(seq.saturating_sub(first_seq));
                    let ordinal = after.ordinal.wrapping_sub(left as u32);
                    return Ok(Self { seq, ordinal });
                }
                _ => return Ok(after.back_to(seq)),
            }
        }
        Ok(end.back_to(seq))
    }

    /// The place before a log's oldest entry.
    pub fn oldest(status: &LogStatus) -> Self {
        Self {
            seq: status.first_seq,
            ordinal: status.first_ordinal,
        }
    }

    /// The place after a log's newest entry.
    pub fn end(status: &LogStatus) -> Self {
        Self {
            seq: status.next_seq,
            ordinal: status.next_ordinal,
        }
    }

    fn after(item: &Item) -> Self {
        match item {
            Item::Entry(entry) => Self {
                seq: entry.seq.saturating_add(1),
                ordinal: entry.ordinal.wrapping_add(1),
            },
            Item::Gap(gap) => Self {
                seq: gap.end_seq,
                ordinal: gap.end_ordinal,
            },
        }
    }

    fn back_to(self, seq: u64) -> Self {
        let ordinal = self.ordinal.wrapping_sub(self.seq.wrapping_sub(seq) as u32);
        Self { seq, ordinal }
    }

    /// How many entries lie between here and a later place: never more than there are numbers.
    pub(super) fn entries_until(self, later: Self) -> u32 {
        let entries = later.ordinal.wrapping_sub(self.ordinal);
        let numbers = later.seq.saturating_sub(self.seq);
        match u64::from(entries) <= numbers {
            true => entries,
            // The ordinal went back: this place is past a torn commit that has vanished since.
            false if (entries as i32) < 0 => 0,
            false => numbers as u32,
        }
    }
}

/// Reads oldest first from a [`Position`]. It gives only entries whose numbers are firm, and every
/// gap with the count of entries lost in it.
pub struct Upload<'a> {
    reader: Reader<'a>,
    position: Position,
}

impl<'a> Upload<'a> {
    /// Starts at a cursor's position, or any other.
    pub fn new(scratch: &'a mut [ChannelState], from: Position) -> Self {
        let selection = Selection {
            first_seq: from.seq,
            ..Selection::ALL
        };
        Self {
            reader: Reader::new(scratch, selection),
            position: from,
        }
    }

    /// The next entry or gap, or `None` for now. It writes if a cut left the last entry in doubt.
    pub fn next<M: Medium>(&mut self, log: &mut Log<'_, M>) -> Result<Option<Item>, Error> {
        log.settle()?;
        let Some(mut item) = self.reader.next(log)? else {
            return Ok(None);
        };
        let after = Position::after(&item);
        if let Item::Gap(gap) = &mut item {
            gap.entries = Some(self.position.entries_until(after));
        }
        self.position = after;
        Ok(Some(item))
    }

    /// The place after the last entry or gap: where to advance the cursor once they have arrived.
    pub fn position(&self) -> Position {
        self.position
    }

    /// The samples of the last group.
    pub fn samples(&self) -> impl Iterator<Item = Sample> {
        self.reader.samples()
    }

    /// Copies a part of the last blob, and returns its length.
    pub fn read_blob<M: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        offset: u32,
        bytes: &mut [u8],
    ) -> Result<usize, Error> {
        self.reader.read_blob(log, offset, bytes)
    }
}
