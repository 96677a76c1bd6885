//! Going through the current records by rank, which refills the index range by range.

use super::call::{Call, Walk};
use super::entry::{Entry, State};
use super::index::{NOWHERE, key_of, rank_of};
use crate::medium::Medium;

/// Most frames are shorter, so a look-up reads only this much at first.
const FIRST_READ: u32 = 48;

impl<M: Medium> Call<'_, '_, M> {
    /// Takes the rest of a block into the index, and adds it to the head's charge if it is that.
    #[inline(always)]
    pub(super) fn absorb(&mut self, charged: bool) {
        while self.step() {
            if charged {
                self.store.charge += self.io.device.charge_of(&self.entry);
            }
            let frame = if self.entry.is_record() {
                self.frame.start
            } else {
                NOWHERE
            };
            self.store.index.set(self.entry.label.key, frame);
        }
    }

    /// Makes the index's range start at `rank`, in one pass.
    #[inline(never)]
    pub(super) fn refill(&mut self, rank: u32, mounting: bool) {
        self.store.index.clear(rank);
        let mut oldest = true;
        while oldest || !self.in_head() {
            self.find_next(core::mem::take(&mut oldest));
            self.absorb(mounting && self.in_head());
        }
    }

    pub(super) fn start_walk(&mut self, next: u32, last: u32) {
        self.walk = Walk {
            next,
            last,
            ..Walk::default()
        };
    }

    /// Finds the walk's next record. Until it is fetched, only its key and its frame's start are
    /// known.
    #[inline(never)]
    pub(super) fn walk_on(&mut self) -> bool {
        while !self.walk.done {
            let rank = self.walk.next;
            if !self.store.index.covers(rank) {
                self.refill(rank, false);
                self.walk.has_deletes = false;
            }
            if let (Some(block), false) = (self.walk.deletes_of, self.walk.has_deletes) {
                // They may end the range sooner. They leave the index again with their block.
                self.walk.has_deletes = true;
                let member = self.enter(block.into());
                while member && self.step() {
                    let (label, index) = (self.entry.label, &mut self.store.index);
                    if label.state == State::Deleted && index.frame_of(label.key) == NOWHERE {
                        index.set(label.key, self.frame.start);
                    }
                }
                continue;
            }
            let ((distance, frame), left) = (
                self.store.index.next(rank),
                self.walk.last.wrapping_sub(rank),
            );
            let found = rank.wrapping_add(distance);
            (self.walk.next, self.walk.done) = (found.wrapping_add(1), distance >= left);
            if distance <= left && frame != NOWHERE {
                (self.entry.label.key, self.frame.start) = (key_of(found), frame);
                return true;
            }
        }
        false
    }

    /// The block of the record that the walk found.
    pub(super) fn found_in(&self) -> u32 {
        self.io.device.block_of(self.frame.start)
    }

    /// Goes to the record of `key`, if it has one.
    #[inline(always)]
    pub(super) fn look_up(&mut self, key: u32) -> bool {
        self.start_walk(rank_of(key), rank_of(key));
        self.walk_on() && self.fetch().is_record()
    }

    /// Reads the entry that the walk found.
    #[inline(never)]
    pub(super) fn fetch(&mut self) -> &Entry {
        let (key, start) = (self.entry.label.key, self.frame.start);
        if self.member(self.found_in()) {
            // The frame comes into the window, and little else.
            (self.io.address, self.io.end) = (start, self.limit().min(start + FIRST_READ));
            self.io.byte();
            self.io.end = self.limit();
            if let Some(frame) = self.block.run.open(&mut self.io, start) {
                (self.io.address, self.io.end) = (start, frame.end);
                self.io.hold(frame.payload_end + 4);
            }
            self.move_to(start);
            while self.step() && self.frame.start == start {
                if self.entry.label.key == key {
                    return &self.entry;
                }
            }
        }
        self.entry = Entry::default();
        (self.entry.label.key, self.entry.damaged) = (key, true);
        &self.entry
    }
}
