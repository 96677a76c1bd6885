//! Removing everything, or everything that is not protected.

use super::Records;
use super::call::Call;
use super::compact::Plan;
use super::layout::{Block, Census};
use crate::Error;
use crate::block::BlockId;
use crate::medium::Medium;

impl<M: Medium> Records<'_, M> {
    /// Starts an empty store, whatever the medium holds, and leaves it mounted. A cut leaves the
    /// old store or the new. Protected records go too.
    pub fn format(&mut self) -> Result<(), Error> {
        self.call().format()
    }

    /// Deletes every record that is not protected, all or nothing, and then removes their bytes
    /// from the medium. With `lock`, later writes through this value fail with [`Error::Locked`].
    pub fn reset(&mut self, lock: bool) -> Result<(), Error> {
        self.call().attempt(|call| {
            call.check_unlocked()?;
            call.settle()?;
            // The first compaction stores this, and is the moment of the reset.
            call.store.census.reset = call.store.head.opened.saturating_add(1);
            let outcome = call.purge();
            call.store.stale = outcome.is_err();
            outcome
        })?;
        self.store.locked = lock;
        Ok(())
    }
}

impl<M: Medium> Call<'_, '_, M> {
    fn format(&mut self) -> Result<(), Error> {
        self.check_unlocked()?;
        let found = self.find_head();
        self.store.stale = true;
        let id = match self.io.device.unless_failed(found) {
            Ok(_) if self.store.head.id.lap.max(self.store.head.opened) < BlockId::MOST_LAPS => {
                BlockId {
                    lap: self.store.head.id.lap + 1,
                    index: self.store.census.spare.into(),
                }
            }
            Err(error @ (Error::Io | Error::InvalidGeometry)) => return Err(error),
            found => {
                (self.store.head, self.store.half_born) = (Block::default(), false);
                match found {
                    Err(Error::Blank) => BlockId::FIRST,
                    _ => (self.io.device.fresh_start(self.io.window.scratch()))
                        .or_else(|_| self.io.device.fresh_start(self.io.window.scratch()))?,
                }
            }
        };
        let next = Some(id.index + 1).filter(|&next| next < self.io.device.blocks());
        self.store.census = Census {
            floor: id.lap,
            reset: 0,
            spare: next.unwrap_or(0) as u16,
            used: 1,
        };
        self.open_empty(id).or_else(|_| self.open_empty(id))?;
        self.store.torn = false;
        self.mount()?;
        self.wipe_unused()?;
        // What was wiped may have passed for a compaction that was cut.
        self.store.stale = self.store.dirty;
        Ok(())
    }

    #[inline(never)]
    fn open_empty(&mut self, id: BlockId) -> Result<(), Error> {
        self.open_block(id, &{ self.store.census });
        self.give_birth(&{ self.block });
        self.io.device.written()
    }

    fn purge(&mut self) -> Result<(), Error> {
        for _ in 0..self.io.device.blocks() {
            self.find_next(true);
            let oldest = self.block;
            if oldest.opened >= self.store.census.reset {
                break;
            }
            if !self.io.device.geometry.needs_erase && !self.store.paused {
                // Opening it would overwrite only a part.
                self.wipe(self.store.census.spare.into())?;
            }
            self.compact(Plan::Move(oldest.id.index as u16))?;
        }
        self.wipe_unused()
    }

    fn wipe_unused(&mut self) -> Result<(), Error> {
        for index in 0..self.io.device.blocks() {
            if !self.member(index) {
                self.wipe(index)?;
            }
        }
        Ok(())
    }

    fn wipe(&mut self, index: u32) -> Result<(), Error> {
        let mut once = || {
            self.io.device.wipe(index, self.io.window.scratch());
            self.io.device.written()
        };
        once().or_else(|_| once())
    }
}
