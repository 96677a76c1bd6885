//! The blocks of a record store: their headers, their birth, and which of them count.

use core::ops::Range;

use super::call::Call;
use crate::block::{BlockId, Device, Header, Run, Seal};
use crate::bytes::{field, set_field};
use crate::medium::Medium;

const OPENED: Range<usize> = 13..17;
const FLOOR: Range<usize> = 17..21;
const RESET: Range<usize> = 21..25;
const SPARE: Range<usize> = 25..27;
const USED: Range<usize> = 27..29;
const SALT: Range<usize> = 29..33;

/// A block with a valid header.
#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    pub(super) id: BlockId,
    pub(super) run: Run,
    /// How many blocks were opened up to this one.
    pub(super) opened: u32,
}

/// What the head's header says of the other blocks.
#[derive(Clone, Copy, Default)]
pub(super) struct Census {
    /// Blocks of an earlier lap are from before the format.
    pub(super) floor: u32,
    /// In blocks that were opened before this one, only protected records count.
    pub(super) reset: u32,
    pub(super) spare: u16,
    /// How many blocks hold records, so that a lost one is noticed.
    pub(super) used: u16,
}

/// What the two seals after a header say.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Birth {
    None,
    /// The block counts now, but may not at the next boot. Only without erase.
    Half,
    Whole,
}

impl Block {
    pub(super) fn read(&mut self, header: &Header) {
        (self.id, self.run) = (header.id(), header.run());
        self.opened = field(&header.bytes, OPENED) as u32;
    }

    /// The order of a record that was first written at `address`.
    pub(super) fn order<M: Medium>(&self, device: &Device<M>, address: u32) -> u64 {
        let size = device.geometry.block_size;
        u64::from(self.opened) * u64::from(size) + u64::from(address & size.wrapping_sub(1))
    }
}

impl Census {
    pub(super) fn of(header: &Header) -> Self {
        Self {
            floor: field(&header.bytes, FLOOR) as u32,
            reset: field(&header.bytes, RESET) as u32,
            spare: field(&header.bytes, SPARE) as u16,
            used: field(&header.bytes, USED) as u16,
        }
    }
}

impl<M: Medium> Device<M> {
    /// Where a block's first record starts, after the header and the two birth seals.
    pub(super) fn records_start(&self, index: u32) -> u32 {
        self.frames_start(index) + 2 * self.seal_size()
    }

    pub(super) fn records_limit(&self, index: u32) -> u32 {
        self.block_start(index + 1) - self.terminator_size()
    }

    /// The most that one block's live records may be charged. It leaves room for one seal.
    pub(super) fn records_capacity(&self) -> u32 {
        let taken = self.records_start(0) + self.seal_size();
        self.records_limit(0).saturating_sub(taken)
    }

    pub(super) fn block_of(&self, address: u32) -> u32 {
        address >> (self.geometry.block_size.trailing_zeros() % 32)
    }
}

impl<M: Medium> Call<'_, '_, M> {
    /// Erases a block and writes its header, and goes there. Nothing in it counts until it is born.
    #[inline(never)]
    pub(super) fn open_block(&mut self, id: BlockId, census: &Census) {
        let (head, size) = (self.store.head, self.io.device.seal_size());
        if self.store.half_born {
            // The head must be sure to count before its spare is spoilt, so its first seal is
            // copied. A cut could undo a firm copy, so it is not repeated once the spare has lost
            // its seals.
            let second = self.io.device.frames_start(head.id.index) + size;
            let intact = self.read_block(id.index).is_some()
                && self.block.id < head.id
                && self.birth() != Birth::None;
            self.io.end = second + size;
            if intact || self.io.word_at(second) != head.run.seal(second) {
                self.write_mark(second, 0, head.run.seal(second));
            }
        }
        let (device, scratch) = (&mut *self.io.device, self.io.window.scratch());
        if !core::mem::take(&mut self.store.prepared) {
            device.erase(id.index, scratch);
        }
        // Without erase, the frames of an attempt that was cut stay. The salt makes them invalid.
        device.read(device.block_start(id.index), scratch);
        let (salt, mut header) = (Run::default().derive(scratch).seed, Header::EMPTY);
        device.label(&mut header, id);
        let bytes = &mut header.bytes;
        set_field(bytes, OPENED, (head.opened + 1).into());
        set_field(bytes, FLOOR, census.floor.into());
        set_field(bytes, RESET, census.reset.into());
        set_field(bytes, SPARE, census.spare.into());
        set_field(bytes, USED, census.used.into());
        set_field(bytes, SALT, salt.into());
        // The seals go first, or a torn header could bring an earlier attempt back, born.
        let seals = device.frames_start(id.index);
        device.blank_out(seals, 2 * size, scratch);
        device.write_header(&header, scratch);
        self.position = seals + 2 * size;
        device.blank_out(self.position, size, scratch);
        self.block.read(&header);
        self.run = self.block.run;
    }

