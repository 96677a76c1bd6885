//! Changing records.

use core::ffi::{c_int, c_void};

use flashkeep::Error;
use flashkeep::records::{Change, Records};

use super::fk_records_t;
use crate::error::Code;
use crate::handle::call;
use crate::medium::Driver;
use crate::pointer::{bytes, slice};

/// As fk_records_put().
pub const FK_CHANGE_PUT: u32 = 1;
/// As fk_records_put_protected().
pub const FK_CHANGE_PUT_PROTECTED: u32 = 2;
/// As fk_records_delete().
pub const FK_CHANGE_DELETE: u32 = 3;

/// One step of a transaction.
#[repr(C)]
pub struct fk_change_t {
    /// The key.
    pub key: u32,
    /// #FK_CHANGE_PUT, #FK_CHANGE_PUT_PROTECTED or #FK_CHANGE_DELETE.
    pub action: u32,
    /// The new value. A delete ignores it.
    pub value: *const c_void,
    /// Its length.
    pub length: usize,
}

impl fk_change_t {
    unsafe fn read(&self) -> Result<Change<'_>, Code> {
        match self.action {
            FK_CHANGE_PUT | FK_CHANGE_PUT_PROTECTED => Ok(Change::Put {
                key: self.key,
                value: unsafe { bytes(self.value, self.length) }?,
                protected: self.action == FK_CHANGE_PUT_PROTECTED,
            }),
            FK_CHANGE_DELETE => Ok(Change::Delete { key: self.key }),
            _ => Err(Error::InvalidArgument.into()),
        }
    }
}

#[inline(always)]
unsafe fn write(
    records: *mut fk_records_t,
    key: u32,
    value: *const c_void,
    length: usize,
    put: impl FnOnce(&mut Records<'static, Driver>, u32, &[u8]) -> Result<(), Error>,
) -> c_int {
    unsafe { call(records, |it| Ok(put(it, key, bytes(value, length)?)?)) }
}

/// Creates or replaces a record. It is durable when this returns 0.
///
/// An identical value writes nothing, and a protected record stays protected.
///
/// @retval FK_ERR_TOO_LARGE, FK_ERR_FULL The value does not fit, and the old one is intact.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_put(
    records: *mut fk_records_t,
    key: u32,
    value: *const c_void,
    length: usize,
) -> c_int {
    unsafe { write(records, key, value, length, Records::put) }
}

/// As fk_records_put(), and the record survives fk_records_reset().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_put_protected(
    records: *mut fk_records_t,
    key: u32,
    value: *const c_void,
    length: usize,
) -> c_int {
    unsafe { write(records, key, value, length, Records::put_protected) }
}

/// As fk_records_put(), but fails with #FK_ERR_ALREADY_EXISTS if the key has a value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_create(
    records: *mut fk_records_t,
    key: u32,
    value: *const c_void,
    length: usize,
) -> c_int {
    unsafe { write(records, key, value, length, Records::create) }
}

/// As fk_records_put(), but fails with #FK_ERR_NOT_FOUND if the key has no value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_replace(
    records: *mut fk_records_t,
    key: u32,
    value: *const c_void,
    length: usize,
) -> c_int {
    unsafe { write(records, key, value, length, Records::replace) }
}

/// Deletes a record, also from a full store.
///
/// @retval FK_ERR_NOT_FOUND The key has no value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_delete(records: *mut fk_records_t, key: u32) -> c_int {
    unsafe { call(records, |store| Ok(store.delete(key)?)) }
}

/// Makes several changes, all or nothing.
///
/// @retval FK_ERR_TOO_LARGE Together they do not fit one block.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_records_transact(
    records: *mut fk_records_t,
    changes: *const fk_change_t,
    count: usize,
) -> c_int {
    unsafe {
        call(records, |store| {
            let changes = slice(changes, count)?;
            for change in changes {
                change.read()?;
            }
            // Each change has just been read, so the fallback only stands in for a panic.
            let change_at = |index: usize| {
                let change = changes.get(index).and_then(|change| change.read().ok());
                change.unwrap_or(Change::Delete { key: u32::MAX })
            };
            Ok(store.transact_with(count, &change_at)?)
        })
    }
}
