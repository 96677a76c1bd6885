//! A chip in RAM.

mod cells;
mod faults;
pub(crate) mod rules;
mod tear;

use std::ops::Range;

use flashkeep::medium::{Geometry, Medium, MediumError};

use crate::Rng;
use cells::Cells;
use faults::Mishap;
pub use faults::{Faults, Worn};

/// The calls that reached a powered chip.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    /// Read calls.
    pub reads: u64,
    /// Bytes read.
    pub read_bytes: u64,
    /// Program calls.
    pub programs: u64,
    /// Bytes programmed.
    pub program_bytes: u64,
    /// Blocks erased.
    pub erases: u64,
}

impl Counters {
    /// Programs and erases together.
    pub const fn writes(&self) -> u64 {
        self.programs + self.erases
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Power {
    On,
    /// The power fails before this chip has finished its write. The caller runs on until it waits.
    FailingDuring {
        chip: u32,
    },
    Off,
}

/// A simulated EEPROM or flash. A clone is a snapshot, with the faults that are to come.
///
/// # Panics
/// Its calls panic when the caller breaks a rule of [`Medium`], such as programming a flash unit
/// twice, or one whose erase was interrupted.
#[derive(Clone, Debug)]
pub struct SimMedium {
    cells: Cells,
    counters: Counters,
    /// Erases of each block, or writes of each damage unit.
    cycles: Vec<u32>,
    overprogram_allowed: bool,
    faults: Faults,
    rng: Rng,
    power: Power,
    next_mishap: Option<(u64, Mishap)>,
    reads_until_error: Option<u64>,
    misreads_in_16: u64,
    /// The weak bits that a misread flips for sure. It flips half of the others.
    misread_bits: u8,
    worn: Vec<(u32, Worn)>,
    chip_size: u32,
    missing_chip: Option<u32>,
}

impl SimMedium {
    /// A blank chip.
    pub fn new(geometry: Geometry) -> Self {
        Self::from_bytes(geometry, vec![geometry.blank; geometry.size as usize])
    }

    /// A chip that holds `bytes`.
    ///
    /// # Panics
    /// Unless there are `geometry.size` bytes, and the block and the write unit are powers of two.
    pub fn from_bytes(geometry: Geometry, bytes: Vec<u8>) -> Self {
        assert_eq!(
            bytes.len(),
            geometry.size as usize,
            "the image is not of the geometry's size"
        );
        assert!(
            geometry.block_size.is_power_of_two() && geometry.write_unit.is_power_of_two(),
            "no chip has {geometry:?}"
        );
        let wearing = if geometry.needs_erase {
            geometry.block_size
        } else {
            geometry.write_unit.into()
        };
        Self {
            cells: Cells::new(geometry, bytes),
            counters: Counters::default(),
            cycles: vec![0; geometry.size.div_ceil(wearing) as usize],
            overprogram_allowed: false,
            faults: Faults::default(),
            rng: Rng::new(0),
            power: Power::On,
            next_mishap: None,
            reads_until_error: None,
            misreads_in_16: 4,
            misread_bits: 0,
            worn: Vec::new(),
            chip_size: u32::MAX,
            missing_chip: None,
        }
    }

    /// The contents, as a dump would show them.
    pub fn bytes(&self) -> &[u8] {
        &self.cells.bytes
    }

    /// The contents, to damage. Whatever is blank afterwards counts as erased.
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        self.cells
            .units
            .iter_mut()
            .for_each(|unit| *unit &= !cells::SPENT);
        &mut self.cells.bytes
    }

    /// Gives the contents up.
    pub fn into_bytes(self) -> Vec<u8> {
        self.cells.bytes
    }

    /// Lets a program of flash that is not erased merge its bits, as a chip does, and not panic.
    /// For images that are damaged in places that a store takes to be blank.
    pub fn allow_overprogram(&mut self) {
        self.overprogram_allowed = true;
    }

    /// The calls since the last [`reset_counters`](Self::reset_counters).
    pub fn counters(&self) -> Counters {
        self.counters
    }

    /// Zeroes the counters but not the wear.
    pub fn reset_counters(&mut self) {
        self.counters = Counters::default();
    }

    /// For each block its erases or, without erase, the writes of its most written unit.
    pub fn wear(&self) -> Vec<u32> {
        let geometry = self.cells.geometry;
        if geometry.needs_erase {
            return self.cycles.clone();
        }
        let units = (geometry.block_size / u32::from(geometry.write_unit)).max(1);
        let most = |block: &[u32]| block.iter().copied().max().unwrap_or(0);
        self.cycles.chunks(units as usize).map(most).collect()
    }

    /// Fails unless every chip under `range` answers.
    fn reach(&mut self, range: &Range<usize>) -> Result<(), MediumError> {
        let size = self.chip_size as usize;
        let touches =
            |chip: u32| (range.start / size..range.end.div_ceil(size)).contains(&(chip as usize));
        if matches!(self.power, Power::FailingDuring { chip } if touches(chip)) {
            self.power = Power::Off;
        }
        if self.power == Power::Off || self.missing_chip.is_some_and(touches) {
            return Err(MediumError::Io);
        }
        Ok(())
    }

    fn take_mishap(&mut self) -> Option<Mishap> {
        let (writes, mishap) = self.next_mishap?;
        self.next_mishap = writes.checked_sub(1).map(|left| (left, mishap));
        (writes == 0).then_some(mishap)
    }

    fn worn_at(&self, offset: usize) -> Option<Worn> {
        let block = offset as u32 >> self.cells.geometry.block_size.trailing_zeros();
        self.worn
            .iter()
            .find(|worn| worn.0 == block)
            .map(|worn| worn.1)
    }

    /// Runs one program of `bytes`, or one erase, through the faults.
    fn write(&mut self, range: Range<usize>, bytes: Option<&[u8]>) -> Result<(), MediumError> {
        let worn = self.worn_at(range.start);
        let mishap = self.take_mishap();
        let completes = mishap.is_none() || (mishap == Some(Mishap::IoError) && self.rng.one_in(3));
        let (cells, start) = (&mut self.cells, range.start);
        match (worn, bytes) {
            (Some(Worn::Reported | Worn::Frozen), _) => {}
            _ if mishap == Some(Mishap::Ignored) => {}
            (Some(Worn::DropsBits), Some(bytes)) => cells.program_but_one_bit(start, bytes),
            (_, Some(bytes)) if completes => cells.program(start, bytes),
            (_, None) if completes => cells.erase(range),
            (_, Some(bytes)) => tear::program(cells, start, bytes, self.faults, &mut self.rng),
            (_, None) => tear::erase(cells, range, self.faults, &mut self.rng),
        }
        match mishap {
            Some(Mishap::Cut) => self.lose_power(start as u32),
            Some(Mishap::IoError) => Err(MediumError::Io),
            _ if worn == Some(Worn::Reported) => Err(MediumError::Worn),
            _ => Ok(()),
        }
    }

    fn lose_power(&mut self, offset: u32) -> Result<(), MediumError> {
        let may_answer = !self.cells.geometry.needs_erase || self.faults.answers_early;
        if !may_answer || self.rng.one_in(2) {
            self.power = Power::Off;
            return Err(MediumError::Io);
        }
        self.power = Power::FailingDuring {
            chip: offset / self.chip_size,
        };
        Ok(())
    }
}

impl Medium for SimMedium {
    fn geometry(&self) -> Geometry {
        self.cells.geometry
    }

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        let range = rules::transfer(&self.cells.geometry, "read", offset, bytes.len());
        self.reach(&range)?;
        self.counters.reads += 1;
        self.counters.read_bytes += bytes.len() as u64;
        if let Some(reads) = self.reads_until_error {
            self.reads_until_error = reads.checked_sub(1);
            if reads == 0 {
                self.rng.fill(bytes);
                return Err(MediumError::Io);
            }
        }
        let misread = self.rng.below(16) < self.misreads_in_16;
        let misread = misread.then(|| self.misread_bits | self.rng.pick(&[0, 0xFF]));
        self.cells.read(range.start, bytes, misread, &mut self.rng)
    }

    fn program(&mut self, offset: u32, bytes: &[u8]) -> Result<(), MediumError> {
        let range = rules::program(&self.cells.geometry, offset, bytes.len());
        self.reach(&range)?;
        self.counters.programs += 1;
        self.counters.program_bytes += bytes.len() as u64;
        if self.cells.geometry.needs_erase {
            // A store cannot know that a worn block ignored its erase without trying it.
            let excused = self.overprogram_allowed || self.worn_at(range.start).is_some();
            assert!(
                excused || self.cells.is_erased(&range),
                "program of {range:?} touches flash that is not erased"
            );
        } else {
            let units = self.cells.units_of(&range);
            self.cycles[units]
                .iter_mut()
                .for_each(|cycles| *cycles += 1);
        }
        self.write(range, Some(bytes))
    }

    fn erase(&mut self, offset: u32, length: u32) -> Result<(), MediumError> {
        let range = rules::erase(&self.cells.geometry, offset, length);
        let block_size = self.cells.geometry.block_size as usize;
        for start in range.step_by(block_size) {
            let block = start..start + block_size;
            self.reach(&block)?;
            self.counters.erases += 1;
            self.cycles[start / block_size] += 1;
            self.write(block, None)?;
        }
        Ok(())
    }
}
