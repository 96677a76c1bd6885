//! Decoding one block from its start, for mounting and for reading.

use super::anchor::{Anchor, Mark};
use super::codec::Codec;
use super::{Content, Entry};
use crate::Error;
use crate::block::{Frame, Input, Kind, Place, Run, Slot};
use crate::bytes::ByteSource;
use crate::crc::Crc;
use crate::medium::Medium;

/// The start of a slot after which the block takes no frames. It is also the record of the intent
/// to erase the next block.
pub(super) const CLOSING: u32 = 0;

/// What a walk met. Entries and spans come before their frame is checked, so that each byte is read
/// once; they count only if [`Walk::verify`] or a following `Frame` says so.
pub(super) enum Step {
    Entry(Entry),
    /// A control frame gives a new count of older blocks in the log.
    Span(u16),
    /// The frame is over, and valid.
    Frame(Frame),
    /// The run has no more valid frames.
    Stop,
}

/// The frame being decoded.
#[derive(Clone, Copy)]
struct Open {
    frame: Frame,
    address: u32,
    crc: Crc,
    entries: u32,
    decoded: u32,
    verified: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Walk {
    pub(super) anchor: Anchor,
    pub(super) index: u32,
    pub(super) run: Run,
    /// The slot that ends this run, if one does.
    pub(super) following: Option<Slot>,
    /// How many slot places are taken, as far as they were read.
    pub(super) slots: u32,
    /// The place after them is not blank.
    pub(super) stale_slot: bool,
    /// The start of the next frame, and the mark of its first entry.
    pub(super) position: u32,
    pub(super) mark: Mark,
    /// Where the run ends at the latest.
    pub(super) end: u32,
    /// The rest of this run is of no use.
    pub(super) stopped: bool,
    open: Option<Open>,
}

impl Walk {
    pub(super) fn new<M: Medium>(
        input: &mut Input<'_, M>,
        codec: &mut Codec<'_>,
        index: u32,
        anchor: &Anchor,
    ) -> Self {
        let mut walk = Self {
            anchor: *anchor,
            index,
            run: anchor.run,
            following: None,
            slots: 0,
            stale_slot: false,
            position: input.device.frames_start(index),
            mark: anchor.first,
            end: 0,
            stopped: false,
            open: None,
        };
        walk.begin_run(input, codec);
        walk
    }

    /// Goes on to the run that `slot`, the following one, starts.
    pub(super) fn next_run<M: Medium>(
        &mut self,
        input: &mut Input<'_, M>,
        codec: &mut Codec<'_>,
        slot: &Slot,
    ) {
        self.run = slot.run(self.anchor.run);
        self.position = input.device.block_start(self.index) + slot.start;
        self.mark = self.anchor.first.plus_note(slot.note);
        (self.stopped, self.open) = (slot.start == CLOSING, None);
        self.begin_run(input, codec);
    }

    fn begin_run<M: Medium>(&mut self, input: &mut Input<'_, M>, codec: &mut Codec<'_>) {
        codec.restart(self.anchor.time_before);
        let start = input.device.block_start(self.index);
        self.end = start + input.device.geometry.block_size;
        self.following = self.next_slot(input, start);
        if let Some(slot) = &self.following {
            self.end = start + slot.end;
        }
    }

    fn next_slot<M: Medium>(&mut self, input: &mut Input<'_, M>, start: u32) -> Option<Slot> {
        input.end = self.end;
        loop {
            let slot = match input
                .device
                .read_slot(self.index, self.anchor.run, self.slots)
            {
                Place::Blank => return None,
                Place::Garbled => None,
                Place::Repaired(slot) => {
                    let run = slot.run(self.anchor.run);
                    run.valid_frame(input, start + slot.start).map(|_| slot)
                }
                Place::Valid(slot) => Some(slot),
            };
            // Without erase a torn slot is written over, and stale bytes follow the last one.
            self.stale_slot = slot.is_none() && !input.device.geometry.needs_erase;
            if self.stale_slot {
                return None;
            }
            self.slots += 1;
            if slot.is_some() {
                return slot;
            }
        }
    }

    /// The number of the entry that comes next.
    pub(super) fn next_seq(&self) -> u64 {
        let open = self
            .open
            .as_ref()
            .filter(|open| open.frame.kind != Kind::Control);
        self.mark.seq + u64::from(open.map_or(0, |open| open.decoded))
    }

