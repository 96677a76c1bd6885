//! Opening and reclaiming blocks.

use super::anchor::{Anchor, Mark, NO_TIME, NOTE_SEQ_BITS};
use super::walk::CLOSING;
use super::{Head, Log, Tail};
use crate::Error;
use crate::block::{BlockId, SEALED_AFTER_MOUNT, StoreKind};
use crate::medium::Medium;

/// How many bad blocks a log remembers. It skips further ones too, but tries them again each lap.
pub const MAX_BAD_BLOCKS: usize = 16;

/// How many blocks may fail in one search for a good one. A chip that fails everywhere must not
/// cost the whole history.
const MOST_FAILURES: u32 = 4;

/// The header has 56 bits for it.
const LAST_FIRST_SEQ: u64 = 1 << 55;

#[derive(Default)]
pub(super) struct Quarantine {
    blocks: [u16; MAX_BAD_BLOCKS],
    count: u8,
}

impl Head {
    pub(super) fn opened(id: BlockId, anchor: &Anchor, position: u32) -> Self {
        Self {
            id,
            anchor: *anchor,
            run: anchor.run,
            next: anchor.first,
            last_time: anchor.time_before,
            position,
            frames_end: position,
            slots: 0,
            in_order: true,
            stale_after_slot: false,
            rewrites_slot: false,
            tail: Tail::Firm,
        }
    }

    /// The header of a block that is opened `distance` after this one.
    pub(super) fn successor(&self, distance: u32) -> Anchor {
        let ordered = if self.in_order {
            u32::from(self.anchor.ordered) + 1
        } else {
            0
        };
        Anchor {
            time_before: self.last_time,
            first: self.next,
            span: (u32::from(self.anchor.span) + distance) as u16,
            ordered: (ordered + distance - 1).min(0xFFFF) as u16,
            ..Anchor::default()
        }
    }
}

