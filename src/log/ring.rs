//! Opening and reclaiming blocks.

use super::anchor::{Anchor, NO_TIME};
use super::mount::LOOK_PAST_FIRM;
use super::walk::{CLOSING, Cursor};
use super::{Head, Log, Tail};
use crate::Error;
use crate::block::{BlockId, Header};
use crate::medium::Medium;

/// How many bad blocks a log remembers. It skips further ones too, but tries them again each lap.
pub const MAX_BAD_BLOCKS: usize = 16;

/// How many blocks may fail in one search for a good one. A chip that fails everywhere must not
/// cost the whole history.
const MOST_FAILURES: u32 = 4;

/// The header has 56 bits for it.
pub(super) const LAST_FIRST_SEQ: u64 = 1 << 55;

#[derive(Default)]
pub(super) struct Quarantine {
    blocks: [u16; MAX_BAD_BLOCKS],
    count: u8,
    /// A frame of the head did not take.
    suspect: bool,
}

impl Head {
    /// Gives the header of a block that is opened `distance` after this one.
    pub(super) fn successor(&self, distance: u32, anchor: &mut Anchor) {
        let ordered = if self.in_order {
            u32::from(self.at.anchor.ordered) + 1
        } else {
            0
        };
        (anchor.time_before, anchor.first) = (self.last_time, self.at.next);
        anchor.span = (u32::from(self.at.anchor.span) + distance) as u16;
        anchor.ordered = (ordered + distance - 1).min(0xFFFF) as u16;
        anchor.depth = 0;
    }
}

