//! The state of a log and of its blocks.

use core::ffi::c_int;

use flashkeep::Error;
use flashkeep::log::BlockState;

use super::fk_log_t;
use crate::handle::call;
use crate::pointer::{Output, slice_mut};

/// Stands for a time where there is none.
pub const FK_NO_TIME: i64 = -0x7FFF_FFFF_FFFF_FFFF - 1;

/// The most blocks that a log keeps in quarantine.
pub const FK_MAX_BAD_BLOCKS: usize = 16;

/// The block holds nothing of the log.
pub const FK_BLOCK_FREE: u8 = 0;
/// The block is part of the log. A reader tells whether its entries are whole.
pub const FK_BLOCK_USED: u8 = 1;
/// The block lies within the log and has no header: it is destroyed, or was skipped as bad.
pub const FK_BLOCK_DAMAGED: u8 = 2;

/// How full and how worn a log is.
#[repr(C)]
pub struct fk_log_status_t {
    /// The number of the oldest entry.
    pub first_seq: u64,
    /// One past the number of the newest entry.
    pub next_seq: u64,
    /// Bytes of the medium that were taken over its life.
    pub written_bytes: u64,
    /// Blocks opened over the medium's life; on flash, its erases.
    pub blocks_opened: u64,
    /// The time of the newest entry, or #FK_NO_TIME.
    pub last_time_ms: i64,
    /// How many entries the log holds. Numbers skipped after a power cut do not count.
    pub entries: u32,
    /// Blocks of the medium.
    pub blocks: u32,
    /// Blocks that hold entries.
    pub used_blocks: u32,
    /// Bytes in a block.
    pub block_size: u32,
    /// Bytes that the entries take, with all overhead.
    pub used_bytes: u32,
    /// How often the log has gone round the medium.
    pub lap: u32,
    /// The length of the longest blob that fits.
    pub max_blob: u32,
    /// Blocks in quarantine.
    pub bad_blocks: u32,
    /// Zero.
    pub reserved: [u32; 4],
}

/// One block of a log. The other fields are 0 unless its state is #FK_BLOCK_USED.
#[repr(C)]
pub struct fk_log_block_t {
    /// The number of its first entry.
    pub first_seq: u64,
    /// The lap in which it was written.
    pub lap: u32,
    /// Bytes in use.
    pub used_bytes: u32,
    /// #FK_BLOCK_FREE, #FK_BLOCK_USED or #FK_BLOCK_DAMAGED.
    pub state: u8,
    /// Its header or a slot has a wrong byte, which is corrected at each read.
    pub repaired: bool,
    /// Zero.
    pub reserved: [u8; 14],
}

/// Tells how full and how worn a mounted log is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_status(log: *mut fk_log_t, status: *mut fk_log_status_t) -> c_int {
    unsafe {
        call(log, |log| {
            let output = Output::required(status)?;
            let status = log.status()?;
            output.set(fk_log_status_t {
                first_seq: status.first_seq,
                next_seq: status.next_seq,
                written_bytes: status.written_bytes,
                blocks_opened: status.blocks_opened,
                last_time_ms: status.last_time.unwrap_or(FK_NO_TIME),
                entries: status.entries(),
                blocks: status.blocks,
                used_blocks: status.used_blocks,
                block_size: log.geometry().block_size,
                used_bytes: status.used_bytes,
                lap: status.lap,
                max_blob: log.max_blob() as u32,
                bad_blocks: log.bad_blocks().len() as u32,
                reserved: [0; 4],
            })
        })
    }
}

/// Describes one block from its header and slots, for a map of the medium.
///
/// @param log A mounted log.
/// @param index Below fk_log_status_t::blocks.
/// @param[out] block What was found.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_block(
    log: *mut fk_log_t,
    index: u32,
    block: *mut fk_log_block_t,
) -> c_int {
    unsafe {
        call(log, |log| {
            let output = Output::required(block)?;
            let block = log.block(index)?;
            output.set(fk_log_block_t {
                first_seq: block.first_seq,
                lap: block.lap,
                used_bytes: block.used_bytes,
                state: match block.state {
                    BlockState::Free => FK_BLOCK_FREE,
                    BlockState::Used => FK_BLOCK_USED,
                    _ => FK_BLOCK_DAMAGED,
                },
                repaired: block.repaired,
                reserved: [0; 14],
            })
        })
    }
}

/// Lists the blocks in quarantine. The list is kept in RAM: see fk_log_quarantine().
///
/// @param log The log.
/// @param[out] blocks Their indices.
/// @param capacity Room in @p blocks; #FK_MAX_BAD_BLOCKS is always enough.
/// @param[out] count How many there are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_bad_blocks(
    log: *mut fk_log_t,
    blocks: *mut u16,
    capacity: usize,
    count: *mut usize,
) -> c_int {
    unsafe {
        call(log, |log| {
            let count = Output::required(count)?;
            let bad = log.bad_blocks();
            let room = slice_mut(blocks, capacity)?.get_mut(..bad.len());
            for (to, from) in room.ok_or(Error::BufferTooSmall)?.iter_mut().zip(bad) {
                *to = *from;
            }
            count.set(bad.len())
        })
    }
}

/// Keeps writes away from a block. Call it before the first write to restore a saved list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_quarantine(log: *mut fk_log_t, index: u16) -> c_int {
    unsafe {
        call(log, |log| {
            log.quarantine(index);
            Ok(())
        })
    }
}
