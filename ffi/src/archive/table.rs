//! Creating a table and changing its records.

use core::ffi::{c_char, c_int, c_void};

use flashkeep::Error;
use flashkeep::archive::{ArchiveError, Description, IdKind, Key, Table};

use super::files::{Database, fk_archive_path_t};
use crate::error::code;
use crate::handle::{call, check_idle, handle, init};
use crate::pointer::{Output, bytes, input};

/// Records have a uint32 of the application's choice. Of their time, only the hour is kept.
pub const FK_ARCHIVE_ID_NUMBER: u8 = 1;
/// Records have a MessagePack timestamp32: Unix seconds.
pub const FK_ARCHIVE_ID_TIMESTAMP: u8 = 2;
/// Records have a uint16: tenths of a second since the start of the hour.
pub const FK_ARCHIVE_ID_TENTHS: u8 = 3;

/// The longest payload, in bytes.
pub const FK_ARCHIVE_MAX_PAYLOAD: usize = 65535;

/// What a table is made with, and what the header of each of its files says.
#[repr(C)]
pub struct fk_archive_description_t {
    /// The version of the payloads. From the top: major and minor nibble, revision, 16-bit build.
    pub schema_version: u32,
    /// Major and minor version of the product, a nibble each: 0x42 is 4.2.
    pub product_version: u8,
    /// #FK_ARCHIVE_ID_NUMBER, #FK_ARCHIVE_ID_TIMESTAMP or #FK_ARCHIVE_ID_TENTHS.
    pub id: u8,
    /// The name of the product or company: a string of up to 100 bytes of UTF-8.
    pub product: [c_char; 101],
    /// Must be zero.
    pub reserved: [u8; 13],
}

/// The memory of the writer of an archive's table.
///
/// Calls that change one table must not overlap, even on different handles.
#[repr(C)]
pub struct fk_archive_t {
    opaque: [u64; 20],
    opaque_words: [usize; 6],
}
handle!(fk_archive_t, b'A', Table<Database>);

/// Sets up the writer of a table without touching the file system.
///
/// @param archive Static or zeroed memory, or a writer that is to be set up anew.
/// @param path Copied, but for what it says is kept by pointer.
/// @retval FK_ERR_BAD_NAME The device or table name is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_archive_init(
    archive: *mut fk_archive_t,
    path: *const fk_archive_path_t,
) -> c_int {
    code(|| unsafe {
        check_idle(archive)?;
        let (database, name) = fk_archive_path_t::read(path)?;
        init(archive, Table::new(database, name))
    })
}

/// Makes the table, and the database if need be. It may be called at every boot.
///
/// An existing table keeps its records, and takes the product and versions for its future files.
///
/// @retval FK_ERR_OTHER_ID The kind of id cannot change.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_archive_create(
    archive: *mut fk_archive_t,
    description: *const fk_archive_description_t,
) -> c_int {
    unsafe {
        call(archive, |table| {
            let given = input(description)?;
            let id = IdKind::from_number(given.id).filter(|_| given.reserved == [0; 13]);
            let product = bytes(given.product.as_ptr().cast(), given.product.len())?;
            let product = product.split(|&byte| byte == 0).next().unwrap_or_default();
            let product = core::str::from_utf8(product).or(Err(ArchiveError::BadProduct))?;
            let mut description = Description::new(id.ok_or(Error::InvalidArgument)?, product)?;
            description.product_version = given.product_version;
            description.schema_version = given.schema_version;
            Ok(table.create(&description)?)
        })
    }
}

/// Tells what the table was last created with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_archive_describe(
    archive: *mut fk_archive_t,
    description: *mut fk_archive_description_t,
) -> c_int {
    unsafe {
        call(archive, |table| {
            let output = Output::required(description)?;
            let found = table.description()?;
            let mut product = found.product().bytes();
            output.set(fk_archive_description_t {
                schema_version: found.schema_version,
                product_version: found.product_version,
                id: found.id as u8,
                product: core::array::from_fn(|_| product.next().unwrap_or(0) as c_char),
                reserved: [0; 13],
            })
        })
    }
}

/// Appends a record to the file of its hour. It is durable when this returns 0.
///
/// @param archive The writer of a table that has been created, at this boot or before.
/// @param time_ms Unix milliseconds, in any order. It is rounded down to what the id can hold.
/// @param number The id in a table of #FK_ARCHIVE_ID_NUMBER; otherwise ignored.
/// @param payload Meant to be MessagePack, and not looked at.
/// @param length At most #FK_ARCHIVE_MAX_PAYLOAD.
/// @retval FK_ERR_DISK_FULL, FK_ERR_TIME_RANGE, FK_ERR_RECORD_SIZE The record is not stored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_archive_insert(
    archive: *mut fk_archive_t,
    time_ms: i64,
    number: u32,
    payload: *const c_void,
    length: usize,
) -> c_int {
    unsafe {
        call(archive, |table| {
            Ok(table.insert(key(time_ms, number), bytes(payload, length)?)?)
        })
    }
}

/// Replaces the payload of a record, all or nothing. It needs room for a copy of the hour.
///
/// @p nth chooses among the records with this time and number, from 0 in the order inserted.
///
/// @retval FK_ERR_NOT_FOUND There is no such record.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_archive_update(
    archive: *mut fk_archive_t,
    time_ms: i64,
    number: u32,
    nth: u32,
    payload: *const c_void,
    length: usize,
) -> c_int {
    unsafe {
        call(archive, |table| {
            Ok(table.update(key(time_ms, number), nth, bytes(payload, length)?)?)
        })
    }
}

/// Deletes a record, in the same way as fk_archive_update().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_archive_delete(
    archive: *mut fk_archive_t,
    time_ms: i64,
    number: u32,
    nth: u32,
) -> c_int {
    unsafe {
        call(
            archive,
            |table| Ok(table.delete(key(time_ms, number), nth)?),
        )
    }
}

/// Brings the count in the header of the file last appended to up to date.
///
/// It happens by itself when another hour is started. No record depends on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_archive_finish_hour(archive: *mut fk_archive_t) -> c_int {
    unsafe { call(archive, |table| Ok(table.finish_hour()?)) }
}

const fn key(time: i64, number: u32) -> Key {
    Key { time, number }
}
