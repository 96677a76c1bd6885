//! The blocks of a record store: their headers, their birth, and which of them count.

use core::ops::Range;

use super::Records;
use crate::block::{BlockId, Device, Header, Input, Run, Seal};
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
    pub(super) fn of(header: &Header) -> Self {
        Self {
            id: header.id(),
            run: header.run(),
            opened: field(&header.bytes, OPENED) as u32,
        }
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

impl<M: Medium> Records<'_, M> {
    /// Erases a block and writes its header. Nothing in it counts until it is born.
    pub(super) fn open_block(&mut self, id: BlockId, census: &Census) -> Block {
        if self.tail.half_born {
            // The head must be sure to count before its spare is touched. While one seal is
            // written again, the other vouches for it.
            let (head, size) = (self.head, self.device.seal_size());
            let second = self.device.frames_start(head.id.index) + size;
            self.write_mark(second, 0, head.run.seal(second));
            self.give_birth(&head);
        }
        let scratch = self.window.scratch();
        if !core::mem::take(&mut self.prepared) {
            self.device.erase(id.index, scratch);
        }
        // Without erase, the frames of an attempt that was cut stay. The salt makes them invalid.
        self.device.read(self.device.block_start(id.index), scratch);
        let salt = Run::default().derive(scratch).seed;
        let mut header = Header::EMPTY;
        self.device.label(&mut header, id);
        let bytes = &mut header.bytes;
        set_field(bytes, OPENED, (self.head.opened + 1).into());
        set_field(bytes, FLOOR, census.floor.into());
        set_field(bytes, RESET, census.reset.into());
        set_field(bytes, SPARE, census.spare.into());
        set_field(bytes, USED, census.used.into());
        set_field(bytes, SALT, salt.into());
        // The seals go first, or a torn header could bring an earlier attempt back, born.
        let (start, size) = (self.device.frames_start(id.index), self.device.seal_size());
        self.device.blank_out(start, 2 * size, scratch);
        self.device.write_header(&header, scratch);
        self.device.blank_out(start + 2 * size, size, scratch);
        Block::of(&header)
    }

    /// Makes a block the head, in one step. The second seal shows that the first is firm.
    pub(super) fn give_birth(&mut self, block: &Block) {
        let first = self.device.frames_start(block.id.index);
        for address in [first, first + self.device.seal_size()] {
            block.run.write_seal(&mut self.device, address);
        }
        self.window.scratch();
    }

    pub(super) fn birth(&mut self, block: &Block) -> Birth {
        let first = self.device.frames_start(block.id.index);
        let second = first + self.device.seal_size();
        let end = self.device.records_start(block.id.index);
        let input = &mut Input::new(&mut self.device, &mut self.window, end);
        let begun = block.run.seal_at(input, first) == Seal::Valid;
        let seal = block.run.seal_at(input, second);
        if seal == Seal::Valid {
            return Birth::Whole;
        }
        // On flash a torn seal keeps a trace. Elsewhere it may read as blank after it has counted.
        let needs_erase = input.device.geometry.needs_erase;
        match needs_erase {
            true if begun && seal == Seal::Garbled => Birth::Whole,
            false if begun || input.word_at(second) == block.run.seal(second) => Birth::Half,
            _ => Birth::None,
        }
    }

    /// Reads the header of block `index`. A correction is a guess, until the seals bear it out.
    pub(super) fn read_block(&mut self, index: u32, header: &mut Header) -> Option<Block> {
        let block = (self.device.read_header(index, header)).then(|| Block::of(header))?;
        (!header.repaired || self.birth(&block) != Birth::None).then_some(block)
    }

    /// Block `index`, if it holds records of this store.
    pub(super) fn member(&mut self, index: u32) -> Option<Block> {
        if index == self.head.id.index {
            return Some(self.head);
        }
        if index == self.census.spare.into() {
            return None;
        }
        let block = self.read_block(index, &mut { Header::EMPTY })?;
        (block.id.lap >= self.census.floor && block.id < self.head.id).then_some(block)
    }

    pub(super) fn count_members(&mut self) -> u32 {
        (0..self.device.blocks()).fold(0, |count, index| {
            count + u32::from(self.member(index).is_some())
        })
    }

    pub(super) fn oldest(&mut self) -> Block {
        self.block_after(None).unwrap_or(self.head)
    }

    /// The member that was opened next.
    pub(super) fn block_after(&mut self, after: Option<&Block>) -> Option<Block> {
        if after.is_some_and(|after| after.id >= self.head.id) {
            return None;
        }
        let (blocks, mut next) = (self.device.blocks(), self.head);
        let mut index = after.map_or(blocks, |after| after.id.index);
        for _ in 0..blocks {
            index = if index + 1 < blocks { index + 1 } else { 0 };
            let Some(block) = self.member(index) else {
                continue;
            };
            if block.id <= next.id && after.is_none_or(|after| after.id < block.id) {
                next = block;
                if after.is_some_and(|after| after.id.lap == block.id.lap) {
                    break;
                }
            }
        }
        Some(next)
    }
}
