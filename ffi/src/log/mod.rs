//! The log: measurements and blobs by sequence number and time.
//!
//! Set one up with fk_log_init() and fk_log_mount_or_format(), then call fk_log_append().
//!
//! ```c
//! /** The channel with @p index (0 to 7) on @p device (0 to 31). */
//! #define FK_CHANNEL(device, index) ((uint8_t)(((device) << 3) | (index)))
//! /** The device of a channel. */
//! #define FK_CHANNEL_DEVICE(channel) ((uint8_t)((channel) >> 3))
//! /** The index of a channel on its device. */
//! #define FK_CHANNEL_INDEX(channel) ((uint8_t)((channel) % 8))
//! ```

pub mod sample;

pub mod batch;

pub mod status;

use core::ffi::{c_int, c_void};

use flashkeep::log::{ChannelState, Log};

use self::sample::{fk_sample_t, group};
use crate::error::code;
use crate::handle::{call, check_idle, handle, init};
use crate::medium::{Driver, fk_medium_t};
use crate::pointer::{Output, Storage, bytes};

/// For fk_log_set_keep_from(): a full log overwrites its oldest block.
pub const FK_KEEP_NONE: u64 = 0xFFFF_FFFF_FFFF_FFFF;

/// The memory of a log.
#[repr(C)]
pub struct fk_log_t {
    opaque: [u64; 44],
    opaque_words: [usize; 8],
}
handle!(fk_log_t, b'L', Log<'static, Driver>);

/// What the codec remembers of one channel.
#[repr(C)]
pub struct fk_channel_state_t {
    opaque: [u32; 8],
}

/// Sets up a log without touching the medium. Mount or format it next.
///
/// @param log Static or zeroed memory, or a log that is to be set up anew.
/// @param medium Kept by pointer.
/// @param channels Kept by pointer.
/// @param channel_count At least the most channels in one group. Stored entries that need more
/// read as a damaged gap.
/// @retval FK_ERR_INVALID_GEOMETRY The medium breaks a limit of #fk_geometry_t.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_init(
    log: *mut fk_log_t,
    medium: *const fk_medium_t,
    channels: *mut fk_channel_state_t,
    channel_count: usize,
) -> c_int {
    code(|| unsafe {
        check_idle(log)?;
        let driver = Driver::new(medium)?;
        let channels = Storage::new(channels, channel_count)?.fill(ChannelState::NEW);
        init(log, Log::new(driver, channels))
    })
}

/// Finds the oldest and newest entries. A clean mount writes nothing.
///
/// @retval FK_ERR_BLANK, FK_ERR_FOREIGN, FK_ERR_OTHER_GEOMETRY, FK_ERR_NEWER_FORMAT What the
/// medium holds instead of this log.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_mount(log: *mut fk_log_t) -> c_int {
    unsafe { call(log, |log| Ok(log.mount()?)) }
}

/// Starts an empty log, whatever the medium holds, and leaves it mounted.
///
/// Old entries never return, but their bytes stay until they are overwritten: see fk_log_wipe().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_format(log: *mut fk_log_t) -> c_int {
    unsafe { call(log, |log| Ok(log.format()?)) }
}

/// Mounts the log, and formats the medium only if it is blank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_mount_or_format(log: *mut fk_log_t) -> c_int {
    unsafe { call(log, |log| Ok(log.mount_or_format()?)) }
}

/// Stores a group of measurements. It is durable when this returns 0.
///
/// @param log A mounted log.
/// @param time_ms Unix milliseconds, in any order.
/// @param samples The group.
/// @param count How many samples it has.
/// @param[out] seq Its sequence number. May be NULL.
/// @retval FK_ERR_TOO_MANY_CHANNELS, FK_ERR_DUPLICATE_CHANNEL, FK_ERR_TOO_LARGE The group is
/// refused.
/// @retval FK_ERR_FULL fk_log_set_keep_from() forbids making room.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_append(
    log: *mut fk_log_t,
    time_ms: i64,
    samples: *const fk_sample_t,
    count: usize,
    seq: *mut u64,
) -> c_int {
    unsafe {
        call(log, |log| {
            let seq = Output::optional(seq)?;
            seq.set(log.append(time_ms, group(samples, count)?)?)
        })
    }
}

/// Stores opaque bytes in the same sequence as the measurements. They are durable when this
/// returns 0.
///
/// @param log A mounted log.
/// @param time_ms Unix milliseconds, in any order.
/// @param tag Tells readers what the bytes are.
/// @param data The bytes.
/// @param length At most fk_log_status_t::max_blob.
/// @param[out] seq Its sequence number. May be NULL.
/// @retval FK_ERR_TOO_LARGE Nothing was written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_append_blob(
    log: *mut fk_log_t,
    time_ms: i64,
    tag: u8,
    data: *const c_void,
    length: usize,
    seq: *mut u64,
) -> c_int {
    unsafe {
        call(log, |log| {
            let seq = Output::optional(seq)?;
            seq.set(log.append_blob(time_ms, tag, bytes(data, length)?)?)
        })
    }
}

/// Makes the numbers of the newest entries firm. Call it before handing entries to a consumer.
///
/// It writes only if a power cut left the last commit in doubt.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_settle(log: *mut fk_log_t) -> c_int {
    unsafe { call(log, |log| Ok(log.settle()?)) }
}

/// Erases the next block now, so that no append has to wait for it.
///
/// @retval FK_ERR_FULL fk_log_set_keep_from() forbids it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_prepare(log: *mut fk_log_t) -> c_int {
    unsafe { call(log, |log| Ok(log.prepare()?)) }
}

/// Erases every block that is not in use. After a format, this removes the old data physically.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_wipe(log: *mut fk_log_t) -> c_int {
    unsafe { call(log, |log| Ok(log.wipe()?)) }
}

/// Chooses whether all of each write is read back, or the last four bytes of every program.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_set_verify(log: *mut fk_log_t, verify: bool) -> c_int {
    unsafe {
        call(log, |log| {
            log.set_verify(verify);
            Ok(())
        })
    }
}

/// Makes writes fail with #FK_ERR_FULL rather than overwrite entries from @p seq on.
///
/// The setting is kept in RAM. #FK_KEEP_NONE, the default, lifts it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_set_keep_from(log: *mut fk_log_t, seq: u64) -> c_int {
    unsafe {
        call(log, |log| {
            log.set_keep_from((seq != FK_KEEP_NONE).then_some(seq));
            Ok(())
        })
    }
}

/// Frees the oldest blocks that hold only entries below both limits.
///
/// @param log A mounted log.
/// @param before_seq Entries from this number on stay.
/// @param before_ms Entries from this time on stay.
/// @param[out] blocks How many blocks were freed. May be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_release(
    log: *mut fk_log_t,
    before_seq: u64,
    before_ms: i64,
    blocks: *mut u32,
) -> c_int {
    unsafe {
        call(log, |log| {
            let blocks = Output::optional(blocks)?;
            blocks.set(log.release(before_seq, before_ms)?)
        })
    }
}
