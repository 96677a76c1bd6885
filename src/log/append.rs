//! Committing frames to the head.

use core::ops::Range;

use super::codec::Codec;
use super::{Log, Sample, Stamp, Tail};
use crate::Error;
use crate::block::{Kind, Output, Slot, WINDOW};
use crate::bytes::ByteSink;
use crate::medium::Medium;

/// A longer payload does not fit a window with its checksum. It is encoded and read twice, and
/// sealed, so that both reads agree.
const SHORT_PAYLOAD: u32 = 120;
/// Room at the start of the window for a frame's kind and length.
const PREFIX: usize = 3;
/// The most that a blob's stamp and tag take.
const BLOB_OVERHEAD: u32 = 16;
/// How many blocks may fail under one commit.
const ATTEMPTS: u32 = 4;

/// Writes a frame's payload. It runs again if the frame goes to another block.
type Encode<'e> = &'e mut dyn FnMut(&mut Codec<'_>, &mut dyn ByteSink);

/// Counts a payload, and keeps it if it is short.
struct Draft<'a> {
    bytes: &'a mut [u8; WINDOW],
    length: u32,
}

impl ByteSink for Draft<'_> {
    fn put(&mut self, byte: u8) {
        if self.length < SHORT_PAYLOAD {
            self.bytes[PREFIX + self.length as usize] = byte;
        }
        self.length = self.length.saturating_add(1);
    }
}

