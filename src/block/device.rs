//! The only caller of the driver: it splits transfers, waits for writes and remembers faults.

use super::header::Layout;
use super::shape::Shape;
use super::{BLANK, Run, StoreKind, WINDOW};
use crate::Error;
use crate::bytes::head_mut;
use crate::medium::{Medium, MediumError};

/// A driver that shares the flash with a radio reports success for an erase that got no time.
const ERASE_TRIES: u32 = 3;

/// A medium whose faults are sticky.
///
/// After a bus error nothing reaches the driver and reads give blanks, so the layers above run to
/// their end without checking each call, can destroy nothing, and ask once what went wrong.
///
/// Like the other large structures, it has its small fields first, where short instructions reach.
#[repr(C)]
pub(crate) struct Device<M> {
    /// The bus failed. Only a mount clears this.
    pub(crate) failed: bool,
    /// A program or an erase did not take. No more are tried until the store has seen it.
    worn: bool,
    pub(crate) verify: bool,
    /// What a unit with broken ECC reads as: zeros, which are neither blank nor valid.
    pub(super) unreadable: u8,
    pub(crate) geometry: Shape,
    pub(super) layout: Layout,
    pub(crate) medium: M,
}

impl<M: Medium> Device<M> {
    #[inline(always)]
    pub(crate) fn new(medium: M, kind: StoreKind) -> Self {
        let geometry = Shape::new(medium.geometry());
        Self {
            failed: false,
            worn: false,
            verify: false,
            unreadable: !BLANK,
            layout: Layout::new(&geometry, kind),
            geometry,
            medium,
        }
    }

    /// Forgets earlier faults, before a mount or a format.
    pub(crate) fn begin(&mut self) -> Result<(), Error> {
        (self.failed, self.worn) = (false, false);
        self.geometry.whole().validate_for_build()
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
        self.layout.blocks()
    }

    pub(crate) fn block_start(&self, index: u32) -> u32 {
        index.wrapping_mul(self.geometry.block_size)
    }

    /// Where `address` is within its block.
    pub(crate) fn offset(&self, address: u32) -> u32 {
        address & self.geometry.block_size.wrapping_sub(1)
    }

    /// Rounds up to whole write units.
    pub(crate) fn padded(&self, length: u32) -> u32 {
        let mask = u32::from(self.geometry.write_unit).wrapping_sub(1);
        (length + mask) & !mask
    }

    pub(crate) fn read(&mut self, mut address: u32, mut bytes: &mut [u8]) {
        let mut by_unit = false;
        while !bytes.is_empty() {
            let mut most = u32::from(self.geometry.max_transfer);
            if by_unit {
                most = self.padded(address + 1) - address;
            }
            let part = head_mut(bytes, most);
            let outcome = if self.failed {
                Err(MediumError::Io)
            } else {
                self.medium.read(address, part)
            };
            let (kept, flipped) = match outcome {
                Ok(()) => (0xFF, self.inversion()),
                Err(MediumError::Unreadable) if by_unit || self.transfer_is_within_unit() => {
                    (0, self.unreadable)
                }
                Err(MediumError::Unreadable) => {
                    by_unit = true;
                    continue;
                }
                Err(_) => {
                    self.failed = true;
                    (0, BLANK)
                }
            };
            transform(part, kept, flipped);
            let length = part.len();
            address += length as u32;
            bytes = bytes.get_mut(length..).unwrap_or_default();
        }
    }

    fn transfer_is_within_unit(&self) -> bool {
        self.geometry.max_transfer < self.geometry.write_unit
    }

    /// The bits to flip so that the medium's blank reads as [`BLANK`].
    fn inversion(&self) -> u8 {
        self.geometry.blank ^ BLANK
    }

    /// Writes durably. `bytes` is scratch space afterwards.
    pub(super) fn program(&mut self, mut address: u32, mut bytes: &mut [u8]) {
        while !bytes.is_empty() && !self.failed && !self.worn {
            let page_mask = u32::from(self.geometry.page_size).wrapping_sub(1);
            let most = (!address & page_mask).min(u32::from(self.geometry.max_transfer) - 1) + 1;
            let part = head_mut(bytes, most);
            // Recovery takes blank flash for unprogrammed flash, so it must be.
            let unblank = unblank_length(part);
            if !self.geometry.needs_erase || unblank != 0 {
                self.program_checked(address, part, unblank);
            }
            let length = part.len();
            address += length as u32;
            bytes = bytes.get_mut(length..).unwrap_or_default();
        }
    }

    /// Programs `part`, and reads it back into its own place: all of it if that is asked for, and
    /// else the last of its `unblank` bytes. That read waits for a chip that answers before it has
    /// finished, and shows a write that was skipped or broken off.
    #[inline(always)]
    fn program_checked(&mut self, address: u32, part: &mut [u8], unblank: u32) {
        let checked = match self.verify {
            true => 0..part.len(),
            false => unblank.saturating_sub(4) as usize..unblank.max(1) as usize,
        };
        let expected = Run::default().derive(part.get(checked.clone()).unwrap_or_default());
        transform(part, 0xFF, self.inversion());
        let outcome = self.medium.program(address, part);
        self.note(outcome);
        let stored = part.get_mut(checked.clone()).unwrap_or_default();
        self.read(address + checked.start as u32, stored);
        self.worn |= Run::default().derive(stored).seed != expected.seed;
    }

    /// Erases a block of flash and checks that it is blank. Other media need nothing.
    pub(crate) fn erase(&mut self, index: u32, scratch: &mut [u8; WINDOW]) {
        let (start, size) = (self.block_start(index), self.geometry.block_size);
        for _ in 0..ERASE_TRIES {
            if !self.geometry.needs_erase || self.failed || self.worn {
                return;
            }
            let outcome = self.medium.erase(start, size);
            self.note(outcome);
            if self.written_length(start, scratch) == 0 {
                return;
            }
        }
        self.worn = true;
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
            transform(part, 0, BLANK);
            self.program(start + done, part);
            done += part.len() as u32;
        }
    }

    /// [`Self::blank_out`] for a few bytes, while the window is in use.
    #[inline(never)]
    pub(crate) fn blank_out_small(&mut self, start: u32, length: u32) {
        self.blank_out(start, length, &mut [0; 32]);
    }

    /// How many bytes there are from `start` to the last of its block that is not blank.
    pub(crate) fn written_length(&mut self, start: u32, scratch: &mut [u8; WINDOW]) -> u32 {
        let rest = (!start & (self.geometry.block_size - 1)) + 1;
        let (mut done, mut length) = (0, 0);
        while done < rest {
            let part = head_mut(scratch, rest - done);
            self.read(start + done, part);
            if let written @ 1.. = unblank_length(part) {
                length = done + written;
            }
            done += part.len() as u32;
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

/// How many bytes there are up to the last that is not blank.
#[inline(never)]
pub(super) fn unblank_length(mut bytes: &[u8]) -> u32 {
    // Four at a time, because every erase is checked.
    while let [rest @ .., a, b, c, d] = bytes {
        if *a & *b & *c & *d != BLANK {
            break;
        }
        bytes = rest;
    }
    while let [rest @ .., BLANK] = bytes {
        bytes = rest;
    }
    bytes.len() as u32
}

/// Clears all but the `kept` bits of each byte, and then flips some.
#[inline(always)]
fn transform(bytes: &mut [u8], kept: u8, flipped: u8) {
    if (kept, flipped) != (0xFF, 0) {
        for byte in bytes {
            *byte = *byte & kept ^ flipped;
        }
    }
}
