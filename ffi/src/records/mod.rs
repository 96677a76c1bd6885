//! The record store: values by key.
//!
//! Set one up with fk_records_init() and fk_records_mount_or_format(), then call fk_records_put()
//! and fk_records_get().

pub mod write;

pub mod read;

use core::ffi::c_int;

use flashkeep::records::{IndexEntry, Records};

use crate::error::code;
use crate::handle::{call, check_idle, handle, init};
use crate::medium::{Driver, fk_medium_t};
use crate::pointer::{Output, Storage};

/// The memory of a record store.
#[repr(C)]
pub struct fk_records_t {
    opaque: [u64; 28],
    opaque_words: [usize; 8],
}
handle!(fk_records_t, b'K', Records<'static, Driver>);

/// Remembers where one key is, which spares a search of the medium.
#[repr(C)]
pub struct fk_index_entry_t {
    opaque: [u32; 2],
}

/// How full and how worn a record store is.
#[repr(C)]
pub struct fk_records_status_t {
    /// Blocks opened over the medium's life; on flash, its erases.
    pub blocks_opened: u64,
    /// Blocks of the medium.
    pub blocks: u32,
    /// Blocks that hold records.
    pub used_blocks: u32,
    /// Bytes in a block.
    pub block_size: u32,
    /// How many keys have a value.
    pub records: u32,
    /// Bytes that those records take, with their overhead.
    pub live_bytes: u32,
    /// The most that live_bytes can be.
    pub capacity_bytes: u32,
    /// Places that fail their checksum.
    pub damaged: u32,
    /// The length of the longest value that fits.
    pub max_value: u32,
    /// Zero.
    pub reserved: [u32; 4],
}

/// Sets up a record store without touching the medium. Mount or format it next.
///
/// @param records Static or zeroed memory, or a store that is to be set up anew.
/// @param medium Kept by pointer.
/// @param index Kept by pointer. May be NULL.
/// @param index_count Best one for each key. Fewer, or 0, give the same results more slowly.
/// @retval FK_ERR_INVALID_GEOMETRY The medium breaks a limit of #fk_geometry_t.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_init(
    records: *mut fk_records_t,
    medium: *const fk_medium_t,
    index: *mut fk_index_entry_t,
    index_count: usize,
) -> c_int {
    code(|| unsafe {
        check_idle(records)?;
        let driver = Driver::new(medium)?;
        let index = Storage::new(index, index_count)?.fill(IndexEntry::NEW);
        init(records, Records::new(driver, index))
    })
}

/// Finds the records and fills the index. A clean mount writes nothing.
///
/// @retval FK_ERR_BLANK, FK_ERR_FOREIGN, FK_ERR_OTHER_GEOMETRY, FK_ERR_NEWER_FORMAT What the
/// medium holds instead of this store.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_mount(records: *mut fk_records_t) -> c_int {
    unsafe { call(records, |records| Ok(records.mount()?)) }
}

/// Starts an empty store, whatever the medium holds, and leaves it mounted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_format(records: *mut fk_records_t) -> c_int {
    unsafe { call(records, |records| Ok(records.format()?)) }
}

/// Mounts the store, and formats the medium only if it is blank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_mount_or_format(records: *mut fk_records_t) -> c_int {
    unsafe { call(records, |records| Ok(records.mount_or_format()?)) }
}

/// Does one bounded step of compaction ahead of need.
///
/// @param records A mounted store.
/// @param[out] worked False once nothing is left to do. May be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_compact_step(
    records: *mut fk_records_t,
    worked: *mut bool,
) -> c_int {
    unsafe {
        call(records, |records| {
            let worked = Output::optional(worked)?;
            worked.set(records.compact_step()?)
        })
    }
}

/// Pauses or resumes compaction. Meanwhile a write that needs one fails with #FK_ERR_PAUSED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_set_paused(records: *mut fk_records_t, paused: bool) -> c_int {
    unsafe {
        call(records, |records| {
            records.set_paused(paused);
            Ok(())
        })
    }
}

/// Deletes every record that is not protected, all or nothing.
///
/// With @p lock, later writes fail with #FK_ERR_LOCKED until the next fk_records_init().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_reset(records: *mut fk_records_t, lock: bool) -> c_int {
    unsafe { call(records, |records| Ok(records.reset(lock)?)) }
}

/// Tells how full and how worn a mounted store is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_status(
    records: *mut fk_records_t,
    status: *mut fk_records_status_t,
) -> c_int {
    unsafe {
        call(records, |records| {
            let output = Output::required(status)?;
            let status = records.status()?;
            output.set(fk_records_status_t {
                blocks_opened: status.blocks_opened,
                blocks: status.blocks,
                used_blocks: status.used_blocks,
                block_size: records.geometry().block_size,
                records: status.records,
                live_bytes: status.live_bytes,
                capacity_bytes: status.capacity_bytes,
                damaged: status.damaged,
                max_value: records.max_value() as u32,
                reserved: [0; 4],
            })
        })
    }
}
