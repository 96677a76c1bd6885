//! Drives a record store through every call that writes.

use std::collections::BTreeMap;

use flashkeep::records::{Filter, IndexEntry, Records, Token};

use super::rig::Rig;
use super::schedule::{Boot, Oracle};
use crate::Rng;
use crate::oracle::{KEYS, Map, Model, Operation, Value, Verdict, ensure, read_map};

#[derive(Clone)]
pub(super) struct RecordsOracle {
    model: Model,
    /// How many of the keys are in use. Few churn a roomy store; many fill it.
    keys: usize,
    /// Once the first format has returned, the medium may never again pass for blank.
    formatted: bool,
    /// Firmware often repeats the call that a cut interrupted, or takes it back.
    follow_up: Option<Operation>,
}

/// One boot of a record store.
struct Session<'a> {
    oracle: &'a mut RecordsOracle,
    rig: &'a Rig,
    records: Records<'a, &'a Rig>,
    rng: Rng,
}

impl Oracle for RecordsOracle {
    fn new(_rig: &Rig, rng: &mut Rng) -> Self {
        Self {
            model: Model::new(),
            keys: rng.pick(&[2, 3, 4, 6, KEYS.len()]),
            formatted: false,
            follow_up: None,
        }
    }

    fn boot(&mut self, rig: &Rig, boot: Boot) -> Verdict {
        let mut rng = Rng::new(boot.seed);
        let mut index = [IndexEntry::NEW; KEYS.len()];
        let entries = rng.pick(&[0, self.keys / 2, self.keys, KEYS.len()]);
        rig.note(|| format!("  an index of {entries}"));
        let records = Records::new(rig, &mut index[..entries]);
        Session {
            oracle: self,
            rig,
            records,
            rng,
        }
        .run(boot)
    }

    fn needs_rest(&self) -> bool {
        self.model.candidates().len() > 24
    }
}

impl Session<'_> {
    fn run(&mut self, boot: Boot) -> Verdict {
        if self.oracle.formatted {
            self.rig.insist("mount", || self.records.mount())?;
        } else {
            let (writes, format) = (self.rig.writes(), || self.records.mount_or_format());
            let mounted = self.rig.insist("first format", format)?.is_some();
            self.oracle.formatted = mounted && self.rig.writes() > writes;
        }
        if boot.check && !self.rig.is_cut() {
            self.check()?;
        }
        for _ in 0..boot.steps {
            if self.rig.is_cut() {
                return Ok(());
            }
            self.step()?;
        }
        if !self.rig.is_cut() && (self.oracle.needs_rest() || self.rng.one_in(4)) {
            self.check()?;
        }
        Ok(())
    }

    fn check(&mut self) -> Verdict {
        let get = || read_map(&mut self.records, self.oracle.keys);
        let Some(map) = self.rig.insist("get", get)? else {
            return Ok(());
        };
        self.oracle.model.observed(map)?;
        if self.rng.one_in(8) {
            self.check_listing()
        } else {
            Ok(())
        }
    }

    fn check_listing(&mut self) -> Verdict {
        let filter = self.rng.pick(&[
            Filter::ALL,
            Filter::ALL,
            Filter {
                mask: 1,
                pattern: 3,
            },
        ]);
        let next = self.rng.pick(&[Records::next, Records::next_by_key]);
        let list = || {
            let (mut token, mut listed) = (Token::START, BTreeMap::new());
            while let Some(record) = next(&mut self.records, filter, &mut token)? {
                listed.insert(record.key, (record.length as usize, record.damaged));
            }
            Ok((listed, self.records.count(filter)? as usize))
        };
        let Some((listed, count)) = self.rig.insist("list", list)? else {
            return Ok(());
        };
        let listing = |map: &Map| -> BTreeMap<_, _> {
            let selected = KEYS
                .iter()
                .zip(map)
                .filter(|(key, _)| filter.matches(**key));
            selected
                .filter_map(|(&key, value)| Some((key, (value.as_ref()?.bytes.len(), false))))
                .collect()
        };
        let allowed: Vec<_> = self.oracle.model.candidates().iter().map(listing).collect();
        ensure!(
            allowed.contains(&listed),
            "the listing is {listed:x?}, not one of {allowed:x?}"
        );
        ensure!(
            allowed.iter().any(|it| it.len() == count),
            "the count is {count} for {allowed:x?}"
        );
        Ok(())
    }

    /// A value for `key`: often the one that it has, or another of that size.
    fn value(&mut self, key: usize, most: usize) -> Value {
        let candidates = self.oracle.model.candidates();
        let old = candidates[self.rng.index(candidates.len())][key].as_ref();
        let bytes = match (
            old.filter(|old| old.bytes.len() <= most),
            self.rng.below(16),
        ) {
            (Some(old), 0) => old.bytes.clone(),
            (Some(old), 1..6) => self.rng.bytes(old.bytes.len()).into(),
            _ => self.rig.payload(most, &mut self.rng).into(),
        };
        Value {
            bytes,
            protected: self.rng.one_in(16),
        }
    }

    fn transaction(&mut self) -> Operation {
        let (first, count) = (
            self.rng.index(self.oracle.keys),
            self.oracle.keys.min(2 + self.rng.index(2)),
        );
        let most = (self.records.max_value() / count).saturating_sub(24);
        let change = |step| {
            let key = (first + step) % self.oracle.keys;
            (key, (!self.rng.one_in(4)).then(|| self.value(key, most)))
        };
        Operation::Transaction((0..count).map(change).collect())
    }

    fn operation(&mut self) -> Operation {
        if let Some(again) = self.oracle.follow_up.take().filter(|_| self.rng.one_in(2)) {
            return again;
        }
        let spread = self.rng.pick(&[2, self.oracle.keys]);
        let key = self.rng.index(spread);
        let value = self.value(key, self.records.max_value());
        let plain = Value {
            protected: false,
            ..value.clone()
        };
        match self.rng.below(128) {
            0..60 => Operation::Put(key, value),
            60..64 => Operation::Create(key, plain),
            64..72 => Operation::Replace(key, plain),
            72..92 => Operation::Delete(key),
            92..114 => self.transaction(),
            114..124 => Operation::Compact,
            124..127 => Operation::Reset,
            _ => Operation::Format,
        }
    }

    fn step(&mut self) -> Verdict {
        let operation = self.operation();
        self.rig.note(|| format!("  {operation:02x?}"));
        let outcome = self
            .rig
            .call(operation.name(), || operation.perform(&mut self.records))?;
        let oracle = &mut *self.oracle;
        if outcome.is_none() {
            let undo = oracle.model.undo(&operation);
            oracle.follow_up = Some(if self.rng.one_in(2) {
                undo
            } else {
                operation.clone()
            });
        }
        oracle.model.conclude(&operation, outcome, &self.records)
    }
}
