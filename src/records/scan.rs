//! Going through the entries of one block, also past damaged frames.

use super::call::Call;
use super::entry::{Entry, State};
use super::index::NOWHERE;
use crate::block::{Kind, Run, Seal};
use crate::bytes::take_varint;
use crate::crc::locate_wrong_byte;
use crate::medium::Medium;

/// The longest prefix of a frame. A wrong byte there moves the checksum, so it cannot be located.
const PREFIX: u32 = 3;
/// The next entry of a frame that has no more.
const EXHAUSTED: u32 = u32::MAX;

impl<M: Medium> Call<'_, '_, M> {
    /// Goes to the start of block `index`, if it is a member.
    pub(super) fn enter(&mut self, index: u32) -> bool {
        self.move_to(self.io.device.records_start(index));
        self.member(index)
    }

    /// Goes to just before the frame at `address` in the current block.
    pub(super) fn move_to(&mut self, address: u32) {
        (self.frame.end, self.next_entry) = (address, EXHAUSTED);
    }

    pub(super) fn in_head(&self) -> bool {
        self.block.id.index == self.store.head.id.index
    }

    /// How far the frames of the current block may go.
    pub(super) fn limit(&self) -> u32 {
        match self.in_head() {
            true => self.store.tail,
            false => self.io.device.records_limit(self.block.id.index),
        }
    }

    /// Goes to the next entry of the block, if there is one.
    #[inline(never)]
    pub(super) fn step(&mut self) -> bool {
        let seeking = self.store.seeking && self.in_head();
        loop {
            let start = self.frame.end;
            self.io.end = self.limit();
            if self.next_entry < self.frame.payload_end {
                self.io.address = self.next_entry;
                self.parse();
            } else {
                self.io.patch = (0, 0);
                self.entry.damaged = self.check(start) != 0;
                let met = !self.entry.damaged || self.salvage(start, seeking);
                if !met || seeking && !self.counts_as_last() {
                    self.move_to(start);
                    self.give_way(start);
                    return false;
                }
            }
            if self.next_entry != EXHAUSTED {
                return true;
            }
        }
    }

    /// Goes to the frame at `start`, and returns its mismatch. The first entry is parsed from the
    /// very bytes that are checked, since half-written bits read differently each time.
    #[inline(never)]
    fn check(&mut self, start: u32) -> u32 {
        self.move_to(start);
        let Some(frame) = self.block.run.open(&mut self.io, start) else {
            return u32::MAX;
        };
        self.frame = frame;
        if frame.kind == Kind::Compound {
            self.io.hold(frame.end);
        }
        self.parse();
        Run::mismatch(&mut self.io, &self.frame)
    }

    /// Reads what precedes a value. If that is no entry, the frame is exhausted.
    fn parse(&mut self) {
        let (entry, kind) = (&mut self.entry, self.frame.kind);
        entry.order = self.block.order(self.io.device, self.io.address);
        let lead = take_varint(&mut self.io);
        entry.label.version = (lead >> 2) as u32;
        entry.label.state = match lead & 3 {
            0 if self.block.opened < self.store.census.reset => State::Wiped,
            0 => State::Plain,
            1 => State::Protected,
            _ => State::Deleted,
        };
        let mut valid = lead & 3 != 3 && kind != Kind::Reserved;
        entry.label.key = take_varint(&mut self.io) as u32;
        if kind == Kind::Compound {
            entry.length = take_varint(&mut self.io) as u32;
        } else if kind == Kind::Control && entry.label.state != State::Deleted {
            entry.order = take_varint(&mut self.io);
        }
        (entry.order, entry.value) = (entry.order & Entry::LAST_ORDER, self.io.address);
        let left = self.frame.payload_end.wrapping_sub(entry.value);
        if kind != Kind::Compound {
            entry.length = left;
        }
        valid &= entry.value <= self.frame.payload_end && entry.length <= left;
        self.next_entry = if valid {
            entry.value + entry.length
        } else {
            EXHAUSTED
        };
    }

    /// Goes to the invalid frame at `start`, or past it if nothing tells whose it was. Without its
    /// key, an older value or a deleted one would show in its place. Its value is never given out.
    ///
    /// Returns false if the block's frames end there. With `may_be_cut` they do unless a valid
    /// frame or seal follows.
    fn salvage(&mut self, start: u32, mut may_be_cut: bool) -> bool {
        if start == self.store.doubtful || self.frames_end(start) {
            return false;
        }
        // A checksum is bound to its address and its block's header, so none is found by mistake.
        let mut next = self.io.device.padded(start + 1);
        while next < self.io.end && self.check(next) != 0 {
            may_be_cut &= self.block.run.seal_at(&mut self.io, next) != Seal::Valid;
            next = self.io.device.padded(next + 1);
        }
        let followed = next < self.io.end;
        if may_be_cut && !followed {
            return false;
        }
        (self.faults, self.io.end) = (self.faults + 1, self.io.end.min(next));
        let mismatch = self.check(start);
        let length = self
            .frame
            .payload_end
            .min(self.frame.end)
            .saturating_sub(start);
        let (mut offset, mut bits) = locate_wrong_byte(mismatch, length).unwrap_or_default();
        // The last guess is that nothing is wrong, and leaves the frame as it reads.
        for guess in 1..=(PREFIX << 8) + 1 {
            self.io.patch = (start + offset, bits);
            if self.check(start) == 0 {
                return true;
            }
            (offset, bits) = (guess >> 8, guess as u8);
        }
        // With several wrong bytes, the key is believed only if the length before it proves right.
        if self.frame.end == next || !followed && self.frames_end(self.frame.end) {
            return true;
        }
        self.move_to(next);
        followed
    }

    fn frames_end(&mut self, address: u32) -> bool {
        address + 4 > self.io.end || self.io.word_at(address) == u32::MAX
    }

    /// Notes what the frame would mean as the head's last. Says whether it counts.
    fn counts_as_last(&mut self) -> bool {
        let seal = match self.entry.damaged {
            true => Seal::Valid,
            false => self.block.run.seal_of(&mut self.io, &self.frame),
        };
        // A transaction starts to count with its seal, so it is never doubtful. Without erase a
        // torn seal may read as blank after it has counted, so the mark of its end precedes it.
        let unsealed = self.frame.kind == Kind::Compound && seal == Seal::Blank;
        if unsealed && (self.io.device.geometry.needs_erase || !self.was_begun(0)) {
            return false;
        }
        let doubtful = self.frame.kind == Kind::Plain && seal != Seal::Valid;
        self.store.doubtful = if doubtful { self.frame.start } else { NOWHERE };
        (self.store.doubtful_key, self.store.dirty) = (self.entry.label.key, unsealed);
        true
    }

    /// Whether a write was begun after the frame. Without erase it may read as the terminator, and
    /// then only its mark tells, at least `distance` further on.
    #[inline(never)]
    pub(super) fn was_begun(&mut self, distance: u32) -> bool {
        let (io, start) = (&mut self.io, self.frame.end);
        io.end = io.device.block_start(self.block.id.index + 1);
        let (mut address, mut begun) = (start + distance, io.dirt_after(start, io.end).is_some());
        while !io.device.geometry.needs_erase && !begun && address + 4 <= io.end {
            begun = io.word_at(address) == self.block.run.seal(start);
            address += io.device.padded(1);
        }
        begun
    }
}
