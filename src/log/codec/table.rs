//! The channels met since the last restart, and which of them follows which.

use super::bits::Bits;
use super::series::Series;
use crate::Error;
use crate::log::Sample;

/// Memory for one channel of a log's writer or reader: 32 bytes.
#[derive(Clone, Copy, Debug)]
pub struct ChannelState {
    pub(super) now: Slot,
    pub(super) saved: Slot,
}

impl ChannelState {
    /// For arrays: `[ChannelState::NEW; 8]`.
    pub const NEW: Self = Self {
        now: Slot::ZERO,
        saved: Slot::ZERO,
    };
}

impl Default for ChannelState {
    fn default() -> Self {
        Self::NEW
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(4))]
pub(super) struct Slot {
    pub(super) series: Series,
    pub(super) channel: u8,
    pub(super) link: Link,
}

impl Slot {
    const ZERO: Self = Self {
        series: Series::ZERO,
        channel: 0,
        link: Link {
            next: 0,
            ends: false,
        },
    };

    pub(super) fn reset(&mut self, channel: u8) {
        *self = Self::ZERO;
        (self.channel, self.link.next) = (channel, channel.wrapping_add(1));
    }
}

/// What came after a channel last time, and is expected again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Link {
    /// The next channel; after the end of a group, the first of the next group.
    pub(super) next: u8,
    pub(super) ends: bool,
}

/// Stands for the end of a group among channel numbers.
pub(super) const NO_CHANNEL: u32 = 256;

impl Link {
    /// The next channel of the group, or [`NO_CHANNEL`].
    #[inline(always)]
    pub(super) fn expected(self) -> u32 {
        if self.ends {
            NO_CHANNEL
        } else {
            self.next.into()
        }
    }
}

/// Codes the channel that really follows `previous`.
pub(super) fn code_successor(bits: &mut Bits, previous: u8, expected: u32, actual: u32) -> u32 {
    if bits.flag(actual == expected) {
        return expected;
    }
    let distance = match actual {
        NO_CHANNEL => 0,
        next => u32::from((next as u8).wrapping_sub(previous).wrapping_sub(1)) + 1,
    };
    let distance = bits.small(distance, 1);
    bits.damaged |= distance > 256;
    match distance {
        0 => NO_CHANNEL,
        _ => previous.wrapping_add(distance as u8).into(),
    }
}

/// Finds a channel in the slots in use, or returns their count. The search starts after `hint`,
/// where the next channel of a regular group is.
#[inline(always)]
pub(super) fn find(table: &[ChannelState], hint: usize, channel: u8) -> usize {
    match table.get(hint + 1) {
        Some(state) if state.now.channel == channel => hint + 1,
        _ => search(table, channel),
    }
}

#[inline(never)]
fn search(table: &[ChannelState], channel: u8) -> usize {
    let mut index = 0;
    while index < table.len() && table[index].now.channel != channel {
        index += 1;
    }
    index
}

#[inline(never)]
pub(super) fn check(samples: &[Sample], capacity: usize) -> Result<(), Error> {
    if samples.len() > capacity {
        return Err(Error::TooManyChannels);
    }
    // While channels rise, as they usually do, none can be there twice.
    let mut unseen_from = 0;
    for (index, sample) in samples.iter().enumerate() {
        let channel = u32::from(sample.channel.0);
        if channel >= unseen_from {
            unseen_from = channel + 1;
        } else if samples
            .iter()
            .take(index)
            .any(|it| it.channel == sample.channel)
        {
            return Err(Error::DuplicateChannel);
        }
    }
    Ok(())
}
