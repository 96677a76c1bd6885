//! The entries that a log is given.

use std::hash::{Hash, Hasher};

use flashkeep::Error;
use flashkeep::log::{Log, Sample, Stamp};
use flashkeep::medium::Medium;

/// The codec state that a log is given, and the most channels in a group.
pub const CHANNELS: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    Group(Vec<Sample>),
    Blob { tag: u8, bytes: Vec<u8> },
}

/// The contents of one entry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    pub stamp: Stamp,
    pub body: Body,
}

impl Written {
    pub fn samples(&self) -> &[Sample] {
        match &self.body {
            Body::Group(samples) => samples,
            Body::Blob { .. } => &[],
        }
    }
}

impl Hash for Written {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.stamp.time, self.stamp.flagged).hash(hasher);
        for sample in self.samples() {
            (sample.channel.0, sample.value.to_bits()).hash(hasher);
        }
        if let Body::Blob { tag, bytes } = &self.body {
            (tag, bytes).hash(hasher);
        }
    }
}

/// Commits one blob or any number of groups, and returns the first number.
pub fn commit<M: Medium>(log: &mut Log<M>, entries: &[Written]) -> Result<u64, Error> {
    match entries {
        [
            Written {
                stamp,
                body: Body::Blob { tag, bytes },
            },
        ] => log.append_blob(*stamp, *tag, bytes),
        [group] => log.append(group.stamp, group.samples()),
        groups => log
            .commit(groups.iter().map(|group| (group.stamp, group.samples())))
            .map(|seqs| seqs.start),
    }
}
