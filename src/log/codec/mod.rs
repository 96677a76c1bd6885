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
use group::Header;
pub(crate) use group::Samples;
pub use table::ChannelState;

use super::{Sample, Stamp};
use crate::Error;
use crate::bytes::{ByteSink, ByteSource};

/// The state that belongs to no one channel.
#[derive(Clone, Copy, Debug)]
struct Run {
    clock: Clock,
    pending: Pending,
    /// Slots of the table that hold a channel.
    used: usize,
    /// The slot of the newest sample.
    last_slot: usize,
    /// Samples in the newest group.
    count: usize,
    first_channel: u8,
}

impl Run {
    const fn new(base_time: i64) -> Self {
        Self {
            clock: Clock::new(base_time),
            pending: Pending::NONE,
            used: 0,
            last_slot: 0,
            count: 0,
            first_channel: 0,
        }
    }
}

/// Encodes and decodes a run of commits.
#[derive(Debug)]
pub(crate) struct Codec<'a> {
    channels: &'a mut [ChannelState],
    now: Run,
    saved: Run,
}

impl<'a> Codec<'a> {
    pub(crate) const fn new(channels: &'a mut [ChannelState]) -> Self {
        Self {
            channels,
            now: Run::new(0),
            saved: Run::new(0),
        }
    }

    /// Starts a run. The checkpoint stays, so a restart can be rolled back.
    pub(crate) fn restart(&mut self, base_time: i64) {
        self.now = Run::new(base_time);
    }

    /// Saves the whole state, with the position within a byte.
    pub(crate) fn checkpoint(&mut self) {
        self.saved = self.now;
        for state in self.channels.iter_mut().take(self.now.used) {
            state.saved = state.now;
        }
    }

    /// Returns to the last checkpoint, any number of times.
    pub(crate) fn rollback(&mut self) {
        self.now = self.saved;
        for state in self.channels.iter_mut().take(self.now.used) {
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
        self.code_count(Port::Write(sink), count);
    }

    /// The samples must have passed [`Self::check`].
    pub(crate) fn encode_group(
        &mut self,
        sink: &mut dyn ByteSink,
        stamp: Stamp,
        samples: &[Sample],
    ) {
        self.encode_samples(sink, stamp, &|index| samples.get(index).copied());
    }

    /// [`Self::encode_group`] for samples that are not in a slice.
    pub(crate) fn encode_samples(
        &mut self,
        sink: &mut dyn ByteSink,
        stamp: Stamp,
        samples: Samples,
    ) {
        let mut bits = Bits::new(Port::Write(sink), self.now.pending);
        // Only unchecked samples could make this fail.
        let _ = self.code_group(&mut bits, self.plan(stamp, samples), stamp.time, samples);
    }

    /// Pads the commit to a whole byte.
    pub(crate) fn finish_encode(&mut self, sink: &mut dyn ByteSink) {
        Bits::new(Port::Write(sink), self.now.pending).align();
        self.now.pending = Pending::NONE;
    }

    /// Writes the stamp of a blob in whole bytes, outside any commit of groups.
    pub(crate) fn encode_stamp(&mut self, sink: &mut dyn ByteSink, stamp: Stamp) {
        self.code_stamp(Port::Write(sink), stamp);
    }

    /// Returns the number of groups in the commit, at least one. Nonsense can give any number, but
    /// [`Self::decode_group`] fails soon after the source has run out.
    pub(crate) fn begin_decode(&mut self, source: &mut dyn ByteSource) -> u32 {
        self.code_count(Port::Read(source), 1)
    }

    /// After an error, restart or roll back.
    pub(crate) fn decode_group(&mut self, source: &mut dyn ByteSource) -> Result<Stamp, Error> {
        let mut bits = Bits::new(Port::Read(source), self.now.pending);
        self.code_group(&mut bits, Header::default(), 0, &|_| None)
    }

    /// Takes exactly the bytes that [`Self::encode_stamp`] wrote.
    pub(crate) fn decode_stamp(&mut self, source: &mut dyn ByteSource) -> Stamp {
        self.code_stamp(Port::Read(source), Stamp::default())
    }

    /// The samples of the newest group, in the order in which they were given.
    pub(crate) fn samples(&self) -> impl Iterator<Item = Sample> {
        let (mut index, mut channel) = (self.now.last_slot, self.now.first_channel);
        (0..self.now.count).map_while(move |_| {
            index = self.find(index, channel)?;
            let slot = &self.channels.get(index)?.now;
            channel = slot.link.next;
            Some(Sample::new(
                slot.channel,
                f32::from_bits(slot.series.last()),
            ))
        })
    }

    fn code_count(&mut self, port: Port, count: u32) -> u32 {
        let mut bits = Bits::new(port, Pending::NONE);
        let count = bits.small(count.wrapping_sub(1), 0).saturating_add(1);
        self.now.pending = bits.pending;
        count
    }

    fn code_stamp(&mut self, port: Port, stamp: Stamp) -> Stamp {
        let mut bits = Bits::new(port, Pending::NONE);
        let flagged = bits.flag(stamp.flagged);
        let time = self.now.clock.code(&mut bits, true, stamp.time);
        bits.align();
        Stamp { time, flagged }
    }
}
