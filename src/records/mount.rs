//! Finding the head and filling the index. Nothing here writes.

use super::Records;
use super::call::Call;
use super::index::NOWHERE;
use super::layout::{Birth, Census};
use crate::Error;
use crate::block::{BlockId, Header};
use crate::medium::Medium;

/// This many blocks' worth of commits after a mount are sealed. An unsealed tail costs the next
/// boot a compaction, so only a boot that writes far more than that may leave one.
const SEALED_BLOCKS: u32 = 2;

impl<M: Medium> Records<'_, M> {
    /// Finds the records and fills the index. It never writes.
    ///
    /// Fails with [`Error::Blank`], [`Error::Foreign`], [`Error::OtherGeometry`],
    /// [`Error::NewerFormat`] or [`Error::Io`].
    pub fn mount(&mut self) -> Result<(), Error> {
        self.store.torn = false;
        self.call().mount()
    }

    /// Mounts, and formats the medium if it is blank.
    pub fn mount_or_format(&mut self) -> Result<(), Error> {
        match self.mount() {
            Err(Error::Blank) => self.format(),
            outcome => outcome,
        }
    }
}

impl<M: Medium> Call<'_, '_, M> {
    #[inline(never)]
    pub(super) fn mount(&mut self) -> Result<(), Error> {
        let outcome = self.find_head().map(|unborn| self.load(unborn));
        let outcome = self.io.device.unless_failed(outcome);
        self.store.mounted = outcome.is_ok() || self.store.mounted && self.io.device.failed;
        outcome
    }

    /// Takes the newest born block as the head. Says whether a newer one was not born.
    #[inline(never)]
    pub(super) fn find_head(&mut self) -> Result<bool, Error> {
        self.io.device.begin()?;
        self.io.window.scratch();
        (self.store.stale, self.store.prepared, self.store.scattered) = (false, false, true);
        let (blocks, mut header) = (self.io.device.blocks(), Header::EMPTY);
        let (mut newest, mut found) = (BlockId::default(), false);
        for index in 0..blocks {
            if !self.io.device.read_header(index, &mut header) {
                continue;
            }
            self.block.read(&header);
            let (id, census) = (self.block.id, Census::of(&header));
            let spare = u32::from(census.spare);
            let newer = (!found || id > self.store.head.id) && spare < blocks && spare != index;
            let mut birth = if newer { self.birth() } else { Birth::None };
            let may_waver = newer && !self.io.device.geometry.needs_erase && !header.repaired;
            if birth == Birth::None && may_waver && self.has_successor(spare) {
                birth = Birth::Half;
            }
            if birth != Birth::None {
                (found, self.store.head, self.store.census) = (true, self.block, census);
                self.store.half_born = birth == Birth::Half;
            }
            if birth != Birth::None || !header.repaired {
                newest = newest.max(id);
            }
        }
        let newest_lap = if found { self.store.head.id.lap } else { 0 };
        for index in 0..blocks {
            self.io.device.survey(index, newest_lap, &mut header)?;
        }
        if !found {
            let forgiven = self.io.device.records_start(0) + self.io.device.terminator_size();
            return Err(self
                .io
                .device
                .why_no_store(forgiven, self.io.window.scratch()));
        }
        Ok(newest != self.store.head.id)
    }

    fn load(&mut self, unborn: bool) {
        let (store, device) = (&mut *self.store, &self.io.device);
        store.torn &= device.block_of(store.doubtful) == store.head.id.index;
        (store.tail, store.dirty, store.seeking) = (store.doubtful, store.torn, !store.torn);
        if store.seeking {
            (store.tail, store.doubtful) = (device.records_limit(store.head.id.index), NOWHERE);
        }
        (store.charge, store.seals_due) = (0, SEALED_BLOCKS * device.geometry.block_size);
        self.refill(0, true);
        (self.store.tail, self.store.seeking) = (self.frame.end, false);
        // A transaction leaves the mark of its end right after the terminator.
        let begun = self.was_begun(2 * self.io.device.seal_size());
        // An unborn block holds copies, which must never come to hide later writes.
        self.store.dirty |= begun || unborn || self.store.half_born;
    }
}
