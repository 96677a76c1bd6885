//! Runs the workloads of a section and lays out its tables.

mod devices;
mod peers;
mod recordings;

use crate::chip::{KIB, MIB, nor_flash};
use crate::data::Data;
use crate::stores::Store;
use crate::table::Table;
use crate::workloads::{log, map};

const BATCH: usize = 16;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Section {
    /// flashkeep's bytes a measurement, and rows a packet
    Density,
    /// The rows that 1 MiB keeps
    History,
    /// Appends, mounts and seeks on 1 MiB
    Log,
    /// The same on 10 MiB
    LogLarge,
    /// flashkeep on each kind of device
    Devices,
    /// Updates, mounts and gets on 32 KiB
    Kv,
    /// The same on 320 KiB
    KvLarge,
}

pub struct Report {
    stores: Vec<Store>,
    /// Never empty: generated readings stand in.
    recordings: Vec<Data>,
    generated: Data,
    random: Data,
}

fn batch_name(batch: usize) -> String {
    format!("{batch} a commit")
}

impl Report {
    pub fn new(stores: Vec<Store>, mut recordings: Vec<Data>) -> Self {
        if recordings.is_empty() {
            recordings.push(Data::generated());
        }
        Self {
            stores,
            recordings,
            generated: Data::generated(),
            random: Data::random_floats(),
        }
    }

    pub fn tables(&self, section: Section) -> Vec<Table> {
        let kv = |scale, updates| map::Plan {
            size: 32 * KIB * scale,
            keys: 64 * scale as usize,
            updates,
        };
        match section {
            Section::Density | Section::Devices if !self.stores.contains(&Store::Flashkeep) => {
                Vec::new()
            }
            Section::Density => vec![self.density(), self.packets()],
            Section::History => vec![self.history()],
            Section::Log => self.log(log::Plan::usual(), true),
            Section::LogLarge => self.log(log::Plan::on_full(nor_flash(10 * MIB)), false),
            Section::Devices => self.devices(),
            Section::Kv => self.kv(kv(1, 50_000), true),
            Section::KvLarge => self.kv(kv(10, 200_000), false),
        }
    }
}
