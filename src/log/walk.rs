//! Decoding one block from its start, for mounting and for reading.

use super::anchor::{Anchor, Mark};
use super::codec::Codec;
use super::{Content, Entry};
use crate::Error;
use crate::block::{BlockId, Device, Frame, Input, Kind, Place, Run, Slot, WINDOW};
use crate::bytes::ByteSource;
use crate::crc::Crc;
use crate::medium::Medium;

/// The start of a slot after which the block takes no frames. It is also the record of the intent
/// to erase the next block.
pub(super) const CLOSING: u32 = 0;

/// An entry takes at least one bit.
pub(super) const MOST_ENTRIES_PER_BYTE: u32 = 8;

/// A place between the frames of a block.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Cursor {
    pub(super) id: BlockId,
    /// The start of the next frame, and the mark of its first entry.
    pub(super) position: u32,
    pub(super) next: Mark,
    /// How many slot places are taken, as far as they were read.
    pub(super) slots: u32,
    pub(super) run: Run,
    pub(super) anchor: Anchor,
}

impl Cursor {
    /// Goes to the start of its block.
    pub(super) fn rewind<M: Medium>(&mut self, device: &Device<M>) {
        (self.position, self.slots) = (device.frames_start(self.id.index), 0);
        (self.next, self.run) = (self.anchor.first, self.anchor.run);
    }
}

/// What a walk met.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    /// It comes before its frame is checked, so that each byte is read once, and counts only if
    /// [`Walk::verify`] or a following `Frame` says so.
    Entry,
    /// The frame is over, and valid. [`Walk::pass`] moves on.
    Frame,
    /// The run has no more valid frames.
    Stop,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    BetweenFrames,
    /// The rest of this run is of no use.
    Stopped,
    Unverified,
    Verified,
}

/// Moves a [`Cursor`] through the runs of its block.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Walk {
    state: State,
    /// A slot ends this run.
    pub(super) has_slot: bool,
    /// The run is the block's last, and the slot after it starts no other.
    pub(super) closed: bool,
    /// A place on the way to that slot holds something else.
    pub(super) torn_slot: bool,
    /// The run needs more channel states than the codec has. Its further entries are only counted.
    pub(super) blind: bool,
    /// Of the last entry.
    flagged: bool,
    /// A blob's tag, or a control frame's count of older blocks in the log.
    detail: u32,
    /// The frame being decoded, how far that has come, and the checksum up to there.
    pub(super) frame: Frame,
    pub(super) address: u32,
    pub(super) crc: Crc,
    entries: u32,
    decoded: u32,
    /// Where the run ends at the latest.
    pub(super) end: u32,
    pub(super) slot: Slot,
}

impl Walk {
    /// Starts the run at the cursor, and looks for the slot that ends it.
    #[inline(never)]
    pub(super) fn begin_run<M: Medium>(
        &mut self,
        at: &mut Cursor,
        input: &mut Input<'_, M>,
        codec: &mut Codec<'_>,
    ) {
        codec.restart(at.anchor.time_before);
        let start = input.device.block_start(at.id.index);
        (self.state, self.decoded) = (State::BetweenFrames, 0);
        (self.has_slot, self.closed, self.torn_slot, self.blind) = (false, false, false, false);
        self.end = start + input.device.geometry.block_size;
        input.end = self.end;
        let (slot, needs_erase) = (&mut Slot::default(), input.device.geometry.needs_erase);
        loop {
            let address = input.device.slot_address(at.id.index, at.slots);
            let place = input.device.read_slot(address, at.anchor.run, slot);
            let valid = place == Place::Valid;
            if place == Place::Blank {
                return;
            }
            // A correction is a guess, and without erase a torn slot can read as blank, so that a
            // boot has gone on with the run before it. Those count only if something follows them.
            let (run, first) = (slot.run(at.anchor.run), start + slot.start());
            self.has_slot = place != Place::Garbled
                && slot.start() != CLOSING
                && (valid && needs_erase
                    || run.valid_frame(input, first).is_some()
                    || run.signs_of_damage(input, first, input.end) > 0
                    || valid && {
                        let next = input.device.slot_address(at.id.index, at.slots + 1);
                        input.device.holds_slot(next, at.anchor.run)
                    });
            if self.has_slot || valid {
                (self.slot, self.closed) = (*slot, !self.has_slot);
            } else {
                self.torn_slot = true;
            }
            // Without erase a torn slot is written over, and stale bytes follow the last one.
            if !self.has_slot && !needs_erase {
                return;
            }
            at.slots += 1;
            if self.has_slot || valid {
                self.end = start + slot.end();
            }
            if self.has_slot {
                return;
            }
        }
    }

    /// Moves the cursor past the slot that ends this run. [`Self::begin_run`] comes next.
    pub(super) fn pass_slot<M: Medium>(&self, at: &mut Cursor, device: &Device<M>) {
        at.position = device.block_start(at.id.index) + self.slot.start();
        at.next = at.anchor.first.after_slot(&self.slot);
        at.run = self.slot.run(at.anchor.run);
    }

