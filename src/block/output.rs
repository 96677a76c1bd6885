//! Buffered writing with a running checksum.

use super::{BLANK, Device};
use crate::bytes::{ByteSink, head_mut};
use crate::crc::Crc;
use crate::medium::Medium;

/// Collects bytes for one address on, and programs them a buffer at a time.
pub(crate) struct Output<'a, M> {
    pub(crate) device: &'a mut Device<M>,
    /// A multiple of 32 bytes, the largest flash unit.
    pub(crate) buffer: &'a mut [u8],
    filled: u32,
    address: u32,
    pub(super) crc: Crc,
}

/// An output that has given the device back, so that something can be read meanwhile.
#[derive(Clone, Copy)]
pub(crate) struct Paused {
    filled: u32,
    address: u32,
    crc: Crc,
}

impl Paused {
    /// Goes on with the same buffer.
    pub(crate) fn resume<'a, M>(
        self,
        device: &'a mut Device<M>,
        buffer: &'a mut [u8],
    ) -> Output<'a, M> {
        Output {
            device,
            buffer,
            filled: self.filled,
            address: self.address,
            crc: self.crc,
        }
    }
}

impl<'a, M: Medium> Output<'a, M> {
    pub(crate) fn new(device: &'a mut Device<M>, buffer: &'a mut [u8], address: u32) -> Self {
        Self {
            device,
            buffer,
            filled: 0,
            address,
            crc: Crc::new(),
        }
    }

    pub(crate) fn pause(self) -> Paused {
        Paused {
            filled: self.filled,
            address: self.address,
            crc: self.crc,
        }
    }

    /// Adds a byte outside the checksum.
    pub(super) fn byte(&mut self, byte: u8) {
        if let Some(place) = self.buffer.get_mut(self.filled as usize) {
            *place = byte;
        }
        self.filled += 1;
        if self.filled as usize >= self.buffer.len() {
            self.flush();
        }
    }

    pub(crate) fn word(&mut self, mut word: u32) {
        for _ in 0..4 {
            self.byte(word as u8);
            word >>= 8;
        }
    }

    /// Adds the checksum of what was put.
    pub(crate) fn checksum(&mut self) {
        self.word(self.crc.value());
    }

    /// Programs `bytes` and their checksum.
    pub(super) fn write_checked(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.put(byte);
        }
        self.checksum();
        self.finish(0);
    }

    /// Pads to a write unit, adds `blanks` more, and programs what is left.
    pub(crate) fn finish(&mut self, blanks: u32) {
        let end = self.address + self.filled;
        for _ in end..self.device.padded(end) + blanks {
            self.byte(BLANK);
        }
        self.flush();
    }

    fn flush(&mut self) {
        let (address, filled) = (self.address, core::mem::take(&mut self.filled));
        self.address += filled;
        self.device.program(address, head_mut(self.buffer, filled));
    }
}

impl<M: Medium> ByteSink for Output<'_, M> {
    fn put(&mut self, byte: u8) {
        self.crc.push(byte);
        self.byte(byte);
    }
}
