//! Values, times and arguments as text, for C libraries that lack `%f` and `strtof`.

use core::ffi::{CStr, c_char, c_int};

use flashkeep::Error;
use flashkeep::forward::{Compare, DateStyle};
use flashkeep::log::Channel;
use flashkeep::text::{self, Text};

use crate::error::{Code, code};
use crate::pointer::{Output, bytes_mut, checked};

/// Room for any value or time as text, with its terminator.
pub const FK_TEXT_SIZE: usize = 32;
const _: () = assert!(FK_TEXT_SIZE > Text::CAPACITY);

/// The characters of a terminated string.
pub(crate) unsafe fn string<'a>(text: *const c_char) -> Result<&'a [u8], Code> {
    Ok(unsafe { CStr::from_ptr(checked(text)?.as_ptr()) }.to_bytes())
}

unsafe fn copy_out(text: &Text, buffer: *mut c_char, capacity: usize) -> Result<(), Code> {
    let buffer = unsafe { bytes_mut(buffer.cast(), capacity) }?;
    let used = buffer.get_mut(..=text.as_bytes().len());
    let terminated = text.as_bytes().iter().chain(&[0]);
    for (slot, byte) in used
        .ok_or(Error::BufferTooSmall)?
        .iter_mut()
        .zip(terminated)
    {
        *slot = *byte;
    }
    Ok(())
}

unsafe fn parse_into<T>(
    text: *const c_char,
    parse: impl FnOnce(&[u8]) -> Option<T>,
    output: *mut T,
) -> Result<(), Code> {
    let parsed = parse(unsafe { string(text) }?);
    unsafe { Output::required(output) }?.set(parsed.ok_or(Error::InvalidArgument)?)
}

fn style(number: u8) -> Result<DateStyle, Error> {
    DateStyle::from_number(number).ok_or(Error::InvalidArgument)
}

/// Writes the fewest digits that fk_parse_value() reads back bit for bit.
///
/// The other texts are "inf", "-inf", "NaN", and for any other NaN its bits, as "0x7fc00001".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_format_value(value: f32, text: *mut c_char, capacity: usize) -> c_int {
    code(|| unsafe { copy_out(&text::format_f32(value), text, capacity) })
}

/// Reads a decimal number as the nearest float.
///
/// @retval FK_ERR_INVALID_ARGUMENT It is no number, or too large.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_parse_value(text: *const c_char, value: *mut f32) -> c_int {
    code(|| unsafe { parse_into(text, text::parse_f32, value) })
}

/// Writes a UTC date and time, such as "2025-12-31T23:59:59Z".
///
/// @param date_style 0 for ISO 8601, 1 for day first, 2 for month first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_format_time(
    time_ms: i64,
    date_style: u8,
    text: *mut c_char,
    capacity: usize,
) -> c_int {
    code(|| {
        let formatted = text::format_time(time_ms, style(date_style)?);
        unsafe { copy_out(&formatted, text, capacity) }
    })
}

/// Writes Unix seconds, with three decimals unless they are 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_format_seconds(
    time_ms: i64,
    text: *mut c_char,
    capacity: usize,
) -> c_int {
    code(|| unsafe { copy_out(&text::format_seconds(time_ms), text, capacity) })
}

/// Reads Unix seconds, ISO 8601, or what fk_format_time() writes in @p date_style.
///
/// @retval FK_ERR_INVALID_ARGUMENT It is no time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_parse_time(
    text: *const c_char,
    date_style: u8,
    time_ms: *mut i64,
) -> c_int {
    code(|| {
        let parsed = text::parse_time(unsafe { string(text) }?, style(date_style)?);
        unsafe { Output::required(time_ms) }?.set(parsed.ok_or(Error::InvalidArgument)?)
    })
}

/// Reads a decimal number, or a hexadecimal one after "0x".
///
/// @retval FK_ERR_INVALID_ARGUMENT It is no such number, has a sign, or is too large.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_parse_number(text: *const c_char, number: *mut u64) -> c_int {
    code(|| unsafe { parse_into(text, text::parse_number, number) })
}

/// Writes what a channel with no name is called: "d0c0" to "d31c7".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_format_channel(
    channel: u8,
    text: *mut c_char,
    capacity: usize,
) -> c_int {
    code(|| unsafe { copy_out(&text::format_channel(Channel(channel)), text, capacity) })
}

/// Reads what fk_format_channel() writes.
///
/// @retval FK_ERR_INVALID_ARGUMENT It is any other text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_parse_channel(text: *const c_char, channel: *mut u8) -> c_int {
    let parse = |text: &[u8]| Some(text::parse_channel(text)?.0);
    code(|| unsafe { parse_into(text, parse, channel) })
}

/// Reads a test such as ">=35.5", for an fk_condition_t.
///
/// @param[out] compare One of the `FK_COMPARE_*` values.
/// @retval FK_ERR_INVALID_ARGUMENT It is not one of < <= = == != >= > and then a value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_parse_comparison(
    text: *const c_char,
    compare: *mut u8,
    value: *mut f32,
) -> c_int {
    // The `FK_COMPARE_*` values count the variants from 1.
    const _: () = assert!(Compare::Less as u8 == 0 && Compare::Greater as u8 == 5);
    code(|| {
        let parsed = text::parse_comparison(unsafe { string(text) }?);
        let (relation, number) = parsed.ok_or(Error::InvalidArgument)?;
        let compare = unsafe { Output::required(compare) }?;
        unsafe { Output::required(value) }?.set(number)?;
        compare.set(relation as u8 + 1)
    })
}
