//! Reads a packet that nobody vouches for.

use super::format::{self, BLOB, BLOB_PART, GAP, GROUP_PART, GROUPS, MARK, MAX_SAMPLES, VERSION};
use crate::Error;
use crate::bytes::{ByteSource, take_varint};
use crate::log::codec::Codec;
use crate::log::{ChannelState, GapCause, Sample, Stamp};

/// One thing in a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Item<'a> {
    /// A group, whose samples [`Decoder::samples`] gives.
    Group {
        /// Its sequence number.
        seq: u64,
        /// Its time.
        stamp: Stamp,
    },
    /// A blob.
    Blob {
        /// Its sequence number.
        seq: u64,
        /// Its time.
        stamp: Stamp,
        /// Its type.
        tag: u8,
        /// Its content.
        bytes: &'a [u8],
    },
    /// Some samples of a group too large for one packet; [`Decoder::samples`] gives them.
    GroupPart {
        /// The group's sequence number.
        seq: u64,
        /// The group's time.
        stamp: Stamp,
        /// The samples of the group that come before these.
        offset: u32,
        /// The samples in the whole group.
        total: u32,
    },
    /// Some bytes of a blob too large for one packet.
    BlobPart {
        /// The blob's sequence number.
        seq: u64,
        /// The blob's time.
        stamp: Stamp,
        /// The blob's type.
        tag: u8,
        /// The bytes of the blob that come before these.
        offset: u32,
        /// The length of the whole blob, as the sender claims it.
        total: u32,
        /// The bytes of this part.
        bytes: &'a [u8],
    },
    /// Sequence numbers that will never come. Parts received of any of them are void.
    Gap {
        /// The first of them.
        first_seq: u64,
        /// The number after the last of them.
        end_seq: u64,
        /// Why they are missing.
        cause: GapCause,
        /// How many entries were lost, if the sender knows.
        entries: Option<u32>,
    },
}

impl Item<'_> {
    /// The `offset` and `total` of a part, or `None` for anything whole.
    pub fn part(&self) -> Option<(u32, u32)> {
        match *self {
            Self::GroupPart { offset, total, .. } | Self::BlobPart { offset, total, .. } => {
                Some((offset, total))
            }
            _ => None,
        }
    }
}

#[derive(Debug)]
struct Input<'a> {
    rest: &'a [u8],
    /// More was taken than the packet holds.
    overrun: bool,
}

impl ByteSource for Input<'_> {
    fn take(&mut self) -> u8 {
        let byte = self.bytes(1).and_then(<[u8]>::first);
        self.overrun |= byte.is_none();
        byte.copied().unwrap_or(0)
    }
}

impl<'a> Input<'a> {
    fn bytes(&mut self, count: u32) -> Option<&'a [u8]> {
        let (bytes, rest) = self.rest.split_at_checked(count as usize)?;
        self.rest = rest;
        Some(bytes)
    }

    fn count(&mut self) -> Result<u32, Error> {
        u32::try_from(take_varint(self)).map_err(|_| Error::Damaged)
    }
}

/// Gives the items of a packet in order. Any bytes are safe to pass.
#[derive(Debug)]
pub struct Decoder<'a> {
    input: Input<'a>,
    codec: Codec<'a>,
    seq: u64,
    /// Groups left in the open run.
    groups: u8,
    /// The base time has been read.
    timed: bool,
    failure: Option<Error>,
}

impl<'a> Decoder<'a> {
    /// `channels` has to be as large as the builder's was; 256 always do.
    ///
    /// Fails with [`Error::Foreign`] if this is no packet, [`Error::NewerFormat`] if a later release
    /// made it, and [`Error::Damaged`] if it ends before its first item.
    pub fn new(packet: &'a [u8], channels: &'a mut [ChannelState]) -> Result<Self, Error> {
        let mut input = Input {
            rest: packet,
            overrun: false,
        };
        match input.take().checked_sub(MARK) {
            Some(VERSION) => {}
            Some(0) | None => return Err(Error::Foreign),
            Some(_) => return Err(Error::NewerFormat),
        }
        let seq = take_varint(&mut input);
        if input.rest.is_empty() {
            return Err(Error::Damaged);
        }
        Ok(Self {
            input,
            codec: Codec::new(channels),
            seq,
            groups: 0,
            timed: false,
            failure: None,
        })
    }