impl<M: Medium> Log<'_, M> {
    /// Starts an empty log, whatever the medium holds, and leaves it mounted.
    ///
    /// It writes one block, so it is quick on any chip, and a cut leaves the old log or the new.
    /// Old entries never come back, but their bytes stay until [`wipe`](Self::wipe) or reuse.
    /// Sequence numbers go on from those of a log that could be mounted.
    pub fn format(&mut self) -> Result<(), Error> {
        let found = self.find_log(if self.mounted { self.head.next.seq } else { 0 });
        match self.device.unless_failed(found) {
            Ok(true) => {}
            Err(Error::TooManyChannels) => {
                // The head could not be decoded, so all numbers that it may hold are skipped.
                self.head.next.seq = self.head.anchor.first.seq + (1 << NOTE_SEQ_BITS);
                self.head.tail = Tail::Closed;
            }
            Err(error @ (Error::Io | Error::InvalidGeometry)) => return Err(error),
            found => {
                self.mounted = false;
                let start = match found {
                    Ok(_) => BlockId::FIRST,
                    Err(_) => self.device.fresh_start()?,
                };
                // The first block to try is the one after this.
                let id = self.before(start, 1);
                let next = Mark { seq: 1, ordinal: 0 };
                self.head = Head {
                    id,
                    next,
                    ..Head::default()
                };
            }
        }
        self.restart_at(1)
    }

    /// Opens a block with nothing before it, at least `distance` after the head.
    fn restart_at(&mut self, distance: u32) -> Result<(), Error> {
        self.seals_due = SEALED_AFTER_MOUNT;
        // An empty block would be ignored. With two frames, no damaged byte makes it look empty.
        let outcome = self
            .open_block(distance, true)
            .and_then(|()| self.write_span());
        let outcome = outcome.and_then(|()| self.write_span());
        self.mounted |= outcome.is_ok();
        // Only the medium knows which log a failure left.
        self.device.failed |= outcome.is_err();
        outcome
    }

    /// Erases every block that is not in use. On a large chip that takes minutes.
    pub fn wipe(&mut self) -> Result<(), Error> {
        self.ready()?;
        self.settle()?;
        let head = self.head;
        // A mount searches from block 0 for its first header, so an empty log moves there.
        if head.anchor.span == 0 && head.anchor.first.seq == head.next.seq && head.id.index > 1 {
            self.restart_at(self.device.blocks() - head.id.index)?;
        }
        let Head {
            id,
            position,
            slots,
            tail,
            ..
        } = self.head;
        if tail != Tail::Closed {
            // Without erase, the head's free room still holds what was there before.
            let room = self
                .device
                .slot_address(id.index, slots.into())
                .saturating_sub(position);
            self.device.blank_out(position, room, self.window.scratch());
            self.device.clear_slot(id.index, slots.into());
        }
        let mut outcome = self.device.written();
        for distance in 1..self.device.blocks() - u32::from(self.head.anchor.span) {
            let index = self.after(self.head.id, distance).index;
            self.device.wipe(index, self.window.scratch());
            let known_bad = self.is_bad(index);
            if self.took(index)? || known_bad {
                continue;
            }
            outcome = Err(Error::WornOut);
        }
        outcome
    }

    /// Erases the next block now, so that no append has to wait for it. If the log is full, that
    /// gives up its oldest block early. The gain lasts until the next mount.
    pub fn prepare(&mut self) -> Result<(), Error> {
        self.ready()?;
        let blocks = self.device.blocks();
        let mut failures = 0;
        while self.device.geometry.needs_erase && !self.prepared {
            let head = self.head.id;
            let distance = (1..blocks).find(|&it| !self.is_bad(self.after(head, it).index));
            let distance = distance
                .filter(|_| failures < MOST_FAILURES)
                .ok_or(Error::WornOut)?;
            // The intent is on the medium before the erase, so a cut one is simply done again.
            if self.give_up(distance)? || self.head.tail == Tail::Doubtful {
                self.write_span()?;
            }
            if self.head.id == head {
                let index = self.after(head, distance).index;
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
        let span = self.head.anchor.span;
        let mut oldest = self.oldest();
        while oldest.depth > 1 {
            let next = self.anchor_from(oldest.depth - 1);
            let old = if oldest.ordered_until(&next) {
                next.time_before < before_time
            } else {
                before_time == i64::MAX || self.all_before(&oldest, before_time)?
            };
            if next.first.seq > before_seq || !old {
                break;
            }
            oldest = next;
        }
        let kept = self.device.unless_failed(Ok(oldest.depth as u16 - 1))?;
        if kept < span {
            self.head.anchor.span = kept;
            self.write_span()?;
        }
        Ok((span - kept).into())
    }

    /// The blocks that failed to erase or to verify. They are skipped. The list is kept in RAM;
    /// [`Logger`](crate::forward::Logger) stores it.
    pub fn bad_blocks(&self) -> &[u16] {
        let Quarantine { blocks, count } = &self.quarantine;
        blocks.get(..usize::from(*count)).unwrap_or(blocks)
    }

    /// Adds a block to [`bad_blocks`](Self::bad_blocks). What it holds stays readable.
    pub fn quarantine(&mut self, index: u16) {
        let known = self.is_bad(index.into());
        let Quarantine { blocks, count } = &mut self.quarantine;
        if let Some(place) = blocks.get_mut(usize::from(*count)).filter(|_| !known) {
            (*place, *count, self.prepared) = (index, *count + 1, false);
        }
    }

    /// Whether a cut may have left the block at `depth` half erased, with bits that waver. The note
    /// that gave it up can be torn, so its being in the log proves nothing.
    pub(super) fn may_waver(&self, depth: u32) -> bool {
        let next_to_go = depth + u32::from(self.quarantine.count) >= self.device.blocks();
        self.device.geometry.needs_erase && next_to_go
    }

    fn is_bad(&self, index: u32) -> bool {
        self.bad_blocks().iter().any(|&bad| u32::from(bad) == index)
    }

    /// Whether the last writes took effect. If the block is to blame, it is quarantined.
    fn took(&mut self, index: u32) -> Result<bool, Error> {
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
        self.quarantine(self.head.id.index as u16);
        let room = self
            .device
            .frames_limit(self.head.id.index, self.head.slots.into());
        // As after a cut, the bad frame may read well later. A closing slot shuts it out.
        self.head.tail = Tail::Doubtful;
        if self.head.position <= room {
            self.head.position = room;
        } else {
            self.head.tail = Tail::Closed;
        }
    }

    pub(super) fn open_next(&mut self) -> Result<(), Error> {
        self.open_block(1, false)
    }

    /// Makes the first good block from `distance` on the head.
    fn open_block(&mut self, distance: u32, afresh: bool) -> Result<(), Error> {
        let mut failures = 0;
        // With no log to keep, the block before the first may be tried too.
        let end = self.device.blocks() + u32::from(self.head.anchor.depth == 0);
        for distance in distance..end {
            let id = self.after(self.head.id, distance);
            if failures == MOST_FAILURES
                || id.lap == u32::MAX
                || self.head.next.seq > LAST_FIRST_SEQ
            {
                break;
            }
            if self.is_bad(id.index) {
                continue;
            }
            let mut anchor = Anchor {
                first: self.head.next,
                time_before: NO_TIME,
                ..Anchor::default()
            };
            if !afresh {
                self.give_up(distance)?;
                anchor = self.head.successor(distance);
            }
            self.close_head()?;
            if self.start_block(id, &anchor, afresh)? {
                return Ok(());
            }
            failures += 1;
        }
        Err(Error::WornOut)
    }

    fn start_block(&mut self, id: BlockId, anchor: &Anchor, afresh: bool) -> Result<bool, Error> {
        if !core::mem::take(&mut self.prepared) || afresh {
            self.device.erase(id.index, self.window.scratch());
        }
        if self.device.geometry.needs_erase {
            // Only a seal tells every mount alike whether a block has been used.
            self.seals_due = self.seals_due.max(1);
        } else if self
            .device
            .header(StoreKind::Log, id.index)
            .is_some_and(|old| old.id() == id)
        {
            // A torn frame of the last attempt must not vouch for a torn header of this one.
            self.device
                .clear_after_header(id.index, self.window.scratch());
        }
        let header = anchor.header(&self.device.geometry, id);
        self.device.write_header(&header, self.window.scratch());
        let took = self.took(id.index)?;
        if took {
            let position = self.device.frames_start(id.index);
            self.head = Head::opened(id, &Anchor::of(&header, 1), position);
            self.codec.restart(anchor.time_before);
        }
        Ok(took)
    }

    fn close_head(&mut self) -> Result<(), Error> {
        if self.head.tail != Tail::Closed {
            self.write_slot(CLOSING);
            self.head.tail = Tail::Closed;
        }
        // The next header says the same, so a slot that did not take costs nothing.
        self.took(self.head.id.index).map(drop)
    }

    /// Takes the block `distance` after the head out of the log, with any before it. Says whether
    /// it was in.
    fn give_up(&mut self, distance: u32) -> Result<bool, Error> {
        let kept = self.device.blocks() - distance - 1;
        let in_use = u32::from(self.head.anchor.span) > kept;
        if in_use {
            let needed = self.keep_from != u64::MAX && {
                let first_kept = self.anchor_from(kept + 1).first.seq;
                first_kept > self.keep_from && first_kept > self.oldest().first.seq
            };
            self.device
                .unless_failed(if needed { Err(Error::Full) } else { Ok(()) })?;
            self.head.anchor.span = kept as u16;
        }
        Ok(in_use)
    }

    /// The block `distance` places on, for a distance of at most one lap.
    pub(super) fn after(&self, id: BlockId, distance: u32) -> BlockId {
        let index = id.index + distance;
        match index.checked_sub(self.device.blocks()) {
            Some(index) => BlockId {
                lap: id.lap.wrapping_add(1),
                index,
            },
            None => BlockId { index, ..id },
        }
    }

    pub(super) fn before(&self, id: BlockId, distance: u32) -> BlockId {
        let lap = id.lap.wrapping_sub(1);
        self.after(BlockId { lap, ..id }, self.device.blocks() - distance)
    }
}
