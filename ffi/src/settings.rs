//! Values by name in a record store.

use core::ffi::{c_char, c_int, c_void};

use flashkeep::{Error, settings};

use crate::error::Code;
use crate::handle::call;
use crate::pointer::{Output, bytes, bytes_mut, input};
use crate::records::fk_records_t;
use crate::text::string;

/// Creates or replaces a value by name, all or nothing. It is durable when this returns 0.
///
/// Settings take the keys from 0x80000000 to 0xBFFFFFFF, two each.
///
/// @retval FK_ERR_INVALID_ARGUMENT The name is empty.
/// @retval FK_ERR_TOO_LARGE, FK_ERR_FULL It does not fit, and the old value is intact.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_settings_save(
    records: *mut fk_records_t,
    name: *const c_char,
    value: *const c_void,
    length: usize,
) -> c_int {
    unsafe {
        call(records, |records| {
            let (name, value) = (string(name)?, bytes(value, length)?);
            Ok(settings::save(records, name, value)?)
        })
    }
}

/// Finds the key of a setting's value, for fk_records_get() or fk_records_read().
///
/// Those give #FK_ERR_NOT_FOUND too if a delete was cut short.
///
/// @retval FK_ERR_NOT_FOUND There is no such setting.
/// @retval FK_ERR_DAMAGED A name that may be this one cannot be read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_settings_find(
    records: *mut fk_records_t,
    name: *const c_char,
    key: *mut u32,
) -> c_int {
    unsafe {
        call(records, |records| {
            let key = Output::required(key)?;
            key.set(settings::find(records, string(name)?)?)
        })
    }
}

/// Deletes a setting, also from a full store. That it does not exist is no error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_settings_delete(
    records: *mut fk_records_t,
    name: *const c_char,
) -> c_int {
    unsafe {
        call(records, |records| {
            Ok(settings::delete(records, string(name)?)?)
        })
    }
}

/// Finds the next setting. Saves and deletes between calls repeat none.
///
/// @param records A mounted store.
/// @param[in,out] key 0 at first. It becomes the key of the value, as from fk_settings_find().
/// @param[out] name The name, terminated.
/// @param capacity Room in @p name, at least 1.
/// @retval FK_ERR_END There is no more.
/// @retval FK_ERR_BUFFER_TOO_SMALL, FK_ERR_DAMAGED One name cannot be read; @p key has passed it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_settings_next(
    records: *mut fk_records_t,
    key: *mut u32,
    name: *mut c_char,
    capacity: usize,
) -> c_int {
    unsafe {
        call(records, |records| {
            let mut place = *input(key)?;
            let name = bytes_mut(name.cast(), capacity)?;
            let (_, letters) = name.split_last_mut().ok_or(Error::InvalidArgument)?;
            let found = settings::next(records, &mut place, letters);
            Output::required(key)?.set(place)?;
            let length = found?.ok_or(Code::END)?;
            *name.get_mut(length).ok_or(Error::BufferTooSmall)? = 0;
            Ok(())
        })
    }
}
