//! What a reader gives.

use core::ops::Range;

use flashkeep::log::{Content, GapCause, Item, Stamp};

use crate::log::status::FK_NO_TIME;

/// The entry is a group of measurements: see fk_reader_samples().
pub const FK_ENTRY_GROUP: u8 = 1;
/// The entry is opaque bytes: see fk_reader_blob().
pub const FK_ENTRY_BLOB: u8 = 2;
/// A run of sequence numbers has no entries.
pub const FK_ENTRY_GAP: u8 = 3;

/// Newer data took the place of the entries.
pub const FK_GAP_OVERWRITTEN: u8 = 1;
/// The entries fail their checksum.
pub const FK_GAP_DAMAGED: u8 = 2;
/// The numbers were skipped after a write was cut. Nothing acknowledged is lost.
pub const FK_GAP_INTERRUPTED: u8 = 3;

/// For fk_entry_t::length: nobody knows how many entries the gap held.
pub const FK_UNKNOWN_COUNT: u32 = 0xFFFF_FFFF;

/// A group, a blob, or a gap between entries.
#[repr(C)]
pub struct fk_entry_t {
    /// Its sequence number; for a gap, the first that is missing.
    pub seq: u64,
    /// One past its last sequence number.
    pub end_seq: u64,
    /// Unix milliseconds; #FK_NO_TIME for a gap.
    pub time_ms: i64,
    /// Samples of a group, bytes of a blob, or entries lost in a gap (or #FK_UNKNOWN_COUNT).
    pub length: u32,
    /// #FK_ENTRY_GROUP, #FK_ENTRY_BLOB or #FK_ENTRY_GAP. Skip a kind that you do not know.
    pub kind: u8,
    /// The tag of a blob.
    pub tag: u8,
    /// Why there is a gap: #FK_GAP_OVERWRITTEN, #FK_GAP_DAMAGED or #FK_GAP_INTERRUPTED.
    pub cause: u8,
    /// The clock guard did not trust the time.
    pub flagged: bool,
    /// Zero.
    pub reserved: [u32; 2],
}

// Field by field, which takes half the code of making a whole entry in each case.
impl fk_entry_t {
    // SAFETY: every field is a number or a flag.
    pub(crate) const EMPTY: Self = unsafe { core::mem::zeroed() };

    /// Leaves out the length of a group.
    #[inline(never)]
    pub(crate) fn describe(&mut self, item: &Item) {
        match item {
            Item::Gap(gap) => self.set_gap(gap.first_seq..gap.end_seq, gap.cause, gap.entries),
            Item::Entry(entry) => {
                self.set_group(
                    entry.seq,
                    Stamp {
                        time: entry.time,
                        flagged: entry.flagged,
                    },
                );
                if let Content::Blob { tag, length } = entry.content {
                    self.make_blob(tag, length);
                }
            }
        }
    }

    #[inline(always)]
    pub(crate) fn set_group(&mut self, seq: u64, stamp: Stamp) {
        (self.seq, self.end_seq) = (seq, seq.wrapping_add(1));
        (self.kind, self.time_ms, self.flagged) = (FK_ENTRY_GROUP, stamp.time, stamp.flagged);
    }

    #[inline(always)]
    pub(crate) fn make_blob(&mut self, tag: u8, length: u32) {
        (self.kind, self.tag, self.length) = (FK_ENTRY_BLOB, tag, length);
    }

    #[inline(always)]
    pub(crate) fn set_gap(&mut self, numbers: Range<u64>, cause: GapCause, entries: Option<u32>) {
        (self.seq, self.end_seq) = (numbers.start, numbers.end);
        (self.kind, self.time_ms) = (FK_ENTRY_GAP, FK_NO_TIME);
        self.length = entries.unwrap_or(FK_UNKNOWN_COUNT);
        self.cause = match cause {
            GapCause::Overwritten => FK_GAP_OVERWRITTEN,
            GapCause::Interrupted => FK_GAP_INTERRUPTED,
            _ => FK_GAP_DAMAGED,
        };
    }
}
