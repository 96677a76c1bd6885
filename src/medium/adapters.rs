//! Any `embedded-storage` driver as a medium.

use embedded_storage::Storage;
use embedded_storage::nor_flash::NorFlash;

use super::{Geometry, Medium, MediumError};
use crate::Error;

const LARGEST_READ_UNIT: usize = 32;

/// A [`NorFlash`] driver as a medium.
pub struct FlashMedium<F: NorFlash> {
    flash: F,
    geometry: Geometry,
    classify: fn(&F::Error) -> MediumError,
}

impl<F: NorFlash> FlashMedium<F> {
    /// Takes the whole chip, with the driver's geometry and blocks of at least 1 KiB.
    pub fn new(flash: F) -> Result<Self, Error> {
        let size = u32::try_from(flash.capacity()).map_err(|_| Error::InvalidGeometry)?;
        let unit = u16::try_from(F::WRITE_SIZE).map_err(|_| Error::InvalidGeometry)?;
        Self::with_geometry(
            flash,
            Geometry::flash(size, F::ERASE_SIZE.max(1024) as u32, unit),
        )
    }

    /// Takes a geometry of the caller's, such as one that erases to zero or has larger blocks.
    pub fn with_geometry(flash: F, geometry: Geometry) -> Result<Self, Error> {
        geometry.validate()?;
        let suits_driver = geometry.needs_erase
            && geometry.size as usize <= flash.capacity()
            && (geometry.block_size as usize).checked_rem(F::ERASE_SIZE) == Some(0)
            && usize::from(geometry.write_unit).checked_rem(F::WRITE_SIZE) == Some(0)
            && LARGEST_READ_UNIT.checked_rem(F::READ_SIZE) == Some(0);
        if !suits_driver {
            return Err(Error::InvalidGeometry);
        }
        Ok(Self {
            flash,
            geometry,
            classify: |_| MediumError::Io,
        })
    }

    /// Tells ECC and wear errors from bus errors. Without it all count as [`MediumError::Io`], so
    /// ECC flash needs it to get past a torn unit.
    pub fn classify_errors(self, classify: fn(&F::Error) -> MediumError) -> Self {
        Self { classify, ..self }
    }

    /// Gives the driver back.
    pub fn into_inner(self) -> F {
        self.flash
    }
}

impl<F: NorFlash> Medium for FlashMedium<F> {
    fn geometry(&self) -> Geometry {
        self.geometry
    }

    fn read(&mut self, mut offset: u32, mut bytes: &mut [u8]) -> Result<(), MediumError> {
        while !bytes.is_empty() {
            let skew = offset as usize % F::READ_SIZE;
            let whole_units = bytes.len() - bytes.len() % F::READ_SIZE;
            let (length, outcome) = if skew == 0 && whole_units > 0 {
                (
                    whole_units,
                    self.flash.read(offset, &mut bytes[..whole_units]),
                )
            } else {
                let mut unit = [0; LARGEST_READ_UNIT];
                let outcome = self
                    .flash
                    .read(offset - skew as u32, &mut unit[..F::READ_SIZE]);
                let length = bytes.len().min(F::READ_SIZE - skew);
                bytes[..length].copy_from_slice(&unit[skew..skew + length]);
                (length, outcome)
            };
            outcome.map_err(|error| (self.classify)(&error))?;
            offset += length as u32;
            bytes = &mut bytes[length..];
        }
        Ok(())
    }

    fn program(&mut self, offset: u32, bytes: &[u8]) -> Result<(), MediumError> {
        self.flash
            .write(offset, bytes)
            .map_err(|error| (self.classify)(&error))
    }

    fn erase(&mut self, offset: u32, length: u32) -> Result<(), MediumError> {
        self.flash
            .erase(offset, offset + length)
            .map_err(|error| (self.classify)(&error))
    }
}

/// A [`Storage`] driver for EEPROM or RRAM as a medium.
///
/// Do not use it on a `Storage` that erases flash behind the scenes: a cut there garbles far more
/// than a damage unit. Use [`FlashMedium`] on the flash itself.
#[derive(Debug)]
pub struct EepromMedium<S> {
    storage: S,
    geometry: Geometry,
}

impl<S: Storage> EepromMedium<S> {
    /// Takes the whole chip. See [`Geometry::eeprom`].
    pub fn new(storage: S, page_size: u16, damage_unit: u16) -> Result<Self, Error> {
        let size = u32::try_from(storage.capacity()).map_err(|_| Error::InvalidGeometry)?;
        Self::with_geometry(storage, Geometry::eeprom(size, page_size, damage_unit))
    }

    /// Takes a geometry of the caller's, such as one with other blocks or shorter transfers.
    pub fn with_geometry(storage: S, geometry: Geometry) -> Result<Self, Error> {
        geometry.validate()?;
        if geometry.needs_erase || geometry.size as usize > storage.capacity() {
            return Err(Error::InvalidGeometry);
        }
        Ok(Self { storage, geometry })
    }

    /// Gives the driver back.
    pub fn into_inner(self) -> S {
        self.storage
    }
}

impl<S: Storage> Medium for EepromMedium<S> {
    fn geometry(&self) -> Geometry {
        self.geometry
    }

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        self.storage
            .read(offset, bytes)
            .map_err(|_| MediumError::Io)
    }

    fn program(&mut self, offset: u32, bytes: &[u8]) -> Result<(), MediumError> {
        self.storage
            .write(offset, bytes)
            .map_err(|_| MediumError::Io)
    }

    fn erase(&mut self, _offset: u32, _length: u32) -> Result<(), MediumError> {
        Err(MediumError::Io)
    }
}