    /// Makes a block the head, in one step. The second seal shows that the first is firm.
    pub(super) fn give_birth(&mut self, block: &Block) {
        let first = self.io.device.frames_start(block.id.index);
        for address in [first, first + self.io.device.seal_size()] {
            block.run.write_seal(self.io.device, address);
        }
        self.io.window.scratch();
    }

    pub(super) fn birth(&mut self) -> Birth {
        let (io, run) = (&mut self.io, self.block.run);
        let (first, size) = (
            io.device.frames_start(self.block.id.index),
            io.device.seal_size(),
        );
        let (second, needs_erase) = (first + size, io.device.geometry.needs_erase);
        io.end = second + size;
        let begun = run.seal_at(io, first) == Seal::Valid;
        // On flash a torn seal keeps a trace. Elsewhere it may read as blank after it has counted.
        match run.seal_at(io, second) {
            Seal::Valid => Birth::Whole,
            Seal::Garbled if needs_erase && begun => Birth::Whole,
            _ if !needs_erase && (begun || io.word_at(second) == run.seal(second)) => Birth::Half,
            _ => Birth::None,
        }
    }

    /// Whether the block's `spare` was opened after it, which shows that it was born.
    pub(super) fn has_successor(&mut self, spare: u32) -> bool {
        let (block, device) = (self.block, &mut *self.io.device);
        if block.opened == 1 {
            // A store's first block has no copies that could be missing, so any trace is enough.
            return device.written_length(device.block_start(spare), self.io.window.scratch()) != 0;
        }
        let sound = self.read_block(spare) == Some(false);
        let next = core::mem::replace(&mut self.block, block);
        sound && next.id > block.id && next.opened == block.opened.wrapping_add(1)
    }

    /// Goes to block `index` if it has a header, and says whether that was corrected.
    #[inline(never)]
    fn read_block(&mut self, index: u32) -> Option<bool> {
        let header = &mut { Header::EMPTY };
        self.io.device.read_header(index, header).then_some(())?;
        self.block.read(header);
        Some(header.repaired)
    }

    /// Goes to block `index` if it holds records of this store.
    pub(super) fn member(&mut self, index: u32) -> bool {
        self.block = self.store.head;
        // A correction is a guess, until the seals bear it out.
        index == self.block.id.index
            || index != self.store.census.spare.into()
                && self
                    .read_block(index)
                    .is_some_and(|guess| !guess || self.birth() != Birth::None)
                && self.block.id.lap >= self.store.census.floor
                && self.block.id < self.store.head.id
    }

    /// Goes to the start of the `oldest` member, or else of the one that was opened next.
    #[inline(never)]
    pub(super) fn find_next(&mut self, oldest: bool) {
        let (blocks, after, mut next) = (self.io.device.blocks(), self.block.id, self.store.head);
        let mut index = if oldest { blocks } else { after.index };
        for _ in 0..blocks {
            index = if index + 1 < blocks { index + 1 } else { 0 };
            if self.member(index) && self.block.id <= next.id && (oldest || after < self.block.id) {
                next = self.block;
                if !oldest && after.lap == next.id.lap {
                    break;
                }
            }
        }
        self.block = next;
        self.move_to(self.io.device.records_start(next.id.index));
    }
}
