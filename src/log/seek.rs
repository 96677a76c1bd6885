//! Finding blocks by their headers alone.

use core::ops::Range;

use super::Log;
use super::anchor::Anchor;
use super::walk::{Step, Walk};
use crate::Error;
use crate::block::{Input, StoreKind};
use crate::medium::Medium;

impl<M: Medium> Log<'_, M> {
    pub(super) fn index_at(&self, depth: u32) -> u32 {
        self.before(self.head.id, depth - 1).index
    }

    /// `None` for a block that was skipped as bad or whose header is destroyed.
    pub(super) fn anchor_at(&mut self, depth: u32) -> Option<Anchor> {
        match depth {
            0 => Some(self.head.successor(1)),
            1 => Some(self.head.anchor),
            _ => {
                let id = self.before(self.head.id, depth - 1);
                let header = self.device.header(StoreKind::Log, id.index)?;
                (header.id() == id).then(|| Anchor::of(&header, depth))
            }
        }
    }

    /// The block at `depth`, or else the next newer one.
    pub(super) fn anchor_from(&mut self, mut depth: u32) -> Anchor {
        loop {
            if let Some(anchor) = self.anchor_at(depth) {
                return anchor;
            }
            depth -= 1;
        }
    }

    pub(super) fn oldest(&mut self) -> Anchor {
        self.anchor_from(u32::from(self.head.anchor.span) + 1)
    }

    /// Moves `found` on to the newest block that passes a test which all older blocks pass.
    pub(super) fn bisect_from(&mut self, found: &mut Anchor, passes: &dyn Fn(&Anchor) -> bool) {
        let mut least = 0;
        while least < found.depth {
            let middle = (least + found.depth) / 2;
            match (middle..found.depth).find_map(|depth| self.anchor_at(depth)) {
                Some(anchor) if passes(&anchor) => *found = anchor,
                _ => least = middle + 1,
            }
        }
    }

    /// The block that covers `seq`, or the oldest if that is newer.
    pub(super) fn block_of(&mut self, seq: u64) -> Anchor {
        if self.head.anchor.first.seq <= seq {
            return self.head.anchor;
        }
        let mut found = self.oldest();
        if found.first.seq <= seq {
            self.bisect_from(&mut found, &|anchor| {
                anchor.depth > 0 && anchor.first.seq <= seq
            });
        }
        found
    }

    /// Moves `block` on past those that cannot hold a time in `times`. Returns the block after it,
    /// or `None` if even the head is passed.
    pub(super) fn skip_forward(
        &mut self,
        block: &mut Anchor,
        times: &Range<i64>,
    ) -> Option<Anchor> {
        loop {
            let mut next = self.anchor_from(block.depth.checked_sub(1)?);
            if !block.misses(&next, times) {
                return Some(next);
            }
            self.bisect_from(&mut next, &|later| block.misses(later, times));
            *block = next;
        }
    }

    /// Lowers `end` past blocks that cannot hold a time in `times`, and returns the first number of
    /// the block that covers the one before it. `None` if no block does.
    pub(super) fn skip_backward(&mut self, end: &mut u64, times: &Range<i64>) -> Option<u64> {
        loop {
            let block = self.block_of(end.checked_sub(1)?);
            if block.first.seq >= *end {
                return None;
            }
            let next = self.anchor_from(block.depth - 1);
            if !block.misses(&next, times) {
                return Some(block.first.seq);
            }
            let mut needed = self.oldest();
            if !needed.misses(&next, times) {
                self.bisect_from(&mut needed, &|it| {
                    it.depth > block.depth && !it.misses(&next, times)
                });
                needed = self.anchor_from(needed.depth - 1);
            }
            *end = block.first.seq.min(needed.first.seq);
        }
    }

    /// Decodes a block in which time steps back, to see whether all of it is before `time`.
    pub(super) fn all_before(&mut self, block: &Anchor, time: i64) -> Result<bool, Error> {
        let index = self.index_at(block.depth);
        self.window.scratch();
        let (input, codec) = (
            &mut Input::new(&mut self.device, &mut self.window, 0),
            &mut self.codec,
        );
        codec.checkpoint();
        let mut walk = Walk::new(input, codec, index, block);
        let outcome = loop {
            match (walk.step(input, codec), walk.following) {
                (Ok(Step::Entry(entry)), _) if entry.time >= time && walk.verify(input, false) => {
                    break Ok(false);
                }
                (Ok(Step::Stop), Some(slot)) => walk.next_run(input, codec, &slot),
                (Ok(Step::Stop), None) => break Ok(true),
                (Err(error), _) => break Err(error),
                _ => {}
            }
        };
        codec.rollback();
        outcome
    }
}
