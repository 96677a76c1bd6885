//! Finding the head, and deciding how it may go on. Nothing here writes.

use super::anchor::{Anchor, NOTE_SEQ_BITS};
use super::walk::{CLOSING, Step, Walk};
use super::{Head, Log, Tail};
use crate::Error;
use crate::block::{BlockId, Header, Input, SEALED_AFTER_MOUNT, Seal, StoreKind, WINDOW};
use crate::medium::{Geometry, Medium};

/// How far past a block to look for a newer one. A block is closed before the next is opened, so
/// this matters only if its closing slot was lost and bad blocks follow.
const LOOK_PAST_FIRM: u32 = 4;
const LOOK_PAST_DOUBTFUL: u32 = 24;

/// An entry takes at least one bit.
const MOST_ENTRIES_PER_BYTE: u32 = 8;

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
        let outcome = self.find_log(passed).and_then(|found| match found {
            true => Ok(()),
            false => Err(self
                .device
                .why_no_store(StoreKind::Log, self.window.scratch())),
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

    /// Sets up the head. Returns false if no format was completed.
    ///
    /// Readers may have `passed` a number that torn bytes made an earlier mount skip to. The bytes
    /// can read differently now, but the log must not go back.
    pub(super) fn find_log(&mut self, passed: u64) -> Result<bool, Error> {
        let found = self.find_used_head();
        if self.device.failed || self.head.next.seq < passed {
            (self.head.next.seq, self.head.tail) = (passed, Tail::Closed);
        }
        found
    }

    fn find_used_head(&mut self) -> Result<bool, Error> {
        self.device.begin()?;
        (self.seals_due, self.prepared) = (SEALED_AFTER_MOUNT, false);
        let (mut limit, mut empty_first_seq) = (NO_LIMIT, 0);
        // A block with nothing in it is opened again rather than the next one. Its header may be
        // torn, and a node that browns out at every boot must not eat a block each time.
        while let Some(used) = self.find_head(limit)? {
            if used {
                break;
            }
            let head = &self.head;
            (limit, empty_first_seq) = (head.id, head.anchor.first.seq);
        }
        let head = &mut self.head;
        if limit == BlockId::FIRST {
            return Ok(false);
        }
        if limit != NO_LIMIT {
            head.tail = Tail::Closed;
            if limit.lap - head.id.lap <= 1 {
                head.next.seq = empty_first_seq.max(head.next.seq);
            }
        }
        if head.tail == Tail::Closed {
            // A newer block may have been used and lost.
            head.next.seq += most_entries(&self.device.geometry);
        }
        Ok(head.anchor.depth != 0)
    }

    /// Takes the newest block below `limit` as the head, and says whether it holds anything.
    fn find_head(&mut self, limit: BlockId) -> Result<Option<bool>, Error> {
        if limit == NO_LIMIT {
            self.head = Head::default();
        }
        let blocks = self.device.blocks();
        let (mut newer, mut used) = (None, None);
        for index in 0..blocks {
            let newest = Some(limit).filter(|&limit| limit != NO_LIMIT);
            newer = self.device.survey(StoreKind::Log, index, newest)?;
            newer = newer.filter(|header| header.id() < limit);
            if newer.is_some() {
                break;
            }
        }
        while let Some(mut header) = newer {
            self.bisect(&mut header, limit)?;
            newer = self.look_past(header.id(), 1..=LOOK_PAST_FIRM, limit)?;
            if newer.is_none() {
                used = Some(self.replay(&header)?);
                let reach = match self.head.tail {
                    Tail::Closed => blocks,
                    _ if self.head.position != self.head.frames_end => LOOK_PAST_DOUBTFUL,
                    _ => 0,
                };
                newer = self.look_past(header.id(), LOOK_PAST_FIRM + 1..=reach, limit)?;
            }
        }
        Ok(used)
    }

    /// Blocks of the newest lap come first. A bad block may make this stop early.
    fn bisect(&mut self, header: &mut Header, limit: BlockId) -> Result<(), Error> {
        let mut end = self.device.blocks();
        while header.id().index + 1 < end {
            let middle = (header.id().index + end) / 2;
            match self.newer_header(middle, header.id(), limit)? {
                Some(newer) => *header = newer,
                None => end = middle,
            }
        }
        Ok(())
    }

    fn look_past(
        &mut self,
        id: BlockId,
        distances: core::ops::RangeInclusive<u32>,
        limit: BlockId,
    ) -> Result<Option<Header>, Error> {
        let blocks = self.device.blocks();
        for distance in *distances.start()..blocks.min(distances.end() + 1) {
            let index = self.after(id, distance).index;
            if let Some(header) = self.newer_header(index, id, limit)? {
                return Ok(Some(header));
            }
        }
        Ok(None)
    }

    fn newer_header(
        &mut self,
        index: u32,
        than: BlockId,
        limit: BlockId,
    ) -> Result<Option<Header>, Error> {
        let header = self.device.survey(StoreKind::Log, index, Some(than))?;
        Ok(header.filter(|header| header.id() > than && header.id() < limit))
    }

    /// Decodes a block into the head. Says whether it holds a slot or a frame, also a damaged one.
    fn replay(&mut self, header: &Header) -> Result<bool, Error> {
        let (id, anchor) = (header.id(), Anchor::of(header, 1));
        self.head = Head::opened(id, &anchor, self.device.frames_start(id.index));
        self.window.scratch();
        let start = self.device.block_start(id.index);
        let (head, codec) = (&mut self.head, &mut self.codec);
        let input = &mut Input::new(&mut self.device, &mut self.window, 0);
        let walk = &mut Walk::new(input, codec, id.index, &anchor);
        let mut valid_slots = 0;
        let (firm, run_is_empty) = loop {
            let run_start = walk.position;
            let firm = replay_run(head, walk, input, codec)?;
            let Some(slot) = walk.following else {
                break (firm, head.position == run_start);
            };
            valid_slots = walk.slots;
            walk.next_run(input, codec, &slot);
            (head.run, head.next, head.position) = (walk.run, walk.mark, walk.position);
            head.frames_end = start + slot.end;
        };
        head.slots = walk.slots as u16;
        if walk.slots != valid_slots {
            // A torn slot may read well later. No slot skips more than a block's worth of numbers.
            let claimed = u64::from(walk.slots) * most_entries(&input.device.geometry);
            head.next.seq = head.next.seq.max(anchor.first.seq + claimed);
        }
        let most = input.device.blocks() - 1;
        if head.position == start + CLOSING {
            (head.tail, head.position) = (Tail::Closed, head.frames_end);
            head.anchor.span = head.anchor.span.min(most as u16 - 1);
            return Ok(true);
        }
        head.anchor.span = head.anchor.span.min(most as u16);
        head.tail = match (firm && walk.slots == valid_slots, walk.stale_slot) {
            (true, false) => Tail::Firm,
            (true, true) => Tail::StaleSlot,
            (false, _) => Tail::Doubtful,
        };
        input.end = walk.end;
        let run_is_empty = run_is_empty && !was_begun(input, head);
        if run_is_empty && !input.device.geometry.needs_erase {
            // That slot may be torn, and would hide any after it.
            let has_place = head.position <= input.device.frames_limit(id.index, walk.slots);
            head.stale_after_slot = walk.stale_slot && walk.slots > 0 && has_place;
            head.rewrites_slot = head.slots > 0;
            head.slots = head.slots.saturating_sub(1);
        }
        let damaged = step_over_dirt(head, input, valid_slots);
        let out_of_notes = (head.next.seq - anchor.first.seq) >> (NOTE_SEQ_BITS - 1) != 0;
        if head.position > input.device.frames_limit(id.index, head.slots.into()) || out_of_notes {
            head.tail = Tail::Closed;
        }
        Ok(valid_slots > 0 || !run_is_empty || damaged)
    }
}

/// Whether a run's first frame, though it lacks its seal, shows that the header or slot before it
/// is firm. If one mount started to replace that and the next found the seal, entries would rest
/// on a torn write.
fn was_begun<M: Medium>(input: &mut Input<'_, M>, head: &Head) -> bool {
    let (run, first) = (head.run, head.run.valid_frame(input, head.position));
    first.is_some_and(|frame| {
        !input.device.geometry.needs_erase || run.seal_of(input, &frame) != Seal::Blank
    })
}

/// The most entries that one block can hold.
fn most_entries(geometry: &Geometry) -> u64 {
    (MOST_ENTRIES_PER_BYTE * geometry.block_size).into()
}

/// Takes the frames of one run into the head. Says whether the last is proven firm.
fn replay_run<M: Medium>(
    head: &mut Head,
    walk: &mut Walk,
    input: &mut Input<'_, M>,
    codec: &mut super::Codec<'_>,
) -> Result<bool, Error> {
    let (mut last_time, mut in_order, mut span) = (head.last_time, head.in_order, head.anchor.span);
    let mut firm = false;
    loop {
        match walk.step(input, codec)? {
            Step::Entry(entry) => {
                in_order &= entry.time >= last_time;
                last_time = entry.time;
            }
            Step::Span(kept) => span = span.min(kept),
            Step::Frame(frame) => {
                let seal = walk.run.seal_of(input, &frame);
                // A frame that lacks its seal was not acknowledged, unless something follows it.
                // On flash any trace of one counts: a torn seal may read well at one boot only.
                let stale = seal == Seal::Garbled && !input.device.geometry.needs_erase;
                let unfinished = (seal == Seal::Blank || stale)
                    && walk.following.is_none()
                    && walk.run.valid_frame(input, frame.end).is_none();
                if unfinished {
                    return Ok(false);
                }
                firm = seal == Seal::Valid;
                (head.last_time, head.in_order, head.anchor.span) = (last_time, in_order, span);
                (head.next, head.position, head.frames_end) = (walk.mark, frame.end, frame.end);
            }
            Step::Stop => return Ok(firm && !walk.stopped),
        }
    }
}

/// Moves the head past whatever follows its last frame. Says whether that is damage, not a cut.
fn step_over_dirt<M: Medium>(head: &mut Head, input: &mut Input<'_, M>, valid_slots: u32) -> bool {
    let slots_start = input.device.slot_address(head.id.index, head.slots.into());
    let Some(dirt_end) = input.dirt_after(head.position, slots_start) else {
        return false;
    };
    let lost = head.run.signs_of_damage(input, head.position, dirt_end);
    // The dirt may be acknowledged entries, whose numbers must not be used again. The checksum of
    // the last one can be blank by chance, so a few bytes more are counted.
    let bytes = dirt_end - head.position + 4;
    head.next.seq += u64::from(MOST_ENTRIES_PER_BYTE * bytes);
    head.next.ordinal = head.next.ordinal.wrapping_add(lost);
    head.tail = Tail::Doubtful;
    if input.device.geometry.needs_erase {
        // A torn program may have touched units beyond the last bit that shows.
        let limit = input.device.frames_limit(head.id.index, valid_slots);
        let clear = limit.min(dirt_end + WINDOW as u32).max(dirt_end);
        head.position = input.device.padded(clear);
    }
    lost > 0
}
