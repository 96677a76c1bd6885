//! Reads whole dumps, and makes up measurements.

use flashkeep::legacy::{Content, Findings, Items, LegacyError, Options, Store, System};
use flashkeep::log::Sample;
use flashkeep_sim::Rng;

#[derive(Clone, Debug, PartialEq)]
pub enum Row {
    Group(i64, Vec<Sample>),
    Event(i64, u32, Vec<u8>),
    Value(u32, Vec<u8>, bool),
}

impl Row {
    pub fn rank(&self) -> i64 {
        match *self {
            Self::Group(time, _) | Self::Event(time, ..) => time,
            Self::Value(key, ..) => key.into(),
        }
    }
}

#[derive(Debug)]
pub struct Reading {
    pub as_stored: Vec<Row>,
    pub sorted: Vec<Row>,
    pub findings: Findings,
}

pub fn read(system: System, dump: &[u8]) -> Reading {
    read_with(system, dump, &Options::default()).unwrap()
}

pub fn refusal(system: System, dump: &[u8]) -> Option<LegacyError> {
    read_with(system, dump, &Options::default()).err()
}

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

pub fn read_with(
    system: System,
    mut dump: &[u8],
    options: &Options,
) -> Result<Reading, LegacyError> {
    let mut store = Store::open(&mut dump, system, options)?;
    Ok(Reading {
        as_stored: rows(store.items_as_stored(), &mut store),
        sorted: rows(store.items(), &mut store),
        findings: *store.findings(),
    })
}

fn rows(mut items: Items, store: &mut Store) -> Vec<Row> {
    let mut rows = Vec::new();
    while let Some(item) = items.next(store).unwrap() {
        let mut bytes = || {
            let mut bytes = vec![0; item.length()];
            store.read(&item, 0, &mut bytes).unwrap();
            bytes
        };
        rows.push(match item.content() {
            Content::Event { time, seq } => Row::Event(time, seq, bytes()),
            Content::Value { key, protected } => Row::Value(key, bytes(), protected),
            Content::Group { time } => {
                let samples = (0..item.length()).map(|index| store.sample(&item, index).unwrap());
                Row::Group(time, samples.collect())
            }
            other => panic!("unknown content {other:?}"),
        });
    }
    rows
}

pub const START: u32 = 1_750_000_000;
pub const SETTINGS: usize = 4096;
const CHANNELS: [u8; 14] = [8, 9, 16, 17, 18, 24, 32, 33, 56, 57, 58, 64, 65, 66];

/// A MuMo group with `count` measurements, and its bytes in format 1.
pub fn group(rng: &mut Rng, time: u32, count: usize) -> (Row, Vec<u8>) {
    let mut channels = CHANNELS.to_vec();
    while channels.len() > count {
        channels.remove(rng.below(channels.len() as u64) as usize);
    }
    let sample = |channel| Sample::new(channel, (rng.below(100_000) as f32 - 9000.0) / 97.0);
    group_of(time, channels.into_iter().map(sample).collect())
}

pub fn group_of(time: u32, samples: Vec<Sample>) -> (Row, Vec<u8>) {
    let mut bytes = vec![samples.len() as u8];
    bytes.extend(time.to_le_bytes());
    for sample in &samples {
        bytes.push(sample.channel.0);
        bytes.extend(sample.value.to_le_bytes());
    }
    (Row::Group(time.into(), samples), bytes)
}

pub fn write(dump: &mut [u8], offset: usize, bytes: &[u8]) {
    dump[offset..offset + bytes.len()].copy_from_slice(bytes);
}
