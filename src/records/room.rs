//! Deciding where a commit goes, and which block is compacted for it.

use super::Records;
use super::layout::Block;
use super::write::Commit;
use crate::Error;
use crate::medium::Medium;

/// A block is moved, however full, once the store has opened this many for each that it has.
const COLD_LAPS: u32 = 4;
/// Blocks that free the same number of sixteenths are as good as each other, and the oldest is
/// taken. That keeps wear even, and the search short.
const GRAIN_BITS: u32 = 4;
/// Rounds for one write, beyond one a block: a doubtful tail, a cold block, appends that fail.
const EXTRA_ROUNDS: u32 = 4;

/// The charge of what a compaction keeps of a block.
#[derive(Default)]
struct Load {
    kept: u32,
    /// Records that the commit changes. They go only together with it.
    replaced: u32,
}

impl<M: Medium> Records<'_, M> {
    /// Does ahead of need what would delay a write, at most one erase and one block's copies.
    /// Returns false, with nothing done, once there is no such work or while paused.
    pub fn compact_step(&mut self) -> Result<bool, Error> {
        self.attempt(|store| {
            if store.paused || store.locked {
                return Ok(false);
            }
            match store.overdue().or_else(|| store.worth_compacting()) {
                Some(victim) => store.compact(victim, &Commit::NONE)?,
                None if store.prepared || !store.device.geometry.needs_erase => return Ok(false),
                None => {
                    let spare = store.census.spare.into();
                    store.device.erase(spare, store.window.scratch());
                    store.device.written()?;
                    store.prepared = true;
                }
            }
            Ok(true)
        })
    }

    /// A victim, if the head is nearly full and a new one would have far more room.
    fn worth_compacting(&mut self) -> Option<u32> {
        let capacity = self.device.records_capacity();
        let room = self.device.records_limit(self.head.id.index) - self.tail.end;
        (room < capacity / 8).then(|| self.best_victim(&Commit::NONE, capacity / 4))?
    }

    /// Makes what can be read now stay so. It writes only if the mount left the tail in doubt.
    pub(crate) fn confirm(&mut self) -> Result<(), Error> {
        self.attempt(|store| store.check_unlocked().and_then(|()| store.settle()))
    }

    /// Leaves a tail that a cut may have torn behind, and so decides what it holds.
    pub(super) fn settle(&mut self) -> Result<(), Error> {
        match self.tail.is_firm() {
            true => Ok(()),
            false => self.compact(self.head.id.index, &Commit::NONE),
        }
    }

    pub(super) fn place(&mut self, commit: &Commit<'_, '_>) -> Result<(), Error> {
        for _ in 0..self.device.blocks() + EXTRA_ROUNDS {
            if self.tail.is_firm() && self.append(commit)? {
                return Ok(());
            }
            let Some(victim) = self.overdue() else {
                let victim = match self.best_victim(commit, commit.charge) {
                    Some(victim) => victim,
                    None => self.gather_room(commit)?,
                };
                return self.compact(victim, commit);
            };
            self.compact(victim, &Commit::NONE)?;
        }
        Err(Error::WornOut)
    }

    /// Returns false if the head does not take the commit.
    #[inline(never)]
    fn append(&mut self, commit: &Commit<'_, '_>) -> Result<bool, Error> {
        let sealed = self.seals_due > 0 || commit.count > 1;
        let (start, size) = (
            self.tail.end,
            self.device.frame_size(commit.payload, sealed),
        );
        let terminator = self.device.terminator_size();
        if start + size + terminator > self.device.records_limit(self.head.id.index) {
            return Ok(false);
        }
        let most = self.device.records_capacity() - commit.charge;
        if self.charge > most {
            let load = self.weigh(&{ self.head }, commit, true, 0);
            self.charge = load.kept + load.replaced;
            if load.kept > most {
                return Ok(false);
            }
        }
        let end = self.write_commit(commit, self.head.run, start, sealed);
        match self.device.written() {
            Err(Error::WornOut) => self.tail.dirty = true,
            outcome => {
                outcome?;
                self.window.scratch();
                (self.tail.end, self.seals_due) = (end, self.seals_due.saturating_sub(size));
                self.absorb_from(start);
            }
        }
        Ok(!self.tail.dirty)
    }

    /// A block that has to be compacted before any other, whatever it frees.
    fn overdue(&mut self) -> Option<u32> {
        if !self.tail.is_firm() {
            return Some(self.head.id.index);
        }
        let oldest = self.oldest();
        let age = self.head.opened.saturating_sub(oldest.opened);
        // Only every other time, so that cold records move into the blocks that were hot.
        let cold = self.head.opened % 2 == 0 && age > COLD_LAPS * self.device.blocks();
        // A wiped record may hide a protected one in an older block, so those go in order.
        (cold || oldest.opened < self.census.reset).then_some(oldest.id.index)
    }

    /// The block that frees most, among those that leave `needed` for the commit.
    #[inline(never)]
    fn best_victim(&mut self, commit: &Commit<'_, '_>, needed: u32) -> Option<u32> {
        let spare = self.census.spare.into();
        for index in (spare + 1..self.device.blocks()).chain(0..spare) {
            if self.member(index).is_none() {
                return Some(index);
            }
        }
        let grain = (self.device.geometry.block_size >> GRAIN_BITS).wrapping_sub(1);
        let mut below = self.device.records_capacity() - needed + 1;
        let (mut best, mut after) = (None, None);
        while let Some(block) = (below > 0)
            .then(|| self.block_after(after.as_ref()))
            .flatten()
        {
            let kept = self.weigh(&block, commit, after.is_some(), 0).kept;
            if kept < below {
                (best, below) = (Some(block.id.index), kept & !grain);
            }
            after = Some(block);
        }
        best
    }

    /// No block frees enough by itself. So the oldest is compacted and filled up from the next,
    /// until one is that empty; it is returned. A dry run keeps a refusal free of erases.
    #[inline(never)]
    fn gather_room(&mut self, commit: &Commit<'_, '_>) -> Result<u32, Error> {
        let capacity = self.device.records_capacity();
        let (mut after, mut room, mut rounds) = (None, 0, 0);
        let emptied = loop {
            let block = self.block_after(after.as_ref()).ok_or(Error::Full)?;
            let load = self.weigh(&block, commit, false, room);
            if load.kept <= capacity - commit.charge {
                break block.id.index;
            }
            room = capacity.saturating_sub(load.kept + load.replaced);
            (after, rounds) = (Some(block), rounds + 1);
        };
        for _ in 0..rounds {
            self.fill_up_oldest(commit)?;
        }
        Ok(emptied)
    }

    /// What stays in a block after as many records as fit have moved into `room`.
    fn weigh(
        &mut self,
        block: &Block,
        commit: &Commit<'_, '_>,
        with_deletes: bool,
        mut room: u32,
    ) -> Load {
        let (mut load, cursor) = (Load::default(), &mut self.start_of(block));
        while self.next_kept(cursor, with_deletes) {
            let (entry, charge) = (&cursor.entry, self.device.charge_of(&cursor.entry));
            // Deletes always count, since one that is superseded now may be kept later.
            if entry.is_record() && commit.changes(entry.label.key) {
                load.replaced += charge;
            } else if charge <= room {
                room -= charge;
            } else {
                load.kept += charge;
            }
        }
        load
    }
}
