//! Removing everything, or everything that is not protected.

use super::Records;
use super::layout::{Block, Census};
use super::write::Commit;
use crate::Error;
use crate::block::BlockId;
use crate::medium::Medium;

impl<M: Medium> Records<'_, M> {
    /// Starts an empty store, whatever the medium holds, and leaves it mounted. A cut leaves the
    /// old store or the new. Protected records go too.
    pub fn format(&mut self) -> Result<(), Error> {
        self.check_unlocked()?;
        let found = self.find_head();
        self.stale = true;
        let id = match self.device.unless_failed(found) {
            Ok(_) if self.head.id.lap.max(self.head.opened) < BlockId::MOST_LAPS => BlockId {
                lap: self.head.id.lap + 1,
                index: self.census.spare.into(),
            },
            Err(error @ (Error::Io | Error::InvalidGeometry)) => return Err(error),
            found => {
                (self.head, self.tail.half_born) = (Block::default(), false);
                match found {
                    Err(Error::Blank) => BlockId::FIRST,
                    _ => (self.device.fresh_start(self.window.scratch()))
                        .or_else(|_| self.device.fresh_start(self.window.scratch()))?,
                }
            }
        };
        let next = Some(id.index + 1).filter(|&next| next < self.device.blocks());
        let census = Census {
            floor: id.lap,
            reset: 0,
            spare: next.unwrap_or(0) as u16,
            used: 1,
        };
        self.twice(|store| {
            let block = store.open_block(id, &census);
            store.give_birth(&block);
            Ok(())
        })?;
        self.mount()?;
        self.wipe_unused()?;
        // What was wiped may have passed for a compaction that was cut.
        self.stale = self.tail.dirty;
        Ok(())
    }

    /// Deletes every record that is not protected, all or nothing, and then removes their bytes
    /// from the medium. With `lock`, later writes through this value fail with [`Error::Locked`].
    pub fn reset(&mut self, lock: bool) -> Result<(), Error> {
        self.attempt(|store| {
            store.check_unlocked()?;
            store.settle()?;
            // The first compaction stores this, and is the moment of the reset.
            store.census.reset = store.head.opened.saturating_add(1);
            let outcome = store.purge();
            store.stale = outcome.is_err();
            outcome
        })?;
        self.locked = lock;
        Ok(())
    }

    fn purge(&mut self) -> Result<(), Error> {
        for _ in 0..self.device.blocks() {
            let oldest = self.oldest();
            if oldest.opened >= self.census.reset {
                break;
            }
            if !self.device.geometry.needs_erase && !self.paused {
                // Opening it would overwrite only a part.
                let spare = self.census.spare.into();
                self.device.wipe(spare, self.window.scratch());
            }
            self.compact(oldest.id.index, &Commit::NONE)?;
        }
        self.wipe_unused()
    }

    fn wipe_unused(&mut self) -> Result<(), Error> {
        self.twice(|store| {
            for index in 0..store.device.blocks() {
                if store.member(index).is_none() {
                    store.device.wipe(index, store.window.scratch());
                }
            }
            Ok(())
        })
    }
}
