//! Going through the stored entries, oldest first.

use super::Records;
use super::entry::{Entry, State};
use super::layout::Block;
use super::salvage::salvage;
use crate::block::{Frame, Input, Kind, Run, Seal};
use crate::medium::Medium;

/// A place among the entries.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub(super) block: Block,
    /// The frame last met. The next starts at its end.
    pub(super) frame: Frame,
    /// Where that frame's next entry starts.
    pub(super) entry: u32,
    /// If that frame is damaged, the correction to read it with.
    pub(super) patch: Option<(u32, u8)>,
    /// That frame is known not to be torn.
    pub(super) firm: bool,
    /// How many damaged places were passed.
    pub(super) faults: u16,
}

impl Cursor {
    pub(super) fn at(block: Block, address: u32) -> Self {
        Self {
            block,
            frame: Frame {
                kind: Kind::Plain,
                sealed: false,
                start: address,
                payload_end: 0,
                end: address,
            },
            entry: 0,
            patch: None,
            firm: true,
            faults: 0,
        }
    }
}

impl<M: Medium> Records<'_, M> {
    pub(super) fn start_of(&self, block: Block) -> Cursor {
        Cursor::at(block, self.device.records_start(block.id.index))
    }

    pub(super) fn start(&mut self) -> Cursor {
        let oldest = self.oldest();
        self.start_of(oldest)
    }

    /// Reads block `index` as far as its frames may go.
    pub(super) fn input(&mut self, index: u32) -> Input<'_, M> {
        let end = match index == self.head.id.index {
            true => self.tail.end,
            false => self.device.records_limit(index),
        };
        Input::new(&mut self.device, &mut self.window, end)
    }

    /// The next entry of the store.
    pub(super) fn advance(&mut self, cursor: &mut Cursor) -> Option<Entry> {
        loop {
            if let Some(entry) = self.step(cursor) {
                return Some(entry);
            }
            let next = self.block_after(Some(cursor.block.id))?;
            *cursor = Cursor {
                faults: cursor.faults,
                ..self.start_of(next)
            };
        }
    }

    /// The next entry of the cursor's block.
    pub(super) fn step(&mut self, cursor: &mut Cursor) -> Option<Entry> {
        let mut entry = loop {
            let address = core::mem::replace(&mut cursor.entry, u32::MAX);
            let found = if address < cursor.frame.payload_end {
                let input = &mut self.input(cursor.block.id.index);
                (input.address, input.patch) = (address, cursor.patch.unwrap_or_default());
                Entry::parse(input, &cursor.frame, &cursor.block)
            } else {
                self.next_frame(cursor)?
            };
            if let Some(entry) = found {
                break entry;
            }
        };
        (cursor.entry, entry.damaged) = (entry.value + entry.length, cursor.patch.is_some());
        if entry.label.state == State::Plain && cursor.block.opened < self.census.reset {
            entry.label.state = State::Wiped;
        }
        Some(entry)
    }

    /// Moves to the next frame, or gives `None` at the end. A whole frame's first entry is parsed
    /// from the very bytes that are checked, since half-written bits read differently each time.
    fn next_frame(&mut self, cursor: &mut Cursor) -> Option<Option<Entry>> {
        let (start, Block { id, run, .. }) = (cursor.frame.end, cursor.block);
        let seeking = self.tail.seeking && id == self.head.id;
        let input = &mut self.input(id.index);
        if let Some(frame) = run.open(input, start) {
            let entry = Entry::parse(input, &frame, &cursor.block);
            if Run::mismatch(input, &frame) == 0 {
                let seal = run.seal_of(input, &frame);
                // A transaction starts to count with its seal, so it is never doubtful.
                if seeking && frame.kind == Kind::Compound && seal == Seal::Blank {
                    return None;
                }
                cursor.firm = seal == Seal::Valid || frame.kind != Kind::Plain;
                (cursor.frame, cursor.patch) = (frame, None);
                return Some(entry);
            }
        }
        if self.gave_way(start) {
            return None;
        }
        let input = &mut self.input(id.index);
        let end = input.end;
        let over = start + 4 > end || input.word_at(start) == u32::MAX;
        if over || seeking && run.signs_of_damage(input, start, end) == 0 {
            return None;
        }
        cursor.faults = cursor.faults.saturating_add(1);
        salvage(input, cursor)?;
        Some(None)
    }

    /// Whether the record that `cursor` just gave is the last word on its key.
    pub(super) fn is_current(&mut self, entry: &Entry, cursor: &Cursor) -> bool {
        match self.index.frame_of(entry.label.key) {
            Some(frame) => frame == entry.frame,
            None if self.index.complete => false,
            None => {
                let rest = &mut { *cursor };
                while let Some(later) = self.advance(rest) {
                    if later.label.key == entry.label.key {
                        return false;
                    }
                }
                true
            }
        }
    }

    /// Takes the rest of a block into the index and the charge. Returns the last key.
    pub(super) fn absorb(&mut self, cursor: &mut Cursor) -> u32 {
        let mut key = 0;
        while let Some(entry) = self.step(cursor) {
            key = entry.label.key;
            self.charge = self.charge.saturating_add(self.device.charge_of(&entry));
            if entry.is_record() {
                self.index.set(key, entry.frame);
            } else {
                self.index.remove(&|it| it.key == key);
            }
        }
        key
    }
}
