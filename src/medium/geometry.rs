//! The shape of a medium.

use crate::Error;

/// The shape of a medium, given at run time. All sizes are in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    /// The whole medium: 2 to 65,535 blocks.
    pub size: u32,
    /// What a store reclaims at once. On flash, a whole number of erase sectors.
    ///
    /// A power of two from 256 to 128 KiB (16 KiB without erase), and at least 8 write units.
    pub block_size: u32,
    /// On flash the smallest program, up to 32. Without erase, what one cut write can garble
    /// around the bytes it touched, up to a page. A power of two.
    pub write_unit: u16,
    /// No program crosses a multiple of this. A power of two, or 0 for no pages.
    pub page_size: u16,
    /// The most that one call may move: a power of two from 16, and on flash at least a write
    /// unit. Stores never move more than 128 bytes at once.
    pub max_transfer: u16,
    /// What an unwritten byte reads as: 0xFF or 0x00.
    pub blank: u8,
    /// True for flash; false for EEPROM and RRAM, which are rewritten in place.
    pub needs_erase: bool,
}

impl Geometry {
    /// Fits the 255-byte limit of the nRF52832's I2C controller.
    pub const DEFAULT_MAX_TRANSFER: u16 = 128;

    /// NOR or ECC flash that erases to 0xFF and has no program pages.
    pub const fn flash(size: u32, block_size: u32, write_unit: u16) -> Self {
        Self {
            size,
            block_size,
            write_unit,
            page_size: 0,
            max_transfer: Self::DEFAULT_MAX_TRANSFER,
            blank: 0xFF,
            needs_erase: true,
        }
    }

    /// EEPROM or RRAM that is delivered as 0xFF, in blocks of 1 KiB or 16 damage units.
    pub const fn eeprom(size: u32, page_size: u16, damage_unit: u16) -> Self {
        let units = 16 * damage_unit as u32;
        Self {
            page_size,
            needs_erase: false,
            ..Self::flash(size, if units > 1024 { units } else { 1024 }, damage_unit)
        }
    }

    /// How many blocks the medium has.
    pub const fn blocks(&self) -> u32 {
        self.size >> (self.block_size.trailing_zeros() % 32)
    }

    /// Checks the limits documented on the fields.
    pub const fn validate(&self) -> Result<(), Error> {
        let (largest_block, largest_unit) = if self.needs_erase {
            (128 << 10, 32)
        } else {
            (16 << 10, 256)
        };
        let unit = self.write_unit;
        let valid = power_of_two_in(self.block_size, 256, largest_block)
            && power_of_two_in(unit as u32, 1, largest_unit)
            && power_of_two_in(self.max_transfer as u32, 16, 1 << 15)
            && (self.page_size == 0
                || power_of_two_in(self.page_size as u32, unit as u32, 1 << 15))
            && (!self.needs_erase || self.max_transfer >= unit)
            && self.block_size >= 8 * unit as u32
            && self.size & (self.block_size - 1) == 0
            && matches!(self.blocks(), 2..=0xFFFF)
            && matches!(self.blank, 0x00 | 0xFF);
        if valid {
            Ok(())
        } else {
            Err(Error::InvalidGeometry)
        }
    }
}

#[inline(never)]
const fn power_of_two_in(value: u32, least: u32, most: u32) -> bool {
    value >= least && value <= most && value & value.wrapping_sub(1) == 0
}
