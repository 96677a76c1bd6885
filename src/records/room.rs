//! Deciding where a commit goes, and which block is compacted for it.

use super::Records;
use super::call::Call;
use super::compact::Plan;
use super::scale::{Scale, Weighed};
use crate::Error;
use crate::medium::Medium;

/// A block is moved, however full, once the store has opened this many for each that it has.
const COLD_LAPS: u32 = 4;
/// The search for a victim ends at one that keeps less than a sixteenth.
const GRAIN_BITS: u32 = 4;
/// Compactions that one write may make for each block: to end a reset, to drop deletes, to gather.
const ROUNDS: u32 = 3;

impl<M: Medium> Records<'_, M> {
    /// Does ahead of need what would delay a write, at most one erase and one block's copies.
    /// Returns false, with nothing done, once there is no such work or while paused.
    ///
    /// After a mount, and after records have come, gone or changed their size, that includes
    /// gathering scattered room, so that the next write erases two blocks at most. In a store that
    /// is over two thirds full, this erases more than the writes alone would.
    pub fn compact_step(&mut self) -> Result<bool, Error> {
        self.call().attempt(|call| {
            if call.store.paused || call.store.locked {
                return Ok(false);
            }
            if let Some(plan) = call.advise(false, true)? {
                return call.compact(plan).map(|()| true);
            }
            call.store.scattered = false;
            let (store, device) = (&mut *call.store, &mut *call.io.device);
            if store.prepared || !device.geometry.needs_erase {
                return Ok(false);
            }
            device.erase(store.census.spare.into(), call.io.window.scratch());
            device.written()?;
            store.prepared = true;
            Ok(true)
        })
    }

    /// Makes what can be read now stay so. It writes only if the mount left the tail in doubt.
    pub(crate) fn confirm(&mut self) -> Result<(), Error> {
        (self.call()).attempt(|call| call.check_unlocked().and_then(|()| call.settle()))
    }
}

impl<M: Medium> Call<'_, '_, M> {
    /// Leaves a tail that a cut may have torn behind, and so decides what it holds.
    #[inline(always)]
    pub(super) fn settle(&mut self) -> Result<(), Error> {
        match self.is_firm() {
            true => Ok(()),
            false => self.compact(Plan::Move(self.store.head.id.index as u16)),
        }
    }

    #[inline(always)]
    pub(super) fn place(&mut self) -> Result<(), Error> {
        let (mut failure, mut may_level) = (Error::Full, true);
        for _ in 0..ROUNDS * self.io.device.blocks() {
            self.settle()?;
            let (store, device) = (&*self.store, &self.io.device);
            let sealed = store.seals_due > 0 || self.commit.transaction.is_some();
            let (start, size) = (store.tail, device.frame_size(self.commit.payload, sealed));
            // Without erase, the mark needs room as well.
            let fits = start + size + device.terminator_size()
                <= device.records_limit(store.head.id.index);
            if !fits || store.charge + self.commit.charge > device.records_capacity() {
                if let Some(plan) = self.advise(fits, core::mem::take(&mut may_level))? {
                    self.compact(plan)?;
                    match plan {
                        Plan::Commit(_) => return Ok(()),
                        _ => continue,
                    }
                }
            }
            (self.run, self.position) = (self.store.head.run, start);
            self.write_commit(sealed)?;
            match self.io.device.written() {
                Err(Error::WornOut) => (self.store.dirty, failure) = (true, Error::WornOut),
                outcome => {
                    self.store.seals_due = self.store.seals_due.saturating_sub(size);
                    return outcome.map(|()| self.take_in(start));
                }
            }
        }
        Err(failure)
    }

    /// The next compaction that the commit needs, whether its frame `fits` the head or not.
    /// Without a commit, the next that is worth doing ahead of need.
    #[inline(never)]
    fn advise(&mut self, fits: bool, may_level: bool) -> Result<Option<Plan>, Error> {
        let (head, capacity) = (self.store.head.id.index, self.io.device.records_capacity());
        let moving = |index: u32| Some(Plan::Move(index as u16));
        if !self.is_firm() {
            return Ok(moving(head));
        }
        self.find_next(true);
        let (scale, opened) = (&mut Scale::default(), self.block.opened);
        (scale.oldest, scale.smallest) = (self.block.id.index, capacity);
        let (ahead, most) = (self.commit.charge == 0, capacity - self.commit.charge);
        if fits && self.weigh(scale, head) <= most {
            // If the append fails, the head is compacted or mounted again.
            self.store.charge = self.weigh(scale, head);
            return Ok(None);
        }
        // Only every other time, so that cold records move into the blocks that were hot.
        let (newest, cold) = (self.store.head.opened, COLD_LAPS * self.io.device.blocks());
        let cold = may_level && newest % 2 == 0 && newest.saturating_sub(opened) > cold;
        // A wiped record may hide a protected one in an older block, so those go in order.
        if cold || opened < self.store.census.reset {
            return Ok(moving(scale.oldest));
        }
        let nearly_full = self.io.device.records_limit(head) - self.store.tail < capacity / 8;
        let gathers = !ahead || self.store.scattered;
        if !gathers && !nearly_full {
            return Ok(None);
        }
        let grain = self.io.device.geometry.block_size >> GRAIN_BITS;
        let enough = if ahead && gathers {
            1
        } else {
            grain.min(most + 1)
        };
        let lightest = self.lightest(scale, None, enough);
        if !ahead && lightest.load <= most {
            return Ok(Some(Plan::Commit(lightest.index as u16)));
        }
        let hopeful = lightest.load > 0 && (scale.has_deletes || scale.free >= self.commit.charge);
        let plan = (gathers && hopeful)
            .then(|| self.gather(scale, lightest))
            .flatten();
        match plan {
            None if !ahead => Err(Error::Full),
            None if nearly_full && lightest.load <= capacity - capacity / 4 => {
                Ok(moving(lightest.index))
            }
            plan => Ok(plan),
        }
    }

    /// A compaction after which some block is lighter than the `lightest` is now: one block is
    /// filled up from another. Ahead of need that is left undone if it would empty the other.
    #[inline(always)]
    fn gather(&mut self, scale: &mut Scale, lightest: Weighed) -> Option<Plan> {
        let (capacity, mut other) = (self.io.device.records_capacity(), lightest);
        loop {
            other = self.lightest(scale, Some(other), 0);
            if other.load > capacity - scale.smallest {
                // Deletes go only with the oldest block.
                return scale.has_deletes.then_some(Plan::Move(scale.oldest as u16));
            }
            for (target, donor) in [(other, lightest), (lightest, other)] {
                // Records that the commit changes go only together with it.
                let taken = target.load + self.fitting(target.index, true, capacity);
                let moved = self.fitting(donor.index, false, capacity.saturating_sub(taken));
                match donor.load.saturating_sub(moved) {
                    0 if self.commit.charge == 0 => return None,
                    left if left < lightest.load => {
                        return Some(Plan::FillUp(target.index as u16, donor.index as u16));
                    }
                    _ => {}
                }
            }
        }
    }
}
