//! The maps that a record store may hold, given what it acknowledged.

use std::rc::Rc;

use flashkeep::Error;
use flashkeep::medium::Medium;
use flashkeep::records::{Change, Records};

use super::{Verdict, ensure};

/// Keys that look blank, differ in one bit, or share either half.
pub const KEYS: [u32; 12] = [
    0,
    u32::MAX,
    1,
    0x8000_0001,
    2,
    3,
    0x0001_0000,
    0x0001_0002,
    0x100,
    0xFFFF,
    0xFFFF_0000,
    0x1234_5678,
];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value {
    pub bytes: Rc<[u8]>,
    pub protected: bool,
}

/// The value of each of [`KEYS`].
pub type Map = [Option<Value>; KEYS.len()];

/// A call that writes. Keys are indices into [`KEYS`].
#[derive(Clone, Debug)]
pub enum Operation {
    Put(usize, Value),
    Create(usize, Value),
    Replace(usize, Value),
    Delete(usize),
    Transaction(Vec<(usize, Option<Value>)>),
    Compact,
    Reset,
    Format,
}

fn change(map: &mut Map, key: usize, value: Option<&Value>) {
    let was_protected = map[key].as_ref().is_some_and(|old| old.protected);
    map[key] = value.map(|new| Value {
        bytes: new.bytes.clone(),
        protected: new.protected || was_protected,
    });
}

fn as_change((key, value): &(usize, Option<Value>)) -> Change<'_> {
    let key = KEYS[*key];
    match value {
        Some(Value { bytes, protected }) => Change::Put {
            key,
            value: bytes,
            protected: *protected,
        },
        None => Change::Delete { key },
    }
}

/// The values of the first `keys` of [`KEYS`].
pub fn read_map<M: Medium>(records: &mut Records<M>, keys: usize) -> Result<Map, Error> {
    let (mut map, mut buffer) = (Map::default(), vec![0; records.max_value()]);
    for (&key, value) in KEYS.iter().zip(&mut map).take(keys) {
        *value = match records.get(key, &mut buffer) {
            Err(Error::NotFound) => None,
            Err(error) => return Err(error),
            Ok(record) => Some(Value {
                bytes: buffer[..record.length as usize].into(),
                protected: record.protected,
            }),
        };
    }
    Ok(map)
}

impl Operation {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Put(..) | Self::Create(..) | Self::Replace(..) => "put",
            Self::Delete(_) => "delete",
            Self::Transaction(_) => "transaction",
            Self::Compact => "compact",
            Self::Reset => "reset",
            Self::Format => "format",
        }
    }

    pub fn perform<M: Medium>(&self, records: &mut Records<M>) -> Result<(), Error> {
        match self {
            Self::Put(key, value) if value.protected => {
                records.put_protected(KEYS[*key], &value.bytes)
            }
            Self::Put(key, value) => records.put(KEYS[*key], &value.bytes),
            Self::Create(key, value) => records.create(KEYS[*key], &value.bytes),
            Self::Replace(key, value) => records.replace(KEYS[*key], &value.bytes),
            Self::Delete(key) => records.delete(KEYS[*key]),
            Self::Transaction(changes) => {
                records.transact(&changes.iter().map(as_change).collect::<Vec<_>>())
            }
            Self::Compact => records.compact_step().map(drop),
            Self::Reset => records.reset(false),
            Self::Format => records.format(),
        }
    }

    fn apply(&self, map: &Map) -> Result<Map, Error> {
        let mut map = map.clone();
        match self {
            Self::Create(key, _) if map[*key].is_some() => return Err(Error::AlreadyExists),
            Self::Replace(key, _) | Self::Delete(key) if map[*key].is_none() => {
                return Err(Error::NotFound);
            }
            Self::Put(key, value) | Self::Create(key, value) | Self::Replace(key, value) => {
                change(&mut map, *key, Some(value));
            }
            Self::Delete(key) => map[*key] = None,
            Self::Transaction(changes) => {
                changes
                    .iter()
                    .for_each(|(key, value)| change(&mut map, *key, value.as_ref()));
            }
            Self::Compact => {}
            Self::Reset => map = map.map(|value| value.filter(|value| value.protected)),
            Self::Format => map = Map::default(),
        }
        Ok(map)
    }

    /// Deleting, and replacing by as much or less, work on a full store.
    fn may_lack_room(&self, map: &Map) -> bool {
        match self {
            Self::Put(key, new) | Self::Create(key, new) | Self::Replace(key, new) => map[*key]
                .as_ref()
                .is_none_or(|old| new.bytes.len() > old.bytes.len()),
            Self::Transaction(_) => true,
            _ => false,
        }
    }
}

