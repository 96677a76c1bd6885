//! Fills a packet.

use super::format::{self, BLOB, BLOB_PART, GAP, GROUP_PART, GROUPS, MARK, VERSION};
use crate::Error;
use crate::bytes::{ByteSink, put_varint};
use crate::log::codec::{Codec, Samples};
use crate::log::{ChannelState, GapCause, Sample, Stamp};

/// A place in a log, which may lie inside an entry that needs several packets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// The sequence number of the entry.
    pub seq: u64,
    /// The bytes of a blob, or samples of a group, that come before the place.
    pub offset: u32,
}

impl Place {
    /// The start of an entry.
    pub const fn at(seq: u64) -> Self {
        Self { seq, offset: 0 }
    }
}

/// What went into a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packed {
    /// The bytes to send, from the start of the buffer; 0 if there was nothing to pack.
    pub length: usize,
    /// Where the packet starts.
    pub first: Place,
    /// Where the next packet has to start.
    pub next: Place,
    /// The entries that the packet completes.
    pub entries: u32,
}

/// Counts on past the end of the buffer, which is how an item is found not to fit.
#[derive(Debug)]
struct Output<'a> {
    buffer: &'a mut [u8],
    length: usize,
}

impl ByteSink for Output<'_> {
    fn put(&mut self, byte: u8) {
        if let Some(place) = self.buffer.get_mut(self.length) {
            *place = byte;
        }
        self.length = self.length.saturating_add(1);
    }
}

/// What has to be put back when an item does not fit, besides the length and the codec.
#[derive(Clone, Copy, Debug, Default)]
struct Layout {
    /// The base time has been written.
    timed: bool,
    /// Where the kind byte of the open run of groups is, and what it will say.
    run: Option<(usize, u8)>,
}

/// Fills a packet with consecutive entries and gaps.
///
/// Each call takes the next sequence number. `Ok(true)` says that the item is wholly in. After
/// `Ok(false)` the packet is full: [`finish`](Self::finish) it, and offer the same entry to a
/// builder that starts at [`Packed::next`]. An error leaves the packet as it was;
/// [`Error::BufferTooSmall`] says that an empty packet can take nothing of the item, and
/// [`Error::InvalidArgument`] that the starting offset lies outside the entry.
#[derive(Debug)]
pub struct Builder<'a> {
    output: Output<'a>,
    codec: Codec<'a>,
    layout: Layout,
    first: Place,
    next: Place,
    entries: u32,
    full: bool,
}

impl<'a> Builder<'a> {
    /// Starts a packet of at most `buffer.len()` bytes. `channels` has to hold the largest group.
    pub fn new(buffer: &'a mut [u8], channels: &'a mut [ChannelState], start: Place) -> Self {
        let mut output = Output { buffer, length: 0 };
        output.put(MARK | VERSION);
        put_varint(&mut output, start.seq);
        Self {
            output,
            codec: Codec::new(channels),
            layout: Layout::default(),
            first: start,
            next: start,
            entries: 0,
            full: false,
        }
    }

    /// Adds a group.
    pub fn group(&mut self, stamp: Stamp, samples: &[Sample]) -> Result<bool, Error> {
        self.group_with(stamp, || samples.iter().copied())
    }

    /// Adds a group that is not in a slice. `samples` is called many times and must not vary.
    pub fn group_with<I>(&mut self, stamp: Stamp, samples: impl Fn() -> I) -> Result<bool, Error>
    where
        I: Iterator<Item = Sample>,
    {
        let total = format::count_distinct(samples())?;
        self.add_group(stamp, total, &|index| samples().nth(index))
    }

    /// Adds a blob.
    pub fn blob(&mut self, stamp: Stamp, tag: u8, bytes: &[u8]) -> Result<bool, Error> {
        let length = u32::try_from(bytes.len()).map_err(|_| Error::TooLarge)?;
        self.blob_with(stamp, tag, length, |offset, part| {
            let rest = bytes.iter().skip(offset as usize);
            part.iter_mut().zip(rest).for_each(|(to, from)| *to = *from);
            Ok(())
        })
    }