    /// Where the bytes of the blob just decoded start, and the checksum up to there.
    pub(super) fn blob_start(&self) -> (u32, Crc) {
        self.open
            .map_or((0, Crc::new()), |open| (open.address, open.crc))
    }

    /// Forgets that the open frame was verified.
    pub(super) fn check_again(&mut self) {
        if let Some(open) = &mut self.open {
            open.verified = false;
        }
    }

    /// Whether a step would start a new frame.
    pub(super) fn between_frames(&self) -> bool {
        self.open.is_none()
    }

    pub(super) fn step<M: Medium>(
        &mut self,
        input: &mut Input<'_, M>,
        codec: &mut Codec<'_>,
    ) -> Result<Step, Error> {
        input.end = self.end;
        if self.stopped || self.open.is_none() && !self.open_frame(input, codec) {
            return Ok(Step::Stop);
        }
        let Some(open) = &mut self.open else {
            return Ok(Step::Stop);
        };
        if open.decoded == open.entries {
            let (frame, entries) = (open.frame, open.entries);
            if !self.verify(input, false) {
                return Ok(Step::Stop);
            }
            if frame.kind != Kind::Control {
                self.mark = self.mark.plus(entries);
            }
            (self.position, self.open) = (frame.end, None);
            return Ok(Step::Frame(frame));
        }
        (input.address, input.crc) = (open.address, open.crc);
        let step = decode(input, codec, &open.frame, self.mark.plus(open.decoded));
        (open.address, open.crc) = (input.address, input.crc);
        open.decoded += 1;
        match step {
            Ok(step) if open.address <= open.frame.payload_end => Ok(step),
            // Garbage can look like anything, so only a valid frame makes these errors real.
            Err(error @ (Error::TooManyChannels | Error::NewerFormat)) => {
                open.decoded -= 1;
                if self.verify(input, false) {
                    Err(error)
                } else {
                    Ok(Step::Stop)
                }
            }
            _ => {
                (self.stopped, self.open) = (true, None);
                Ok(Step::Stop)
            }
        }
    }

    fn open_frame<M: Medium>(&mut self, input: &mut Input<'_, M>, codec: &mut Codec<'_>) -> bool {
        self.open = self.run.open(input, self.position).map(|frame| Open {
            entries: if frame.kind == Kind::Plain {
                codec.begin_decode(input)
            } else {
                1
            },
            frame,
            address: input.address,
            crc: input.crc,
            decoded: 0,
            verified: false,
        });
        self.open.is_some()
    }

    /// Checks the open frame, if any, and stops the run if it is bad. With `hold`, the bytes that
    /// were checked stay in the window, to be decoded from there.
    pub(super) fn verify<M: Medium>(&mut self, input: &mut Input<'_, M>, hold: bool) -> bool {
        let Some(open) = self.open.as_mut().filter(|open| !open.verified) else {
            return true;
        };
        (input.address, input.crc, input.end) = (open.address, open.crc, self.end);
        if hold {
            input.hold(open.frame.payload_end + 4);
        }
        open.verified = Run::mismatch(input, &open.frame) == 0;
        if !open.verified {
            (self.stopped, self.open) = (true, None);
        }
        self.open.is_some()
    }
}

fn decode<M: Medium>(
    input: &mut Input<'_, M>,
    codec: &mut Codec<'_>,
    frame: &Frame,
    mark: Mark,
) -> Result<Step, Error> {
    let (stamp, content) = match frame.kind {
        Kind::Plain => (codec.decode_group(input)?, Content::Group),
        Kind::Compound => {
            let (stamp, tag) = (codec.decode_stamp(input), input.take());
            let length = frame.payload_end.saturating_sub(input.address);
            (stamp, Content::Blob { tag, length })
        }
        Kind::Control => return Ok(Step::Span(u16::from_le_bytes([input.take(), input.take()]))),
        Kind::Reserved => return Err(Error::NewerFormat),
    };
    Ok(Step::Entry(Entry {
        seq: mark.seq,
        ordinal: mark.ordinal,
        time: stamp.time,
        flagged: stamp.flagged,
        content,
    }))
}
