//! The medium under every store: the simulator, with a model of the time that a real chip takes.

use std::cell::RefCell;
use std::rc::Rc;

use flashkeep::medium::{Geometry, Medium, MediumError};
use flashkeep_sim::{Profile, SimMedium};

/// The erase block of the flash that the peers run on.
pub const SECTOR: usize = 4096;
pub const KIB: u32 = 1 << 10;
pub const MIB: u32 = 1 << 20;

/// The flash that the peers run on. They may move a whole sector in one call.
pub fn nor_flash(size: u32) -> Geometry {
    Geometry {
        max_transfer: SECTOR as u16,
        ..Profile::Nrf52.geometry(size)
    }
}

/// Datasheet times, in microseconds.
struct Timing {
    bus_byte: f64,
    /// The command and address bytes of a read and of a program.
    overhead: (usize, usize),
    /// A program of one byte and of a whole page. Those between are interpolated.
    program: (f64, f64),
    erase: f64,
}

const PAGE: usize = 256;

/// The MX25R6435F on SPI at 8 MHz, with the typical times of its SFDP table.
const FLASH: Timing = Timing {
    bus_byte: 1.0,
    overhead: (4, 5),
    program: (32.0, 896.0),
    erase: 48_000.0,
};

/// A BR24G EEPROM on I2C at 400 kHz, with its longest write cycle.
const EEPROM: Timing = Timing {
    bus_byte: 22.5,
    overhead: (4, 3),
    program: (5000.0, 5000.0),
    erase: 0.0,
};

impl Timing {
    fn read(&self, length: usize) -> f64 {
        (self.overhead.0 + length) as f64 * self.bus_byte
    }

    fn program(&self, start: usize, length: usize) -> f64 {
        let pages = (start + length).div_ceil(PAGE) - start / PAGE;
        let (first_byte, whole_page) = self.program;
        let further_byte = (whole_page - first_byte) / (PAGE - 1) as f64;
        (pages * self.overhead.1 + length) as f64 * self.bus_byte
            + pages as f64 * first_byte
            + (length - pages) as f64 * further_byte
    }
}

/// What some calls did to the chip, or the mean or the most of that.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub reads: f64,
    pub read_bytes: f64,
    pub programs: f64,
    pub program_bytes: f64,
    pub erases: f64,
    /// Modelled, not measured.
    pub milliseconds: f64,
}

impl Cost {
    /// Combines two costs field by field.
    pub fn merge(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            reads: combine(self.reads, other.reads),
            read_bytes: combine(self.read_bytes, other.read_bytes),
            programs: combine(self.programs, other.programs),
            program_bytes: combine(self.program_bytes, other.program_bytes),
            erases: combine(self.erases, other.erases),
            milliseconds: combine(self.milliseconds, other.milliseconds),
        }
    }
}

/// The costs of many calls.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    total: Cost,
    calls: u32,
    /// Each field's highest value in one call.
    pub worst: Cost,
}

impl Tally {
    pub fn add(&mut self, cost: Cost) {
        self.total = self.total.merge(cost, |total, more| total + more);
        self.worst = self.worst.merge(cost, f64::max);
        self.calls += 1;
    }

    pub fn mean(&self) -> Cost {
        self.total
            .merge(self.total, |total, _| total / f64::from(self.calls))
    }
}

struct Inner {
    medium: SimMedium,
    timing: Timing,
    microseconds: f64,
}

/// A clone is another handle to the same chip. Its calls panic if a store breaks a rule of flash.
#[derive(Clone)]
pub struct Chip(Rc<RefCell<Inner>>);

impl Chip {
    pub fn blank(geometry: Geometry) -> Self {
        Self(Rc::new(RefCell::new(Inner {
            medium: SimMedium::new(geometry),
            timing: if geometry.needs_erase { FLASH } else { EEPROM },
            microseconds: 0.0,
        })))
    }

    pub fn size(&self) -> u32 {
        self.geometry().size
    }

    pub fn sectors(&self) -> usize {
        self.size() as usize / SECTOR
    }

    /// The cost since this was last called.
    pub fn take_cost(&self) -> Cost {
        let inner = &mut *self.0.borrow_mut();
        let counters = inner.medium.counters();
        inner.medium.reset_counters();
        Cost {
            reads: counters.reads as f64,
            read_bytes: counters.read_bytes as f64,
            programs: counters.programs as f64,
            program_bytes: counters.program_bytes as f64,
            erases: counters.erases as f64,
            milliseconds: std::mem::take(&mut inner.microseconds) / 1000.0,
        }
    }

    /// Runs one call, and adds its cost to `tally`.
    pub fn measure<T>(&self, tally: &mut Tally, call: impl FnOnce() -> T) -> T {
        self.take_cost();
        let outcome = call();
        tally.add(self.take_cost());
        outcome
    }

    /// The erases of the most worn block against the mean.
    pub fn wear_spread(&self) -> f64 {
        let wear = self.0.borrow().medium.wear();
        let (most, total) = (wear.iter().max().unwrap_or(&0), wear.iter().sum::<u32>());
        f64::from(*most) * wear.len() as f64 / f64::from(total)
    }

    pub fn read_at(&self, offset: usize, bytes: &mut [u8]) {
        let inner = &mut *self.0.borrow_mut();
        inner.microseconds += inner.timing.read(bytes.len());
        inner.medium.read(offset as u32, bytes).expect("no faults");
    }

    pub fn program_at(&self, offset: usize, bytes: &[u8]) {
        // Some peers pass nothing, which a driver would not send to the chip.
        if !bytes.is_empty() {
            let inner = &mut *self.0.borrow_mut();
            inner.microseconds += inner.timing.program(offset, bytes.len());
            inner
                .medium
                .program(offset as u32, bytes)
                .expect("no faults");
        }
    }

    pub fn erase_at(&self, offset: usize, length: usize) {
        let inner = &mut *self.0.borrow_mut();
        inner.microseconds += inner.timing.erase * length as f64 / SECTOR as f64;
        inner
            .medium
            .erase(offset as u32, length as u32)
            .expect("no faults");
    }
}

impl Medium for Chip {
    fn geometry(&self) -> Geometry {
        self.0.borrow().medium.geometry()
    }

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        self.read_at(offset as usize, bytes);
        Ok(())
    }

    fn program(&mut self, offset: u32, bytes: &[u8]) -> Result<(), MediumError> {
        self.program_at(offset as usize, bytes);
        Ok(())
    }

    fn erase(&mut self, offset: u32, length: u32) -> Result<(), MediumError> {
        self.erase_at(offset as usize, length as usize);
        Ok(())
    }
}
