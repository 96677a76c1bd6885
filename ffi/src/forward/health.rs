//! What a device has been through, and how its log is doing.

use core::ffi::c_int;

use flashkeep::forward::{Delivery, Health, Statistics};

use super::logger::{fk_logger_t, with_logger};
use crate::pointer::Output;
use crate::reader::entry::FK_UNKNOWN_COUNT;

/// Stands for a day where there is none.
pub const FK_NO_DAY: i32 = -0x7FFF_FFFF - 1;

/// Figures over the life of a device. They survive a factory reset.
#[repr(C)]
pub struct fk_health_t {
    /// Block erases of the log. On EEPROM, how often a block was begun anew.
    pub erases: u64,
    /// How often a logger was started.
    pub boots: u32,
    /// The earliest day with a trusted time, or #FK_NO_DAY.
    pub first_day: i32,
    /// Blocks of the log in quarantine.
    pub bad_blocks: u32,
    /// Zero.
    pub reserved: [u32; 5],
}

/// How a log is doing. Bytes of backlog and rate assume entries of the log's mean size.
#[repr(C)]
pub struct fk_statistics_t {
    /// What the log can hold, without its bad blocks.
    pub capacity_bytes: u32,
    /// What it holds.
    pub used_bytes: u32,
    /// Entries held.
    pub entries: u32,
    /// Those from the oldest on that is not delivered.
    pub backlog_entries: u32,
    /// Their bytes.
    pub backlog_bytes: u32,
    /// Over the last seven days of entries; 0 until two of them differ in time.
    pub bytes_per_day: u32,
    /// Wear. The log takes its blocks in turn, so they all have about this many.
    pub erases_per_block: u32,
    /// Until the backlog fills the log, or #FK_UNKNOWN_COUNT without a rate.
    pub days_left: u32,
    /// Zero.
    pub reserved: [u32; 4],
}

/// Tells the boots, erases and bad blocks of the device's life.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_health(
    logger: *mut fk_logger_t,
    health: *mut fk_health_t,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |_, log, records| {
            let output = Output::required(health)?;
            let health = Health::load(log, records)?;
            output.set(fk_health_t {
                erases: health.erases,
                boots: health.boots,
                first_day: health.first_day.unwrap_or(FK_NO_DAY),
                bad_blocks: health.bad_blocks,
                reserved: [0; 5],
            })
        })
    }
}

/// Tells space, backlog, wear and days left. It reads a few blocks and writes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_statistics(
    logger: *mut fk_logger_t,
    statistics: *mut fk_statistics_t,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            let output = Output::required(statistics)?;
            let mut delivery = Delivery::NONE;
            delivery.reload(records)?;
            let found = Statistics::measure(log, logger.scratch(), &delivery)?;
            output.set(fk_statistics_t {
                capacity_bytes: found.capacity_bytes,
                used_bytes: found.used_bytes,
                entries: found.entries,
                backlog_entries: found.backlog_entries,
                backlog_bytes: found.backlog_bytes,
                bytes_per_day: found.bytes_per_day,
                erases_per_block: found.erases_per_block,
                days_left: found.days_left.unwrap_or(FK_UNKNOWN_COUNT),
                reserved: [0; 4],
            })
        })
    }
}
