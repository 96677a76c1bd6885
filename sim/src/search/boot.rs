//! One boot of a store, in which a tape decides the calls, the readings and the cut.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use flashkeep::medium::{Geometry, Medium, MediumError};

use super::chip::{Chip, UNREADABLE, Write};
use super::tape::Tape;
use crate::medium::rules;

/// What a history may still spend.
#[derive(Clone, Copy, Debug, Hash)]
pub(super) struct Budget {
    pub cuts: u32,
    /// Calls that run to their end.
    pub calls: u32,
}

/// Far more driver calls than any boot of so small a store needs.
const MOST_TRANSFERS: u32 = 1_000_000;

pub(super) struct Boot<'a> {
    pub geometry: Geometry,
    pub chip: RefCell<Chip>,
    pub budget: Cell<Budget>,
    /// The write in which the power failed. The chip is as it was before it.
    pub cut: RefCell<Option<Write>>,
    /// A call ran to its end although the budget had only a cut left.
    pub overdrawn: Cell<bool>,
    pub trace: Option<RefCell<Vec<String>>>,
    tape: RefCell<&'a mut Tape>,
    in_call: Cell<bool>,
    /// For each wavering tear that was read, its first address and whether it showed its other face.
    readings: RefCell<Vec<(usize, bool)>>,
    flips_left: Cell<u32>,
    transfers: Cell<u32>,
}

impl<'a> Boot<'a> {
    pub fn new(
        geometry: Geometry,
        chip: Chip,
        budget: Budget,
        flips: u32,
        tape: &'a mut Tape,
    ) -> Self {
        Self {
            geometry,
            chip: RefCell::new(chip),
            budget: Cell::new(budget),
            cut: RefCell::new(None),
            overdrawn: Cell::new(false),
            trace: None,
            tape: RefCell::new(tape),
            in_call: Cell::new(false),
            readings: RefCell::default(),
            flips_left: Cell::new(flips),
            transfers: Cell::new(0),
        }
    }

    pub fn choose(&self, options: usize) -> usize {
        self.tape.borrow_mut().choose(options)
    }

    pub fn note(&self, line: impl FnOnce() -> String) {
        if let Some(trace) = &self.trace {
            trace.borrow_mut().push(line());
        }
    }

    pub fn is_cut(&self) -> bool {
        self.cut.borrow().is_some()
    }

    /// One of `calls` to make next, or `None` for the power to go off.
    pub fn next_call<C: Copy>(&self, calls: &[C]) -> Option<C> {
        let budget = self.budget.get();
        if self.is_cut() || self.overdrawn.get() || budget.cuts + budget.calls == 0 {
            return None;
        }
        calls.get(self.choose(calls.len() + 1)).copied()
    }

    /// Runs a call in whose writes the power may fail, and charges it to the budget.
    pub fn cuttable<T>(&self, call: impl FnOnce() -> T) -> T {
        self.in_call.set(true);
        let outcome = call();
        self.in_call.set(false);
        let mut budget = self.budget.get();
        match self.is_cut() {
            true => budget.cuts -= 1,
            false if budget.calls == 0 => self.overdrawn.set(true),
            false => budget.calls -= 1,
        }
        self.budget.set(budget);
        outcome
    }

    /// As [`Self::cuttable`], or else safely and for free.
    pub fn cuttable_if<T>(&self, cuttable: bool, call: impl FnOnce() -> T) -> T {
        if cuttable {
            self.cuttable(call)
        } else {
            call()
        }
    }

    fn powered(&self) -> Result<(), MediumError> {
        self.transfers.set(self.transfers.get() + 1);
        assert!(self.transfers.get() < MOST_TRANSFERS, "the store hangs");
        match self.is_cut() {
            true => Err(MediumError::Io),
            false => Ok(()),
        }
    }

    /// Whether the tear that starts at `address` shows its other face in this read.
    fn wavers(&self, address: usize) -> bool {
        let mut readings = self.readings.borrow_mut();
        let Some((_, other)) = readings.iter_mut().find(|it| it.0 == address) else {
            let other = self.choose(2) == 1;
            readings.push((address, other));
            return other;
        };
        if self.flips_left.get() > 0 && self.choose(2) == 1 {
            self.flips_left.set(self.flips_left.get() - 1);
            *other = !*other;
        }
        *other
    }

    fn write(&self, range: Range<usize>, bytes: Option<&[u8]>) -> Result<(), MediumError> {
        self.powered()?;
        let (mut chip, needs_erase) = (self.chip.borrow_mut(), self.geometry.needs_erase);
        assert!(
            !needs_erase || bytes.is_none() || chip.is_erased(&range),
            "program of {range:?} touches flash that is not erased"
        );
        let bytes = bytes.map(<[u8]>::to_vec);
        let write = Write { range, bytes };
        self.note(|| match &write.bytes {
            Some(bytes) => format!("    program {:?}: {bytes:02x?}", write.range),
            None => format!("    erase {:?}", write.range),
        });
        if self.in_call.get() && self.budget.get().cuts > 0 && self.choose(2) == 1 {
            self.cut.replace(Some(write));
            return Err(MediumError::Io);
        }
        chip.complete(&write, needs_erase);
        Ok(())
    }
}

impl Medium for &Boot<'_> {
    fn geometry(&self) -> Geometry {
        self.geometry
    }

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        self.powered()?;
        let range = rules::transfer(&self.geometry, "read", offset, bytes.len());
        let (chip, mut cells) = (self.chip.borrow(), [0; 128]);
        let cells = &mut cells[..bytes.len()];
        cells.copy_from_slice(&chip.cells[range.clone()]);
        for other in &chip.wavering {
            let mut within = other.iter().filter(|(at, _)| range.contains(at)).peekable();
            if within.peek().is_some() && self.wavers(other[0].0) {
                self.note(|| format!("    read {range:?} wavers at {}", other[0].0));
                within.for_each(|&(at, cell)| cells[at - range.start] = cell);
            }
        }
        let mut all = 0;
        for (byte, &cell) in bytes.iter_mut().zip(&*cells) {
            (*byte, all) = (cell as u8, all | cell);
        }
        match all & UNREADABLE {
            0 => Ok(()),
            _ => Err(MediumError::Unreadable),
        }
    }

    fn program(&mut self, offset: u32, bytes: &[u8]) -> Result<(), MediumError> {
        let range = rules::program(&self.geometry, offset, bytes.len());
        self.write(range, Some(bytes))
    }

    fn erase(&mut self, offset: u32, length: u32) -> Result<(), MediumError> {
        self.write(rules::erase(&self.geometry, offset, length), None)
    }
}