    /// Adds a blob that is not in memory. `read` fills a slice with its bytes from an offset.
    pub fn blob_with(
        &mut self,
        stamp: Stamp,
        tag: u8,
        length: u32,
        mut read: impl FnMut(u32, &mut [u8]) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let offset = self.offset_within(length)?;
        if offset == 0 && self.attempt(|this| this.write_blob(stamp, tag, length, &mut read))? {
            return Ok(self.advance(length, length));
        }
        let mut size = 0;
        if self.is_empty() {
            self.attempt(|this| {
                size = this.write_blob_part(stamp, tag, length, &mut read)?;
                Ok(size != 0)
            })?;
        }
        self.add_part(size, length)
    }

    /// Says that the numbers from the next one up to `end_seq`, exclusive, will never come.
    /// `entries` is how many entries were lost with them, if that is known.
    pub fn gap(
        &mut self,
        end_seq: u64,
        cause: GapCause,
        entries: Option<u32>,
    ) -> Result<bool, Error> {
        if end_seq <= self.next.seq {
            return Err(Error::InvalidArgument);
        }
        let fits = self.attempt(|this| {
            this.open_item(GAP, None);
            put_varint(&mut this.output, end_seq - this.next.seq);
            this.output.put(format::cause_code(cause));
            put_varint(&mut this.output, entries.map_or(0, |n| u64::from(n) + 1));
            Ok(true)
        })?;
        if !fits {
            return self.refuse();
        }
        self.next = Place::at(end_seq);
        Ok(true)
    }

    /// The place that the next item takes.
    pub fn next(&self) -> Place {
        self.next
    }

    /// Completes the packet in the buffer.
    pub fn finish(mut self) -> Packed {
        self.close_run();
        Packed {
            length: if self.is_empty() {
                0
            } else {
                self.output.length
            },
            first: self.first,
            next: self.next,
            entries: self.entries,
        }
    }

    fn is_empty(&self) -> bool {
        self.next == self.first
    }

    fn offset_within(&self, total: u32) -> Result<u32, Error> {
        match self.next.offset {
            offset if self.full || offset == 0 || offset < total => Ok(offset),
            _ => Err(Error::InvalidArgument),
        }
    }

    fn add_group(&mut self, stamp: Stamp, total: u32, samples: Samples) -> Result<bool, Error> {
        if total as usize > self.codec.capacity() {
            return Err(Error::TooManyChannels);
        }
        let offset = self.offset_within(total)?;
        if offset == 0 && self.attempt(|this| Ok(this.write_group(stamp, samples)))? {
            return Ok(self.advance(total, total));
        }
        let mut size = 0;
        if self.is_empty() {
            // A binary search for the most samples that fit, with trials that are never kept.
            for more in (0..8).rev().map(|bit| 1 << bit) {
                self.attempt(|this| {
                    if offset + size + more <= total {
                        this.write_group_part(stamp, samples, size + more, total);
                        size += if this.fits() { more } else { 0 };
                    }
                    Ok(false)
                })?;
            }
        }
        if size != 0 {
            self.write_group_part(stamp, samples, size, total);
        }
        self.add_part(size, total)
    }

    /// Accounts for a part that was written; `size` is 0 if none was.
    fn add_part(&mut self, size: u32, total: u32) -> Result<bool, Error> {
        match size {
            0 => self.refuse(),
            _ => Ok(self.advance(self.next.offset + size, total)),
        }
    }

    /// Moves to `offset` in the entry, and returns whether that completes it.
    fn advance(&mut self, offset: u32, total: u32) -> bool {
        self.full = offset < total;
        if self.full {
            self.next.offset = offset;
        } else {
            self.next = Place::at(self.next.seq.wrapping_add(1));
            self.entries = self.entries.saturating_add(1);
        }
        !self.full
    }

    fn refuse(&mut self) -> Result<bool, Error> {
        if self.is_empty() {
            return Err(Error::BufferTooSmall);
        }
        // A later, smaller entry would take the number of this one.
        self.full = true;
        Ok(false)
    }

