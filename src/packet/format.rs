//! What the builder and the decoder agree on.

use crate::Error;
use crate::log::{GapCause, Sample};

/// The first byte: a mark in the high half, the version in the low half.
pub(super) const MARK: u8 = 0xF0;
pub(super) const VERSION: u8 = 1;

pub(super) const BLOB: u8 = 1;
pub(super) const BLOB_PART: u8 = 2;
pub(super) const GROUP_PART: u8 = 3;
pub(super) const GAP: u8 = 4;
/// One group; each higher value is a run of one group more.
pub(super) const GROUPS: u8 = 0x80;

pub(super) const MAX_SAMPLES: u32 = 256;

pub(super) fn cause_code(cause: GapCause) -> u8 {
    match cause {
        GapCause::Overwritten => 0,
        GapCause::Damaged => 1,
        GapCause::Interrupted => 2,
    }
}

pub(super) fn cause_of(code: u8) -> Option<GapCause> {
    [
        GapCause::Overwritten,
        GapCause::Damaged,
        GapCause::Interrupted,
    ]
    .into_iter()
    .find(|&cause| cause_code(cause) == code)
}

/// Counts the samples of a group, or finds that it names a channel twice.
pub(super) fn count_distinct(samples: impl Iterator<Item = Sample>) -> Result<u32, Error> {
    let (mut seen, mut count) = ([0u8; 32], 0);
    for Sample { channel, .. } in samples {
        let (indexes, bit) = (
            &mut seen[usize::from(channel.device())],
            1 << channel.index(),
        );
        if *indexes & bit != 0 {
            return Err(Error::DuplicateChannel);
        }
        *indexes |= bit;
        count += 1;
    }
    Ok(count)
}