    /// The next item, or `None` at the end.
    ///
    /// Fails with [`Error::Damaged`] or [`Error::TooManyChannels`], and then keeps failing.
    pub fn next_item(&mut self) -> Result<Option<Item<'a>>, Error> {
        if let Some(failure) = self.failure {
            return Err(failure);
        }
        if self.groups == 0 && self.input.rest.is_empty() {
            return Ok(None);
        }
        let mut item = self.read_item();
        if self.input.overrun {
            item = Err(Error::Damaged);
        }
        self.failure = item.err();
        item.map(Some)
    }

    /// The samples of the last [`Item::Group`] or [`Item::GroupPart`].
    pub fn samples(&self) -> impl Iterator<Item = Sample> {
        self.codec.samples()
    }

    fn read_item(&mut self) -> Result<Item<'a>, Error> {
        if self.groups == 0 {
            let kind = self.input.take();
            self.codec.skip_padding();
            if kind != GAP && !self.timed {
                self.timed = true;
                self.codec.restart(take_varint(&mut self.input) as i64);
            }
            match kind {
                BLOB | BLOB_PART => return self.read_blob(kind),
                GROUP_PART => return self.read_group_part(),
                GAP => return self.read_gap(),
                GROUPS.. => self.groups = kind - GROUPS + 1,
                _ => return Err(Error::Damaged),
            }
        }
        self.groups -= 1;
        let (stamp, _) = self.read_group()?;
        Ok(Item::Group {
            seq: self.pass(1)?,
            stamp,
        })
    }

    /// Moves past `count` sequence numbers and returns the first.
    fn pass(&mut self, count: u64) -> Result<u64, Error> {
        let first = self.seq;
        self.seq = first.checked_add(count).ok_or(Error::Damaged)?;
        Ok(first)
    }

    /// A part either completes its entry or ends the packet.
    fn pass_part(&mut self, offset: u32, size: u32, total: u32) -> Result<u64, Error> {
        match offset.checked_add(size).filter(|_| size != 0) {
            Some(end) if end == total || end < total && self.input.rest.is_empty() => self.pass(1),
            _ => Err(Error::Damaged),
        }
    }

    fn read_group(&mut self) -> Result<(Stamp, u32), Error> {
        let stamp = self.codec.decode_group(&mut self.input)?;
        let count = format::count_distinct(self.samples()).map_err(|_| Error::Damaged)?;
        Ok((stamp, count))
    }

    fn read_group_part(&mut self) -> Result<Item<'a>, Error> {
        let (total, offset) = (self.input.count()?, self.input.count()?);
        if total > MAX_SAMPLES {
            return Err(Error::Damaged);
        }
        let (stamp, size) = self.read_group()?;
        let seq = self.pass_part(offset, size, total)?;
        Ok(Item::GroupPart {
            seq,
            stamp,
            offset,
            total,
        })
    }

    fn read_blob(&mut self, kind: u8) -> Result<Item<'a>, Error> {
        let stamp = self.codec.decode_stamp(&mut self.input);
        let (tag, total) = (self.input.take(), self.input.count()?);
        if kind == BLOB {
            let bytes = self.input.bytes(total).ok_or(Error::Damaged)?;
            return Ok(Item::Blob {
                seq: self.pass(1)?,
                stamp,
                tag,
                bytes,
            });
        }
        let (offset, size) = (self.input.count()?, self.input.count()?);
        let bytes = self.input.bytes(size).ok_or(Error::Damaged)?;
        let seq = self.pass_part(offset, size, total)?;
        Ok(Item::BlobPart {
            seq,
            stamp,
            tag,
            offset,
            total,
            bytes,
        })
    }

    fn read_gap(&mut self) -> Result<Item<'a>, Error> {
        let span = take_varint(&mut self.input);
        let cause = format::cause_of(self.input.take()).filter(|_| span != 0);
        let entries = take_varint(&mut self.input)
            .checked_sub(1)
            .map(u32::try_from);
        Ok(Item::Gap {
            first_seq: self.pass(span)?,
            end_seq: self.seq,
            cause: cause.ok_or(Error::Damaged)?,
            entries: entries.transpose().map_err(|_| Error::Damaged)?,
        })
    }
}
