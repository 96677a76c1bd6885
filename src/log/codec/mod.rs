//! The measurement codec: groups of samples to bits and back, without loss.
//!
//! `docs/codec.md` specifies the bits. Writing and reading run through the same routines, so both
//! leave the same state and a log can append to a run that it has just read.

mod bits;
mod clock;
mod grid;
mod group;
mod residual;
mod series;
mod table;
#[cfg(test)]
pub(crate) mod tests;

use bits::{Bits, Pending, Port};
use clock::Clock;
use group::Group;
pub(crate) use group::Samples;
pub use table::ChannelState;

use super::{Channel, Sample, Stamp};
use crate::Error;
use crate::bytes::{ByteSink, ByteSource};

/// The state that belongs to no one channel.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
struct Run {
    clock: Clock,
    pending: Pending,
    /// Slots of the table that hold a channel.
    used: u16,
    /// Samples in the newest group.
    count: u16,
    /// The slot of the newest sample.
    last_slot: u8,
    first_channel: u8,
}

impl Run {
    const ZERO: Self = Self {
        clock: Clock::ZERO,
        pending: Pending::NONE,
        used: 0,
        count: 0,
        last_slot: 0,
        first_channel: 0,
    };
}

/// Encodes and decodes a run of commits.
#[derive(Debug)]
#[repr(C)]
pub(crate) struct Codec<'a> {
    now: Run,
    channels: &'a mut [ChannelState],
    saved: Run,
}

impl<'a> Codec<'a> {
    /// A [`restart`](Self::restart) has to come before the first group or stamp.
    pub(crate) const fn new(channels: &'a mut [ChannelState]) -> Self {
        Self {
            channels,
            now: Run::ZERO,
            saved: Run::ZERO,
        }
    }

    /// Starts a run. The checkpoint stays, so a restart can be rolled back.
    #[inline(never)]
    pub(crate) fn restart(&mut self, base_time: i64) {
        self.now = Run::ZERO;
        self.now.clock.start(base_time);
    }

    /// Saves the whole state, with the position within a byte.
    pub(crate) fn checkpoint(&mut self) {
        self.saved = self.now;
        for state in self.channels.iter_mut().take(self.now.used.into()) {
            state.saved = state.now;
        }
    }

    /// Returns to the last checkpoint, any number of times.
    pub(crate) fn rollback(&mut self) {
        self.now = self.saved;
        for state in self.channels.iter_mut().take(self.now.used.into()) {
            state.now = state.saved;
        }
    }

    /// A group that passes always encodes.
    pub(crate) fn check(&self, samples: &[Sample]) -> Result<(), Error> {
        table::check(samples, self.channels.len())
    }

    /// The most channels in a group.
    pub(crate) fn capacity(&self) -> usize {
        self.channels.len()
    }

    /// Whether [`Self::finish_encode`] would write one more byte.
    pub(crate) fn is_within_byte(&self) -> bool {
        self.now.pending.is_some()
    }

    /// Moves a reader to the next whole byte, for groups that were written without a count.
    pub(crate) fn skip_padding(&mut self) {
        self.now.pending = Pending::NONE;
    }

    /// Starts a commit of `count` groups, at least one.
    pub(crate) fn begin_encode(&mut self, sink: &mut dyn ByteSink, count: u32) {
        self.code_count(&mut Bits::new(Port::Write(sink)), count);
    }

    /// The samples must have passed [`Self::check`].
    #[inline(always)]
    pub(crate) fn encode_group(
        &mut self,
        sink: &mut dyn ByteSink,
        stamp: Stamp,
        samples: &[Sample],
    ) {
        self.encode(
            sink,
            &Group {
                stamp,
                samples,
                sample_at: None,
            },
        );
    }

    /// [`Self::encode_group`] for samples that are not in a slice.
    pub(crate) fn encode_samples(
        &mut self,
        sink: &mut dyn ByteSink,
        stamp: Stamp,
        samples: Samples,
    ) {
        self.encode(
            sink,
            &Group {
                stamp,
                samples: &[],
                sample_at: Some(samples),
            },
        );
    }

