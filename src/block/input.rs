//! Buffered reading with a running checksum.

use super::{BLANK, Device};
use crate::bytes::{ByteSource, head_mut};
use crate::crc::Crc;
use crate::medium::Medium;

/// The size of a [`Window`], and so the longest read or program.
pub(crate) const WINDOW: usize = 128;

/// The bytes last read.
#[repr(C)]
pub(crate) struct Window {
    start: u32,
    length: u32,
    bytes: [u8; WINDOW],
}

impl Window {
    pub(crate) const EMPTY: Self = Self {
        bytes: [0; WINDOW],
        start: 0,
        length: 0,
    };

    /// The address of its first byte.
    #[cfg(feature = "newest-first")]
    pub(crate) fn start(&self) -> u32 {
        self.start
    }

    /// Forgets what was read, and lends the space.
    pub(crate) fn scratch(&mut self) -> &mut [u8; WINDOW] {
        self.length = 0;
        &mut self.bytes
    }
}

/// Reads forward from an address.
pub(crate) struct Input<'a, M> {
    pub(crate) device: &'a mut Device<M>,
    pub(crate) window: &'a mut Window,
    pub(crate) address: u32,
    /// Nothing is read from here on.
    pub(crate) end: u32,
    pub(crate) crc: Crc,
    /// An address and the bits to flip there, to see what a damaged frame once said.
    pub(crate) patch: (u32, u8),
}

impl<'a, M: Medium> Input<'a, M> {
    #[inline(never)]
    pub(crate) fn new(device: &'a mut Device<M>, window: &'a mut Window, end: u32) -> Self {
        Self {
            device,
            window,
            address: 0,
            end,
            crc: Crc::new(),
            patch: (0, 0),
        }
    }

    /// Brings all up to `end` into the window if it fits, keeping what is there. Half-written bits
    /// read differently each time, so what is checked and what is used must come from one read.
    pub(crate) fn hold(&mut self, end: u32) {
        let offset = self.address.wrapping_sub(self.window.start);
        let kept = self.window.length.saturating_sub(offset);
        if kept < end.saturating_sub(self.address) {
            for index in 0..kept as usize {
                self.window.bytes[index % WINDOW] =
                    self.window.bytes[(offset as usize + index) % WINDOW];
            }
            self.fill(kept);
        }
    }

    fn fill(&mut self, kept: u32) {
        let wanted = head_mut(
            &mut self.window.bytes,
            self.end.saturating_sub(self.address),
        );
        (self.window.start, self.window.length) = (self.address, wanted.len() as u32);
        let missing = wanted.get_mut(kept as usize..).unwrap_or_default();
        self.device.read(self.address + kept, missing);
    }

    /// The next byte, outside the checksum.
    pub(crate) fn byte(&mut self) -> u8 {
        if self.address >= self.end {
            return 0;
        }
        if self.address.wrapping_sub(self.window.start) >= self.window.length {
            self.fill(0);
        }
        let byte = self.window.bytes[(self.address - self.window.start) as usize % WINDOW];
        let flipped = if self.address == self.patch.0 {
            self.patch.1
        } else {
            0
        };
        self.address += 1;
        byte ^ flipped
    }

    /// The four bytes at `address`, outside the checksum.
    pub(crate) fn word_at(&mut self, address: u32) -> u32 {
        self.address = address;
        (0..4).fold(0, |word, _| word >> 8 | u32::from(self.byte()) << 24)
    }

    /// Takes all up to `address` into the checksum.
    pub(crate) fn skip_to(&mut self, address: u32) {
        while self.address < address.min(self.end) {
            let byte = self.byte();
            self.crc.push(byte);
        }
    }

    /// Where what was written after the last frame ends, or `None` if nothing was.
    ///
    /// Without erase, only the terminator tells: stale bytes follow it.
    pub(crate) fn dirt_after(&mut self, address: u32, end: u32) -> Option<u32> {
        if !self.device.geometry.needs_erase {
            return (self.word_at(address) != u32::MAX).then_some(end.max(address));
        }
        let mut dirt_end = None;
        self.address = address;
        while self.address < end.min(self.end) {
            if self.byte() != BLANK {
                dirt_end = Some(self.address);
            }
        }
        dirt_end
    }
}

impl<M: Medium> ByteSource for Input<'_, M> {
    fn take(&mut self) -> u8 {
        let byte = self.byte();
        self.crc.push(byte);
        byte
    }
}
