//! Drives a record store through one boot of the search.

use std::hash::{Hash, Hasher};

use flashkeep::Error;
use flashkeep::records::{IndexEntry, Records};

use super::boot::Boot;
use super::scopes::BLOCK;
use super::{Calls, Subject};
use crate::oracle::{Model, Operation, Value, Verdict, read_map};

/// Keys are places in the model's keys, and a value is so many bytes that all equal its length.
#[derive(Clone, Copy, Debug)]
pub(super) enum Call {
    Put(usize, u8),
    Protect(usize, u8),
    Delete(usize),
    /// Gives key 0 this value and deletes key 1.
    Transaction(u8),
    Compact,
    Reset,
    Format,
}

/// How many keys the calls may use.
const KEYS: usize = 3;

impl Call {
    fn operation(self) -> Operation {
        let value = |length: u8, protected| Value {
            bytes: vec![length; length.into()].into(),
            protected,
        };
        match self {
            Self::Put(key, length) => Operation::Put(key, value(length, false)),
            Self::Protect(key, length) => Operation::Put(key, value(length, true)),
            Self::Delete(key) => Operation::Delete(key),
            Self::Transaction(length) => {
                Operation::Transaction(vec![(0, Some(value(length, false))), (1, None)])
            }
            Self::Compact => Operation::Compact,
            Self::Reset => Operation::Reset,
            Self::Format => Operation::Format,
        }
    }
}

#[derive(Clone)]
pub(super) struct RecordsSubject {
    calls: Calls<Call>,
    model: Model,
    /// The first format returned, so the medium may never again pass for blank.
    formatted: bool,
}

impl Hash for RecordsSubject {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (&self.model, self.formatted).hash(hasher);
    }
}

impl Subject for RecordsSubject {
    const BEARS_BROKEN_BLANKS: bool = false;

    fn boot(&mut self, boot: &Boot) -> Verdict {
        let mut index = [IndexEntry::NEW; KEYS];
        let records = &mut Records::new(boot, &mut index);
        let prelude = std::mem::take(&mut self.calls.prelude);
        let mounted = match records.mount() {
            Err(Error::Blank) if !self.formatted => {
                let outcome = boot.cuttable_if(prelude.is_empty(), || records.format());
                self.formatted = outcome.is_ok();
                outcome
            }
            mounted => mounted,
        };
        if boot.is_cut() {
            return Ok(());
        }
        mounted.map_err(|error| format!("mount failed: {error}"))?;
        // Larger blocks take longer to fill.
        for call in prelude.repeat((boot.geometry.block_size / BLOCK) as usize) {
            self.make(call, records, boot)?;
        }
        if boot.choose(2) == 0 {
            boot.note(|| "  read".to_owned());
            let map = read_map(records, KEYS).map_err(|it| format!("a get failed: {it}"))?;
            return self.model.observed(map);
        }
        while let Some(call) = boot.next_call(self.calls.menu) {
            boot.cuttable(|| self.make(call, records, boot))?;
        }
        Ok(())
    }
}

impl RecordsSubject {
    pub fn new(calls: Calls<Call>) -> Self {
        Self {
            calls,
            model: Model::new(),
            formatted: false,
        }
    }

    fn make(&mut self, call: Call, records: &mut Records<&Boot>, boot: &Boot) -> Verdict {
        boot.note(|| format!("  {call:?}"));
        let operation = call.operation();
        let outcome = Some(operation.perform(records)).filter(|_| !boot.is_cut());
        self.model.conclude(&operation, outcome, records)
    }
}
