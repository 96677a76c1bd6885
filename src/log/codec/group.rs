//! One group: its header, time, channels and values.

use super::bits::Bits;
use super::table::{Link, find};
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
    pub(super) samples: Samples<'a>,
}

impl Group<'_> {
    /// What a reader passes.
    pub(super) const NONE: Self = Self {
        stamp: Stamp {
            time: 0,
            flagged: false,
        },
        samples: &|_| None,
    };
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
        let (table, mut link) = (self.table(), self.opening_link());
        let (mut index, mut needed) = (usize::from(self.now.last_slot), table.len());
        let mut position = 0;
        while let Some(sample) = (group.samples)(position) {
            position += 1;
            index = find(table, index, sample.channel.0);
            match table.get(index) {
                Some(state) if link.expected() == Some(sample.channel.0) => {
                    if state.now.series.must_wake(sample.value.to_bits()) {
                        surprise = surprise.max(AWAKE);
                    }
                    link = state.now.link;
                }
                known => (surprise, needed) = (RELINKED, needed + usize::from(known.is_none())),
            }
        }
        let options = u32::from(group.stamp.flagged) * FLAGGED
            + u32::from(needed > self.channels.len()) * CLEARS_TABLE;
        if options != 0 {
            surprise = SPECIAL;
        } else if !link.ends {
            surprise = RELINKED;
        }
        Header { surprise, options }
    }

    /// Writes or reads a group, and says whether it is flagged.
    #[inline(never)]
    pub(super) fn code_group(&mut self, bits: &mut Bits, group: &Group) -> Result<bool, Error> {
        bits.pending = self.now.pending;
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
        self.now.count = 0;
        // Ends within 257 rounds, because a group has no more samples than the table has channels.
        loop {
            let (step, value) = self.code_channel(bits, header.surprise, group);
            self.now.pending = bits.pending;
            let state = self.channels.get_mut(usize::from(self.now.last_slot));
            match (step, state) {
                _ if bits.damaged => return Err(Error::Damaged),
                (Next::End, _) => return Ok(header.options & FLAGGED != 0),
                (Next::NoRoom, _) | (_, None) => return Err(Error::TooManyChannels),
                (_, Some(state)) => state.now.series.code(bits, value, step == Next::New, awake),
            }
        }
    }

    /// Codes which channel comes next, and makes its slot the last. Also returns a writer's value.
    #[inline(never)]
    fn code_channel(&mut self, bits: &mut Bits, surprise: Surprise, group: &Group) -> (Next, u32) {
        let sample = (group.samples)(self.now.count.into());
        let value = sample.map_or(0, |sample| sample.value.to_bits());
        let (mut link, mut previous) = (self.opening_link(), u8::MAX);
        let last = self.channels.get_mut(usize::from(self.now.last_slot));
        let last = last.map(|state| &mut state.now);
        let opens = self.now.count == 0;
        if let (Some(last), false) = (&last, opens) {
            (link, previous) = (last.link, last.channel);
        }
        let mut next = link.expected();
        if surprise >= RELINKED {
            next = link.code(bits, previous, sample.map(|sample| sample.channel.0));
            if let Some(last) = last.filter(|last| next.is_some() || !last.link.ends) {
                last.link = Link {
                    next: next.unwrap_or(self.now.first_channel),
                    ends: opens || next.is_none(),
                };
            }
        }
        let Some(channel) = next else {
            return (Next::End, value);
        };
        if opens {
            self.now.first_channel = channel;
        }
        let index = self.find(self.now.last_slot.into(), channel);
        let Some(state) = self.channels.get_mut(index) else {
            return (Next::NoRoom, value);
        };
        let mut step = Next::Known;
        if index == usize::from(self.now.used) {
            state.now.reset(channel);
            (self.now.used, step) = (self.now.used + 1, Next::New);
        }
        bits.damaged |= self.now.count >= self.now.used;
        (self.now.last_slot, self.now.count) = (index as u8, self.now.count + 1);
        (step, value)
    }

    #[inline(always)]
    fn opening_link(&self) -> Link {
        let next = match self.channels.get(usize::from(self.now.last_slot)) {
            Some(state) if self.now.used != 0 => state.now.link.next,
            _ => 0,
        };
        Link { next, ends: false }
    }

    /// The slots that hold a channel.
    #[inline(always)]
    pub(super) fn table(&self) -> &[ChannelState] {
        let used = self.channels.len().min(self.now.used.into());
        self.channels.get(..used).unwrap_or_default()
    }

    #[inline(always)]
    fn find(&self, hint: usize, channel: u8) -> usize {
        find(self.table(), hint, channel)
    }
}

/// What follows in a group.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Known,
    New,
    End,
    /// A channel for which the table has no place.
    NoRoom,
}
