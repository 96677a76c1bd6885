//! Decoding the head, and deciding how it may go on. Nothing here writes.
//!
//! A torn write can read well at one boot and not at the next, so it proves nothing about itself.
//! Only a later write does, because that was begun after it was complete. Hence the rule:
//!
//! | The head ends in | It counts | What comes next |
//! |---|---|---|
//! | A frame, its seal and blanks | Yes | [`Tail::Firm`]: the next frame |
//! | A frame that takes no seal | Yes | [`Tail::Doubtful`]: a slot, and a run that needs nothing of it |
//! | A frame without its seal, or garbage | No, and its numbers are skipped | The same |
//! | A slot that starts no run | No | The same in its place, or [`Tail::Closed`] if it leaves no room |
//! | Its header | No | The block is opened again |

use super::anchor::NOTE_SEQ_BITS;
use super::walk::{CLOSING, MOST_ENTRIES_PER_BYTE, Step, Walk};
use super::{Head, Log, Tail};
use crate::Error;
use crate::block::{Device, Input, Seal, WINDOW};
use crate::medium::Medium;

impl<M: Medium> Device<M> {
    /// The most entries that one block can hold.
    pub(super) fn most_entries(&self) -> u32 {
        MOST_ENTRIES_PER_BYTE * self.geometry.block_size
    }
}

impl Head {
    /// Skips the numbers up to `seq`, if there are any.
    #[inline(never)]
    fn skip_to(&mut self, seq: u64) {
        if let Some(more) = seq.checked_sub(self.at.next.seq) {
            (self.at.next.seq, self.skipped) = (seq, self.skipped.wrapping_add(more as u32));
        }
    }

    /// Takes no more frames, and skips the numbers up to `seq`.
    pub(super) fn close_at(&mut self, seq: u64) {
        self.skip_to(seq);
        self.tail = Tail::Closed;
    }
}

impl<M: Medium> Log<'_, M> {
    /// Decodes the head. Says whether it holds a slot or a frame, also a damaged one.
    #[inline(never)]
    pub(super) fn replay(&mut self) -> Result<bool, Error> {
        self.window.scratch();
        let (head, codec) = (&mut self.head, &mut self.codec);
        let input = &mut Input::new(&mut self.device, &mut self.window, 0);
        let (walk, mut used) = (&mut Walk::default(), false);
        loop {
            // With the frame being decoded, which the head does not count yet.
            let (mut last_time, mut in_order) = (head.last_time, head.in_order);
            let (valid_slots, run_start) = (head.at.slots, head.at.position);
            head.tail = Tail::Doubtful;
            walk.begin_run(&mut head.at, input, codec);
            loop {
                match walk.step(&head.at, input, codec) {
                    Ok(Step::Entry) => {
                        (in_order, last_time) =
                            (in_order && codec.time() >= last_time, codec.time());
                    }
                    Ok(Step::Frame) if head.take_frame(walk, input) => {
                        (head.last_time, head.in_order, used) = (last_time, in_order, true);
                    }
                    Ok(_) => break,
                    Err(Error::TooManyChannels) => in_order = false,
                    Err(error) => return Err(error),
                }
            }
            if !walk.has_slot {
                let is_empty = valid_slots > 0 && head.at.position == run_start;
                if is_empty && !input.device.geometry.needs_erase {
                    // Or the next slot could equal the last, and be confirmed by a frame of that one.
                    head.skip_to(head.at.next.seq + 1);
                }
                // A frame whose seal may be there at the next boot keeps its block in use too.
                let damaged = head.judge_end(walk, input, valid_slots);
                return Ok(used || damaged || walk.closed || head.stale_seal != 0);
            }
            let seq = head.at.next.seq;
            walk.pass_slot(&mut head.at, input.device);
            head.skipped = head
                .skipped
                .wrapping_add(head.at.next.seq.wrapping_sub(seq) as u32);
            (head.frames_end, used) = (walk.end, true);
        }
    }
}

