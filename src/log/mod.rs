//! Measurements and blobs by sequence number and time.

pub(crate) mod codec;
mod sample;

pub use codec::ChannelState;
pub use sample::{Channel, Sample, Stamp};
