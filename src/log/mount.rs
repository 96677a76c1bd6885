//! Finding the head, and deciding how it may go on. Nothing here writes.

use super::anchor::NOTE_SEQ_BITS;
use super::walk::{CLOSING, MOST_ENTRIES_PER_BYTE, Step, Walk};
use super::{Head, Log, Tail};
use crate::Error;
use crate::block::{BlockId, Header, Input, SEALED_AFTER_MOUNT, Seal, WINDOW};
use crate::medium::{Geometry, Medium};

/// How far past a block to look for a newer one. A block is closed before the next is opened, so
/// this matters only if its closing slot was torn or lost, and bad blocks follow.
pub(super) const LOOK_PAST_FIRM: u32 = 4;
const LOOK_PAST_DOUBTFUL: u32 = 24;

const NO_LIMIT: BlockId = BlockId {
    lap: u32::MAX,
    index: u32::MAX,
};

impl Head {
    /// Takes no more frames, and skips the numbers up to `seq`.
    fn close_at(&mut self, seq: u64) {
        let more = (seq as u32).wrapping_sub(self.at.next.seq as u32);
        self.skipped = self.skipped.wrapping_add(more);
        (self.at.next.seq, self.tail) = (seq, Tail::Closed);
    }
}

impl<M: Medium> Log<'_, M> {
    /// Finds the newest data. It never writes.
    ///
    /// Fails with [`Error::Blank`], [`Error::Foreign`], [`Error::OtherGeometry`],
    /// [`Error::NewerFormat`] or [`Error::Io`]. To be sure of `Blank` it reads the whole medium.
    pub fn mount(&mut self) -> Result<(), Error> {
        self.mount_past(0)
    }

    pub(super) fn mount_past(&mut self, passed: u64) -> Result<(), Error> {
        let outcome = self.find_log(passed).and_then(|found| match found {
            true => Ok(()),
            false => Err(self.device.why_no_log(self.window.scratch())),
        });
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

    /// Sets up the head. Returns false if no block starts with a header.
    ///
    /// Readers may have `passed` a number that torn bytes made an earlier mount skip to. The bytes
    /// can read differently now, but the log must not go back.
    pub(super) fn find_log(&mut self, passed: u64) -> Result<bool, Error> {
        let found = self.find_used_head();
        if self.device.failed || self.head.at.next.seq < passed {
            self.head.close_at(passed);
        }
        found
    }

    fn find_used_head(&mut self) -> Result<bool, Error> {
        self.device.begin()?;
        (self.seals_due, self.prepared) = (SEALED_AFTER_MOUNT, false);
        let (mut limit, mut empty_first_seq) = (NO_LIMIT, 0);
        // A block with nothing in it is opened again rather than the next one. Its header may be
        // torn, and a node that browns out at every boot must not eat a block each time.
        while let Some(used) = self.find_head(&limit)? {
            if used {
                break;
            }
            let head = &self.head;
            (limit, empty_first_seq) = (head.at.id, head.at.anchor.first.seq);
        }
        if limit == BlockId::FIRST && self.device.why_no_log(self.window.scratch()) == Error::Blank
        {
            return Err(Error::Blank);
        }
        if limit == NO_LIMIT && self.head.tail == Tail::Closed && self.head.at.anchor.depth != 0 {
            self.find_headless()?;
        }
        let head = &mut self.head;
        if limit != NO_LIMIT || head.tail == Tail::Closed {
            let mut seq = head.at.next.seq;
            if limit != NO_LIMIT && limit.lap - head.at.id.lap <= 1 {
                seq = seq.max(empty_first_seq);
            }
            // A newer block may have been used and lost.
            head.close_at(seq + most_entries(&self.device.geometry));
        }
        Ok(head.at.anchor.depth != 0)
    }

    /// Takes the block after a closed head as the head if it was used and has lost its header.
    ///
    /// That header followed from the head, so it can be made again, and the seed of the block's
    /// frames tells whether it is right. It may be of a format, or of a boot that skipped numbers.
    #[inline(never)]
    fn find_headless(&mut self) -> Result<(), Error> {
        let (closed, mut header) = (self.head, Header::EMPTY);
        if self.device.read_header(self.after(1).index, &mut header) {
            return Ok(());
        }
        for guess in 0..4 {
            self.head.at.next.seq += (guess >> 1) * most_entries(&self.device.geometry);
            self.header_after(1, guess & 1 == 1, &mut header);
            self.adopt(&header);
            // Searching a whole block for a trace of the seed is worth it for the likely guess only.
            let likely = guess == 0 || self.has_contents(header.id().index, header.run());
            if likely && self.replay()? {
                self.head.tail = Tail::Closed;
                break;
            }
            self.head = closed;
        }
        Ok(())
    }

    /// Takes the newest block below `limit` as the head, and says whether it holds anything.
    fn find_head(&mut self, limit: &BlockId) -> Result<Option<bool>, Error> {
        if *limit == NO_LIMIT {
            self.head = Head::default();
        }
        let mut index = 0;
        while !self.consider(index, limit, false)? {
            index += 1;
            if index == self.device.blocks() {
                return Ok(None);
            }
        }
        loop {
            if self.bisect(limit)? {
                continue;
            }
            let used = self.replay()?;
            if !self.look_far(limit)? {
                return Ok(Some(used));
            }
        }
    }

    /// Looks beyond a run of bad blocks if the head may have been closed, and says whether a newer
    /// block is there.
    fn look_far(&mut self, limit: &BlockId) -> Result<bool, Error> {
        let (head, mut nearest) = (&self.head, LOOK_PAST_FIRM + 1);
        let mut reach = LOOK_PAST_DOUBTFUL;
        if head.tail == Tail::Closed {
            reach = self.device.blocks();
        } else if head.at.position == head.frames_end {
            if !head.torn_slot {
                return Ok(false);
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
        self.look_past(nearest, reach, limit)
    }

    /// Blocks of the newest lap come first. A bad block may make the search stop early, so this
    /// says whether a newer one follows closely.
    #[inline(never)]
    fn bisect(&mut self, limit: &BlockId) -> Result<bool, Error> {
        let mut end = self.device.blocks();
        while self.head.at.id.index + 1 < end {
            let middle = (self.head.at.id.index + end) / 2;
            if !self.consider(middle, limit, true)? {
                end = middle;
            }
        }
        self.look_past(1, LOOK_PAST_FIRM, limit)
    }

    /// Takes the first newer block within these distances as the head, if there is one.
    fn look_past(&mut self, nearest: u32, farthest: u32, limit: &BlockId) -> Result<bool, Error> {
        for distance in nearest..self.device.blocks().min(farthest + 1) {
            if self.consider(self.after(distance).index, limit, true)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Takes block `index` as the head if it is below `limit`, and newer than any head so far.
    fn consider(&mut self, index: u32, limit: &BlockId, has_head: bool) -> Result<bool, Error> {
        let (head, mut header) = (self.head.at.id, Header::EMPTY);
        let newest_lap = match (has_head, *limit) {
            (true, _) => head.lap,
            (false, NO_LIMIT) => 0,
            (false, limit) => limit.lap,
        };
        let newer = self.device.survey(index, newest_lap, &mut header)?
            && header.id() < *limit
            && (!has_head || header.id() > head)
            // A correction is a guess, and a torn header can pass for one that has a wrong byte.
            && (!header.repaired || self.has_contents(index, header.run()));
        if newer {
            self.adopt(&header);
        }
        Ok(newer)
    }

    /// Decodes the head. Says whether it holds a slot or a frame, also a damaged one.
    fn replay(&mut self) -> Result<bool, Error> {
        self.window.scratch();
        let (head, codec) = (&mut self.head, &mut self.codec);
        let input = &mut Input::new(&mut self.device, &mut self.window, 0);
        let (walk, found) = (&mut Walk::default(), &mut Replay::default());
        found.seq_after_frame = head.at.next.seq as u32;
        loop {
            found.begin_run(head);
            walk.begin_run(&mut head.at, input, codec);
            loop {
                match walk.step(&head.at, input, codec) {
                    Ok(Step::Entry) => found.note_time(codec.time()),
                    Ok(Step::Frame) if found.take_frame(head, walk, input) => {}
                    Ok(_) => break,
                    Err(Error::TooManyChannels) => found.in_order = false,
                    Err(error) => return Err(error),
                }
            }
            if !walk.has_slot {
                let used = found.judge_tail(head, walk, input);
                head.skipped = (head.at.next.seq as u32).wrapping_sub(found.seq_after_frame);
                return Ok(used);
            }
            (found.valid_slots, head.frames_end) = (head.at.slots, walk.end);
            walk.pass_slot(&mut head.at, input.device);
        }
    }
}

/// What the replay of a block has met.
#[derive(Default)]
struct Replay {
    /// With the frame being decoded, which the head does not count yet.
    last_time: i64,
    in_order: bool,
    /// The run's last frame is proven firm.
    firm: bool,
    run_is_empty: bool,
    /// How many slot places there are up to the last valid slot.
    valid_slots: u32,
    /// The low bits of the number that follows the last frame.
    seq_after_frame: u32,
}

impl Replay {
    fn begin_run(&mut self, head: &Head) {
        (self.last_time, self.in_order) = (head.last_time, head.in_order);
        (self.firm, self.run_is_empty) = (false, true);
    }

    fn note_time(&mut self, time: i64) {
        self.in_order &= time >= self.last_time;
        self.last_time = time;
    }

    /// Takes a valid frame into the head, unless it was not acknowledged.
    #[inline(never)]
    fn take_frame<M: Medium>(
        &mut self,
        head: &mut Head,
        walk: &mut Walk,
        input: &mut Input<'_, M>,
    ) -> bool {
        let seal = head.at.run.seal_of(input, &walk.frame);
        self.firm = seal == Seal::Valid && !walk.blind;
        // A frame that lacks its seal was not acknowledged, unless something follows it.
        // On flash any trace of one counts: a torn seal may read well at one boot only.
        let stale = seal == Seal::Garbled && !input.device.geometry.needs_erase;
        if (seal == Seal::Blank || stale)
            && !walk.has_slot
            && head.at.run.valid_frame(input, walk.frame.end).is_none()
        {
            if !input.device.geometry.needs_erase {
                // The seal may be there at the next boot, so the block must stay.
                head.stale_seal = input
                    .device
                    .offset(walk.frame.end - input.device.seal_size())
                    as u16;
                self.run_is_empty = false;
            }
            return false;
        }
        if let Some(span) = walk.span() {
            head.at.anchor.span = head.at.anchor.span.min(span);
        }
        (head.last_time, head.in_order) = (self.last_time, self.in_order);
        (head.frames_end, self.run_is_empty) = (walk.frame.end, false);
        walk.pass(&mut head.at);
        self.seq_after_frame = head.at.next.seq as u32;
        true
    }

    /// Decides how the head goes on after its last run. Says whether the block is used.
    #[inline(never)]
    fn judge_tail<M: Medium>(
        &self,
        head: &mut Head,
        walk: &Walk,
        input: &mut Input<'_, M>,
    ) -> bool {
        let (at, device) = (&mut head.at, &*input.device);
        let torn_slot = walk.torn_slot && device.geometry.needs_erase;
        head.torn_slot = walk.torn_slot;
        if torn_slot {
            // A torn slot may read well later. No slot skips more than a block's worth of numbers.
            let claimed = u64::from(at.slots) * most_entries(&device.geometry);
            at.next.seq = at.next.seq.max(at.anchor.first.seq + claimed);
        }
        let gave_up_oldest = walk.closed
            && walk.slot.start() == CLOSING
            && at.position <= device.block_start(at.id.index) + walk.slot.end();
        let most = device.blocks() - 1 - u32::from(gave_up_oldest);
        at.anchor.span = at.anchor.span.min(most as u16);
        head.tail = match self.firm && !walk.is_stopped() && !torn_slot && !walk.closed {
            true => Tail::Firm,
            false => Tail::Doubtful,
        };
        if walk.closed {
            let noted = at.anchor.first.after_slot(&walk.slot);
            let start = device.block_start(at.id.index) + walk.slot.start();
            // Where frames have taken the place of its run, nothing can make that slot harmless.
            if !(at.position..=device.frames_limit(at.id.index, at.slots)).contains(&start) {
                (at.next, head.tail) = (at.next.plus(at.next.entries_to(noted)), Tail::Closed);
            }
            (at.next.seq, head.rewrites_slot) = (at.next.seq.max(noted.seq), true);
            if head.tail == Tail::Closed {
                return true;
            }
        }
        input.end = walk.end;
        let damaged = step_over_dirt(head, input, self.valid_slots);
        let at = &head.at;
        let out_of_notes = (at.next.seq - at.anchor.first.seq) >> (NOTE_SEQ_BITS - 1) != 0;
        if at.position > input.device.frames_limit(at.id.index, at.slots) || out_of_notes {
            head.tail = Tail::Closed;
        }
        self.valid_slots > 0 || walk.closed || !self.run_is_empty || damaged
    }
}

/// The most entries that one block can hold.
fn most_entries(geometry: &Geometry) -> u64 {
    (MOST_ENTRIES_PER_BYTE * geometry.block_size).into()
}

/// Moves the head past whatever follows its last frame. Says whether that is damage, not a cut.
#[inline(never)]
fn step_over_dirt<M: Medium>(head: &mut Head, input: &mut Input<'_, M>, valid_slots: u32) -> bool {
    let slots_start = input.device.slot_address(head.at.id.index, head.at.slots);
    let Some(dirt_end) = input.dirt_after(head.at.position, slots_start) else {
        return false;
    };
    let lost = head
        .at
        .run
        .signs_of_damage(input, head.at.position, dirt_end);
    // The dirt may be acknowledged entries, whose numbers must not be used again. The checksum of
    // the last one can be blank by chance, so a few bytes more are counted.
    let bytes = dirt_end - head.at.position + 4;
    head.at.next.seq += u64::from(MOST_ENTRIES_PER_BYTE * bytes);
    head.at.next.ordinal = head.at.next.ordinal.wrapping_add(lost);
    head.tail = Tail::Doubtful;
    if input.device.geometry.needs_erase {
        // A torn program may have touched units beyond the last bit that shows.
        let limit = input.device.frames_limit(head.at.id.index, valid_slots);
        let clear = limit.min(dirt_end + WINDOW as u32).max(dirt_end);
        head.at.position = input.device.padded(clear);
    }
    lost > 0
}
