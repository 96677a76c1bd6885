//! Finding the head and filling the index. Nothing here writes.

use super::layout::{Birth, Census};
use super::scan::was_begun;
use super::{Records, Tail};
use crate::Error;
use crate::block::{BlockId, Header, Input};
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
        self.shut_out = 0;
        self.remount()
    }

    /// Mounts, and formats the medium if it is blank.
    pub fn mount_or_format(&mut self) -> Result<(), Error> {
        match self.mount() {
            Err(Error::Blank) => self.format(),
            outcome => outcome,
        }
    }

    pub(super) fn remount(&mut self) -> Result<(), Error> {
        let outcome = self.find_head().map(|unborn| self.load(unborn));
        let outcome = self.device.unless_failed(outcome);
        self.mounted = outcome.is_ok() || self.mounted && self.device.failed;
        outcome
    }

    /// Takes the newest born block as the head. Says whether a newer one was not born.
    pub(super) fn find_head(&mut self) -> Result<bool, Error> {
        self.device.begin()?;
        self.window.scratch();
        (self.stale, self.prepared) = (false, false);
        let (blocks, mut header) = (self.device.blocks(), Header::EMPTY);
        let (mut newest, mut found) = (BlockId::default(), false);
        for index in 0..blocks {
            let Some(block) = self.read_block(index, &mut header) else {
                continue;
            };
            let census = Census::of(&header);
            let spare = u32::from(census.spare);
            newest = newest.max(block.id);
            let newer = !found || block.id > self.head.id;
            if newer && spare < blocks && spare != index {
                let birth = self.birth(&block);
                if birth != Birth::None {
                    (found, self.head, self.census) = (true, block, census);
                    self.tail.half_born = birth == Birth::Half;
                }
            }
        }
        let newest_lap = if found { self.head.id.lap } else { 0 };
        for index in 0..blocks {
            self.device.survey(index, newest_lap, &mut header)?;
        }
        if !found {
            let forgiven = self.device.records_start(0) + self.device.terminator_size();
            return Err(self.device.why_no_store(forgiven, self.window.scratch()));
        }
        Ok(newest != self.head.id)
    }

    #[inline(never)]
    fn load(&mut self, unborn: bool) {
        let index = self.head.id.index;
        if self.device.block_of(self.shut_out) != index {
            self.shut_out = 0;
        }
        let half_born = self.tail.half_born;
        let (whole, shut_out_key) = (self.shut_out == 0, self.tail.doubtful_key);
        self.tail = Tail {
            end: match whole {
                true => self.device.records_limit(index),
                false => self.shut_out,
            },
            seeking: true,
            half_born,
            ..Tail::default()
        };
        self.index.clear();
        let cursor = &mut self.start();
        let last_key = loop {
            self.charge = 0;
            let last_key = self.absorb(cursor);
            if !self.next_block(cursor) {
                break last_key;
            }
        };
        let block_end = self.device.block_start(index + 1);
        let input = &mut Input::new(&mut self.device, &mut self.window, block_end);
        let end = cursor.frame.end;
        let past_receipt = end + 2 * input.device.seal_size();
        let dirt = was_begun(input, cursor.block.run, end, past_receipt);
        self.tail = Tail {
            end: cursor.frame.end,
            doubtful: if whole && cursor.doubtful {
                cursor.frame.start
            } else {
                0
            },
            doubtful_key: if whole { last_key } else { shut_out_key },
            // An unborn block holds copies, which must never come to hide later writes.
            dirty: unborn || half_born || dirt || cursor.unsealed || !whole,
            half_born,
            seeking: false,
        };
        self.seals_due = SEALED_BLOCKS * self.device.geometry.block_size;
    }
}
