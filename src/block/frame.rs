//! Frames: one commit each, with a checksum that is bound to its place.

use super::{BLANK, Device, Input, Output};
use crate::bytes::{ByteSink, ByteSource, head_mut, set_field};
use crate::crc::Crc;
use crate::medium::Medium;

/// This many commits after a mount are sealed, so that a node that wakes, writes a little and
/// loses power always finds a tail that it can continue.
pub(crate) const SEALED_AFTER_MOUNT: u8 = 4;

const SEALED: u8 = 0x80;
/// Length codes above the literal lengths: one more byte follows, or two.
const ONE_BYTE_LENGTH: u32 = 30;
const TWO_BYTE_LENGTH: u32 = 31;

/// What a frame holds.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Groups of measurements, or one record.
    #[default]
    Plain,
    /// A blob, or the records of a transaction.
    Compound,
    /// The log's bookkeeping, or a record that compaction has moved.
    Control,
    /// Something of a later release.
    Reserved,
}

/// What the place of a frame's seal holds.
///
/// A seal is programmed only after its frame is complete, so it proves that the frame's bits are
/// firm. The frame's own checksum cannot: half-written bits may read well once and badly later.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Seal {
    /// The frame has no place for one.
    Absent,
    Blank,
    Garbled,
    Valid,
}

/// Where the parts of a frame are.
#[derive(Clone, Copy, Default)]
pub(crate) struct Frame {
    pub(crate) kind: Kind,
    pub(crate) sealed: bool,
    pub(crate) start: u32,
    /// Where the payload ends and the checksum starts.
    pub(crate) payload_end: u32,
    /// Where the next frame starts.
    pub(crate) end: u32,
}

/// Frames that follow each other, and the seed of their checksums.
#[derive(Clone, Copy, Default)]
pub(crate) struct Run {
    pub(crate) seed: u32,
}

impl<M: Medium> Device<M> {
    /// The room that a frame takes.
    pub(crate) fn frame_size(&self, payload: u32, sealed: bool) -> u32 {
        let prefix = 1 + u32::from(payload >= ONE_BYTE_LENGTH) + u32::from(payload > 0xFF);
        if payload > 0xFFFF {
            return self.geometry.block_size;
        }
        self.padded(prefix + payload + 4) + if sealed { self.seal_size() } else { 0 }
    }

    pub(crate) fn seal_size(&self) -> u32 {
        self.padded(4)
    }

    /// Without erase, stale bytes follow the last frame, so blanks are written after it.
    pub(crate) fn terminator_size(&self) -> u32 {
        if self.geometry.needs_erase {
            0
        } else {
            self.seal_size()
        }
    }
}

impl Run {
    pub(super) fn checksum_at(self, address: u32) -> Crc {
        Crc::after(self.seed).with_word(address)
    }

    /// Starts a frame at `start`, where `output` is. The caller then puts exactly `length` bytes.
    pub(crate) fn begin<M: Medium>(
        self,
        output: &mut Output<'_, M>,
        start: u32,
        (kind, sealed): (Kind, bool),
        length: u32,
    ) {
        output.crc = self.checksum_at(start);
        let code = length.min(ONE_BYTE_LENGTH + u32::from(length > 0xFF));
        output.put(if sealed { SEALED } else { 0 } | (kind as u8) << 5 | code as u8);
        if code >= ONE_BYTE_LENGTH {
            output.put(length as u8);
        }
        if code == TWO_BYTE_LENGTH {
            output.put((length >> 8) as u8);
        }
    }

    /// Completes the frame that ends at `end`.
    pub(crate) fn finish<M: Medium>(self, output: &mut Output<'_, M>, end: u32, sealed: bool) {
        output.checksum();
        if sealed {
            output.finish(0);
            output.word(self.seal(end));
        }
        output.finish(output.device.terminator_size());
    }

    /// The top bit is clear so that a seal is never blank.
    pub(crate) fn seal(self, frame_end: u32) -> u32 {
        self.checksum_at(frame_end).value() >> 1
    }

