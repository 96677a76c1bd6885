//! Retention, moving old days, checking and repair.

use core::ffi::{c_char, c_int};

use flashkeep::archive::{Retention, Usage};

use super::files::{Database, fk_files_t};
use super::table::fk_archive_t;
use crate::handle::call;
use crate::log::status::FK_NO_TIME;
use crate::pointer::Output;

/// Some of the files of a table.
#[repr(C)]
pub struct fk_archive_usage_t {
    /// The sum of their lengths. A file system rounds each up to its blocks.
    pub bytes: u64,
    /// The start of the first hour, or #FK_NO_TIME.
    pub from_ms: i64,
    /// The end of the last hour, or #FK_NO_TIME.
    pub to_ms: i64,
    /// How many hours.
    pub files: u32,
    /// Zero.
    pub reserved: [u32; 3],
}

impl From<Usage> for fk_archive_usage_t {
    fn from(usage: Usage) -> Self {
        let (from_ms, to_ms) = usage.times.unwrap_or((FK_NO_TIME, FK_NO_TIME));
        Self {
            bytes: usage.bytes,
            from_ms,
            to_ms,
            files: usage.files,
            reserved: [0; 3],
        }
    }
}

/// What a check of a table found.
#[repr(C)]
pub struct fk_archive_condition_t {
    /// Sound records.
    pub records: u64,
    /// Hours that have a file.
    pub files: u32,
    /// Files that end in a record that was never acknowledged.
    pub torn_tails: u32,
    /// Files whose header has another count than their records, as the newest often does.
    pub stale_counts: u32,
    /// Hours with a file left over from an interrupted update, delete or move.
    pub leftovers: u32,
    /// Stretches of bytes that fail their checksum. A repair leaves them as they are.
    pub damaged: u32,
    /// Files of another program, hour or release. A repair leaves them as they are.
    pub unreadable_files: u32,
    /// Zero.
    pub reserved: [u32; 4],
}

/// Tells what the table takes. It lists directories, and opens no file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_archive_usage(
    archive: *mut fk_archive_t,
    usage: *mut fk_archive_usage_t,
) -> c_int {
    unsafe {
        call(archive, |table| {
            Output::required(usage)?.set(table.usage()?.into())
        })
    }
}

/// Removes whole hours, oldest first. It works on a full disk.
///
/// @param archive The writer.
/// @param before_ms Hours that are over at this time go. INT64_MIN sets no limit.
/// @param max_bytes The oldest hours go while the files add up to more, but never the newest.
/// UINT64_MAX sets no limit.
/// @param[out] removed What they took. May be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_archive_prune(
    archive: *mut fk_archive_t,
    before_ms: i64,
    max_bytes: u64,
    removed: *mut fk_archive_usage_t,
) -> c_int {
    let mut retention = Retention::KEEP_ALL;
    (retention.before, retention.max_bytes) = (before_ms, max_bytes);
    unsafe {
        call(archive, |table| {
            Output::optional(removed)?.set(table.prune(retention)?.into())
        })
    }
}

/// Moves old days to the same table in another database, which is created if need be.
///
/// After a cut each hour is whole in one database or both, and the next call finishes the move.
///
/// @param archive The writer.
/// @param before_ms UTC days that are over at this time move.
/// @param files The file system of the other database. It may be the table's own.
/// @param database Its directory.
/// @param[out] moved What the days took. May be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_archive_move_days(
    archive: *mut fk_archive_t,
    before_ms: i64,
    files: *const fk_files_t,
    database: *const c_char,
    moved: *mut fk_archive_usage_t,
) -> c_int {
    unsafe {
        call(archive, |table| {
            let (moved, destination) = (Output::optional(moved)?, Database::new(files, database)?);
            moved.set(table.move_days(before_ms, destination)?.into())
        })
    }
}

/// Reads every file of the table.
///
/// @param archive The writer.
/// @param repair Also put right the torn tails, stale counts and leftovers that are reported.
/// Reading and writing do not depend on that.
/// @param[out] condition What was found. May be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_archive_check(
    archive: *mut fk_archive_t,
    repair: bool,
    condition: *mut fk_archive_condition_t,
) -> c_int {
    unsafe {
        call(archive, |table| {
            let condition = Output::optional(condition)?;
            let found = if repair {
                table.repair()
            } else {
                table.check()
            }?;
            condition.set(fk_archive_condition_t {
                records: found.records,
                files: found.files,
                torn_tails: found.torn_tails,
                stale_counts: found.stale_counts,
                leftovers: found.leftovers,
                damaged: found.damaged,
                unreadable_files: found.unreadable_files,
                reserved: [0; 4],
            })
        })
    }
}
