//! The bench that a case runs on: the chip, the tally and the trace.

use std::cell::{Cell, RefCell};
use std::fmt::Debug;

use flashkeep::Error;
use flashkeep::medium::{Geometry, Medium, MediumError};

use super::Report;
use crate::oracle::{Verdict, ensure};
use crate::{Rng, SimMedium};

pub(super) struct Rig {
    pub chip: RefCell<SimMedium>,
    pub geometry: Geometry,
    pub report: RefCell<Report>,
    device: &'static str,
    calls_left: Cell<u64>,
    trace: Option<RefCell<Vec<String>>>,
}

impl Rig {
    pub fn new(chip: SimMedium, device: &'static str, report: Report, traced: bool) -> Self {
        Self {
            geometry: chip.geometry(),
            chip: RefCell::new(chip),
            report: RefCell::new(report),
            device,
            calls_left: Cell::new(0),
            trace: traced.then(RefCell::default),
        }
    }

    pub fn into_report(self) -> Report {
        self.report.into_inner()
    }

    pub fn into_trace(self) -> Vec<String> {
        self.trace.unwrap_or_default().into_inner()
    }

    pub fn note(&self, line: impl FnOnce() -> String) {
        if let Some(trace) = &self.trace {
            trace.borrow_mut().push(line());
        }
    }

    /// The chip and the length of the trace, for [`restore`](Self::restore).
    pub fn snapshot(&self) -> (SimMedium, usize) {
        let lines = self.trace.as_ref().map_or(0, |trace| trace.borrow().len());
        (self.chip.borrow().clone(), lines)
    }

    pub fn restore(&self, (chip, lines): &(SimMedium, usize)) {
        self.chip.replace(chip.clone());
        if let Some(trace) = &self.trace {
            trace.borrow_mut().truncate(*lines);
        }
    }

    pub fn is_cut(&self) -> bool {
        self.chip.borrow().is_cut()
    }

    pub fn cuts(&self) -> u64 {
        self.report.borrow().cuts
    }

    /// Cuts and I/O errors so far.
    pub fn mishaps(&self) -> u64 {
        self.cuts() + self.report.borrow().io_errors
    }

    pub fn writes(&self) -> u64 {
        self.chip.borrow().counters().writes()
    }

    /// Makes one call on a store. `None` means that a cut or an I/O error left its outcome unknown.
    pub fn call<T: Debug>(
        &self,
        name: &'static str,
        call: impl FnOnce() -> Result<T, Error>,
    ) -> Verdict<Option<Result<T, Error>>> {
        self.calls_left
            .set(100_000 + 1000 * u64::from(self.geometry.size));
        let (armed, writes) = (self.chip.borrow().is_armed(), self.writes());
        let result = call();
        self.note(|| format!("  {name} -> {result:?}"));
        let struck = armed && !self.chip.borrow().is_armed();
        let report = &mut *self.report.borrow_mut();
        if struck && self.is_cut() {
            report.cuts += 1;
            *report.cuts_by_device.entry(self.device).or_default() += 1;
            *report.cuts_by_operation.entry(name).or_default() += 1;
        } else if struck {
            report.io_errors += 1;
        }
        report.acknowledged += u64::from(result.is_ok() && self.writes() > writes);
        if matches!(result, Err(Error::Io)) {
            ensure!(
                struck || self.is_cut(),
                "{name} reported an I/O error that the chip never gave"
            );
            return Ok(None);
        }
        Ok(Some(result))
    }

    /// As [`call`](Self::call), for one that has no reason to refuse.
    pub fn expect<T: Debug>(
        &self,
        name: &'static str,
        call: impl FnOnce() -> Result<T, Error>,
    ) -> Verdict<Option<T>> {
        let outcome = self.call(name, call)?.transpose();
        outcome.map_err(|error| format!("{name} failed: {error}"))
    }

    /// Repeats a call through an I/O error. `None` means that the power was cut.
    pub fn insist<T: Debug>(
        &self,
        name: &'static str,
        mut call: impl FnMut() -> Result<T, Error>,
    ) -> Verdict<Option<T>> {
        match self.expect(name, &mut call)? {
            None if !self.is_cut() => self.expect(name, call),
            outcome => Ok(outcome),
        }
    }

    /// Up to `most` bytes to store: noise, bytes that look blank, or a copy of stored frames.
    pub fn payload(&self, most: usize, rng: &mut Rng) -> Vec<u8> {
        let length = match rng.below(32) {
            0 => most,
            1..=3 => rng.index(most + 1),
            _ => rng.index(most.min(24) + 1),
        };
        match rng.below(8) {
            0 => vec![self.geometry.blank; length],
            1 => vec![!self.geometry.blank; length],
            2 => {
                let chip = self.chip.borrow();
                let start = rng.index(chip.bytes().len() - length) & !3;
                chip.bytes()[start..start + length].to_vec()
            }
            _ => rng.bytes(length),
        }
    }

    fn spend_call(&self) {
        let left = self.calls_left.get();
        assert!(left > 0, "a call on the store hangs");
        self.calls_left.set(left - 1);
    }

    fn note_write(&self, what: impl FnOnce() -> String, result: Result<(), MediumError>) {
        let torn = if self.is_cut() { " (cut)" } else { "" };
        self.note(|| format!("      {} -> {result:?}{torn}", what()));
    }
}

impl Medium for &Rig {
    fn geometry(&self) -> Geometry {
        self.geometry
    }

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        self.spend_call();
        let mut chip = self.chip.borrow_mut();
        let result = chip.read(offset, bytes);
        self.note_misread(&chip, offset, bytes, result);
        result
    }

    fn program(&mut self, offset: u32, bytes: &[u8]) -> Result<(), MediumError> {
        self.spend_call();
        let result = self.chip.borrow_mut().program(offset, bytes);
        self.note_write(
            || format!("program {offset}+{}: {}", bytes.len(), hex(bytes)),
            result,
        );
        if self.is_cut() || result.is_err() {
            let left = || hex(&self.chip.borrow().bytes()[offset as usize..][..bytes.len()]);
            self.note(|| format!("      leaves {}", left()));
        }
        result
    }

    fn erase(&mut self, offset: u32, length: u32) -> Result<(), MediumError> {
        self.spend_call();
        let result = self.chip.borrow_mut().erase(offset, length);
        self.note_write(|| format!("erase {offset}+{length}"), result);
        result
    }
}

impl Rig {
    /// Traces a read only if it gave something other than a dump would.
    fn note_misread(
        &self,
        chip: &SimMedium,
        offset: u32,
        bytes: &[u8],
        result: Result<(), MediumError>,
    ) {
        if self.trace.is_none() || chip.is_cut() {
            return;
        }
        let held = &chip.bytes()[offset as usize..];
        let read = || format!("      read {offset}+{}", bytes.len());
        if let Err(error) = result {
            self.note(|| format!("{} -> {error:?}", read()));
        } else if let Some(index) = bytes.iter().zip(held).position(|(read, held)| read != held) {
            self.note(|| format!("{} -> weak bit at {}", read(), offset as usize + index));
        }
    }
}

fn hex(bytes: &[u8]) -> String {
    let digits = |byte: &u8| [byte >> 4, byte & 15].map(|digit| char::from_digit(digit.into(), 16));
    bytes.iter().flat_map(digits).flatten().collect()
}