    fn fits(&self) -> bool {
        self.output.length < self.output.buffer.len()
            || self.output.length == self.output.buffer.len() && !self.codec.is_within_byte()
    }

    /// Keeps what `write` adds if it returns true and all of it fits.
    fn attempt(
        &mut self,
        write: impl FnOnce(&mut Self) -> Result<bool, Error>,
    ) -> Result<bool, Error> {
        if self.full {
            return Ok(false);
        }
        let before = (self.output.length, self.layout);
        self.codec.checkpoint();
        let kept = write(self).map(|wanted| wanted && self.fits());
        if kept != Ok(true) {
            (self.output.length, self.layout) = before;
            self.codec.rollback();
        }
        kept
    }

    fn close_run(&mut self) {
        if let Some((place, kind)) = self.layout.run.take() {
            self.codec.finish_encode(&mut self.output);
            if let Some(byte) = self.output.buffer.get_mut(place) {
                *byte = kind;
            }
        }
    }

    /// Writes the kind, and the base time if this is the first item with a time.
    fn open_item(&mut self, kind: u8, stamp: Option<Stamp>) {
        self.close_run();
        if kind == GROUPS {
            self.layout.run = Some((self.output.length, GROUPS));
        }
        self.output.put(kind);
        if let (Some(stamp), false) = (stamp, self.layout.timed) {
            self.layout.timed = true;
            put_varint(&mut self.output, stamp.time as u64);
            self.codec.restart(stamp.time);
        }
    }

    fn write_group(&mut self, stamp: Stamp, samples: Samples) -> bool {
        match &mut self.layout.run {
            Some((_, kind)) if *kind < u8::MAX => *kind += 1,
            _ => self.open_item(GROUPS, Some(stamp)),
        }
        self.codec.encode_samples(&mut self.output, stamp, samples);
        true
    }

    fn write_group_part(&mut self, stamp: Stamp, samples: Samples, size: u32, total: u32) {
        let offset = self.next.offset as usize;
        self.open_item(GROUP_PART, Some(stamp));
        put_varint(&mut self.output, total.into());
        put_varint(&mut self.output, offset as u64);
        let part = |index| (index < size as usize).then(|| samples(offset + index))?;
        self.codec.encode_samples(&mut self.output, stamp, &part);
        self.codec.finish_encode(&mut self.output);
    }

    fn open_blob(&mut self, kind: u8, stamp: Stamp, tag: u8, total: u32) {
        self.open_item(kind, Some(stamp));
        self.codec.encode_stamp(&mut self.output, stamp);
        self.output.put(tag);
        put_varint(&mut self.output, total.into());
    }

    fn write_blob(&mut self, stamp: Stamp, tag: u8, total: u32, read: Read) -> Result<bool, Error> {
        self.open_blob(BLOB, stamp, tag, total);
        self.copy(total, read)
    }

    /// Returns how many bytes of the blob it took: the rest, or all that the packet has room for.
    fn write_blob_part(
        &mut self,
        stamp: Stamp,
        tag: u8,
        total: u32,
        read: Read,
    ) -> Result<u32, Error> {
        self.open_blob(BLOB_PART, stamp, tag, total);
        put_varint(&mut self.output, self.next.offset.into());
        let room = self.output.buffer.len().saturating_sub(self.output.length);
        let room = u32::try_from(room).unwrap_or(u32::MAX);
        let size_bytes = (room | 1).ilog2() / 7 + 1;
        let size = room
            .saturating_sub(size_bytes)
            .min(total - self.next.offset);
        put_varint(&mut self.output, size.into());
        Ok(if self.copy(size, read)? { size } else { 0 })
    }

    fn copy(&mut self, size: u32, read: Read) -> Result<bool, Error> {
        let rest = self.output.buffer.get_mut(self.output.length..);
        let Some(part) = rest.and_then(|rest| rest.get_mut(..size as usize)) else {
            return Ok(false);
        };
        read(self.next.offset, part)?;
        self.output.length += part.len();
        Ok(true)
    }
}

type Read<'a> = &'a mut dyn FnMut(u32, &mut [u8]) -> Result<(), Error>;
