//! Slots: notes at fixed places that say where frames go on after a doubtful one.

use core::ops::Range;

use super::device::unblank_length;
use super::header::repair;
use super::{Device, Output, Run};
use crate::bytes::{field, set_field};
use crate::medium::Medium;

const SLOT_SIZE: usize = 16;
const END: Range<usize> = 0..3;
const START: Range<usize> = 3..6;
const NOTE: Range<usize> = 6..12;

/// Ends one run of frames and starts the next. Offsets are within the block.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
pub(crate) struct Slot([u8; NOTE.end]);

/// What a slot's place holds.
#[derive(PartialEq, Eq)]
pub(crate) enum Place {
    Blank,
    Garbled,
    /// One byte seems wrong. A torn slot can look like that, so the repair needs confirming.
    Repaired,
    Valid,
}

impl Slot {
    pub(crate) fn new(end: u32, start: u32, note: u64) -> Self {
        let mut bytes = [0; NOTE.end];
        set_field(&mut bytes, END, end.into());
        set_field(&mut bytes, START, start.into());
        set_field(&mut bytes, NOTE, note);
        Self(bytes)
    }

    /// Where the frames before it end.
    #[inline(always)]
    pub(crate) fn end(&self) -> u32 {
        field(&self.0, END) as u32
    }

    /// Where frames go on.
    #[inline(always)]
    pub(crate) fn start(&self) -> u32 {
        field(&self.0, START) as u32
    }

    /// 48 bits that are the store's own.
    #[inline(always)]
    pub(crate) fn note(&self) -> u64 {
        field(&self.0, NOTE)
    }

    /// The run that it starts, in a block whose first run is `block`.
    pub(crate) fn run(&self, block: Run) -> Run {
        block.derive(&self.0)
    }
}

impl<M: Medium> Device<M> {
    /// The offset in a block of slot `number`, or 0 if there is no such place.
    fn slot_offset(&self, number: u32) -> u32 {
        let size = (number + 1) * self.padded(SLOT_SIZE as u32);
        self.geometry.block_size.saturating_sub(size)
    }

    #[inline(never)]
    pub(crate) fn slot_address(&self, index: u32, number: u32) -> u32 {
        self.block_start(index) + self.slot_offset(number)
    }

    /// Where frames must end in a block with `slots` places taken. One more slot always fits, and
    /// a blank place (flash) or a terminator (no erase) parts the two.
    pub(crate) fn frames_limit(&self, index: u32, slots: u32) -> u32 {
        let offset = self.slot_offset(slots + u32::from(self.geometry.needs_erase));
        self.block_start(index) + offset.saturating_sub(self.terminator_size())
    }

    /// The room for frames in an empty block.
    pub(crate) fn block_capacity(&self) -> u32 {
        self.frames_limit(0, 0).saturating_sub(self.frames_start(0))
    }

    /// Reads the slot at `address`, which is of use only if it is valid or repaired.
    #[inline(never)]
    pub(crate) fn read_slot(&mut self, address: u32, block: Run, slot: &mut Slot) -> Place {
        let (size, mut bytes) = (self.geometry.block_size, [0; SLOT_SIZE]);
        if address & size.wrapping_sub(1) < self.frames_start(0) {
            return Place::Blank;
        }
        self.read(address, &mut bytes);
        if unblank_length(&bytes) == 0 {
            return Place::Blank;
        }
        let repaired = repair(block.checksum_at(address), &mut bytes);
        slot.0 = *bytes.first_chunk().unwrap_or(&slot.0);
        let offsets = slot.end() | slot.start();
        let plausible = offsets < size && self.padded(offsets) == offsets;
        match repaired {
            Some(false) if plausible => Place::Valid,
            Some(true) if plausible => Place::Repaired,
            _ => Place::Garbled,
        }
    }

    /// Whether the slot at `address` is valid as it stands.
    #[inline(never)]
    pub(crate) fn holds_slot(&mut self, address: u32, block: Run) -> bool {
        self.read_slot(address, block, &mut Slot::default()) == Place::Valid
    }

    pub(crate) fn write_slot(&mut self, address: u32, block: Run, slot: &Slot) {
        let mut buffer = [0; 32];
        let mut output = Output::new(self, &mut buffer, address);
        output.crc = block.checksum_at(address);
        output.write_checked(&slot.0);
    }

    /// Without erase, makes sure that a torn slot in this place never reads as valid later.
    pub(crate) fn clear_slot(&mut self, index: u32, number: u32) {
        let size = self.padded(SLOT_SIZE as u32);
        self.blank_out_small(self.slot_address(index, number), size);
    }
}
