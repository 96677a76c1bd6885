//! A part of a medium.

use super::{Geometry, Medium, MediumError};
use crate::Error;

/// A part of a medium, addressed from zero.
#[derive(Debug)]
pub struct Region<M> {
    medium: M,
    start: u32,
    size: u32,
}

impl<M: Medium> Region<M> {
    /// Takes `size` bytes from `start`, which is on a block of flash or a page of EEPROM.
    pub fn new(medium: M, start: u32, size: u32) -> Result<Self, Error> {
        let whole = medium.geometry();
        let alignment = if whole.needs_erase {
            whole.block_size
        } else {
            whole.page_size.max(whole.write_unit).into()
        };
        let inside = start.checked_add(size).is_some_and(|end| end <= whole.size);
        if !inside || start.checked_rem(alignment) != Some(0) {
            return Err(Error::InvalidGeometry);
        }
        Ok(Self {
            medium,
            start,
            size,
        })
    }

    /// The whole medium.
    pub fn inner_mut(&mut self) -> &mut M {
        &mut self.medium
    }

    /// Gives the whole medium back.
    pub fn into_inner(self) -> M {
        self.medium
    }

    fn address(&self, offset: u32, length: usize) -> Result<u32, MediumError> {
        match self.size.checked_sub(offset) {
            Some(rest) if length <= rest as usize => Ok(self.start + offset),
            _ => Err(MediumError::Io),
        }
    }
}

impl<M: Medium> Medium for Region<M> {
    fn geometry(&self) -> Geometry {
        Geometry {
            size: self.size,
            ..self.medium.geometry()
        }
    }

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        self.medium.read(self.address(offset, bytes.len())?, bytes)
    }

    fn program(&mut self, offset: u32, bytes: &[u8]) -> Result<(), MediumError> {
        self.medium
            .program(self.address(offset, bytes.len())?, bytes)
    }

    fn erase(&mut self, offset: u32, length: u32) -> Result<(), MediumError> {
        self.medium
            .erase(self.address(offset, length as usize)?, length)
    }
}
