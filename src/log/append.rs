//! Committing frames to the head.

use core::ops::Range;

use super::codec::Codec;
use super::{Head, Log, Sample, Stamp, Tail};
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
type Encode<'e> = &'e dyn Fn(&mut Codec<'_>, &mut dyn ByteSink);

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

impl Head {
    /// Notes an entry that was committed.
    fn count_in(&mut self, time: i64) {
        self.in_order &= time >= self.last_time;
        (self.at.next, self.last_time) = (self.at.next.plus(1), time);
    }
}

impl<M: Medium> Log<'_, M> {
    /// Commits one group and returns its sequence number. Times may repeat or step back.
    pub fn append(&mut self, stamp: impl Into<Stamp>, samples: &[Sample]) -> Result<u64, Error> {
        self.ready()?;
        self.append_group(stamp.into(), samples)?;
        Ok(self.head.at.next.seq - 1)
    }

    #[inline(never)]
    fn append_group(&mut self, stamp: Stamp, samples: &[Sample]) -> Result<(), Error> {
        self.codec.check(samples)?;
        self.write(Kind::Plain, &|codec, sink| {
            codec.begin_encode(sink, 1);
            codec.encode_group(sink, stamp, samples);
            codec.finish_encode(sink);
        })?;
        self.head.count_in(stamp.time);
        Ok(())
    }

    /// Commits several groups, all or nothing, and returns their sequence numbers. They take less
    /// room than one by one, and must fit one block ([`Error::TooLarge`]).
    pub fn commit<'s>(
        &mut self,
        groups: impl Iterator<Item = (Stamp, &'s [Sample])> + Clone,
    ) -> Result<Range<u64>, Error> {
        self.ready()?;
        let mut count = 0u32;
        for (_, samples) in groups.clone() {
            self.codec.check(samples)?;
            count = count.checked_add(1).ok_or(Error::TooLarge)?;
        }
        if count > 0 {
            self.write(Kind::Plain, &|codec, sink| {
                codec.begin_encode(sink, count);
                for (stamp, samples) in groups.clone() {
                    codec.encode_group(sink, stamp, samples);
                }
                codec.finish_encode(sink);
            })?;
        }
        let first = self.head.at.next.seq;
        for (stamp, _) in groups {
            self.head.count_in(stamp.time);
        }
        Ok(first..self.head.at.next.seq)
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
        self.write(Kind::Compound, &|codec, sink| {
            codec.encode_stamp(sink, stamp);
            sink.put(tag);
            for &byte in bytes {
                sink.put(byte);
            }
        })?;
        self.head.count_in(stamp.time);
        Ok(self.head.at.next.seq - 1)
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
        if self.head.tail == Tail::Firm {
            return Ok(());
        }
        match self.write_span() {
            // A full log must stay readable, or it could never be emptied. But the next mount may
            // skip fewer numbers than this one, so readers must not pass them.
            Err(Error::Full) => {
                if self.head.tail == Tail::Doubtful && !self.device.geometry.needs_erase {
                    // A torn last frame may read as blank next time. A slot that leaves no room for
                    // frames keeps its numbers taken, and gives up no block.
                    self.close_head(self.frames_limit() + self.device.seal_size())?;
                }
                self.head.at.next.seq -= u64::from(self.head.skipped);
                self.head.withheld = true;
                Ok(())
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
        self.write(Kind::Control, &|_, _| {})
    }

    fn write(&mut self, kind: Kind, encode: Encode<'_>) -> Result<(), Error> {
        if core::mem::take(&mut self.head.withheld) {
            self.head.at.next.seq += u64::from(self.head.skipped);
        }
        for _ in 0..ATTEMPTS + 1 {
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
            self.codec.restart(self.head.at.anchor.time_before);
        }
        self.codec.checkpoint();
        let (length, sealed) = self.draft(kind, encode);
        let start = self.head.at.position;
        let end = start + self.device.frame_size(length, sealed);
        let slots = self.head.at.slots + u32::from(new_run);
        if end > self.device.frames_limit(self.head.at.id.index, slots) {
            self.codec.rollback();
            return Ok(false);
        }
        if new_run {
            self.write_slot(start);
            self.head.tail = Tail::Firm;
        }
        let run = self.head.at.run;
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
        (self.head.at.position, self.head.frames_end) = (end, end);
        self.head.skipped = 0;
        self.seals_due = self.seals_due.saturating_sub(1);
        Ok(true)
    }

    /// Encodes a payload, and returns its length and whether its frame gets a seal.
    #[inline(never)]
    fn draft(&mut self, kind: Kind, encode: Encode<'_>) -> (u32, bool) {
        let bytes = self.window.scratch();
        let draft = &mut Draft { bytes, length: 0 };
        encode(&mut self.codec, draft);
        if kind == Kind::Control {
            // Here and not in `encode`, because the span changes if the frame moves to a new block.
            for byte in self.head.at.anchor.span.to_le_bytes() {
                draft.put(byte);
            }
        }
        let sealed = self.seals_due > 0
            || self.seal_all
            || draft.length > SHORT_PAYLOAD
            || kind == Kind::Control;
        (draft.length, sealed)
    }

    /// Where the head's frames must end while it gets no more slots.
    pub(super) fn frames_limit(&self) -> u32 {
        let at = &self.head.at;
        self.device.frames_limit(at.id.index, at.slots)
    }

    /// Ends the head's last run. Frames go on at `start`.
    pub(super) fn write_slot(&mut self, start: u32) {
        let (device, head) = (&mut self.device, &mut self.head);
        let at = &mut head.at;
        let address = device.slot_address(at.id.index, at.slots);
        if let seal @ 1.. = core::mem::take(&mut head.stale_seal) {
            // It goes before its frame does, or a mount could trust a frame that is half gone.
            device.blank_out_small(
                device.block_start(at.id.index) + u32::from(seal),
                device.seal_size(),
            );
        }
        if core::mem::take(&mut head.rewrites_slot) {
            // No torn frame or slot after the old slot may vouch for it once it is torn itself.
            // The first unit stays written, so that a mount without the slot still skips numbers.
            at.run.write_seal(device, head.frames_end);
            let rest = head.frames_end + device.seal_size();
            device.blank_out_small(rest, address.saturating_sub(rest));
        }
        let note = at.anchor.first.note_for(at.next);
        let slot = &Slot::new(device.offset(head.frames_end), device.offset(start), note);
        (at.run, at.slots) = (slot.run(at.anchor.run), at.slots + 1);
        device.write_slot(address, at.anchor.run, slot);
    }
}
