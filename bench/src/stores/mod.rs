//! Each store behind the same two interfaces: a log, and values by key.

mod ekv;
pub mod flashkeep;
mod littlefs;
mod sequential;

use std::fmt;

use crate::chip::Chip;
use crate::data::{Record, Row, seconds};

pub type Value = [u8; 16];

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Store {
    Flashkeep,
    SequentialStorage,
    Ekv,
    Littlefs,
}

impl fmt::Display for Store {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Flashkeep => "flashkeep",
            Self::SequentialStorage => "sequential-storage",
            Self::Ekv => "ekv",
            Self::Littlefs => "littlefs",
        })
    }
}

impl Store {
    /// Formats a blank chip as a log of rows with up to `channels` samples.
    pub fn log(self, chip: &Chip, channels: usize) -> Box<dyn LogVolume> {
        let chip = chip.clone();
        match self {
            Self::Flashkeep => Box::new(flashkeep::Volume::log(chip, channels)),
            Self::SequentialStorage => Box::new(sequential::Volume::new(chip, 0)),
            Self::Ekv => Box::new(ekv::Volume::format(chip)),
            Self::Littlefs => littlefs::log(chip),
        }
    }

    /// Formats a blank chip as a map, with room in RAM to index `keys` keys.
    pub fn map(self, chip: &Chip, keys: usize) -> Box<dyn MapVolume> {
        let chip = chip.clone();
        match self {
            Self::Flashkeep => Box::new(flashkeep::Volume::map(chip, keys)),
            Self::SequentialStorage => Box::new(sequential::Volume::new(chip, keys)),
            Self::Ekv => Box::new(ekv::Volume::format(chip)),
            Self::Littlefs => littlefs::map(chip),
        }
    }
}

pub trait LogVolume {
    /// Mounts with empty RAM, and runs `work`.
    fn boot(&mut self, work: &mut dyn FnMut(&mut dyn MountedLog));
}

pub trait MountedLog {
    /// Makes the rows durable, and drops the oldest ones if there is no room.
    fn commit(&mut self, rows: &[Row]);

    /// Leaves the chip much as a commit of each row would, in any way that is quick to simulate.
    fn preload(&mut self, rows: &[Row]) {
        rows.chunks(1).for_each(|row| self.commit(row));
    }

    /// The first row at or after a time. A peer's rows have to be equally long, and in order.
    fn seek(&mut self, time: i64) -> Option<Record>;

    /// The oldest rows, `most` of them if there are so many.
    fn oldest(&mut self, most: usize) -> Vec<Record>;
}

pub trait MapVolume {
    /// Mounts with empty RAM, and runs `work`.
    fn boot(&mut self, work: &mut dyn FnMut(&mut dyn MountedMap));
}

pub trait MountedMap {
    /// Makes the value durable.
    fn put(&mut self, key: u16, value: &Value);

    fn get(&mut self, key: u16) -> Value;
}

/// Names a row by its time, unless that would not sort after the name before it.
fn name_after(newest: Option<u32>, row: &Row) -> u32 {
    // The times above this are left for counting on.
    const LATEST: u32 = 0xF000_0000;
    let time = seconds(row.time).min(LATEST);
    newest.map_or(time, |newest| time.max(newest + 1))
}
