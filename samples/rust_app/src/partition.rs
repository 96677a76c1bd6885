//! The board's storage partition as a flashkeep medium, through Zephyr's flash driver.

use core::ffi::c_int;

use flashkeep::medium::{Geometry, Medium, MediumError};
use zephyr::raw;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Partition {
    device: *const raw::device,
    offset: u32,
    size: u32,
    page_size: u32,
    write_unit: u16,
}

unsafe extern "C" {
    safe static storage_partition: Partition;
}

impl Partition {
    pub fn storage() -> Self {
        storage_partition
    }

    fn address(&self, offset: u32) -> raw::off_t {
        (self.offset + offset) as raw::off_t
    }
}

impl Medium for Partition {
    fn geometry(&self) -> Geometry {
        Geometry::flash(self.size, self.page_size, self.write_unit)
    }

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        let (address, data) = (self.address(offset), bytes.as_mut_ptr().cast());
        // SAFETY: the device is static, and the driver fills no more than the slice.
        outcome(unsafe { raw::flash_read(self.device, address, data, bytes.len()) })
    }

    fn program(&mut self, offset: u32, bytes: &[u8]) -> Result<(), MediumError> {
        let (address, data) = (self.address(offset), bytes.as_ptr().cast());
        // SAFETY: the driver reads no more than the slice, and the partition holds no code.
        outcome(unsafe { raw::flash_write(self.device, address, data, bytes.len()) })
    }

    fn erase(&mut self, offset: u32, length: u32) -> Result<(), MediumError> {
        // SAFETY: the engine stays within the geometry, and the partition holds no code.
        outcome(unsafe { raw::flash_erase(self.device, self.address(offset), length as usize) })
    }
}

fn outcome(errno: c_int) -> Result<(), MediumError> {
    match errno {
        0 => Ok(()),
        _ => Err(MediumError::Io),
    }
}