impl Head {
    /// Takes a valid frame in, unless it was not acknowledged.
    #[inline(never)]
    fn take_frame<M: Medium>(&mut self, walk: &mut Walk, input: &mut Input<'_, M>) -> bool {
        let (at, needs_erase) = (&mut self.at, input.device.geometry.needs_erase);
        let seal = at.run.seal_of(input, &walk.frame);
        self.tail = match seal == Seal::Valid && !walk.blind {
            true => Tail::Firm,
            false => Tail::Doubtful,
        };
        // On flash any trace of a seal counts. Without erase it may be stale bytes.
        let unsealed = seal == Seal::Blank || seal == Seal::Garbled && !needs_erase;
        if unsealed && !walk.has_slot && at.run.valid_frame(input, walk.frame.end).is_none() {
            if !needs_erase {
                let device = &input.device;
                self.stale_seal = device.offset(walk.frame.end - device.seal_size()) as u16;
            }
            return false;
        }
        if let Some(span) = walk.span() {
            at.anchor.span = at.anchor.span.min(span);
        }
        walk.pass(at);
        (self.frames_end, self.skipped) = (walk.frame.end, 0);
        true
    }

    /// Looks at what follows the last frame. Says whether that is damage, not a cut.
    #[inline(never)]
    fn judge_end<M: Medium>(
        &mut self,
        walk: &Walk,
        input: &mut Input<'_, M>,
        valid_slots: u32,
    ) -> bool {
        let (device, first) = (&*input.device, self.at.anchor.first);
        let (start, limit) = (
            device.block_start(self.at.id.index),
            device.frames_limit(self.at.id.index, self.at.slots),
        );
        let torn_slot = walk.torn_slot && device.geometry.needs_erase;
        self.torn_slot = walk.torn_slot;
        if walk.is_stopped() || torn_slot || walk.closed {
            self.tail = Tail::Doubtful;
        }
        if torn_slot {
            // It may read well later. No slot skips more than a block's worth of numbers.
            self.skip_to(first.seq + u64::from(self.at.slots) * u64::from(device.most_entries()));
        }
        let (at, slot) = (&mut self.at, &walk.slot);
        let gave_up_oldest =
            walk.closed && slot.start() == CLOSING && at.position <= start + slot.end();
        let most = device.blocks() - 1 - u32::from(gave_up_oldest);
        at.anchor.span = at.anchor.span.min(most as u16);
        if walk.closed {
            let noted = first.after_slot(slot);
            self.skip_to(noted.seq);
            // It cannot be replaced if frames have taken the place of its run.
            self.rewrites_slot = (self.at.position..=limit).contains(&(start + slot.start()));
            if !self.rewrites_slot {
                let next = &mut self.at.next;
                next.ordinal = next.ordinal.wrapping_add(next.entries_to(noted));
                self.tail = Tail::Closed;
                return false;
            }
        }
        input.end = walk.end;
        let lost = self.step_over_dirt(input, valid_slots);
        let out_of_notes = (self.at.next.seq - first.seq) >> (NOTE_SEQ_BITS - 1) != 0;
        if self.at.position > limit || out_of_notes {
            self.tail = Tail::Closed;
        }
        lost > 0
    }

    /// Moves past whatever follows the last frame, and returns the fewest entries that it held.
    #[inline(always)]
    fn step_over_dirt<M: Medium>(&mut self, input: &mut Input<'_, M>, valid_slots: u32) -> u32 {
        let at = &mut self.at;
        let (start, slots_start) = (
            at.position,
            input.device.slot_address(at.id.index, at.slots),
        );
        let Some(dirt_end) = input.dirt_after(start, slots_start) else {
            return 0;
        };
        // A seal that was just found wanting is no sign of damage if it reads well now.
        let stale_seal = input.device.block_start(at.id.index) + u32::from(self.stale_seal);
        let lost = at
            .run
            .signs_of_damage(input, start.max(stale_seal), dirt_end);
        at.next.ordinal = at.next.ordinal.wrapping_add(lost);
        if input.device.geometry.needs_erase {
            // A torn program may have touched units beyond the last bit that shows.
            let limit = input.device.frames_limit(at.id.index, valid_slots);
            let clear = limit.min(dirt_end + WINDOW as u32).max(dirt_end);
            at.position = input.device.padded(clear);
        }
        // The dirt may be acknowledged entries, whose numbers must not be used again. The checksum of
        // the last one can be blank by chance, so a few bytes more are counted.
        let numbers = MOST_ENTRIES_PER_BYTE * (dirt_end - start + 4);
        self.skip_to(self.at.next.seq + u64::from(numbers));
        self.tail = Tail::Doubtful;
        lost
    }
}
