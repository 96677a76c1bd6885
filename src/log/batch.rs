//! Groups staged in RAM, to be committed together.

use super::{Sample, Stamp};
use crate::Error;

/// The place of one group in a [`Batch`].
#[derive(Clone, Copy, Debug, Default)]
pub struct StagedGroup {
    time: i64,
    samples: u32,
    flagged: bool,
}

impl StagedGroup {
    /// An unused place.
    pub const NEW: Self = Self {
        time: 0,
        samples: 0,
        flagged: false,
    };
}

/// Groups that wait for [`Log::commit`](super::Log::commit). Until then a cut loses them.
#[derive(Debug)]
pub struct Batch<'a> {
    groups: &'a mut [StagedGroup],
    samples: &'a mut [Sample],
    group_count: usize,
    sample_count: usize,
}

impl<'a> Batch<'a> {
    /// Takes room for the groups, and for the samples of all of them.
    pub const fn new(groups: &'a mut [StagedGroup], samples: &'a mut [Sample]) -> Self {
        Self {
            groups,
            samples,
            group_count: 0,
            sample_count: 0,
        }
    }

    /// Copies a group in. On an error the batch is unchanged.
    pub fn push(&mut self, stamp: impl Into<Stamp>, samples: &[Sample]) -> Result<(), Error> {
        let repeats = |(index, sample): (usize, &Sample)| {
            samples
                .iter()
                .take(index)
                .any(|earlier| earlier.channel == sample.channel)
        };
        if samples.iter().enumerate().any(repeats) {
            return Err(Error::DuplicateChannel);
        }
        let end = self.sample_count.saturating_add(samples.len());
        let room = self.samples.get_mut(self.sample_count..end);
        let (Some(room), Some(group)) = (room, self.groups.get_mut(self.group_count)) else {
            return Err(Error::BufferTooSmall);
        };
        for (place, sample) in room.iter_mut().zip(samples) {
            *place = *sample;
        }
        let Stamp { time, flagged } = stamp.into();
        *group = StagedGroup {
            time,
            samples: samples.len() as u32,
            flagged,
        };
        (self.group_count, self.sample_count) = (self.group_count + 1, end);
        Ok(())
    }

    /// The staged groups, in order.
    pub fn groups(&self) -> impl Iterator<Item = (Stamp, &[Sample])> + Clone {
        let mut rest = &*self.samples;
        self.groups
            .iter()
            .take(self.group_count)
            .map_while(move |group| {
                let samples;
                (samples, rest) = rest.split_at_checked(group.samples as usize)?;
                let StagedGroup { time, flagged, .. } = *group;
                Some((Stamp { time, flagged }, samples))
            })
    }

    /// How many groups are staged.
    pub const fn len(&self) -> usize {
        self.group_count
    }

    /// Whether no group is staged.
    pub const fn is_empty(&self) -> bool {
        self.group_count == 0
    }

    /// Drops the staged groups, as is due after a commit.
    pub const fn clear(&mut self) {
        (self.group_count, self.sample_count) = (0, 0);
    }
}
