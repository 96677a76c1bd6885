//! Moving a block's live records into the spare.
//!
//! The copies are read back as they are written, and count only from the new block's birth. The
//! old block is not erased before it is needed again.

use super::entry::{Entry, Label, State, varint_size};
use super::layout::{Block, Census};
use super::scan::Cursor;
use super::write::{Commit, WRITE_BUFFER};
use super::{Records, Tail};
use crate::Error;
use crate::block::{Kind, Output};
use crate::bytes::{ByteSink, put_varint};
use crate::medium::Medium;

/// The block being filled.
struct Target {
    block: Block,
    census: Census,
    position: u32,
    /// The charge that it still takes.
    room: u32,
}

impl<M: Medium> Records<'_, M> {
    /// Replaces block `victim` by a new head, which also holds the commit.
    pub(super) fn compact(&mut self, victim: u32, commit: &Commit<'_, '_>) -> Result<(), Error> {
        self.twice(|store| {
            let target = &mut store.open_target(victim)?;
            target.room -= commit.charge;
            store.copy_victim(target, commit)?;
            if commit.count > 0 {
                target.position =
                    store.write_commit(commit, target.block.run, target.position, true);
            }
            store.switch_to(target)
        })
    }

    /// Replaces the oldest block by a new head, which also takes what fits from the next oldest.
    #[inline(never)]
    pub(super) fn fill_up_oldest(&mut self, commit: &Commit<'_, '_>) -> Result<(), Error> {
        let oldest = self.oldest();
        let donor = self.block_after(Some(&oldest)).ok_or(Error::Full)?;
        self.twice(|store| {
            let target = &mut store.open_target(oldest.id.index)?;
            store.copy_victim(target, &Commit::NONE)?;
            store.copy_what_fits(target, &donor, commit)?;
            store.switch_to(target)
        })
    }

    #[inline(never)]
    fn copy_what_fits(
        &mut self,
        target: &mut Target,
        donor: &Block,
        commit: &Commit<'_, '_>,
    ) -> Result<(), Error> {
        let cursor = &mut self.start_of(donor);
        while self.next_kept(cursor, false) {
            let entry = &cursor.entry;
            if self.device.charge_of(entry) <= target.room && !commit.changes(entry.label.key) {
                self.copy(target, entry)?;
            }
        }
        Ok(())
    }

    /// Goes to the block's next entry that may have to outlive it. Deletes, and the damaged records
    /// that turn into deletes, are needed only while an older block may hold their key.
    pub(super) fn next_kept(&mut self, cursor: &mut Cursor, with_deletes: bool) -> bool {
        while self.step(cursor) {
            let entry = &cursor.entry;
            let deleted = entry.label.state == State::Deleted;
            let wanted = entry.has_value() || with_deletes;
            if wanted && (deleted || entry.is_record() && self.is_current(cursor)) {
                return true;
            }
        }
        false
    }

    fn open_target(&mut self, victim: u32) -> Result<Target, Error> {
        let id = self.head.id.followed_by(self.census.spare.into());
        if self.paused {
            return Err(Error::Paused);
        }
        if id.lap == u32::MAX || self.head.opened == u32::MAX {
            return Err(Error::WornOut);
        }
        let census = Census {
            spare: victim as u16,
            used: (self.count_members() + u32::from(self.member(victim).is_none())) as u16,
            ..self.census
        };
        // From here until the switch, only the medium knows what a failure leaves.
        self.stale = true;
        if self.tail.is_firm() {
            // A terminator that a cut has weakened would pass for damage once the head is left.
            let size = self.device.terminator_size();
            self.device
                .blank_out(self.tail.end, size, self.window.scratch());
        }
        Ok(Target {
            block: self.open_block(id, &census),
            census,
            position: self.device.records_start(id.index),
            room: self.device.records_capacity(),
        })
    }

    fn copy_victim(&mut self, target: &mut Target, commit: &Commit<'_, '_>) -> Result<(), Error> {
        let Some(victim) = self.member(target.census.spare.into()) else {
            return Ok(());
        };
        let with_deletes = self.oldest().id != victim.id;
        let cursor = &mut self.start_of(&victim);
        while self.next_kept(cursor, with_deletes) {
            let (entry, later) = (&cursor.entry, &mut Entry::default());
            let key = entry.label.key;
            if !commit.changes(key) && (entry.is_record() || !self.look_up(key, later)) {
                self.copy(target, entry)?;
            }
        }
        Ok(())
    }

    fn copy(&mut self, target: &mut Target, entry: &Entry) -> Result<(), Error> {
        let charge = self.device.charge_of(entry);
        target.room = target.room.checked_sub(charge).ok_or(Error::Full)?;
        let (label, rest) = match entry.has_value() {
            true => (entry.label, varint_size(entry.order) + entry.length),
            false => (Label::deleted(entry.label.key), 0),
        };
        let (run, start, payload) = (target.block.run, target.position, label.size() + rest);
        target.position += self.device.frame_size(payload, false);
        let buffer = &mut [0; WRITE_BUFFER];
        let mut output = Output::new(&mut self.device, buffer, start);
        run.begin(&mut output, start, (Kind::Control, false), payload);
        label.put(&mut output);
        if entry.has_value() {
            put_varint(&mut output, entry.order);
            let mut paused = output.pause();
            self.stream(entry, &mut |device, byte| {
                let mut output = paused.resume(device, buffer);
                output.put(byte);
                paused = output.pause();
            })?;
            output = paused.resume(&mut self.device, buffer);
        }
        run.finish(&mut output, target.position, false);
        Ok(())
    }

    fn switch_to(&mut self, target: &Target) -> Result<(), Error> {
        self.give_birth(&target.block);
        self.device.written()?;
        (self.head, self.census) = (target.block, target.census);
        self.tail = Tail {
            end: target.position,
            ..Tail::default()
        };
        (self.stale, self.shut_out, self.charge) = (false, 0, 0);
        self.absorb_from(self.device.records_start(self.head.id.index));
        let (device, victim) = (&self.device, self.census.spare.into());
        self.index.remove(&|it| device.block_of(it.frame) == victim);
        Ok(())
    }
}
