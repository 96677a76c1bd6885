//! What a chip holds, including what a dump does not show.

use std::ops::Range;

use flashkeep::medium::{Geometry, MediumError};

use crate::Rng;

/// The unit was programmed since its last whole erase, whatever it reads as.
pub(super) const SPENT: u8 = 1;
/// Every read of the unit fails its ECC.
pub(super) const UNREADABLE: u8 = 2;
/// Some reads of the unit fail its ECC.
pub(super) const MARGINAL: u8 = 4;

#[derive(Clone, Debug)]
pub(super) struct Cells {
    pub geometry: Geometry,
    pub bytes: Vec<u8>,
    /// The bits that may read as the opposite of `bytes`. Empty until there is one.
    weak: Vec<u8>,
    /// Flags for each write unit.
    pub units: Vec<u8>,
}

impl Cells {
    pub fn new(geometry: Geometry, bytes: Vec<u8>) -> Self {
        Self {
            geometry,
            weak: Vec::new(),
            units: vec![0; bytes.len().div_ceil(geometry.write_unit.into())],
            bytes,
        }
    }

    /// The indices of the write units that `range` touches.
    pub fn units_of(&self, range: &Range<usize>) -> Range<usize> {
        let shift = self.geometry.write_unit.trailing_zeros();
        range.start >> shift..(range.end + (1 << shift) - 1) >> shift
    }

    pub fn bytes_of(&self, unit: usize) -> Range<usize> {
        let size = usize::from(self.geometry.write_unit);
        unit * size..self.bytes.len().min((unit + 1) * size)
    }

    pub fn flag(&mut self, range: &Range<usize>, flag: u8) {
        let units = self.units_of(range);
        self.units[units].iter_mut().for_each(|unit| *unit |= flag);
    }

    pub fn weaken(&mut self, at: usize, bits: u8) {
        if bits != 0 {
            self.weak.resize(self.bytes.len(), 0);
            self.weak[at] |= bits;
        }
    }

    pub fn strengthen(&mut self, range: Range<usize>) {
        if let Some(weak) = self.weak.get_mut(range) {
            weak.fill(0);
        }
    }

    pub fn is_erased(&self, range: &Range<usize>) -> bool {
        let blank = self.geometry.blank;
        self.units[self.units_of(range)]
            .iter()
            .all(|&unit| unit == 0)
            && self.bytes[range.clone()].iter().all(|&byte| byte == blank)
    }

    /// What the byte at `at` holds once `value` is programmed: flash only moves bits from blank.
    pub fn programmed(&self, at: usize, value: u8) -> u8 {
        let blank = self.geometry.blank;
        if self.geometry.needs_erase {
            ((self.bytes[at] ^ blank) | (value ^ blank)) ^ blank
        } else {
            value
        }
    }

    /// Reads. In a `misread`, marginal units may fail, and those and some other weak bits flip.
    pub fn read(
        &self,
        start: usize,
        bytes: &mut [u8],
        misread: Option<u8>,
        rng: &mut Rng,
    ) -> Result<(), MediumError> {
        let range = start..start + bytes.len();
        let failing = if misread.is_some() {
            UNREADABLE | MARGINAL
        } else {
            UNREADABLE
        };
        let flags = self.units[self.units_of(&range)]
            .iter()
            .fold(0, |all, unit| all | unit);
        if flags & failing != 0 && rng.one_in(if flags & UNREADABLE == 0 { 2 } else { 1 }) {
            rng.fill(bytes);
            return Err(MediumError::Unreadable);
        }
        bytes.copy_from_slice(&self.bytes[range.clone()]);
        if let Some((weak, always)) = self.weak.get(range).zip(misread) {
            for (byte, &bits) in bytes.iter_mut().zip(weak).filter(|(_, bits)| **bits != 0) {
                *byte ^= bits & (always | rng.byte());
            }
        }
        Ok(())
    }

    pub fn program(&mut self, start: usize, bytes: &[u8]) {
        let range = start..start + bytes.len();
        if !self.geometry.needs_erase {
            self.bytes[range.clone()].copy_from_slice(bytes);
            self.strengthen(range);
        } else if bytes.iter().any(|&byte| byte != self.geometry.blank) {
            for (at, &value) in range.clone().zip(bytes) {
                self.bytes[at] = self.programmed(at, value);
            }
            self.flag(&range, SPENT);
        }
    }

    /// Programs all but the last bit that should change.
    pub fn program_but_one_bit(&mut self, start: usize, bytes: &[u8]) {
        let changes = |(at, &value)| (at, self.bytes[at] ^ self.programmed(at, value));
        let last = (start..start + bytes.len())
            .zip(bytes)
            .map(changes)
            .rfind(|change| change.1 != 0);
        self.program(start, bytes);
        if let Some((at, bits)) = last {
            self.bytes[at] ^= 1 << bits.trailing_zeros();
        }
    }

    pub fn erase(&mut self, range: Range<usize>) {
        let units = self.units_of(&range);
        self.units[units].fill(0);
        self.bytes[range.clone()].fill(self.geometry.blank);
        self.strengthen(range);
    }
}
