//! Slots: notes at fixed places that say where frames go on after a doubtful one.

use core::ops::Range;

use super::header::repair;
use super::{BLANK, Device, Output, Run};
use crate::bytes::{ByteSink, field, set_field};
use crate::medium::Medium;

const SLOT_SIZE: usize = 16;
const END: Range<usize> = 0..3;
const START: Range<usize> = 3..6;
const NOTE: Range<usize> = 6..12;

/// Ends one run of frames and starts the next. Offsets are within the block.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    /// Where the frames before it end.
    pub(crate) end: u32,
    /// Where frames go on.
    pub(crate) start: u32,
    /// 48 bits that are the store's own.
    pub(crate) note: u64,
}

/// What a slot's place holds.
pub(crate) enum Place {
    Blank,
    Garbled,
    /// One byte seems wrong. A torn slot can look like that, so the repair needs confirming.
    Repaired(Slot),
    Valid(Slot),
}

impl Slot {
    fn bytes(&self) -> [u8; NOTE.end] {
        let mut bytes = [0; NOTE.end];
        set_field(&mut bytes, END, self.end.into());
        set_field(&mut bytes, START, self.start.into());
        set_field(&mut bytes, NOTE, self.note);
        bytes
    }

    /// The run that it starts, in a block whose first run is `block`.
    pub(crate) fn run(&self, block: Run) -> Run {
        block.derive(&self.bytes())
    }
}

impl<M: Medium> Device<M> {
    /// The offset in a block of slot `number`, or 0 if there is no such place.
    fn slot_offset(&self, number: u32) -> u32 {
        let size = (number + 1) * self.padded(SLOT_SIZE as u32);
        self.geometry.block_size.saturating_sub(size)
    }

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

    pub(crate) fn read_slot(&mut self, index: u32, block: Run, number: u32) -> Place {
        let address = self.slot_address(index, number);
        let mut bytes = [BLANK; SLOT_SIZE];
        if address >= self.frames_start(index) {
            self.read(address, &mut bytes);
        }
        if bytes.iter().all(|&byte| byte == BLANK) {
            return Place::Blank;
        }
        let repaired = repair(block.checksum_at(address), &mut bytes);
        let slot = Slot {
            end: field(&bytes, END) as u32,
            start: field(&bytes, START) as u32,
            note: field(&bytes, NOTE),
        };
        let size = self.geometry.block_size;
        let plausible =
            slot.end < size && slot.start < size && self.padded(slot.start) == slot.start;
        match repaired {
            Some(false) if plausible => Place::Valid(slot),
            Some(true) if plausible => Place::Repaired(slot),
            _ => Place::Garbled,
        }
    }

    pub(crate) fn write_slot(&mut self, index: u32, block: Run, number: u32, slot: &Slot) {
        let (address, mut buffer) = (self.slot_address(index, number), [0; 32]);
        let mut output = Output::new(self, &mut buffer, address);
        output.crc = block.checksum_at(address);
        for byte in slot.bytes() {
            output.put(byte);
        }
        output.checksum();
        output.finish(0);
    }

    /// Without erase, makes sure that a torn slot in this place never reads as valid later.
    pub(crate) fn clear_slot(&mut self, index: u32, number: u32) {
        let (address, size) = (
            self.slot_address(index, number),
            self.padded(SLOT_SIZE as u32),
        );
        self.blank_out(address, size, &mut [0; 32]);
    }
}
