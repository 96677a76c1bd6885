//! What can be queued, and who hears the result.

use crate::Error;
use crate::log::Sample;

/// Bytes of a slot that one sample takes: the channel, then the value in little-endian order.
pub const SAMPLE_SIZE: usize = 5;

/// What to do with a queued value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// Creates or replaces a record.
    Save {
        /// The record's key.
        key: u32,
        /// Whether it survives a factory reset.
        protected: bool,
    },
    /// Deletes a record. The value is ignored.
    Delete {
        /// The record's key.
        key: u32,
    },
    /// Appends a group. The value holds samples of [`SAMPLE_SIZE`] bytes.
    Append {
        /// Unix milliseconds.
        time: i64,
    },
    /// Appends a blob.
    AppendBlob {
        /// Unix milliseconds.
        time: i64,
        /// The blob's type.
        tag: u8,
    },
}

/// One write for the worker to carry out.
#[derive(Clone, Copy, Debug)]
pub struct Request<L = Callback> {
    /// Tells the worker which store is meant. The queue only passes it on.
    pub store: usize,
    /// What to do.
    pub operation: Operation,
    /// Who hears the result.
    pub listener: Option<L>,
}

/// Hears how a request ended.
pub trait Listener: Copy {
    /// What the worker reports when a request fails.
    type Error;

    /// Called once, with no lock held. `Ok` means durable, and holds an append's sequence number.
    fn notify(self, result: Result<u64, Self::Error>);
}

/// A listener made of a function and two words for it.
#[derive(Clone, Copy, Debug)]
pub struct Callback {
    /// Called with the result, the tag and the context.
    pub function: fn(Result<u64, Error>, u32, usize),
    /// Tells requests apart.
    pub tag: u32,
    /// Tells callers apart.
    pub context: usize,
}

impl Listener for Callback {
    type Error = Error;

    fn notify(self, result: Result<u64, Error>) {
        (self.function)(result, self.tag, self.context);
    }
}

pub(super) fn store_samples(samples: &[Sample], mut bytes: &mut [u8]) {
    for sample in samples {
        let Some(([channel, value @ ..], rest)) = bytes.split_first_chunk_mut::<SAMPLE_SIZE>()
        else {
            return;
        };
        *channel = sample.channel.0;
        *value = sample.value.to_le_bytes();
        bytes = rest;
    }
}

pub(super) fn load_samples<'s>(
    mut bytes: &[u8],
    room: &'s mut [Sample],
) -> Result<&'s [Sample], Error> {
    if bytes.len() % SAMPLE_SIZE != 0 {
        return Err(Error::InvalidArgument);
    }
    let count = bytes.len() / SAMPLE_SIZE;
    let samples = room.get_mut(..count).ok_or(Error::TooManyChannels)?;
    for sample in samples.iter_mut() {
        if let Some((&[channel, value @ ..], rest)) = bytes.split_first_chunk::<SAMPLE_SIZE>() {
            *sample = Sample::new(channel, f32::from_le_bytes(value));
            bytes = rest;
        }
    }
    Ok(samples)
}
