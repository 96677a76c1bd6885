//! Groups that wait in RAM to be committed together.

use core::ffi::c_int;

use flashkeep::log::{Batch, StagedGroup};

use super::fk_log_t;
use super::sample::{fk_sample_t, group, group_mut};
use crate::error::code;
use crate::handle::{call, handle, init, with};
use crate::pointer::{Output, Storage, checked};

/// The memory of a batch.
#[repr(C)]
pub struct fk_batch_t {
    opaque: [usize; 8],
}
handle!(fk_batch_t, b'B', Batch<'static>);

/// What a batch remembers of one group, besides its samples.
#[repr(C)]
pub struct fk_staged_group_t {
    opaque: [u64; 2],
}

/// Sets up an empty batch.
///
/// @param batch Its memory.
/// @param groups Kept by pointer.
/// @param group_count The most groups in the batch.
/// @param samples Kept by pointer.
/// @param sample_count The most samples in all its groups together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_batch_init(
    batch: *mut fk_batch_t,
    groups: *mut fk_staged_group_t,
    group_count: usize,
    samples: *mut fk_sample_t,
    sample_count: usize,
) -> c_int {
    code(|| unsafe {
        checked(batch)?;
        let samples = group_mut(samples, sample_count)?;
        let groups = Storage::new(groups, group_count)?.fill(StagedGroup::default());
        init(batch, Batch::new(groups, samples))
    })
}

/// Copies a group into the batch. It is not durable before fk_log_commit().
///
/// @retval FK_ERR_BUFFER_TOO_SMALL The batch is full, and unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_batch_push(
    batch: *mut fk_batch_t,
    time_ms: i64,
    samples: *const fk_sample_t,
    count: usize,
) -> c_int {
    unsafe {
        call(batch, |batch| {
            Ok(batch.push(time_ms, group(samples, count)?)?)
        })
    }
}

/// Tells how many groups the batch holds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_batch_count(batch: *mut fk_batch_t, groups: *mut usize) -> c_int {
    unsafe { call(batch, |batch| Output::required(groups)?.set(batch.len())) }
}

/// Drops the groups of the batch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_batch_clear(batch: *mut fk_batch_t) -> c_int {
    unsafe {
        call(batch, |batch| {
            batch.clear();
            Ok(())
        })
    }
}

/// Stores the groups of a batch, all or nothing. They are durable when this returns 0.
///
/// @param log A mounted log.
/// @param batch Emptied on success, and unchanged otherwise.
/// @param[out] first_seq The number of the first group; the others follow it. May be NULL.
/// @retval FK_ERR_TOO_LARGE The groups do not fit one block.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_commit(
    log: *mut fk_log_t,
    batch: *mut fk_batch_t,
    first_seq: *mut u64,
) -> c_int {
    unsafe {
        call(log, |log| {
            let first_seq = Output::optional(first_seq)?;
            with(batch, |batch| {
                let numbers = log.commit(batch.groups())?;
                batch.clear();
                first_seq.set(numbers.start)
            })
        })
    }
}
