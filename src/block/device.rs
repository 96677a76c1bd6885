//! The only caller of the driver: it splits transfers, waits for writes and remembers faults.

use super::{BLANK, WINDOW};
use crate::Error;
use crate::bytes::head_mut;
use crate::medium::{Geometry, Medium, MediumError};

/// A medium whose faults are sticky.
///
/// After a bus error nothing reaches the driver and reads give blanks, so the layers above run to
/// their end without checking each call, can destroy nothing, and ask once what went wrong.
pub(crate) struct Device<M> {
    pub(crate) medium: M,
    pub(crate) geometry: Geometry,
    pub(crate) verify: bool,
    /// The bus failed. Only a mount clears this.
    pub(crate) failed: bool,
    /// A program or an erase did not take. No more are tried until the store has seen it.
    worn: bool,
}

impl<M: Medium> Device<M> {
    pub(crate) fn new(medium: M) -> Self {
        Self {
            geometry: medium.geometry(),
            medium,
            verify: false,
            failed: false,
            worn: false,
        }
    }

    /// Forgets earlier faults, before a mount or a format.
    pub(crate) fn begin(&mut self) -> Result<(), Error> {
        (self.failed, self.worn) = (false, false);
        self.geometry.validate()
    }

    /// Whatever was concluded after a bus error is void.
    pub(crate) fn unless_failed<T>(&self, outcome: Result<T, Error>) -> Result<T, Error> {
        if self.failed { Err(Error::Io) } else { outcome }
    }

    /// Whether the writes since the last call took effect.
    pub(crate) fn written(&mut self) -> Result<(), Error> {
        let worn = core::mem::take(&mut self.worn);
        self.unless_failed(if worn { Err(Error::WornOut) } else { Ok(()) })
    }

    pub(crate) fn blocks(&self) -> u32 {
        self.geometry.blocks()
    }

    pub(crate) fn block_start(&self, index: u32) -> u32 {
        index.wrapping_mul(self.geometry.block_size)
    }

    /// Rounds up to whole write units.
    pub(crate) fn padded(&self, length: u32) -> u32 {
        let mask = u32::from(self.geometry.write_unit).wrapping_sub(1);
        (length + mask) & !mask
    }

    /// Units with broken ECC read as zeros: neither blank nor valid.
    pub(crate) fn read(&mut self, mut address: u32, mut bytes: &mut [u8]) {
        let mut most = u32::from(self.geometry.max_transfer);
        let unit = u32::from(self.geometry.write_unit);
        let mut by_unit = false;
        while !bytes.is_empty() {
            if by_unit {
                most = unit - (address & (unit - 1));
            }
            let part = head_mut(bytes, most);
            let outcome = if self.failed {
                Err(MediumError::Io)
            } else {
                self.medium.read(address, part)
            };
            match outcome {
                Ok(()) => invert_unless_blank_is_ff(part, self.geometry.blank),
                Err(MediumError::Unreadable) if by_unit || most < unit => part.fill(!BLANK),
                Err(MediumError::Unreadable) => {
                    by_unit = true;
                    continue;
                }
                Err(_) => {
                    self.failed = true;
                    part.fill(BLANK);
                }
            }
            let length = part.len();
            address += length as u32;
            bytes = bytes.get_mut(length..).unwrap_or_default();
        }
    }

    /// Writes durably. `bytes` is scratch space afterwards.
    pub(super) fn program(&mut self, mut address: u32, mut bytes: &mut [u8]) {
        let page_mask = u32::from(self.geometry.page_size).wrapping_sub(1);
        while !bytes.is_empty() && !self.failed && !self.worn {
            let in_page = (!address & page_mask).saturating_add(1);
            let part = head_mut(bytes, in_page.min(self.geometry.max_transfer.into()));
            // Recovery takes blank flash for unprogrammed flash, so it must be.
            if !self.geometry.needs_erase || part.iter().any(|&byte| byte != BLANK) {
                self.program_part(address, part);
            }
            let length = part.len();
            address += length as u32;
            bytes = bytes.get_mut(length..).unwrap_or_default();
        }
    }

    fn program_part(&mut self, mut address: u32, part: &mut [u8]) {
        invert_unless_blank_is_ff(part, self.geometry.blank);
        let outcome = self.medium.program(address, part);
        self.note(outcome);
        let mut stored = [0; 16];
        if self.verify {
            invert_unless_blank_is_ff(part, self.geometry.blank);
            for expected in part.chunks(16) {
                self.read(address, head_mut(&mut stored, expected.len() as u32));
                self.worn |= expected.iter().zip(&stored).any(|(a, b)| a != b);
                address += expected.len() as u32;
            }
        } else if !self.geometry.needs_erase {
            // An EEPROM answers only once its write cycle is over.
            self.read(address, &mut stored[..1]);
        }
    }

    /// Erases a block of flash and checks that it is blank. Other media need nothing.
    pub(crate) fn erase(&mut self, index: u32, scratch: &mut [u8; WINDOW]) {
        if self.geometry.needs_erase && !self.failed && !self.worn {
            let (start, size) = (self.block_start(index), self.geometry.block_size);
            let outcome = self.medium.erase(start, size);
            self.note(outcome);
            self.worn |= self.written_length(start, scratch) != 0;
        }
    }

    /// Removes whatever a block holds, also where the medium has no erase.
    pub(crate) fn wipe(&mut self, index: u32, scratch: &mut [u8; WINDOW]) {
        if self.written_length(self.block_start(index), scratch) != 0 {
            self.erase(index, scratch);
            self.blank_out(self.block_start(index), self.geometry.block_size, scratch);
        }
    }

    /// Writes blanks on a medium without erase; does nothing on flash.
    pub(crate) fn blank_out(&mut self, start: u32, length: u32, scratch: &mut [u8]) {
        let mut done = 0;
        while done < length && !scratch.is_empty() {
            let part = head_mut(scratch, length - done);
            part.fill(BLANK);
            self.program(start + done, part);
            done += part.len() as u32;
        }
    }

    /// Without erase, blanks a block's frames and slots, and writes no further than they reach.
    pub(crate) fn clear_after_header(&mut self, index: u32, scratch: &mut [u8; WINDOW]) {
        let start = self.frames_start(index);
        let length = self.written_length(start, scratch);
        self.blank_out(start, self.padded(length), scratch);
    }

    /// How many bytes there are from `start` to the last of its block that is not blank.
    fn written_length(&mut self, start: u32, scratch: &mut [u8; WINDOW]) -> u32 {
        let rest = (!start & (self.geometry.block_size - 1)) + 1;
        let (mut done, mut length) = (0, 0);
        while done < rest {
            let part = head_mut(scratch, rest - done);
            self.read(start + done, part);
            for &byte in &*part {
                done += 1;
                if byte != BLANK {
                    length = done;
                }
            }
        }
        length
    }

    fn note(&mut self, outcome: Result<(), MediumError>) {
        match outcome {
            Ok(()) => {}
            Err(MediumError::Worn) => self.worn = true,
            Err(_) => self.failed = true,
        }
    }
}

fn invert_unless_blank_is_ff(bytes: &mut [u8], blank: u8) {
    if blank != BLANK {
        for byte in bytes {
            *byte = !*byte;
        }
    }
}
