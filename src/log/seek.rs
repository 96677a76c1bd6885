//! Finding blocks by their headers alone.

use core::ops::Range;

use super::Log;
use super::anchor::{Anchor, Mark};
use super::walk::{Cursor, Step, Walk};
use crate::Error;
use crate::block::{Header, Input};
use crate::medium::Medium;

impl<M: Medium> Log<'_, M> {
    /// Returns false for a block that was skipped as bad or whose header is destroyed.
    fn load_anchor(&mut self, depth: u32, anchor: &mut Anchor) -> bool {
        match depth {
            0 => self.head.successor(1, anchor),
            1 => *anchor = self.head.at.anchor,
            _ => {
                let (id, mut header) = (self.before(depth - 1), Header::EMPTY);
                if !self.device.read_header_of(id, &mut header) {
                    return false;
                }
                anchor.load(&header, depth);
                // Torn writes over a header can mix into one with a valid checksum.
                let overwritable = !self.device.geometry.needs_erase && self.is_next_to_go(depth);
                if header.repaired || overwritable {
                    return self.has_contents(&header);
                }
            }
        }
        true
    }

    /// Whether a block's first slot or frame has the seed that only its real header gives.
    #[inline(never)]
    pub(super) fn has_contents(&mut self, header: &Header) -> bool {
        let (device, index, run) = (&mut self.device, header.id().index, header.run());
        let (start, slot) = (device.frames_start(index), device.slot_address(index, 0));
        self.window.scratch();
        let input = &mut Input::new(device, &mut self.window, slot);
        input.device.holds_slot(slot, run) || run.valid_frame(input, start).is_some()
    }

    /// Loads the block at `depth`, or else the next newer one.
    pub(super) fn find_from(&mut self, mut depth: u32, anchor: &mut Anchor) {
        while !self.load_anchor(depth, anchor) {
            depth -= 1;
        }
    }

    pub(super) fn find_oldest(&mut self, anchor: &mut Anchor) {
        self.find_from(u32::from(self.head.at.anchor.span) + 1, anchor);
    }

    /// Where the block at `depth`, or else the next newer one, starts.
    #[inline(never)]
    pub(super) fn first_from(&mut self, depth: u32) -> Mark {
        let anchor = &mut Anchor::default();
        self.find_from(depth, anchor);
        anchor.first
    }

    /// Where the log starts.
    pub(super) fn first(&mut self) -> Mark {
        self.first_from(u32::from(self.head.at.anchor.span) + 1)
    }

    /// Moves `found` on to the newest block that passes a test which all older blocks pass.
    fn bisect_from(&mut self, found: &mut Anchor, passes: &dyn Fn(&Anchor) -> bool) {
        let (mut least, mut anchor) = (0, Anchor::default());
        while least < found.depth {
            let middle = (least + found.depth) / 2;
            let loaded = (middle..found.depth).any(|depth| self.load_anchor(depth, &mut anchor));
            if loaded && passes(&anchor) {
                *found = anchor;
            } else {
                least = middle + 1;
            }
        }
    }

    /// Loads the block that covers `seq`, or the oldest if that is newer.
    pub(super) fn find_block_of(&mut self, seq: u64, found: &mut Anchor) {
        if self.head.at.anchor.first.seq <= seq {
            return self.find_from(1, found);
        }
        self.find_oldest(found);
        if found.first.seq <= seq {
            self.bisect_from(found, &|anchor| anchor.depth > 0 && anchor.first.seq <= seq);
        }
    }

    /// The first number of the block that covers `seq`.
    pub(crate) fn start_of_block_with(&mut self, seq: u64) -> Result<u64, Error> {
        let block = &mut Anchor::default();
        self.find_block_of(seq, block);
        self.device.unless_failed(Ok(block.first.seq))
    }

    /// Moves `block` on past those that cannot hold a time in `times`, and loads the `next` after
    /// it. Returns false if even the head is passed.
    pub(super) fn skip_forward(
        &mut self,
        block: &mut Anchor,
        next: &mut Anchor,
        times: &Range<i64>,
    ) -> bool {
        while block.depth > 0 {
            self.find_from(block.depth - 1, next);
            if !block.misses(next, times) {
                return true;
            }
            self.bisect_from(next, &|later| block.misses(later, times));
            *block = *next;
        }
        false
    }

    /// Lowers `end` past blocks that cannot hold a time in `times`, and returns the first number of
    /// the block that covers the one before it. `None` if no block does.
    #[cfg(feature = "newest-first")]
    pub(super) fn skip_backward(&mut self, end: &mut u64, times: &Range<i64>) -> Option<u64> {
        let [block, next, needed] = &mut [Anchor::default(); 3];
        loop {
            self.find_block_of(end.checked_sub(1)?, block);
            if block.first.seq >= *end {
                return None;
            }
            self.find_from(block.depth - 1, next);
            if !block.misses(next, times) {
                return Some(block.first.seq);
            }
            self.find_oldest(needed);
            if !needed.misses(next, times) {
                self.bisect_from(needed, &|it| {
                    it.depth > block.depth && !it.misses(next, times)
                });
                self.find_from(needed.depth - 1, needed);
            }
            *end = block.first.seq.min(needed.first.seq);
        }
    }

    /// Points a cursor at the start of the block whose anchor it has.
    pub(super) fn aim(&self, at: &mut Cursor) {
        at.id = self.before(at.anchor.depth - 1);
        at.rewind(&self.device);
    }

    /// Decodes a block in which time steps back, to see whether all of it is before `time`.
    #[inline(never)]
    pub(super) fn all_before(&mut self, at: &mut Cursor, time: i64) -> Result<bool, Error> {
        self.aim(at);
        self.window.scratch();
        let input = &mut Input::new(&mut self.device, &mut self.window, 0);
        let (walk, codec) = (&mut Walk::default(), &mut self.codec);
        codec.checkpoint();
        walk.begin_run(at, input, codec);
        let outcome = loop {
            match walk.step(at, input, codec) {
                Ok(Step::Entry) if codec.time() >= time && walk.verify(input, false) => {
                    break Ok(false);
                }
                Ok(Step::Entry) => {}
                Ok(Step::Frame) => walk.pass(at),
                Ok(Step::Stop) if walk.has_slot => {
                    walk.pass_slot(at, input.device);
                    walk.begin_run(at, input, codec);
                }
                Err(Error::TooManyChannels) => break Ok(false),
                outcome => break outcome.map(|_| true),
            }
        };
        codec.rollback();
        outcome
    }
}
