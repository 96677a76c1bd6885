//! Moving a block's live records into the spare.
//!
//! The copies are read back as they are written, and count only from the new block's birth. The
//! old block is not erased before it is needed again.

use super::call::Call;
use super::entry::State;
use super::index::NOWHERE;
use super::layout::Census;
use crate::Error;
use crate::block::Kind;
use crate::medium::Medium;

/// A compaction: the block that a new head replaces, and what else that head takes.
#[derive(Clone, Copy)]
pub(super) enum Plan {
    Move(u16),
    /// The commit.
    Commit(u16),
    /// What fits of the records of a second block.
    FillUp(u16, u16),
}

impl<M: Medium> Call<'_, '_, M> {
    /// Carries out a plan, and tries again if a write did not take: a driver may skip one.
    #[inline(never)]
    pub(super) fn compact(&mut self, plan: Plan) -> Result<(), Error> {
        let (Plan::Move(victim) | Plan::Commit(victim) | Plan::FillUp(victim, _)) = plan;
        let id = self
            .store
            .head
            .id
            .followed_by(self.store.census.spare.into());
        if self.store.paused {
            return Err(Error::Paused);
        } else if id.lap == u32::MAX || self.store.head.opened == u32::MAX {
            return Err(Error::WornOut);
        }
        let others = (0..self.io.device.blocks()).filter(|&index| index != victim.into());
        let used = 1 + others.filter(|&index| self.member(index)).count() as u16;
        let census = Census {
            spare: victim,
            used,
            ..self.store.census
        };
        // From here until the switch, only the medium knows what a failure leaves.
        self.store.stale = true;
        let mut again = true;
        let block = loop {
            if self.is_firm() {
                // A terminator that a cut has weakened would pass for damage once the head is left.
                let (device, scratch) = (&mut *self.io.device, self.io.window.scratch());
                device.blank_out(self.store.tail, device.terminator_size(), scratch);
            }
            self.open_block(id, &census);
            let block = self.block;
            self.fill(plan)?;
            self.give_birth(&block);
            match self.io.device.written() {
                Err(Error::WornOut) if again => again = false,
                outcome => break outcome.map(|()| block)?,
            }
        };
        let (store, device) = (&mut *self.store, &self.io.device);
        (store.head, store.census, store.doubtful, store.charge) = (block, census, NOWHERE, 0);
        (store.stale, store.dirty, store.half_born, store.torn) = (false, false, false, false);
        store.index.forget(
            device.block_start(victim.into()),
            device.geometry.block_size,
        );
        self.take_in(self.io.device.records_start(id.index));
        Ok(())
    }

    /// Makes the frames count that were written to the head from `start` on.
    #[inline(never)]
    pub(super) fn take_in(&mut self, start: u32) {
        self.io.window.scratch();
        (self.block, self.store.tail) = (self.store.head, self.position);
        self.move_to(start);
        self.absorb(true);
    }

    /// Writes the frames of a new head. Copies go by rank, whatever the size of the index.
    #[inline(always)]
    fn fill(&mut self, plan: Plan) -> Result<(), Error> {
        let (Plan::Move(mut source) | Plan::Commit(mut source) | Plan::FillUp(mut source, _)) =
            plan;
        let (commits, mut tops_up) = (matches!(plan, Plan::Commit(_)), false);
        let mut room = self.io.device.records_capacity() - u32::from(commits) * self.commit.charge;
        // Deletes, and the damaged records that turn into deletes, are needed only while an older
        // block may hold their key.
        self.find_next(true);
        let mut with_deletes = self.block.id.index != source.into();
        loop {
            self.start_walk(0, u32::MAX);
            (self.walk.deletes_of, self.walk.done) =
                (with_deletes.then_some(source), !self.member(source.into()));
            while self.walk_on() {
                if self.found_in() != source.into()
                    || (commits || tops_up) && self.commit.changes(self.entry.label.key)
                {
                    continue;
                }
                let entry = self.fetch();
                if entry.has_value() || with_deletes && entry.label.state != State::Wiped {
                    if let Some(left) = room.checked_sub(self.io.device.charge_of(&self.entry)) {
                        room = left;
                        self.write_entry(Kind::Control, false)?;
                    } else if !tops_up {
                        return Err(Error::Full);
                    }
                }
            }
            match plan {
                Plan::FillUp(_, donor) if !tops_up => {
                    (source, tops_up, with_deletes) = (donor, true, false)
                }
                Plan::Commit(_) => return self.write_commit(true),
                _ => return Ok(()),
            }
        }
    }
}
