//! Going through the stored entries, oldest first.

use super::Records;
use super::entry::{Entry, State};
use super::layout::Block;
use super::salvage::salvage;
use crate::block::{Frame, Input, Kind, Run, Seal};
use crate::medium::Medium;

/// A place among the entries.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Cursor {
    /// The entry that the last step met.
    pub(super) entry: Entry,
    /// The frame last met. The next starts at its end.
    pub(super) frame: Frame,
    pub(super) block: Block,
    /// Where that frame's next entry starts.
    pub(super) address: u32,
    /// If that frame is damaged, the correction to read it with.
    pub(super) patch: (u32, u8),
    pub(super) damaged: bool,
    /// That frame may be torn, although it reads well.
    pub(super) doubtful: bool,
    /// That frame is a transaction that counts without its seal.
    pub(super) unsealed: bool,
    /// How many damaged places were passed.
    pub(super) faults: u16,
}

impl Cursor {
    #[inline(never)]
    pub(super) fn at(block: &Block, address: u32) -> Self {
        let mut cursor = Self::default();
        cursor.move_to(block, address);
        cursor
    }

    /// Goes to the frame at `address`.
    fn move_to(&mut self, block: &Block, address: u32) {
        (self.block, self.doubtful) = (*block, false);
        (self.frame.end, self.frame.payload_end) = (address, 0);
    }
}

impl<M: Medium> Records<'_, M> {
    pub(super) fn start_of(&self, block: &Block) -> Cursor {
        Cursor::at(block, self.device.records_start(block.id.index))
    }

    #[inline(never)]
    pub(super) fn start(&mut self) -> Cursor {
        let oldest = self.oldest();
        self.start_of(&oldest)
    }

    /// Reads block `index` as far as its frames may go.
    pub(super) fn input(&mut self, index: u32) -> Input<'_, M> {
        let end = match index == self.head.id.index {
            true => self.tail.end,
            false => self.device.records_limit(index),
        };
        Input::new(&mut self.device, &mut self.window, end)
    }

    /// Goes to the next entry of the store, if there is one.
    pub(super) fn advance(&mut self, cursor: &mut Cursor) -> bool {
        while !self.step(cursor) {
            if !self.next_block(cursor) {
                return false;
            }
        }
        true
    }

    /// Goes to the start of the block that was opened next, if there is one.
    #[inline(never)]
    pub(super) fn next_block(&mut self, cursor: &mut Cursor) -> bool {
        let next = self.block_after(Some(&cursor.block));
        if let Some(next) = &next {
            cursor.move_to(next, self.device.records_start(next.id.index));
        }
        next.is_some()
    }

    /// Goes to the next entry of the cursor's block, if there is one.
    pub(super) fn step(&mut self, cursor: &mut Cursor) -> bool {
        loop {
            let address = core::mem::replace(&mut cursor.address, u32::MAX);
            let seeking = self.tail.seeking && cursor.block.id == self.head.id;
            let input = &mut self.input(cursor.block.id.index);
            let met = if address < cursor.frame.payload_end {
                (input.address, input.patch) = (address, cursor.patch);
                Met::parsed(cursor.entry.parse(input, &cursor.frame, &cursor.block))
            } else {
                next_frame(input, cursor, seeking)
            };
            match met {
                Met::Entry => break,
                Met::NoEntry => {}
                Met::BadFrame if self.pass_damage(cursor, seeking) => {}
                Met::BadFrame | Met::End => return false,
            }
        }
        let entry = &mut cursor.entry;
        (cursor.address, entry.damaged) = (entry.value + entry.length, cursor.damaged);
        if entry.label.state == State::Plain && cursor.block.opened < self.census.reset {
            entry.label.state = State::Wiped;
        }
        true
    }

    /// Gets past a frame that is not valid. Returns false if the block's frames end there.
    fn pass_damage(&mut self, cursor: &mut Cursor, seeking: bool) -> bool {
        let start = cursor.frame.end;
        if self.gave_way(start) {
            return false;
        }
        let input = &mut self.input(cursor.block.id.index);
        let end = input.end;
        let over = start + 4 > end || input.word_at(start) == u32::MAX;
        if over || seeking && cursor.block.run.signs_of_damage(input, start, end) == 0 {
            return false;
        }
        cursor.faults = cursor.faults.saturating_add(1);
        salvage(input, cursor)
    }

    /// Whether the cursor's record is the last word on its key.
    pub(super) fn is_current(&mut self, cursor: &Cursor) -> bool {
        match self.index.frame_of(cursor.entry.label.key) {
            Some(frame) => frame == cursor.entry.frame,
            None => !self.index.complete && !self.key_recurs(cursor),
        }
    }

    #[inline(never)]
    fn key_recurs(&mut self, cursor: &Cursor) -> bool {
        let later = &mut { *cursor };
        while self.advance(later) {
            if later.entry.label.key == cursor.entry.label.key {
                return true;
            }
        }
        false
    }

    /// Takes the rest of a block into the index and the charge. Returns the last key.
    pub(super) fn absorb(&mut self, cursor: &mut Cursor) -> u32 {
        let mut key = 0;
        while self.step(cursor) {
            let entry = &cursor.entry;
            key = entry.label.key;
            self.charge = self.charge.saturating_add(self.device.charge_of(entry));
            if entry.is_record() {
                self.index.set(key, entry.frame);
            } else {
                self.index.remove(&|it| it.key == key);
            }
        }
        key
    }

    /// [`Self::absorb`] for what was just written to the head, from `start` on.
    #[inline(never)]
    pub(super) fn absorb_from(&mut self, start: u32) {
        self.absorb(&mut Cursor::at(&self.head, start));
    }
}