impl<M: Medium> Log<'_, M> {
    /// Erases the next block now, so that no append has to wait for it. If the log is full, that
    /// gives up its oldest block early. The gain lasts until the next mount.
    pub fn prepare(&mut self) -> Result<(), Error> {
        self.ready()?;
        let blocks = self.device.blocks();
        let mut failures = 0;
        while self.device.geometry.needs_erase && !self.prepared {
            let head = self.head.at.id;
            let distance = (1..blocks).find(|&it| !self.is_bad(self.after(it).index));
            let distance = distance
                .filter(|_| failures < MOST_FAILURES)
                .ok_or(Error::WornOut)?;
            // The intent is on the medium before the erase, so a cut one is simply done again.
            if self.give_up(distance)? || self.head.tail == Tail::Doubtful {
                self.write_span()?;
            }
            if self.head.at.id == head {
                let index = self.after(distance).index;
                self.device.erase(index, self.window.scratch());
                self.prepared = self.took(index)?;
                failures += u32::from(!self.prepared);
            }
        }
        Ok(())
    }

    /// Frees the oldest blocks, as long as all their entries are numbered below `before_seq` and
    /// dated before `before_time`. Returns how many. They are erased when they are needed.
    pub fn release(&mut self, before_seq: u64, before_time: i64) -> Result<u32, Error> {
        self.ready()?;
        self.release_blocks(before_seq, before_time)
    }

    #[inline(never)]
    fn release_blocks(&mut self, before_seq: u64, before_time: i64) -> Result<u32, Error> {
        let span = self.head.at.anchor.span;
        let kept = self.span_after_release(before_seq, before_time)?;
        if kept < span {
            self.head.at.anchor.span = kept;
            self.write_span()?;
        }
        Ok((span - kept).into())
    }

    #[inline(never)]
    fn span_after_release(&mut self, before_seq: u64, before_time: i64) -> Result<u16, Error> {
        let (oldest, next) = (&mut Cursor::default(), &mut Anchor::default());
        self.find_oldest(&mut oldest.anchor);
        while oldest.anchor.depth > 1 {
            self.find_from(oldest.anchor.depth - 1, next);
            let old = if oldest.anchor.ordered_until(next) {
                next.time_before < before_time
            } else {
                before_time == i64::MAX || self.all_before(oldest, before_time)?
            };
            if next.first.seq > before_seq || !old {
                break;
            }
            oldest.anchor = *next;
        }
        self.device
            .unless_failed(Ok(oldest.anchor.depth as u16 - 1))
    }

    /// The blocks that failed to erase or to verify. They are skipped. The list is kept in RAM;
    /// [`Logger`](crate::forward::Logger) stores it.
    pub fn bad_blocks(&self) -> &[u16] {
        let Quarantine { blocks, count, .. } = &self.quarantine;
        blocks.get(..usize::from(*count)).unwrap_or(blocks)
    }

    /// Adds a block to [`bad_blocks`](Self::bad_blocks). What it holds stays readable.
    pub fn quarantine(&mut self, index: u16) {
        let known = self.is_bad(index.into());
        let Quarantine { blocks, count, .. } = &mut self.quarantine;
        if let Some(place) = blocks.get_mut(usize::from(*count)).filter(|_| !known) {
            (*place, *count, self.prepared) = (index, *count + 1, false);
        }
    }

    /// Whether a cut may have left the block at `depth` half erased, with bits that waver. The note
    /// that gave it up can be torn, so its being in the log proves nothing.
    pub(super) fn may_waver(&self, depth: u32) -> bool {
        self.device.geometry.needs_erase && self.is_next_to_go(depth)
    }

    pub(super) fn is_next_to_go(&self, depth: u32) -> bool {
        depth + u32::from(self.quarantine.count) >= self.device.blocks()
    }

    pub(super) fn is_bad(&self, index: u32) -> bool {
        self.bad_blocks().iter().any(|&bad| u32::from(bad) == index)
    }

    /// Whether the last writes took effect. If the block is to blame, it is quarantined.
    pub(super) fn took(&mut self, index: u32) -> Result<bool, Error> {
        match self.device.written() {
            Err(Error::WornOut) => {
                self.quarantine(index as u16);
                Ok(false)
            }
            outcome => outcome.map(|()| true),
        }
    }

    /// Gives up on a head that did not take a write.
    pub(super) fn abandon_head(&mut self) {
        self.quarantine.suspect = true;
        let room = self.frames_limit();
        // As after a cut, the bad frame may read well later. A closing slot shuts it out.
        self.head.tail = Tail::Doubtful;
        if self.head.at.position <= room {
            self.head.at.position = room;
        } else {
            self.head.tail = Tail::Closed;
        }
    }

    pub(super) fn open_next(&mut self) -> Result<(), Error> {
        self.open_block(1, false)
    }

    /// Makes the first good block from `distance` on the head.
    pub(super) fn open_block(&mut self, distance: u32, afresh: bool) -> Result<(), Error> {
        let mut failures = 0;
        // With no log to keep, the block before the first may be tried too.
        let end = self.device.blocks() + u32::from(self.head.at.anchor.depth == 0);
        for distance in distance..end {
            let id = self.after(distance);
            if failures == MOST_FAILURES
                || id.lap == u32::MAX
                || self.head.at.next.seq > LAST_FIRST_SEQ
            {
                break;
            }
            if self.is_bad(id.index) {
                continue;
            }
            if !afresh {
                self.give_up(distance)?;
            }
            self.close_head(CLOSING)?;
            if self.head.left_open && distance > LOOK_PAST_FIRM {
                // No mount would find what is written there.
                break;
            }
            // One write that did nothing may be the driver's fault, and not the block's.
            for _ in 0..2 {
                match self.start_block(distance, afresh) {
                    Err(Error::WornOut) => {}
                    outcome => return outcome,
                }
            }
            self.quarantine(id.index as u16);
            failures += 1;
        }
        Err(Error::WornOut)
    }

    #[inline(never)]
    fn start_block(&mut self, distance: u32, afresh: bool) -> Result<(), Error> {
        let (id, mut header) = (self.after(distance), Header::EMPTY);
        if !core::mem::take(&mut self.prepared) || afresh {
            self.device.erase(id.index, self.window.scratch());
        }
        if self.device.geometry.needs_erase {
            // Only a seal tells every mount alike whether a block has been used.
            self.seals_due = self.seals_due.max(1);
        } else {
            self.clear_earlier_attempts(distance, &mut header);
        }
        self.header_after(distance, afresh, &mut header);
        self.device.write_header(&header, self.window.scratch());
        self.device.written()?;
        self.adopt(&header);
        Ok(())
    }

    /// Makes the header of the block `distance` after the head.
    #[inline(never)]
    pub(super) fn header_after(&self, distance: u32, afresh: bool, header: &mut Header) {
        let mut anchor = Anchor::default();
        self.head.successor(distance, &mut anchor);
        if afresh {
            (anchor.time_before, anchor.span, anchor.ordered) = (NO_TIME, 0, 0);
        }
        anchor.store(header);
        self.device.label(header, self.after(distance));
    }

    /// Without erase, empties the blocks from `distance` on that were opened and seemed unused. A
    /// torn frame there may read well later, and vouch for a torn header or hide this block.
    fn clear_earlier_attempts(&mut self, distance: u32, header: &mut Header) {
        for distance in distance..self.device.blocks() + 1 {
            let id = self.after(distance);
            let device = &mut self.device;
            if !device.read_header_of(id, header) {
                break;
            }
            device.blank_out_small(device.frames_start(id.index), device.seal_size());
            device.clear_slot(id.index, 0);
        }
    }

    /// Makes a block the head, as it is before its first frame.
    #[inline(never)]
    pub(super) fn adopt(&mut self, header: &Header) {
        let head = &mut self.head;
        head.at.id = header.id();
        head.at.anchor.load(header, 1);
        head.at.rewind(&self.device);
        (head.last_time, head.frames_end) = (head.at.anchor.time_before, head.at.position);
        (self.quarantine.suspect, head.left_open) = (false, false);
        (head.stale_seal, head.rewrites_slot) = (0, false);
        (head.in_order, head.tail, head.skipped) = (true, Tail::Firm, 0);
        self.codec.restart(head.last_time);
    }

    /// Ends the head with a slot whose `start` leaves no room for frames.
    pub(super) fn close_head(&mut self, start: u32) -> Result<(), Error> {
        if self.head.tail != Tail::Closed {
            self.write_slot(start);
            self.head.tail = Tail::Closed;
        }
        // The next header says the same, so a slot that did not take costs no entry.
        self.head.left_open |= self.device.written().is_err();
        self.device.unless_failed(Ok(()))?;
        if self.quarantine.suspect && self.head.left_open {
            self.quarantine(self.head.at.id.index as u16);
        }
        Ok(())
    }

    /// Takes the block `distance` after the head out of the log, with any before it. Says whether
    /// it was in.
    fn give_up(&mut self, distance: u32) -> Result<bool, Error> {
        let kept = self.device.blocks() - distance - 1;
        let in_use = u32::from(self.head.at.anchor.span) > kept;
        if in_use {
            let needed = self.keep_from != u64::MAX && {
                let first_kept = self.first_from(kept + 1).seq;
                first_kept > self.keep_from && first_kept > self.first().seq
            };
            self.device
                .unless_failed(if needed { Err(Error::Full) } else { Ok(()) })?;
            self.head.at.anchor.span = kept as u16;
        }
        Ok(in_use)
    }

    /// The block `distance` places after the head, for a distance of at most one lap.
    #[inline(never)]
    pub(super) fn after(&self, distance: u32) -> BlockId {
        let mut id = self.head.at.id;
        id.index += distance;
        if let Some(index) = id.index.checked_sub(self.device.blocks()) {
            (id.lap, id.index) = (id.lap.wrapping_add(1), index);
        }
        id
    }

    pub(super) fn before(&self, distance: u32) -> BlockId {
        let id = self.after(self.device.blocks() - distance);
        let lap = id.lap.wrapping_sub(1);
        BlockId { lap, ..id }
    }
}
