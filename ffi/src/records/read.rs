//! Reading and listing records.

use core::ffi::{c_int, c_void};

use flashkeep::Error;
use flashkeep::records::{Filter, Record, Records, Token};

use super::fk_records_t;
use crate::error::Code;
use crate::handle::call;
use crate::medium::Driver;
use crate::pointer::{Output, bytes_mut, input};

/// The token with which fk_records_next() starts.
pub const FK_TOKEN_START: u64 = 0;
const _: () = assert!(FK_TOKEN_START == Token::START.0);

/// What is known of a record, besides its value.
#[repr(C)]
pub struct fk_record_t {
    /// Its key.
    pub key: u32,
    /// The length of the whole value.
    pub length: u32,
    /// Rises with each change of the value.
    pub version: u32,
    /// It survives fk_records_reset().
    pub is_protected: bool,
    /// It fails its checksum, so its value cannot be read.
    pub damaged: bool,
    /// Zero.
    pub reserved: [u8; 6],
}

impl From<Record> for fk_record_t {
    fn from(record: Record) -> Self {
        Self {
            key: record.key,
            length: record.length,
            version: record.version,
            is_protected: record.protected,
            damaged: record.damaged,
            reserved: [0; 6],
        }
    }
}

/// Reads a whole value.
///
/// @param records A mounted store.
/// @param key The key.
/// @param[out] value The value. Its bytes are unspecified after a failure.
/// @param capacity Room in @p value.
/// @param[out] record Its length and version. May be NULL.
/// @retval FK_ERR_NOT_FOUND, FK_ERR_DAMAGED The key has no value, or none that can be trusted.
/// @retval FK_ERR_BUFFER_TOO_SMALL fk_records_read() tells the length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_get(
    records: *mut fk_records_t,
    key: u32,
    value: *mut c_void,
    capacity: usize,
    record: *mut fk_record_t,
) -> c_int {
    unsafe {
        call(records, |records| {
            let record = Output::optional(record)?;
            record.set(records.get(key, bytes_mut(value, capacity)?)?.into())
        })
    }
}

/// Reads a part of a value. The checksum of all of it is checked.
///
/// @param records A mounted store.
/// @param key The key.
/// @param offset Where in the value to start.
/// @param[out] value As much from there as fits. NULL, with no capacity, gives just @p record.
/// @param capacity Room in @p value.
/// @param[out] record The length of the whole value, and its version. May be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_read(
    records: *mut fk_records_t,
    key: u32,
    offset: u32,
    value: *mut c_void,
    capacity: usize,
    record: *mut fk_record_t,
) -> c_int {
    unsafe {
        call(records, |records| {
            let record = Output::optional(record)?;
            let value = bytes_mut(value, capacity)?;
            record.set(records.read(key, offset, value)?.into())
        })
    }
}

/// Finds the next record for which `(key & mask) == (pattern & mask)`, in the order written.
///
/// @param records A mounted store.
/// @param mask 0 matches every key.
/// @param pattern The bits to match.
/// @param[in,out] token The place to go on from; #FK_TOKEN_START at first.
/// @param[out] record What was found.
/// @retval FK_ERR_END There is no more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_next(
    records: *mut fk_records_t,
    mask: u32,
    pattern: u32,
    token: *mut u64,
    record: *mut fk_record_t,
) -> c_int {
    let filter = Filter { mask, pattern };
    unsafe { list(records, token, record, |store, at| store.next(filter, at)) }
}

/// As fk_records_next(), in the order of the keys, which costs far fewer reads.
///
/// The token is the lowest key still to come.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_next_by_key(
    records: *mut fk_records_t,
    mask: u32,
    pattern: u32,
    token: *mut u64,
    record: *mut fk_record_t,
) -> c_int {
    let filter = Filter { mask, pattern };
    unsafe {
        list(records, token, record, |store, at| {
            store.next_by_key(filter, at)
        })
    }
}

unsafe fn list(
    records: *mut fk_records_t,
    token: *mut u64,
    record: *mut fk_record_t,
    next: impl FnOnce(&mut Records<'static, Driver>, &mut Token) -> Result<Option<Record>, Error>,
) -> c_int {
    unsafe {
        call(records, |records| {
            let record = Output::required(record)?;
            let mut place = Token(*input(token)?);
            let found = next(records, &mut place)?;
            record.set(found.ok_or(Code::END)?.into())?;
            Output::required(token)?.set(place.0)
        })
    }
}

/// Counts the records for which `(key & mask) == (pattern & mask)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_count(
    records: *mut fk_records_t,
    mask: u32,
    pattern: u32,
    count: *mut u32,
) -> c_int {
    unsafe {
        call(records, |records| {
            let count = Output::required(count)?;
            count.set(records.count(Filter { mask, pattern })?)
        })
    }
}