impl<M: Medium> Log<'_, M> {
    /// Commits one group and returns its sequence number. Times may repeat or step back.
    pub fn append(&mut self, stamp: impl Into<Stamp>, samples: &[Sample]) -> Result<u64, Error> {
        let numbers = self.commit(core::iter::once((stamp.into(), samples)))?;
        Ok(numbers.start)
    }

    /// Commits several groups, all or nothing, and returns their sequence numbers. They take less
    /// room than one by one, and must fit one block ([`Error::TooLarge`]).
    pub fn commit<'s>(
        &mut self,
        groups: impl Iterator<Item = (Stamp, &'s [Sample])> + Clone,
    ) -> Result<Range<u64>, Error> {
        self.ready()?;
        let (mut count, mut last_time, mut in_order) = (0u32, self.head.last_time, true);
        for (stamp, samples) in groups.clone() {
            self.codec.check(samples)?;
            count = count.checked_add(1).ok_or(Error::TooLarge)?;
            in_order &= stamp.time >= last_time;
            last_time = stamp.time;
        }
        if count > 0 {
            self.write(Kind::Plain, &mut |codec, sink| {
                codec.begin_encode(sink, count);
                for (stamp, samples) in groups.clone() {
                    codec.encode_group(sink, stamp, samples);
                }
                codec.finish_encode(sink);
            })?;
        }
        Ok(self.count_in(count, last_time, in_order))
    }

    /// Commits opaque bytes with a type tag, and returns the sequence number.
    pub fn append_blob(
        &mut self,
        stamp: impl Into<Stamp>,
        tag: u8,
        bytes: &[u8],
    ) -> Result<u64, Error> {
        self.ready()?;
        if bytes.len() > self.max_blob() {
            return Err(Error::TooLarge);
        }
        let stamp = stamp.into();
        self.write(Kind::Compound, &mut |codec, sink| {
            codec.encode_stamp(sink, stamp);
            sink.put(tag);
            for &byte in bytes {
                sink.put(byte);
            }
        })?;
        let in_order = stamp.time >= self.head.last_time;
        Ok(self.count_in(1, stamp.time, in_order).start)
    }

    /// The length of the largest blob, which is nearly a block.
    pub fn max_blob(&self) -> usize {
        let framing = 7 + self.device.seal_size();
        let payload = self
            .device
            .block_capacity()
            .saturating_sub(framing)
            .min(0xFFFF);
        payload.saturating_sub(BLOB_OVERHEAD) as usize
    }

    /// Makes sure that no number that a reader can see now is given to another entry after a later
    /// cut. Call it before entries leave the node.
    ///
    /// An unacknowledged commit can read well at one boot and not at the next. This writes a few
    /// bytes if the mount could not rule that out and nothing has been written since.
    pub fn settle(&mut self) -> Result<(), Error> {
        self.ready()?;
        if matches!(self.head.tail, Tail::Firm | Tail::StaleSlot) {
            return Ok(());
        }
        match self.write_span() {
            // A full log must stay readable, or it could never be emptied.
            Err(Error::Full) => {
                self.make_tail_firm();
                let head = &mut self.head;
                if head.position > self.device.frames_limit(head.id.index, head.slots.into()) {
                    head.tail = Tail::Closed;
                }
                self.device.written()
            }
            outcome => outcome,
        }
    }

    /// Makes every sealed commit that a reader can see now stay for good. It always writes a few
    /// bytes. See [`set_seal_every_commit`](Self::set_seal_every_commit).
    pub fn confirm(&mut self) -> Result<(), Error> {
        self.ready()?;
        self.write_span()
    }

    /// Commits the count of older blocks in the log.
    pub(super) fn write_span(&mut self) -> Result<(), Error> {
        self.write(Kind::Control, &mut |_, _| {})
    }

    fn count_in(&mut self, entries: u32, last_time: i64, in_order: bool) -> Range<u64> {
        let head = &mut self.head;
        let first = head.next.seq;
        (head.next, head.last_time) = (head.next.plus(entries), last_time);
        head.in_order &= in_order;
        first..head.next.seq
    }

    fn write(&mut self, kind: Kind, encode: Encode<'_>) -> Result<(), Error> {
        for _ in 0..=ATTEMPTS {
            if self.head.tail != Tail::Closed {
                match self.write_to_head(kind, encode) {
                    Ok(true) => return Ok(()),
                    Ok(false) => {}
                    Err(Error::WornOut) => self.abandon_head(),
                    Err(error) => return Err(error),
                }
            }
            // Nothing is overwritten for a frame that no block can take.
            self.codec.checkpoint();
            self.codec.restart(self.head.last_time);
            let (length, _) = self.draft(kind, encode);
            self.codec.rollback();
            if self.device.frame_size(length, true) > self.device.block_capacity() {
                return Err(Error::TooLarge);
            }
            self.open_next()?;
        }
        Err(Error::WornOut)
    }

    /// Returns false, with nothing written, if the frame does not fit.
    fn write_to_head(&mut self, kind: Kind, encode: Encode<'_>) -> Result<bool, Error> {
        let new_run = self.head.tail == Tail::Doubtful;
        if new_run {
            self.codec.restart(self.head.anchor.time_before);
        }
        self.codec.checkpoint();
        let (length, sealed) = self.draft(kind, encode);
        let start = self.head.position;
        let end = start + self.device.frame_size(length, sealed);
        let slots = u32::from(self.head.slots) + u32::from(new_run);
        if end > self.device.frames_limit(self.head.id.index, slots) {
            self.codec.rollback();
            return Ok(false);
        }
        self.make_tail_firm();
        let run = self.head.run;
        let output = &mut Output::new(&mut self.device, self.window.scratch(), start);
        run.begin(output, start, (kind, sealed), length);
        if length <= SHORT_PAYLOAD {
            // The draft is in the output's own buffer, never behind where it is put.
            for index in 0..length as usize {
                output.put(output.buffer.get(PREFIX + index).copied().unwrap_or(0));
            }
        } else {
            self.codec.rollback();
            encode(&mut self.codec, output);
        }
        run.finish(output, end, sealed);
        self.device.written()?;
        (self.head.position, self.head.frames_end) = (end, end);
        self.seals_due = self.seals_due.saturating_sub(1);
        Ok(true)
    }

    /// Encodes a payload, and returns its length and whether its frame gets a seal.
    fn draft(&mut self, kind: Kind, encode: Encode<'_>) -> (u32, bool) {
        let bytes = self.window.scratch();
        let draft = &mut Draft { bytes, length: 0 };
        encode(&mut self.codec, draft);
        if kind == Kind::Control {
            // Here and not in `encode`, because the span changes if the frame moves to a new block.
            for byte in self.head.anchor.span.to_le_bytes() {
                draft.put(byte);
            }
        }
        let sealed = self.seals_due > 0
            || self.seal_all
            || draft.length > SHORT_PAYLOAD
            || kind == Kind::Control;
        (draft.length, sealed)
    }

    fn make_tail_firm(&mut self) {
        let head = &mut self.head;
        match head.tail {
            Tail::Firm | Tail::Closed => return,
            Tail::StaleSlot => self.device.clear_slot(head.id.index, head.slots.into()),
            Tail::Doubtful => {
                let start = head.position - self.device.block_start(head.id.index);
                self.write_slot(start);
            }
        }
        self.head.tail = Tail::Firm;
    }

    /// Ends the head's last run. Frames go on at offset `start`.
    pub(super) fn write_slot(&mut self, start: u32) {
        let head = &mut self.head;
        if core::mem::take(&mut head.stale_after_slot) {
            self.device
                .clear_slot(head.id.index, u32::from(head.slots) + 1);
        }
        if core::mem::take(&mut head.rewrites_slot) {
            // A torn frame of the old slot's run must not vouch for the new slot.
            let size = self.device.seal_size();
            self.device.blank_out(head.frames_end, size, &mut [0; 32]);
        }
        let slot = Slot {
            end: head.frames_end - self.device.block_start(head.id.index),
            start,
            note: head.anchor.first.note_for(head.next),
        };
        self.device
            .write_slot(head.id.index, head.anchor.run, head.slots.into(), &slot);
        head.run = slot.run(head.anchor.run);
        head.slots += 1;
    }
}
