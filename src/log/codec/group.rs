//! One group: its header, time, channels and values.

use super::bits::Bits;
use super::table::{NO_CHANNEL, code_successor, find};
use super::{ChannelState, Codec};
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

/// What a writer has to code.
#[derive(Clone, Copy)]
pub(super) struct Group<'a> {
    pub(super) stamp: Stamp,
    pub(super) samples: &'a [Sample],
    /// Stands in for `samples`, if they are not in a slice.
    pub(super) sample_at: Option<Samples<'a>>,
}

impl Group<'_> {
    /// What a reader passes.
    pub(super) const NONE: Self = Self {
        stamp: Stamp {
            time: 0,
            flagged: false,
        },
        samples: &[],
        sample_at: None,
    };

    /// The channel and the bits of a sample. Past the last, the channel is [`NO_CHANNEL`].
    #[inline(always)]
    fn sample(&self, position: usize) -> (u32, u32) {
        match self.samples.get(position) {
            Some(sample) => (sample.channel.0.into(), sample.value.to_bits()),
            None => self.other_sample(position),
        }
    }

    #[inline(never)]
    fn other_sample(&self, position: usize) -> (u32, u32) {
        match self.sample_at.and_then(|sample_at| sample_at(position)) {
            Some(sample) => (sample.channel.0.into(), sample.value.to_bits()),
            None => (NO_CHANNEL, 0),
        }
    }
}

/// The start of a group.
#[derive(Clone, Copy, Default)]
struct Header {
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
    #[inline(never)]
    fn plan(&self, group: &Group) -> Header {
        let mut surprise = u32::from(self.now.clock.must_wake(group.stamp.time)) * AWAKE;
        let (table, mut expected) = (self.table(), self.expected_channel());
        let (mut index, mut needed) = (usize::from(self.now.last_slot), table.len());
        let mut position = 0;
        loop {
            let (channel, value) = group.sample(position);
            position += 1;
            if channel != expected {
                surprise = RELINKED;
            }
            if channel == NO_CHANNEL {
                break;
            }
            index = find(table, index, channel as u8);
            let Some(state) = table.get(index) else {
                (surprise, needed) = (RELINKED, needed + 1);
                continue;
            };
            if surprise == ORDINARY && state.now.series.must_wake(value) {
                surprise = AWAKE;
            }
            expected = state.now.link.expected();
        }
        let options = u32::from(group.stamp.flagged) * FLAGGED
            + u32::from(needed > self.channels.len()) * CLEARS_TABLE;
        if options != 0 {
            surprise = SPECIAL;
        }
        Header { surprise, options }
    }

    /// Writes or reads a group, and says whether it is flagged.
    #[inline(never)]
    pub(super) fn code_group(&mut self, bits: &mut Bits, group: &Group) -> Result<bool, Error> {
        (bits.pending, self.now.count) = (self.now.pending, 0);
        let mut header = Header::default();
        if !bits.is_reading() {
            header = self.plan(group);
        }
        header = header.code(bits);
        if header.options & CLEARS_TABLE != 0 {
            self.now.used = 0;
        }
        let awake = header.surprise >= AWAKE;
        self.now.clock.code(bits, awake, &group.stamp.time);
        // Ends within 257 rounds, because a group has no more samples than the table has channels.
        let outcome = loop {
            let (actual, value) = group.sample(self.now.count.into());
            let mut channel = self.expected_channel();
            if header.surprise >= RELINKED {
                channel = self.code_link(bits, channel, actual);
            }
            if channel == NO_CHANNEL || bits.damaged {
                break Ok(header.options & FLAGGED != 0);
            }
            let (channel, run) = (channel as u8, &mut self.now);
            if run.count == 0 {
                run.first_channel = channel;
            }
            let index = find(self.table(), self.now.last_slot.into(), channel);
            let (run, Some(state)) = (&mut self.now, self.channels.get_mut(index)) else {
                break Err(Error::TooManyChannels);
            };
            let first = index == usize::from(run.used);
            if first {
                state.now.reset(channel);
                run.used += 1;
            }
            if run.count >= run.used {
                break Err(Error::Damaged);
            }
            (run.last_slot, run.count) = (index as u8, run.count + 1);
            state.now.series.code(bits, value, first, awake);
        };
        self.now.pending = bits.pending;
        if bits.damaged {
            return Err(Error::Damaged);
        }
        outcome
    }

    /// Codes which channel follows the last, and notes it for the next time.
    #[inline(never)]
    fn code_link(&mut self, bits: &mut Bits, expected: u32, actual: u32) -> u32 {
        let opens = self.now.count == 0;
        let last = self.channels.get_mut(usize::from(self.now.last_slot));
        let previous = match &last {
            Some(last) if !opens => last.now.channel,
            _ => u8::MAX,
        };
        let next = code_successor(bits, previous, expected, actual);
        if let Some(last) = last {
            let link = &mut last.now.link;
            if next != NO_CHANNEL {
                (link.next, link.ends) = (next as u8, opens);
            } else if !link.ends {
                (link.next, link.ends) = (self.now.first_channel, true);
            }
        }
        next
    }

    /// What followed the last channel the time before. A group is not expected to be empty.
    #[inline(always)]
    fn expected_channel(&self) -> u32 {
        match self.channels.get(usize::from(self.now.last_slot)) {
            Some(state) if self.now.count != 0 => state.now.link.expected(),
            Some(state) if self.now.used != 0 => state.now.link.next.into(),
            _ => 0,
        }
    }

    /// The slots that hold a channel.
    #[inline(always)]
    pub(super) fn table(&self) -> &[ChannelState] {
        let used = self.channels.len().min(self.now.used.into());
        self.channels.get(..used).unwrap_or_default()
    }
}
