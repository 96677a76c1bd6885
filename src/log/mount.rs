//! Finding the newest block that holds something. Nothing here writes.

use super::{Head, Log, Tail};
use crate::Error;
use crate::block::{BlockId, Header, Input, Run, SEALED_AFTER_MOUNT};
use crate::medium::Medium;

/// How far past a block to look for a newer one. A block is closed before the next is opened, so
/// this matters only if its closing slot was torn or lost, and bad blocks follow.
pub(super) const LOOK_PAST_FIRM: u32 = 4;
const LOOK_PAST_DOUBTFUL: u32 = 24;

/// How far into a block without a header its frames are looked for.
const HEADLESS_REACH: u32 = 256;

/// The search for the head.
struct Search {
    /// Blocks from this one on were found to hold nothing.
    limit: BlockId,
    /// Why the medium cannot be mounted, whatever else is found.
    refusal: Result<(), Error>,
}

const NO_LIMIT: BlockId = BlockId {
    lap: u32::MAX,
    index: u32::MAX,
};

impl<M: Medium> Log<'_, M> {
    /// Finds the newest data. It never writes.
    ///
    /// Fails with [`Error::Blank`], [`Error::Foreign`], [`Error::OtherGeometry`],
    /// [`Error::NewerFormat`] or [`Error::Io`]. To be sure of `Blank` it reads the whole medium.
    pub fn mount(&mut self) -> Result<(), Error> {
        self.mount_past(0)
    }

    pub(super) fn mount_past(&mut self, passed: u64) -> Result<(), Error> {
        let mut outcome = self.find_log(passed);
        if outcome == Err(Error::NotFound) {
            outcome = Err(self.device.why_no_log(self.window.scratch()));
        }
        let outcome = self.device.unless_failed(outcome);
        self.mounted = outcome.is_ok() || self.mounted && self.device.failed;
        outcome
    }

    /// Mounts, and formats the medium if it is blank.
    pub fn mount_or_format(&mut self) -> Result<(), Error> {
        match self.mount() {
            Err(Error::Blank) => self.format(),
            outcome => outcome,
        }
    }

    /// Sets up the head. Fails with [`Error::NotFound`] if no block starts with a header.
    ///
    /// Readers may have `passed` a number that torn bytes made an earlier mount skip to. The bytes
    /// can read differently now, but the log must not go back.
    pub(super) fn find_log(&mut self, passed: u64) -> Result<(), Error> {
        let found = self.find_used_head();
        if self.device.failed || self.head.at.next.seq < passed {
            self.head.close_at(passed);
        }
        found
    }

    fn find_used_head(&mut self) -> Result<(), Error> {
        self.device.begin()?;
        (self.seals_due, self.prepared, self.head) = (SEALED_AFTER_MOUNT, false, Head::default());
        let search = &mut Search {
            limit: NO_LIMIT,
            refusal: Ok(()),
        };
        let (mut empty_first_seq, mut headless) = (0, false);
        while self.find_newest(search) {
            search.refusal?;
            let used = self.replay()?;
            if self.look_far(search) {
                continue;
            }
            let head = &mut self.head;
            if !used {
                // A block with nothing in it is opened again rather than the next one. Its header
                // may be torn, and a node that browns out at every boot must not eat a block each time.
                (search.limit, empty_first_seq) = (head.at.id, head.at.anchor.first.seq);
                head.at.anchor.depth = 0;
                continue;
            }
            let may_go_on = head.tail == Tail::Closed && search.limit == NO_LIMIT;
            if headless || !may_go_on || !self.find_headless() {
                break;
            }
            headless = true;
        }
        search.refusal?;
        let (head, limit) = (&mut self.head, search.limit);
        if head.at.anchor.depth == 0 && limit == NO_LIMIT {
            return Err(Error::NotFound);
        }
        head.at.anchor.depth = 1;
        if limit != NO_LIMIT || head.tail == Tail::Closed || headless {
            let mut seq = head.at.next.seq;
            if limit.lap - head.at.id.lap <= 1 {
                seq = seq.max(empty_first_seq);
            }
            // A newer block may have been used and lost.
            head.close_at(seq + u64::from(self.device.most_entries()));
        }
        if limit == BlockId::FIRST && self.device.why_no_log(self.window.scratch()) == Error::Blank
        {
            return Err(Error::Blank);
        }
        Ok(())
    }

    /// Takes the block after a closed head as the head if it was used and has lost its header.
    ///
    /// That header followed from the head, so it can be made again, and the seed of the block's
    /// frames tells whether it is right. It may be of a format, or of a boot that skipped numbers.
    #[inline(never)]
    fn find_headless(&mut self) -> bool {
        let (index, header) = (self.after(1).index, &mut { Header::EMPTY });
        if self.device.read_header(index, header) {
            return false;
        }
        let seq = self.head.at.next.seq;
        let found = (0..4).any(|guess| {
            self.head.at.next.seq = seq + u64::from((guess >> 1) * self.device.most_entries());
            self.header_after(1, guess & 1 == 1, header);
            self.was_used(index, header.run())
        });
        self.head.at.next.seq = seq;
        if found {
            self.adopt(header);
        }
        found
    }

    /// Whether block `index` has more than a first frame with this seed. That one may be destroyed
    /// too, or be what a cut erase has left of a commit that never counted.
    fn was_used(&mut self, index: u32, run: Run) -> bool {
        self.window.scratch();
        let (mut start, slot) = (
            self.device.frames_start(index),
            self.device.slot_address(index, 0),
        );
        let input = &mut Input::new(&mut self.device, &mut self.window, slot);
        if let Some(frame) = run.valid_frame(input, start) {
            start = frame.end - 2 * input.device.seal_size();
        }
        run.signs_of_damage(input, start, slot.min(start + HEADLESS_REACH)) > 0
            || input.device.holds_slot(slot, run)
    }

    /// Moves the head on to the newest block below the limit. Returns false if there is none.
    ///
    /// Blocks of the newest lap come first. A bad block may make the bisection stop early, so the
    /// few after its result are looked at too.
    #[inline(never)]
    fn find_newest(&mut self, search: &mut Search) -> bool {
        let mut index = 0;
        while self.head.at.anchor.depth == 0 {
            if index == self.device.blocks() {
                return false;
            }
            self.consider(index, search);
            index += 1;
        }
        loop {
            let mut end = self.device.blocks();
            while self.head.at.id.index + 1 < end {
                let middle = (self.head.at.id.index + end) / 2;
                if !self.consider(middle, search) {
                    end = middle;
                }
            }
            if !self.look_past(1, LOOK_PAST_FIRM, search) {
                return true;
            }
        }
    }

    /// Looks beyond a run of bad blocks if the head may have been closed, and says whether a newer
    /// block is there.
    fn look_far(&mut self, search: &mut Search) -> bool {
        let (head, mut nearest) = (&self.head, LOOK_PAST_FIRM + 1);
        let mut reach = LOOK_PAST_DOUBTFUL;
        if head.tail == Tail::Closed {
            reach = self.device.blocks();
        } else if head.at.position == head.frames_end {
            if !head.torn_slot {
                return false;
            }
            // Without erase, stale bytes look like a torn slot and are common. Laps cost less to
            // read than headers.
            while !self.device.geometry.needs_erase
                && nearest < self.device.blocks().min(reach + 1)
                && !self.device.may_have_reached(self.after(nearest))
            {
                nearest += 1;
            }
        }
        self.look_past(nearest, reach, search)
    }

    /// Takes the first newer block within these distances as the head, if there is one.
    fn look_past(&mut self, nearest: u32, farthest: u32, search: &mut Search) -> bool {
        let end = self.device.blocks().min(farthest + 1);
        (nearest..end).any(|distance| self.consider(self.after(distance).index, search))
    }

    /// Takes block `index` as the head if it is below the limit, and newer than any head so far.
    fn consider(&mut self, index: u32, search: &mut Search) -> bool {
        let (at, header) = (&self.head.at, &mut { Header::EMPTY });
        if search.refusal.is_err() {
            return false;
        }
        let found = self.device.survey(index, at.id.lap, header);
        search.refusal = found.map(drop);
        let newer = found == Ok(true)
            && header.id() < search.limit
            && (at.anchor.depth == 0 || header.id() > at.id)
            // A correction is a guess, and a torn header can pass for one that has a wrong byte.
            && (!header.repaired || self.has_contents(header));
        if newer {
            self.adopt(header);
        }
        newer
    }
}
