//! What a device is called.

use core::ffi::{c_char, c_int};

use flashkeep::Error;
use flashkeep::forward::{DateStyle, Identity};

use crate::handle::call;
use crate::pointer::{Output, all_zero, input};
use crate::records::fk_records_t;

/// 2025-12-31
pub const FK_DATE_ISO: u8 = 0;
/// 31/12/2025
pub const FK_DATE_DAY_FIRST: u8 = 1;
/// 12/31/2025
pub const FK_DATE_MONTH_FIRST: u8 = 2;

/// Names that survive a factory reset. Each is a terminated string.
#[repr(C)]
pub struct fk_identity_t {
    /// The product.
    pub model: [c_char; 25],
    /// Its memory chip.
    pub flash_model: [c_char; 17],
    /// This unit.
    pub device_id: [c_char; 33],
    /// #FK_DATE_ISO, #FK_DATE_DAY_FIRST or #FK_DATE_MONTH_FIRST.
    pub date_style: u8,
    /// Must be zero.
    pub reserved: [u8; 20],
}

fn terminated<const SIZE: usize>(name: &[u8]) -> [c_char; SIZE] {
    core::array::from_fn(|index| name.get(index).map_or(0, |&byte| byte as c_char))
}

/// Whatever follows the terminator is left behind.
fn padded<const SIZE: usize>(text: &[c_char]) -> Result<[u8; SIZE], Error> {
    let length = text.iter().position(|&letter| letter == 0);
    let text = length.and_then(|length| text.get(..length));
    let text = text.ok_or(Error::InvalidArgument)?;
    Ok(core::array::from_fn(|index| {
        text.get(index).map_or(0, |letter| letter.to_ne_bytes()[0])
    }))
}

/// Reads the identity from a mounted record store. It is empty until one is saved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_identity_load(
    records: *mut fk_records_t,
    identity: *mut fk_identity_t,
) -> c_int {
    unsafe {
        call(records, |records| {
            let output = Output::required(identity)?;
            let identity = Identity::load(records)?;
            output.set(fk_identity_t {
                model: terminated(&identity.model),
                flash_model: terminated(&identity.flash_model),
                device_id: terminated(&identity.device_id),
                date_style: identity.date_style as u8,
                reserved: [0; 20],
            })
        })
    }
}

/// Stores the identity. Saving the same one again writes nothing.
///
/// @retval FK_ERR_INVALID_ARGUMENT A name has no terminator, or the date style is unknown.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_identity_save(
    records: *mut fk_records_t,
    identity: *const fk_identity_t,
) -> c_int {
    unsafe {
        call(records, |records| {
            let (given, mut identity) = (input(identity)?, Identity::default());
            all_zero(&given.reserved)?;
            identity.model = padded(&given.model)?;
            identity.flash_model = padded(&given.flash_model)?;
            identity.device_id = padded(&given.device_id)?;
            identity.date_style =
                DateStyle::from_number(given.date_style).ok_or(Error::InvalidArgument)?;
            Ok(identity.save(records)?)
        })
    }
}