#[derive(Clone, Debug, Hash)]
pub struct Model {
    /// One map, and another for each way in which interrupted calls may have ended.
    candidates: Vec<Map>,
    /// A change was acknowledged after the last interrupted call, which fixes how that ended.
    decided: bool,
}

impl Model {
    pub fn new() -> Self {
        Self {
            candidates: vec![Map::default()],
            decided: true,
        }
    }

    pub fn candidates(&self) -> &[Map] {
        &self.candidates
    }

    fn admit(&mut self, maps: Vec<Map>) {
        for map in maps {
            if !self.candidates.contains(&map) {
                self.candidates.push(map);
            }
        }
    }

    fn outcomes(&self, operation: &Operation) -> Vec<Map> {
        self.candidates
            .iter()
            .filter_map(|map| operation.apply(map).ok())
            .collect()
    }

    /// The call that gives the keys of `operation` the values that they had before it.
    pub fn undo(&self, operation: &Operation) -> Operation {
        let old = |key: usize| (key, self.candidates[0][key].clone());
        match operation {
            Operation::Put(key, _)
            | Operation::Create(key, _)
            | Operation::Replace(key, _)
            | Operation::Delete(key) => Operation::Transaction(vec![old(*key)]),
            Operation::Transaction(changes) => {
                Operation::Transaction(changes.iter().map(|(key, _)| old(*key)).collect())
            }
            other => other.clone(),
        }
    }

    /// Takes in what a call returned, or with `None` that it was interrupted.
    pub fn conclude<M: Medium>(
        &mut self,
        operation: &Operation,
        outcome: Option<Result<(), Error>>,
        records: &Records<M>,
    ) -> Verdict {
        match outcome {
            Some(Ok(())) => self.acknowledged(operation),
            Some(Err(error)) => {
                let overhead = 24 + usize::from(records.geometry().write_unit);
                self.refused(operation, error, records.max_value(), overhead)
            }
            None => {
                self.admit(self.outcomes(operation));
                self.decided = false;
                Ok(())
            }
        }
    }

    fn acknowledged(&mut self, operation: &Operation) -> Verdict {
        let outcomes = self.outcomes(operation);
        ensure!(
            !outcomes.is_empty(),
            "{operation:?} should have been refused"
        );
        self.decided |= outcomes.iter().all(|map| !self.candidates.contains(map));
        self.candidates.clear();
        self.admit(outcomes);
        Ok(())
    }

    /// `room` is how many bytes the store must be able to hold, counting `overhead` more for each record.
    fn refused(
        &mut self,
        operation: &Operation,
        error: Error,
        room: usize,
        overhead: usize,
    ) -> Verdict {
        let size = |map: &Map| {
            map.iter()
                .flatten()
                .map(|value| value.bytes.len() + overhead)
                .sum::<usize>()
        };
        if let (Operation::Transaction(changes), Error::TooLarge) = (operation, error) {
            let lengths = changes
                .iter()
                .map(|(_, value)| value.as_ref().map_or(0, |it| it.bytes.len()));
            ensure!(
                lengths.map(|length| length + overhead).sum::<usize>() > room,
                "{operation:?} is not too large"
            );
            return Ok(());
        }
        let explains = |map: &Map| match operation.apply(map) {
            Err(expected) => error == expected,
            Ok(after) if error == Error::Full => {
                operation.may_lack_room(map) && size(map) + size(&after) > room
            }
            Ok(_) => false,
        };
        ensure!(
            self.candidates.iter().any(explains),
            "{operation:?} failed: {error}"
        );
        // That a key is there, or is not, is an answer that has to hold after the next boot.
        if error != Error::Full {
            self.candidates.retain(explains);
        }
        Ok(())
    }

    pub fn observed(&mut self, map: Map) -> Verdict {
        if !self.candidates.contains(&map) {
            return Err(self.describe_mismatch(&map));
        }
        if self.decided {
            self.candidates = vec![map];
        }
        Ok(())
    }

    fn describe_mismatch(&self, map: &Map) -> String {
        let unexplained = |&key: &usize| {
            self.candidates
                .iter()
                .all(|candidate| candidate[key] != map[key])
        };
        match (0..KEYS.len()).find(unexplained) {
            Some(key) => {
                let allowed: Vec<_> = self
                    .candidates
                    .iter()
                    .map(|candidate| &candidate[key])
                    .collect();
                format!(
                    "key {:#x} holds {:02x?}, not one of {allowed:02x?}",
                    KEYS[key], map[key]
                )
            }
            None => format!("a change is there in part: {map:02x?}"),
        }
    }
}
