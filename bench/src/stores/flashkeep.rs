//! flashkeep with its defaults.

use flashkeep::Error;
use flashkeep::log::{ChannelState, Item, Log, Reader, Selection};
use flashkeep::records::{IndexEntry, Records};

use super::{LogVolume, MapVolume, MountedLog, MountedMap, Value};
use crate::chip::Chip;
use crate::data::{Record, Row};

/// A formatted chip, and the RAM that a boot gets: codec state or an index.
pub struct Volume<Ram> {
    chip: Chip,
    ram: Vec<Ram>,
}

impl Volume<ChannelState> {
    pub fn log(chip: Chip, channels: usize) -> Self {
        Log::new(chip.clone(), &mut []).format().expect("format");
        Self {
            chip,
            ram: vec![ChannelState::NEW; channels],
        }
    }

    pub fn mount(&mut self) -> Mounted<'_> {
        let scratch = self.ram.clone();
        let mut log = Log::new(self.chip.clone(), &mut self.ram);
        log.mount().expect("mount");
        Mounted { log, scratch }
    }
}

impl LogVolume for Volume<ChannelState> {
    fn boot(&mut self, work: &mut dyn FnMut(&mut dyn MountedLog)) {
        work(&mut self.mount());
    }
}

pub struct Mounted<'a> {
    pub log: Log<'a, Chip>,
    pub scratch: Vec<ChannelState>,
}

impl Mounted<'_> {
    pub fn read(&mut self, selection: Selection, most: usize) -> Vec<Record> {
        let mut reader = Reader::new(&mut self.scratch, selection);
        let next = || match reader.next(&mut self.log).expect("read")? {
            Item::Entry(entry) => {
                let samples = &reader.samples().collect::<Vec<_>>();
                Some(
                    Row {
                        time: entry.time,
                        samples,
                    }
                    .record(),
                )
            }
            Item::Gap(gap) => panic!("{gap:?} without a fault"),
        };
        std::iter::from_fn(next).take(most).collect()
    }
}

impl MountedLog for Mounted<'_> {
    fn commit(&mut self, rows: &[Row]) {
        match self
            .log
            .commit(rows.iter().map(|row| (row.time.into(), row.samples)))
        {
            // Wide rows, of which a block cannot hold so many.
            Err(Error::TooLarge) if rows.len() > 1 => {
                rows.chunks(rows.len() / 2)
                    .for_each(|half| self.commit(half));
            }
            outcome => _ = outcome.expect("commit"),
        }
    }

    fn seek(&mut self, from: i64) -> Option<Record> {
        self.read(
            Selection {
                from,
                ..Selection::ALL
            },
            1,
        )
        .pop()
    }

    fn oldest(&mut self, most: usize) -> Vec<Record> {
        self.read(Selection::ALL, most)
    }
}

impl Volume<IndexEntry> {
    pub fn map(chip: Chip, keys: usize) -> Self {
        Records::new(chip.clone(), &mut [])
            .format()
            .expect("format");
        Self {
            chip,
            ram: vec![IndexEntry::NEW; keys],
        }
    }
}

impl MapVolume for Volume<IndexEntry> {
    fn boot(&mut self, work: &mut dyn FnMut(&mut dyn MountedMap)) {
        let mut index = self.ram.clone();
        let mut records = Records::new(self.chip.clone(), &mut index);
        records.mount().expect("mount");
        work(&mut records);
    }
}

impl MountedMap for Records<'_, Chip> {
    fn put(&mut self, key: u16, value: &Value) {
        Records::put(self, key.into(), value).expect("put");
    }

    fn get(&mut self, key: u16) -> Value {
        let mut value = Value::default();
        Records::get(self, key.into(), &mut value).expect("get");
        value
    }
}
