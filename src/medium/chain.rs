//! Several EEPROM chips as one address space.

use super::{Geometry, Medium, MediumError};
use crate::Error;

/// The most chips in a [`Chain`].
pub const MAX_CHIPS: usize = 4;

/// One to four EEPROM chips, end to end. They may differ in size only.
#[derive(Debug)]
pub struct Chain<'a, M> {
    chips: &'a mut [M],
    geometry: Geometry,
}

impl<'a, M: Medium> Chain<'a, M> {
    /// Joins `chips` in order. Each is a whole number of pages.
    pub fn new(chips: &'a mut [M]) -> Result<Self, Error> {
        let first = chips.first().ok_or(Error::InvalidGeometry)?.geometry();
        let page = u32::from(first.page_size);
        let mut size = 0u32;
        for chip in chips.iter().map(M::geometry) {
            let alike = Geometry {
                size: first.size,
                ..chip
            } == first;
            // Stores split writes at pages, and so at chips, and wait for each part.
            if !alike || chip.needs_erase || chip.size.checked_rem(page) != Some(0) {
                return Err(Error::InvalidGeometry);
            }
            size = size.checked_add(chip.size).ok_or(Error::InvalidGeometry)?;
        }
        if chips.len() > MAX_CHIPS {
            return Err(Error::InvalidGeometry);
        }
        Ok(Self {
            chips,
            geometry: Geometry { size, ..first },
        })
    }

    /// The chip that holds `offset`, the offset in it, and how much of `length` it holds.
    fn locate(
        &mut self,
        mut offset: u32,
        length: usize,
    ) -> Result<(&mut M, u32, usize), MediumError> {
        for chip in self.chips.iter_mut() {
            let size = chip.geometry().size;
            if offset < size {
                return Ok((chip, offset, length.min((size - offset) as usize)));
            }
            offset -= size;
        }
        Err(MediumError::Io)
    }
}

impl<M: Medium> Medium for Chain<'_, M> {
    fn geometry(&self) -> Geometry {
        self.geometry
    }

    fn read(&mut self, mut offset: u32, mut bytes: &mut [u8]) -> Result<(), MediumError> {
        while !bytes.is_empty() {
            let (chip, inside, length) = self.locate(offset, bytes.len())?;
            let (part, rest) = bytes.split_at_mut_checked(length).ok_or(MediumError::Io)?;
            chip.read(inside, part)?;
            offset += length as u32;
            bytes = rest;
        }
        Ok(())
    }

    fn program(&mut self, mut offset: u32, mut bytes: &[u8]) -> Result<(), MediumError> {
        while !bytes.is_empty() {
            let (chip, inside, length) = self.locate(offset, bytes.len())?;
            let (part, rest) = bytes.split_at_checked(length).ok_or(MediumError::Io)?;
            chip.program(inside, part)?;
            offset += length as u32;
            bytes = rest;
        }
        Ok(())
    }

    fn erase(&mut self, _offset: u32, _length: u32) -> Result<(), MediumError> {
        Err(MediumError::Io)
    }
}
