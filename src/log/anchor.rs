//! What a log keeps in headers and slots: enough to seek without decoding.

use core::ops::Range;

use crate::block::{Header, Run, Slot};
use crate::bytes::{field, set_field};

const FIRST_SEQ: Range<usize> = 13..20;
const ORDINAL: Range<usize> = 20..24;
const TIME_BEFORE: Range<usize> = 24..32;
const SPAN: Range<usize> = 32..34;
const ORDERED: Range<usize> = 34..36;

/// The time before the first entry.
pub(super) const NO_TIME: i64 = i64::MIN;

/// A slot's note holds a sequence offset in its low bits and an ordinal offset above them.
pub(super) const NOTE_SEQ_BITS: u32 = 28;

/// A place between entries. Numbers are skipped after a cut; ordinals count real entries only.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(super) struct Mark {
    pub(super) seq: u64,
    pub(super) ordinal: u32,
}

impl Mark {
    #[inline(always)]
    pub(super) fn plus(self, entries: u32) -> Self {
        Self {
            seq: self.seq + u64::from(entries),
            ordinal: self.ordinal.wrapping_add(entries),
        }
    }

    /// The entries from here to `later`, or 0 if it is not later.
    pub(super) fn entries_to(self, later: Self) -> u32 {
        (later.ordinal.wrapping_sub(self.ordinal) as i32).max(0) as u32
    }

    pub(super) fn note_for(self, later: Self) -> u64 {
        (later.seq - self.seq) | u64::from(self.entries_to(later)) << NOTE_SEQ_BITS
    }

    /// Where the run after `slot` starts, in a block that starts here.
    pub(super) fn after_slot(&self, slot: &Slot) -> Self {
        let note = slot.note();
        Self {
            seq: self.seq + (note & ((1 << NOTE_SEQ_BITS) - 1)),
            ordinal: self.ordinal.wrapping_add((note >> NOTE_SEQ_BITS) as u32),
        }
    }
}

/// A log block's header.
#[derive(Clone, Copy, Default)]
pub(super) struct Anchor {
    /// The time of the last entry before this block.
    pub(super) time_before: i64,
    pub(super) first: Mark,
    /// The block's first run.
    pub(super) run: Run,
    /// How many older blocks belong to the log.
    pub(super) span: u16,
    /// For how many blocks before this one time never stepped back.
    pub(super) ordered: u16,
    /// Not stored: 1 for the head, 2 for the block before it, and 0 for the one to come.
    pub(super) depth: u32,
}

impl Anchor {
    pub(super) fn load(&mut self, header: &Header, depth: u32) {
        let bytes = &header.bytes;
        self.time_before = field(bytes, TIME_BEFORE) as i64;
        self.first.seq = field(bytes, FIRST_SEQ);
        self.first.ordinal = field(bytes, ORDINAL) as u32;
        self.span = field(bytes, SPAN) as u16;
        self.ordered = field(bytes, ORDERED) as u16;
        (self.depth, self.run) = (depth, header.run());
    }

    pub(super) fn store(&self, header: &mut Header) {
        let bytes = &mut header.bytes;
        set_field(bytes, FIRST_SEQ, self.first.seq);
        set_field(bytes, ORDINAL, self.first.ordinal.into());
        set_field(bytes, TIME_BEFORE, self.time_before as u64);
        set_field(bytes, SPAN, self.span.into());
        set_field(bytes, ORDERED, self.ordered.into());
    }

    /// Whether time never steps back from this block up to the `later` one.
    pub(super) fn ordered_until(&self, later: &Self) -> bool {
        self.depth <= later.depth + u32::from(later.ordered)
    }

    /// Whether no block from this one up to the `later` one can hold a time in `times`.
    #[inline(never)]
    pub(super) fn misses(&self, later: &Self, times: &Range<i64>) -> bool {
        let late = self.time_before >= times.end && times.end != i64::MAX;
        self.ordered_until(later) && (later.time_before < times.start || late)
    }
}
