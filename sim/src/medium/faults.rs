//! The faults of a [`SimMedium`] and the calls that set them up.

use super::cells::UNREADABLE;
use super::{Power, SimMedium};
use crate::Rng;

/// What an interrupted write may leave besides wrong bits. All is off by default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Faults {
    /// Half-changed bits read differently from one read, or one boot, to the next.
    pub weak_bits: bool,
    /// Reading a torn unit of flash may give `MediumError::Unreadable`.
    pub ecc_errors: bool,
    /// Flash may report success for a write that it is still working on, as QSPI drivers do.
    pub answers_early: bool,
}

impl Faults {
    /// The whole fault model of a chip with or without ECC.
    pub const fn all(ecc: bool) -> Self {
        Self {
            weak_bits: true,
            ecc_errors: ecc,
            answers_early: true,
        }
    }
}

/// How a worn-out block behaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Worn {
    /// Programs and erases change nothing and give `MediumError::Worn`.
    Reported,
    /// Programs and erases change nothing and report success.
    Frozen,
    /// Erases work; programs report success and leave a bit wrong.
    DropsBits,
}

/// What happens to one program or erase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mishap {
    Cut,
    IoError,
    Ignored,
}

impl SimMedium {
    /// Chooses what interrupted writes leave from now on.
    pub fn set_faults(&mut self, faults: Faults) {
        self.faults = faults;
    }

    /// Lets `writes` more programs and erases succeed and tears the next. Every call then gives
    /// `MediumError::Io` until [`power_on`](Self::power_on).
    ///
    /// Without erase, or with [`Faults::answers_early`], the torn write may report success before
    /// the chip has finished. The next call on that chip is the first to fail.
    pub fn cut_after(&mut self, writes: u64, seed: u64) {
        self.schedule(writes, Mishap::Cut, seed);
    }

    /// As [`cut_after`](Self::cut_after), but the power stays on: that one write gives
    /// `MediumError::Io` and takes effect in full, in part or not at all.
    pub fn fail_write_after(&mut self, writes: u64, seed: u64) {
        self.schedule(writes, Mishap::IoError, seed);
    }

    /// Lets `writes` more programs and erases work; the next reports success and does nothing.
    pub fn ignore_write_after(&mut self, writes: u64) {
        self.next_mishap = Some((writes, Mishap::Ignored));
    }

    /// Lets `reads` more reads succeed; the next one gives `MediumError::Io`.
    pub fn fail_read_after(&mut self, reads: u64) {
        self.reads_until_error = Some(reads);
    }

    fn schedule(&mut self, writes: u64, mishap: Mishap, seed: u64) {
        self.next_mishap = Some((writes, mishap));
        self.rng = Rng::new(seed);
    }

    /// Whether the power was cut.
    pub fn is_cut(&self) -> bool {
        self.power != Power::On
    }

    /// Whether a cut, a failed call or an ignored write is still to come.
    pub fn is_armed(&self) -> bool {
        self.next_mishap.is_some() || self.reads_until_error.is_some()
    }

    /// Calls off a cut, a failed call or an ignored write that is still to come.
    pub fn disarm(&mut self) {
        self.next_mishap = None;
        self.reads_until_error = None;
    }

    /// Starts a boot: restores the power, [disarms](Self::disarm), and draws how often weak bits
    /// read wrongly until the next one.
    pub fn power_on(&mut self) {
        self.power = Power::On;
        self.disarm();
        self.misreads_in_16 = self.rng.pick(&[0, 0, 0, 1, 4, 8, 16, 16]);
        self.misread_bits = self.rng.pick(&[0, 0xFF]);
    }

    /// Wears out the block at `index` for good.
    pub fn wear_out(&mut self, index: u32, how: Worn) {
        self.worn.retain(|&(block, _)| block != index);
        self.worn.push((index, how));
    }

    /// Breaks the ECC of the flash unit that holds `offset`, until it is erased.
    pub fn make_unreadable(&mut self, offset: u32) {
        self.cells
            .flag(&(offset as usize..offset as usize + 1), UNREADABLE);
    }

    /// Makes the medium a chain of chips of `size` bytes, each of which finishes its own writes.
    pub fn set_chip_size(&mut self, size: u32) {
        assert!(size > 0, "a chip has at least one byte");
        self.chip_size = size;
    }

    /// Makes every call that touches the chip at `index` give `MediumError::Io`.
    pub fn set_missing_chip(&mut self, index: Option<u32>) {
        self.missing_chip = index;
    }
}
