//! Measurements and blobs by sequence number and time.

mod sample;

pub use sample::{Channel, Sample, Stamp};
