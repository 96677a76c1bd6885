//! Starting a log afresh, and removing what is left of earlier ones.

use super::anchor::{Anchor, NOTE_SEQ_BITS};
use super::ring::LAST_FIRST_SEQ;
use super::{Head, Log, Tail};
use crate::Error;
use crate::block::{BlockId, Header, SEALED_AFTER_MOUNT};
use crate::medium::Medium;

/// No log counts that far, so a format does not go on from a higher number.
const MOST_SEQ: u64 = LAST_FIRST_SEQ / 2;
const SMALLEST_BLOCK: u32 = 256;

impl<M: Medium> Log<'_, M> {
    /// Starts an empty log, whatever the medium holds, and leaves it mounted.
    ///
    /// It writes one block, so it is quick on any chip, and a cut leaves the old log or the new.
    /// Old entries never come back, but their bytes stay until [`wipe`](Self::wipe) or reuse.
    /// Sequence numbers go on from those of the old log. If that has another geometry, they jump by
    /// at least 2^28.
    pub fn format(&mut self) -> Result<(), Error> {
        let found = self.find_log(if self.mounted {
            self.head.at.next.seq
        } else {
            0
        });
        let at = &self.head.at;
        match self.device.unless_failed(found) {
            Ok(()) if at.id.lap <= BlockId::MOST_LAPS && at.next.seq <= MOST_SEQ => {
                self.restart_at(1)
            }
            Err(error @ (Error::Io | Error::InvalidGeometry)) => Err(error),
            found => self.start_over(matches!(found, Err(Error::NotFound | Error::Blank))),
        }
    }

    /// Formats a medium without a log to go on from. It is `unused` if no block starts with a
    /// header, but for that of a first format that was cut.
    #[inline(never)]
    fn start_over(&mut self, unused: bool) -> Result<(), Error> {
        (self.mounted, self.head) = (false, Head::default());
        let newest_in_first_block = self.pass_old_numbers(unused);
        self.head.at.id = match unused {
            true => BlockId::FIRST,
            false => self.device.fresh_start(self.window.scratch())?,
        };
        // A cut in the erase of that block would lose the numbers, so they go to the next one first.
        let by_detour = newest_in_first_block && self.head.at.id.index == 0;
        if !by_detour {
            // The first block to try is the one after this.
            self.head.at.id = self.before(1);
        }
        self.restart_at(1)?;
        if by_detour {
            self.restart_in_first_block()
        } else {
            Ok(())
        }
    }

    /// Moves the next number past all that any log on the medium, of whatever geometry, can have
    /// used. Says whether the header that decided this lies in block 0.
    #[inline(never)]
    fn pass_old_numbers(&mut self, unused: bool) -> bool {
        let (device, next) = (&mut self.device, &mut self.head.at.next);
        let (header, anchor) = (&mut { Header::EMPTY }, &mut Anchor::default());
        let (size, own_block) = (device.geometry.size(), device.geometry.block_size);
        let (mut address, mut step, mut in_first_block) = (0, own_block, false);
        next.seq = 1;
        while address < size {
            let found = device.read_any_header(address, header) && !header.repaired;
            if let Some((block, blocks)) = header.shape_of_log().filter(|_| found) {
                let (index, mut unread) = (header.id().index, blocks);
                if unused && device.check(header, index).is_ok() {
                    unread = 0;
                } else if index.wrapping_mul(block) == address && blocks <= size / block {
                    // The whole of that log is in sight, so no block is newer than the newest seen.
                    unread = 1;
                }
                anchor.load(header, 0);
                anchor.first.seq += u64::from(unread) << NOTE_SEQ_BITS;
                if (next.seq..MOST_SEQ).contains(&{ anchor.first.seq }) {
                    (*next, in_first_block) = (anchor.first, address < own_block);
                }
                step = step.min(block);
            }
            // Smaller blocks show within the first of ours.
            address = address.saturating_add(if address < own_block {
                SMALLEST_BLOCK
            } else {
                step
            });
        }
        in_first_block
    }

    /// A mount searches from block 0 for its first header.
    fn restart_in_first_block(&mut self) -> Result<(), Error> {
        self.restart_at(self.device.blocks() - self.head.at.id.index)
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
        let at = &self.head.at;
        if at.anchor.span == 0 && at.anchor.first.seq == at.next.seq && at.id.index > 1 {
            self.restart_in_first_block()?;
        }
        let (device, at) = (&mut self.device, &self.head.at);
        if self.head.tail != Tail::Closed {
            // Without erase, the head's free room still holds what was there before.
            let slots_start = device.slot_address(at.id.index, at.slots);
            let room = slots_start.saturating_sub(at.position);
            device.blank_out(at.position, room, self.window.scratch());
            device.clear_slot(at.id.index, at.slots);
        }
        let mut outcome = self.device.written();
        for distance in 1..self.device.blocks() - u32::from(self.head.at.anchor.span) {
            let index = self.after(distance).index;
            self.device.wipe(index, self.window.scratch());
            let known_bad = self.is_bad(index);
            if self.took(index)? || known_bad {
                continue;
            }
            outcome = Err(Error::WornOut);
        }
        outcome
    }
}