/// What reading on gave.
enum Met {
    Entry,
    /// The frame has no more entries.
    NoEntry,
    BadFrame,
    End,
}

impl Met {
    fn parsed(found: bool) -> Self {
        if found { Self::Entry } else { Self::NoEntry }
    }
}

/// Moves to the next frame. A whole frame's first entry is parsed from the very bytes that are
/// checked, since half-written bits read differently each time.
#[inline(never)]
fn next_frame<M: Medium>(input: &mut Input<'_, M>, cursor: &mut Cursor, seeking: bool) -> Met {
    let run = cursor.block.run;
    let Some(frame) = run.open(input, cursor.frame.end) else {
        return Met::BadFrame;
    };
    let found = cursor.entry.parse(input, &frame, &cursor.block);
    if Run::mismatch(input, &frame) != 0 {
        return Met::BadFrame;
    }
    let seal = run.seal_of(input, &frame);
    // A transaction starts to count with its seal, so it is never doubtful.
    // Without erase a torn seal may read as blank after it has counted, so a receipt precedes it.
    cursor.unsealed = seeking && frame.kind == Kind::Compound && seal == Seal::Blank;
    if cursor.unsealed {
        let end = input.end;
        input.end += input.device.terminator_size();
        let received = was_begun(input, run, frame.end, frame.end);
        input.end = end;
        if input.device.geometry.needs_erase || !received {
            return Met::End;
        }
    }
    cursor.doubtful = seal != Seal::Valid && frame.kind == Kind::Plain;
    (cursor.frame, cursor.patch, cursor.damaged) = (frame, (0, 0), false);
    Met::parsed(found)
}

/// Whether a write was begun at `start`. Without erase it may read as the terminator, and then only
/// its mark tells, somewhere from `address` on.
pub(super) fn was_begun<M: Medium>(
    input: &mut Input<'_, M>,
    run: Run,
    start: u32,
    mut address: u32,
) -> bool {
    if input.dirt_after(start, input.end).is_some() {
        return true;
    }
    let mark = run.seal(start);
    while !input.device.geometry.needs_erase && address + 4 <= input.end {
        if input.word_at(address) == mark {
            return true;
        }
        address += input.device.padded(1);
    }
    false
}
