//! Measurements as C sees them.

use core::mem::offset_of;

use flashkeep::Error;
use flashkeep::log::Sample;

use crate::error::Code;
use crate::pointer::{Output, slice, slice_mut};

/// One measurement. Every bit of the value is kept, also of a NaN.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct fk_sample_t {
    /// Where it was measured: see #FK_CHANNEL.
    pub channel: u8,
    /// What was measured.
    pub value: f32,
}

const _: () = assert!(
    size_of::<fk_sample_t>() == size_of::<Sample>()
        && offset_of!(fk_sample_t, channel) == offset_of!(Sample, channel)
        && offset_of!(fk_sample_t, value) == offset_of!(Sample, value)
);

/// A group to read.
#[inline(always)]
pub(crate) unsafe fn group<'a>(
    start: *const fk_sample_t,
    count: usize,
) -> Result<&'a [Sample], Code> {
    unsafe { slice(start.cast(), count) }
}

/// Room for samples.
#[inline(always)]
pub(crate) unsafe fn group_mut<'a>(
    start: *mut fk_sample_t,
    count: usize,
) -> Result<&'a mut [Sample], Code> {
    unsafe { slice_mut(start.cast(), count) }
}

/// Copies a whole group to the caller, or nothing if it does not fit. `count` may be null.
pub(crate) unsafe fn copy_samples<'a, S, I: Iterator<Item = Sample>>(
    source: &'a S,
    of: impl Fn(&'a S) -> I + Copy,
    samples: *mut fk_sample_t,
    capacity: usize,
    count: *mut usize,
) -> Result<(), Code> {
    let count = unsafe { Output::optional(count) }?;
    let room = unsafe { group_mut(samples, capacity) }?;
    if fill(source, of, &mut []) > capacity {
        return Err(Error::BufferTooSmall.into());
    }
    count.set(fill(source, of, room))
}

/// Copies the samples that fit, and counts them all. It makes the iterator, to keep that out of
/// the frames of its callers.
#[inline(never)]
pub(crate) fn fill<'a, S, I: Iterator<Item = Sample>>(
    source: &'a S,
    of: impl Fn(&'a S) -> I,
    room: &mut [Sample],
) -> usize {
    let mut count = 0;
    for sample in of(source) {
        if let Some(place) = room.get_mut(count) {
            *place = sample;
        }
        count += 1;
    }
    count
}