    /// Reads the prefix of the frame at `start`, and leaves `input` at its payload. Nothing about
    /// the frame can be trusted until its [`mismatch`](Self::mismatch) is zero.
    pub(crate) fn open<M: Medium>(self, input: &mut Input<'_, M>, start: u32) -> Option<Frame> {
        (input.address, input.crc) = (start, self.checksum_at(start));
        let first = input.take();
        let code = u32::from(first & 0x1F);
        let mut length = code;
        if code >= ONE_BYTE_LENGTH {
            length = input.take().into();
        }
        if code == TWO_BYTE_LENGTH {
            length |= u32::from(input.take()) << 8;
        }
        let sealed = first & SEALED != 0;
        let mut size = input.device.padded(input.address - start + length + 4);
        if sealed {
            size += input.device.seal_size();
        }
        let fits = size <= input.end.saturating_sub(start);
        (fits && first != BLANK).then(|| Frame {
            kind: match first >> 5 & 3 {
                0 => Kind::Plain,
                1 => Kind::Compound,
                2 => Kind::Control,
                _ => Kind::Reserved,
            },
            sealed,
            start,
            payload_end: input.address + length,
            end: start + size,
        })
    }

    /// Reads the rest of an open frame. Returns the stored checksum XOR the computed one.
    pub(crate) fn mismatch<M: Medium>(input: &mut Input<'_, M>, frame: &Frame) -> u32 {
        input.skip_to(frame.payload_end);
        let overran = input.address != frame.payload_end;
        (input.crc.value() ^ input.word_at(frame.payload_end)) | u32::from(overran)
    }

    /// The frame at `start`, if its checksum holds.
    pub(crate) fn valid_frame<M: Medium>(
        self,
        input: &mut Input<'_, M>,
        start: u32,
    ) -> Option<Frame> {
        self.open(input, start)
            .filter(|frame| Self::mismatch(input, frame) == 0)
    }

    pub(crate) fn seal_of<M: Medium>(self, input: &mut Input<'_, M>, frame: &Frame) -> Seal {
        if !frame.sealed {
            return Seal::Absent;
        }
        self.seal_at(input, frame.end - input.device.seal_size())
    }

    pub(crate) fn seal_at<M: Medium>(self, input: &mut Input<'_, M>, address: u32) -> Seal {
        let (word, end) = (input.word_at(address), address + input.device.seal_size());
        if word == self.seal(end) {
            return Seal::Valid;
        }
        // The one bit that a torn seal changes for good may be in its padding.
        let blank = word == u32::MAX && (address + 4..end).all(|_| input.byte() == BLANK);
        if blank { Seal::Blank } else { Seal::Garbled }
    }

    /// Writes a seal by itself. Nothing else is touched, and padding is not programmed separately,
    /// so in a blank place a cut leaves either nothing or a trace that every read shows.
    pub(crate) fn write_seal<M: Medium>(self, device: &mut Device<M>, address: u32) {
        let (mut bytes, size) = ([BLANK; 32], device.seal_size());
        set_field(&mut bytes, 0..4, self.seal(address + size).into());
        let most = if device.geometry.needs_erase { 32 } else { 16 };
        device.program(address, head_mut(&mut bytes, size.min(most)));
    }

    /// Counts the valid frames and seals after the bad frame at `start`. A cut leaves none, so any
    /// shows damage.
    pub(crate) fn signs_of_damage<M: Medium>(
        self,
        input: &mut Input<'_, M>,
        start: u32,
        end: u32,
    ) -> u32 {
        let step = input.device.padded(1);
        let (mut address, mut signs) = (start + step, 0);
        while address < end {
            if let Some(frame) = self.valid_frame(input, address) {
                (address, signs) = (frame.end, signs.max(1) + 1);
                continue;
            }
            if self.seal_at(input, address) == Seal::Valid {
                signs = signs.max(1);
            }
            address += step;
        }
        signs
    }
}
