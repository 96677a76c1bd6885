//! The chip that a store lives on, and its driver.

pub mod chain;

use core::ffi::{c_int, c_void};

use flashkeep::Error;
use flashkeep::medium::{Geometry, Medium, MediumError};

use crate::error::{Code, FK_ERR_DAMAGED, FK_ERR_WORN_OUT, FK_OK};
use crate::pointer::input;

/// The shape of a medium. All sizes are in bytes.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct fk_geometry_t {
    /// What the store may use: 2 to 65,535 blocks.
    pub size: u32,
    /// What a store reclaims at once; on flash, a whole number of erase sectors. A power of two
    /// from 256 to 128 KiB (16 KiB without erase), and at least 8 write units.
    pub block_size: u32,
    /// On flash the smallest program, up to 32. Without erase, what one cut write can garble
    /// around the bytes it touched, up to a page. A power of two.
    pub write_unit: u16,
    /// No program crosses a multiple of this. A power of two, or 0 for no pages.
    pub page_size: u16,
    /// The most that one callback may be asked to move: a power of two from 16, or 0 for 128.
    pub max_transfer: u16,
    /// What an unwritten byte reads as: 0xFF or 0x00.
    pub blank: u8,
    /// True for flash; false for EEPROM and RRAM, which are rewritten in place.
    pub needs_erase: bool,
}

/// A range of a chip and the driver that reaches it. It may be const.
///
/// A callback returns 0 on success, #FK_ERR_DAMAGED for a read of a unit whose ECC is broken, and
/// #FK_ERR_WORN_OUT when the chip itself reports a failed program or erase. Any other value, such
/// as -EIO, is an I/O error, which says nothing about the stored data.
///
/// A program or erase that succeeded must be durable; without erase, it must be so once a later
/// read of the same page returns.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct fk_medium_t {
    /// Fills @p data. Reads have no alignment.
    pub read: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            offset: u32,
            data: *mut c_void,
            length: usize,
        ) -> c_int,
    >,
    /// Writes whole write units within one page. @p data may have any alignment.
    pub program: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            offset: u32,
            data: *const c_void,
            length: usize,
        ) -> c_int,
    >,
    /// Makes whole blocks blank. May be NULL unless the geometry needs erase.
    pub erase:
        Option<unsafe extern "C" fn(context: *mut c_void, offset: u32, length: u32) -> c_int>,
    /// Passed to each callback.
    pub context: *mut c_void,
    /// Where the range starts on the chip, a multiple of the page and of the write unit. It is
    /// added to each offset that a callback gets.
    pub offset: u32,
    /// The shape of the range.
    pub geometry: fk_geometry_t,
    /// Must be zero.
    pub reserved: [u32; 2],
}

/// A checked [`fk_medium_t`].
#[derive(Clone, Copy)]
pub(crate) struct Driver(pub(crate) &'static fk_medium_t);

impl Driver {
    /// Checks the description of a store's medium.
    #[inline(never)]
    pub(crate) unsafe fn new(medium: *const fk_medium_t) -> Result<Self, Code> {
        let driver = Self::of_chip(unsafe { input(medium) }?)?;
        driver.geometry().validate_for_build()?;
        Ok(driver)
    }

    /// Leaves out the limits on blocks, which hold for a chain and not for each of its chips.
    #[inline(always)]
    pub(crate) fn of_chip(medium: &'static fk_medium_t) -> Result<Self, Code> {
        let geometry = &medium.geometry;
        if medium.read.is_none()
            || medium.program.is_none()
            || (geometry.needs_erase && medium.erase.is_none())
        {
            return Err(Code::BAD_POINTER);
        }
        if !matches!(medium.reserved, [0, 0]) {
            return Err(Error::InvalidArgument.into());
        }
        let alignment = u32::from(geometry.page_size.max(geometry.write_unit));
        if medium.offset & alignment.wrapping_sub(1) != 0
            || medium.offset.checked_add(geometry.size).is_none()
        {
            return Err(Error::InvalidGeometry.into());
        }
        Ok(Self(medium))
    }

    fn address(self, offset: u32) -> u32 {
        self.0.offset.wrapping_add(offset)
    }
}

fn outcome(result: c_int, fault: c_int, error: MediumError) -> Result<(), MediumError> {
    match result {
        FK_OK => Ok(()),
        _ if result == fault => Err(error),
        _ => Err(MediumError::Io),
    }
}

// SAFETY of each call: the callbacks are given the context that came with them.
impl Medium for Driver {
    fn geometry(&self) -> Geometry {
        let geometry = &self.0.geometry;
        Geometry {
            size: geometry.size,
            block_size: geometry.block_size,
            write_unit: geometry.write_unit,
            page_size: geometry.page_size,
            max_transfer: match geometry.max_transfer {
                0 => Geometry::DEFAULT_MAX_TRANSFER,
                limit => limit,
            },
            blank: geometry.blank,
            needs_erase: geometry.needs_erase,
        }
    }

    #[inline(always)]
    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        let read = self.0.read.ok_or(MediumError::Io)?;
        let data = bytes.as_mut_ptr().cast();
        let result = unsafe { read(self.0.context, self.address(offset), data, bytes.len()) };
        outcome(result, FK_ERR_DAMAGED, MediumError::Unreadable)
    }

    #[inline(always)]
    fn program(&mut self, offset: u32, bytes: &[u8]) -> Result<(), MediumError> {
        let program = self.0.program.ok_or(MediumError::Io)?;
        let data = bytes.as_ptr().cast();
        let result = unsafe { program(self.0.context, self.address(offset), data, bytes.len()) };
        outcome(result, FK_ERR_WORN_OUT, MediumError::Worn)
    }

    fn erase(&mut self, offset: u32, length: u32) -> Result<(), MediumError> {
        let erase = self.0.erase.ok_or(MediumError::Io)?;
        let result = unsafe { erase(self.0.context, self.address(offset), length) };
        outcome(result, FK_ERR_WORN_OUT, MediumError::Worn)
    }
}