    #[inline(always)]
    fn encode(&mut self, sink: &mut dyn ByteSink, group: &Group) {
        // Only unchecked samples could make this fail.
        let _ = self.code_group(&mut Bits::new(Port::Write(sink)), group);
    }

    /// Pads the commit to a whole byte.
    pub(crate) fn finish_encode(&mut self, sink: &mut dyn ByteSink) {
        core::mem::replace(&mut self.now.pending, Pending::NONE).pad(sink);
    }

    /// Writes the stamp of a blob in whole bytes, outside any commit of groups.
    pub(crate) fn encode_stamp(&mut self, sink: &mut dyn ByteSink, stamp: Stamp) {
        let bits = &mut Bits::new(Port::Write(sink));
        self.code_stamp(bits, &stamp);
        bits.pending.pad(sink);
    }

    /// Returns the number of groups in the commit, at least one. Nonsense can give any number, but
    /// [`Self::decode_group`] fails soon after the source has run out.
    pub(crate) fn begin_decode(&mut self, source: &mut dyn ByteSource) -> u32 {
        self.code_count(&mut Bits::new(Port::Read(source)), 1)
    }

    /// After an error, restart or roll back.
    #[inline(always)]
    pub(crate) fn decode_group(&mut self, source: &mut dyn ByteSource) -> Result<Stamp, Error> {
        let flagged = self.code_group(&mut Bits::new(Port::Read(source)), &Group::NONE)?;
        let time = self.time();
        Ok(Stamp { time, flagged })
    }

    /// Takes exactly the bytes that [`Self::encode_stamp`] wrote.
    #[inline(always)]
    pub(crate) fn decode_stamp(&mut self, source: &mut dyn ByteSource) -> Stamp {
        let flagged = self.code_stamp(&mut Bits::new(Port::Read(source)), &Group::NONE.stamp);
        let time = self.time();
        Stamp { time, flagged }
    }

    /// The time of the newest group or stamp.
    pub(crate) fn time(&self) -> i64 {
        self.now.clock.time()
    }

    /// The samples of the newest group, in the order in which they were given.
    pub(crate) fn samples(&self) -> GroupSamples<'_> {
        GroupSamples {
            table: self.table(),
            left: self.now.count.into(),
            index: self.now.last_slot.into(),
            channel: self.now.first_channel,
            only: None,
        }
    }

    fn code_count(&mut self, bits: &mut Bits, count: u32) -> u32 {
        let count = bits.small(count.wrapping_sub(1), 0).saturating_add(1);
        self.now.pending = bits.pending;
        count
    }

    fn code_stamp(&mut self, bits: &mut Bits, stamp: &Stamp) -> bool {
        let flagged = bits.flag(stamp.flagged);
        self.now.clock.code(bits, true, &stamp.time);
        flagged
    }
}

/// Follows the links through the samples of a group.
pub(crate) struct GroupSamples<'a> {
    table: &'a [ChannelState],
    pub(crate) left: usize,
    index: usize,
    channel: u8,
    /// Passes over the samples of other channels.
    pub(crate) only: Option<Channel>,
}

impl<'a> GroupSamples<'a> {
    #[inline(never)]
    fn next_slot(&mut self) -> Option<&'a table::Slot> {
        loop {
            self.left = self.left.checked_sub(1)?;
            self.index = table::find(self.table, self.index, self.channel);
            let slot = &self.table.get(self.index)?.now;
            self.channel = slot.link.next;
            if self.only.is_none_or(|only| only.0 == slot.channel) {
                return Some(slot);
            }
        }
    }
}

impl Iterator for GroupSamples<'_> {
    type Item = Sample;

    #[inline(always)]
    fn next(&mut self) -> Option<Sample> {
        let slot = self.next_slot()?;
        let value = f32::from_bits(slot.series.last());
        Some(Sample::new(slot.channel, value))
    }
}
