//! One group: its header, time, channels and values.

use super::Codec;
use super::bits::Bits;
use super::table::{Link, Slot, find};
use crate::Error;
use crate::log::{Sample, Stamp};

/// How far a group strays from what is expected. Each level includes those below it.
pub(super) type Surprise = u32;
/// The expected channels; no quiet series changes.
pub(super) const ORDINARY: Surprise = 0;
/// Quiet series are coded.
const AWAKE: Surprise = 1;
/// The channels are spelled out.
const RELINKED: Surprise = 2;
/// Two more bits follow, of which at least one is set; so a run of zeros is never a group.
const SPECIAL: Surprise = 3;
const FLAGGED: u32 = 2;
const CLEARS_TABLE: u32 = 1;

/// The samples of a group by position; `None` past the last.
pub(crate) type Samples<'a> = &'a dyn Fn(usize) -> Option<Sample>;

/// The start of a group.
#[derive(Clone, Copy, Default)]
pub(super) struct Header {
    surprise: Surprise,
    options: u32,
}

impl Header {
    fn code(self, bits: &mut Bits) -> Self {
        let mut surprise = ORDINARY;
        while surprise < SPECIAL && !bits.flag(surprise == self.surprise) {
            surprise += 1;
        }
        let mut options = 0;
        if surprise == SPECIAL {
            options = bits.field(self.options, 2);
            bits.damaged |= options == 0;
        }
        Self { surprise, options }
    }
}

impl Codec<'_> {
    /// The shortest header that can announce this group.
    pub(super) fn plan(&self, stamp: Stamp, samples: Samples) -> Header {
        let mut wakes = self.now.clock.must_wake(stamp.time);
        let mut relinks = false;
        let (mut index, mut needed) = (self.now.last_slot, self.now.used);
        let mut link = self.opening_link();
        for sample in (0..usize::MAX).map_while(samples) {
            relinks |= link.expected() != Some(sample.channel.0);
            index = self.find(index, sample.channel.0).unwrap_or(usize::MAX - 1);
            if let Some(state) = self.channels.get(index) {
                wakes |= state.now.series.must_wake(sample.value.to_bits());
                link = state.now.link;
            } else {
                relinks = true;
                needed += 1;
            }
        }
        let options = u32::from(stamp.flagged) * FLAGGED
            + u32::from(needed > self.channels.len()) * CLEARS_TABLE;
        let surprise = if options != 0 {
            SPECIAL
        } else if relinks || !link.ends {
            RELINKED
        } else {
            u32::from(wakes) * AWAKE
        };
        Header { surprise, options }
    }

    /// Writes or reads a group.
    pub(super) fn code_group(
        &mut self,
        bits: &mut Bits,
        header: Header,
        time: i64,
        samples: Samples,
    ) -> Result<Stamp, Error> {
        let header = header.code(bits);
        if header.options & CLEARS_TABLE != 0 {
            self.now.used = 0;
        }
        let time = self.now.clock.code(bits, header.surprise >= AWAKE, time);
        let result = self.code_samples(bits, header.surprise, samples);
        self.now.pending = bits.pending;
        if bits.damaged {
            return Err(Error::Damaged);
        }
        result.map(|()| Stamp {
            time,
            flagged: header.options & FLAGGED != 0,
        })
    }

    fn code_samples(
        &mut self,
        bits: &mut Bits,
        surprise: Surprise,
        samples: Samples,
    ) -> Result<(), Error> {
        let (mut link, mut previous) = (self.opening_link(), u8::MAX);
        self.now.count = 0;
        // Ends within 257 rounds, because a group has no more samples than the table has channels.
        loop {
            let sample = samples(self.now.count);
            let mut next = link.expected();
            if surprise >= RELINKED {
                next = link.code(bits, previous, sample.map(|sample| sample.channel.0));
                self.learn_link(next);
            }
            let Some(channel) = next else {
                return Ok(());
            };
            if self.now.count == 0 {
                self.now.first_channel = channel;
            }
            let known = self.find(self.now.last_slot, channel);
            let index = known.unwrap_or(self.now.used);
            let slot = &mut self
                .channels
                .get_mut(index)
                .ok_or(Error::TooManyChannels)?
                .now;
            let value = sample.map_or(0, |sample| sample.value.to_bits());
            if known.is_none() {
                *slot = Slot::new(channel);
                self.now.used += 1;
            }
            if bits.damaged || self.now.count >= self.now.used {
                return Err(Error::Damaged);
            }
            slot.series
                .code(bits, value, known.is_none(), surprise >= AWAKE);
            (link, previous) = (slot.link, channel);
            self.now.last_slot = index;
            self.now.count += 1;
        }
    }

    /// Notes what followed the last channel.
    fn learn_link(&mut self, next: Option<u8>) {
        let opens = self.now.count == 0;
        let Some(state) = self.channels.get_mut(self.now.last_slot) else {
            return;
        };
        let link = &mut state.now.link;
        if next.is_some() || !link.ends {
            *link = Link {
                next: next.unwrap_or(self.now.first_channel),
                ends: opens || next.is_none(),
            };
        }
    }

    fn opening_link(&self) -> Link {
        let next = match self.channels.get(self.now.last_slot) {
            Some(state) if self.now.used != 0 => state.now.link.next,
            _ => 0,
        };
        Link { next, ends: false }
    }

    pub(super) fn find(&self, hint: usize, channel: u8) -> Option<usize> {
        find(self.channels, self.now.used, hint, channel)
    }
}