    /// Moves the cursor past the frame that a step found valid.
    pub(super) fn pass(&mut self, at: &mut Cursor) {
        (at.next, at.position) = (at.next.plus(self.entries), self.frame.end);
        (self.state, self.decoded) = (State::BetweenFrames, 0);
    }

    /// The number of the entry that comes next.
    pub(super) fn next_seq(&self, at: &Cursor) -> u64 {
        at.next.seq + u64::from(self.decoded)
    }

    /// The entry that a step just met.
    #[inline(always)]
    pub(super) fn entry(&self, at: &Cursor, codec: &Codec<'_>) -> Entry {
        let mark = at.next.plus(self.decoded - 1);
        Entry {
            seq: mark.seq,
            ordinal: mark.ordinal,
            time: codec.time(),
            flagged: self.flagged,
            content: match self.frame.kind {
                Kind::Plain => Content::Group,
                _ => Content::Blob {
                    tag: self.detail as u8,
                    length: self.frame.payload_end - self.address,
                },
            },
        }
    }

    /// The new count of older blocks in the log, if the frame gives one.
    pub(super) fn span(&self) -> Option<u16> {
        (self.frame.kind == Kind::Control).then_some(self.detail as u16)
    }

    /// Forgets that the open frame was verified.
    pub(super) fn check_again(&mut self) {
        if self.state == State::Verified {
            self.state = State::Unverified;
        }
    }

    /// Whether the entry just met is in a batch that fits the window, and has others after it, or
    /// else before it.
    pub(super) fn is_within_short_batch(&self, backwards: bool) -> bool {
        let last = if backwards { 1 } else { self.entries };
        self.decoded != last && self.frame.payload_end + 4 - self.frame.start <= WINDOW as u32
    }

    /// Whether a step would start a new frame.
    pub(super) fn between_frames(&self) -> bool {
        matches!(self.state, State::BetweenFrames | State::Stopped)
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.state == State::Stopped
    }

    fn stop(&mut self) {
        (self.state, self.decoded) = (State::Stopped, 0);
    }

    pub(super) fn step<M: Medium>(
        &mut self,
        at: &Cursor,
        input: &mut Input<'_, M>,
        codec: &mut Codec<'_>,
    ) -> Result<Step, Error> {
        (input.address, input.crc, input.end) = (self.address, self.crc, self.end);
        if self.state == State::BetweenFrames {
            self.open_frame(at, input, codec);
        }
        if self.between_frames() {
            return Ok(Step::Stop);
        }
        let mut outcome = Ok(Step::Frame);
        if self.decoded < self.entries && (!self.blind || self.frame.kind == Kind::Reserved) {
            outcome = self.decode(input, codec).map(|()| Step::Entry);
        }
        (self.address, self.crc) = (input.address, input.crc);
        let counts = match outcome {
            Ok(_) if self.address > self.frame.payload_end => false,
            Ok(Step::Entry) => {
                self.decoded += 1;
                true
            }
            // Garbage can look like anything, so only a valid frame makes these errors real.
            Ok(_) | Err(Error::TooManyChannels | Error::NewerFormat) => self.verify(input, false),
            Err(_) => false,
        };
        if !counts {
            self.stop();
            return Ok(Step::Stop);
        }
        self.blind |= outcome == Err(Error::TooManyChannels);
        outcome
    }

    #[inline(never)]
    fn open_frame<M: Medium>(
        &mut self,
        at: &Cursor,
        input: &mut Input<'_, M>,
        codec: &mut Codec<'_>,
    ) {
        let Some(frame) = at.run.open(input, at.position) else {
            return;
        };
        (self.frame, self.state) = (frame, State::Unverified);
        self.entries = match frame.kind {
            Kind::Plain => {
                let most = MOST_ENTRIES_PER_BYTE * (frame.end - frame.start);
                codec.begin_decode(input).min(most)
            }
            Kind::Control => {
                self.detail = u16::from_le_bytes([input.take(), input.take()]).into();
                0
            }
            _ => 1,
        };
    }

    #[inline(always)]
    fn decode<M: Medium>(
        &mut self,
        input: &mut Input<'_, M>,
        codec: &mut Codec<'_>,
    ) -> Result<(), Error> {
        match self.frame.kind {
            Kind::Plain => self.flagged = codec.decode_group(input)?.flagged,
            Kind::Compound => {
                self.flagged = codec.decode_stamp(input).flagged;
                self.detail = input.take().into();
            }
            _ => return Err(Error::NewerFormat),
        }
        Ok(())
    }

    /// Checks the open frame, if any, and stops the run if it is bad. With `hold`, the bytes that
    /// were checked stay in the window, to be decoded from there.
    pub(super) fn verify<M: Medium>(&mut self, input: &mut Input<'_, M>, hold: bool) -> bool {
        if self.state != State::Unverified {
            return true;
        }
        (input.address, input.crc, input.end) = (self.address, self.crc, self.end);
        if hold {
            input.hold(self.frame.payload_end + 4);
        }
        self.state = State::Verified;
        if Run::mismatch(input, &self.frame) != 0 {
            self.stop();
        }
        self.state == State::Verified
    }
}
