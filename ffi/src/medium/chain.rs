//! Several EEPROM chips as one medium.

use core::ffi::{c_int, c_void};

use flashkeep::Error;
use flashkeep::medium::{Chain, MAX_CHIPS, Medium};

use super::{Driver, fk_geometry_t, fk_medium_t};
use crate::error::code;
use crate::pointer::{Output, bytes, bytes_mut, input, slice};

/// The most chips in a chain.
pub const FK_MAX_CHIPS: usize = 4;
const _: () = assert!(FK_MAX_CHIPS == MAX_CHIPS);

/// The memory of a chain of chips.
#[repr(C)]
pub struct fk_chain_t {
    opaque: [usize; 6],
}

/// Never changes once made, so that stores on different threads can share a chain.
/// cbindgen:ignore
type Chips = heapless::Vec<Driver, MAX_CHIPS>;
const _: () = assert!(size_of::<Chips>() <= size_of::<fk_chain_t>());

unsafe extern "C" fn read(
    context: *mut c_void,
    offset: u32,
    data: *mut c_void,
    length: usize,
) -> c_int {
    code(|| {
        let mut chips = unsafe { input::<Chips>(context.cast()) }?.clone();
        let data = unsafe { bytes_mut(data, length) }?;
        Ok(Chain::new(&mut chips)?
            .read(offset, data)
            .map_err(Error::from)?)
    })
}

unsafe extern "C" fn program(
    context: *mut c_void,
    offset: u32,
    data: *const c_void,
    length: usize,
) -> c_int {
    code(|| {
        let mut chips = unsafe { input::<Chips>(context.cast()) }?.clone();
        let data = unsafe { bytes(data, length) }?;
        Ok(Chain::new(&mut chips)?
            .program(offset, data)
            .map_err(Error::from)?)
    })
}

/// Joins EEPROM chips end to end.
///
/// To give a store a part of the chain, copy @p medium and set its offset and size.
///
/// @param chain Memory that must outlive the stores on the chain.
/// @param chips Kept by pointer. They differ in size only, and each is a whole number of pages.
/// @param count 1 to #FK_MAX_CHIPS.
/// @param[out] medium The whole chain.
/// @retval FK_ERR_INVALID_GEOMETRY The chips cannot be joined.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_chain_init(
    chain: *mut fk_chain_t,
    chips: *const fk_medium_t,
    count: usize,
    medium: *mut fk_medium_t,
) -> c_int {
    code(|| {
        let memory = unsafe { Output::required(chain.cast::<Chips>()) }?;
        let medium = unsafe { Output::required(medium) }?;
        let mut drivers = Chips::new();
        for chip in unsafe { slice(chips, count) }? {
            drivers
                .push(Driver::of_chip(chip)?)
                .or(Err(Error::InvalidGeometry))?;
        }
        let first = drivers.first().ok_or(Error::InvalidGeometry)?.0;
        let geometry = fk_geometry_t {
            size: Chain::new(&mut drivers)?.geometry().size,
            ..first.geometry
        };
        memory.set(drivers)?;
        medium.set(fk_medium_t {
            read: Some(read),
            program: Some(program),
            erase: None,
            context: chain.cast(),
            offset: 0,
            geometry,
            reserved: [0; 2],
        })
    })
}
