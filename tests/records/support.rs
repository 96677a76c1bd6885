use std::collections::BTreeMap;

use flashkeep::Error;
use flashkeep::medium::Geometry;
use flashkeep::records::{Filter, IndexEntry, Record, Records, Token};
use flashkeep_sim::SimMedium;

pub type Store = Records<'static, SimMedium>;
pub type Contents = BTreeMap<u32, Vec<u8>>;

/// Small media of every kind, so that a test goes around them quickly.
pub fn geometries(blocks: u32) -> [Geometry; 5] {
    let size = 512 * blocks;
    [
        Geometry::flash(size, 512, 4),
        Geometry::flash(2 * size, 1024, 32),
        Geometry {
            blank: 0,
            page_size: 256,
            ..Geometry::flash(size, 512, 1)
        },
        Geometry {
            block_size: 512,
            ..Geometry::eeprom(size, 256, 4)
        },
        Geometry::eeprom(2 * size, 16, 16),
    ]
}

pub fn unmounted(medium: SimMedium, index: usize) -> Store {
    Records::new(medium, vec![IndexEntry::NEW; index].leak())
}

pub fn fresh(geometry: Geometry) -> Store {
    let mut store = unmounted(SimMedium::new(geometry), 256);
    store.mount_or_format().unwrap();
    store
}

pub fn reboot(store: Store, index: usize) -> Store {
    let mut medium = store.into_medium();
    medium.power_on();
    let mut store = unmounted(medium, index);
    store.mount().unwrap();
    store
}

pub fn value(store: &mut Store, key: u32) -> Result<Vec<u8>, Error> {
    let mut bytes = vec![0; store.max_value()];
    let record = store.get(key, &mut bytes)?;
    bytes.truncate(record.length as usize);
    Ok(bytes)
}

pub fn listed(store: &mut Store, filter: Filter) -> Vec<Record> {
    let mut token = Token::START;
    std::iter::from_fn(|| store.next(filter, &mut token).unwrap()).collect()
}

pub fn keys(store: &mut Store, filter: Filter) -> Vec<u32> {
    listed(store, filter).iter().map(|it| it.key).collect()
}

pub fn contents(store: &mut Store) -> Contents {
    let keys = keys(store, Filter::ALL).into_iter();
    keys.map(|key| (key, value(store, key).unwrap())).collect()
}

pub fn opened(store: &mut Store) -> u64 {
    store.status().unwrap().blocks_opened
}

/// Programs and erases so far.
pub fn writes(store: &mut Store) -> u64 {
    let counters = store.medium_mut().counters();
    counters.programs + counters.erases
}

/// Rewrites one key until `blocks` more have been opened.
pub fn churn(store: &mut Store, key: u32, blocks: u64) {
    let until = opened(store) + blocks;
    for count in 0u64.. {
        store.put(key, &count.to_le_bytes()).unwrap();
        if opened(store) >= until {
            break;
        }
    }
}

/// Adds keys from 0 on until the store is full, and returns how many.
pub fn fill(store: &mut Store, length: usize) -> u32 {
    let refused = |&key: &u32| match store.put(key, &vec![key as u8; length]) {
        Err(Error::Full) => true,
        outcome => outcome.map(|()| false).unwrap(),
    };
    (0..).find(refused).unwrap()
}

pub fn holds(store: &mut Store, text: &[u8]) -> bool {
    let blank = store.geometry().blank;
    let stored: Vec<u8> = text.iter().map(|byte| byte ^ !blank).collect();
    let mut windows = store.medium_mut().bytes().windows(text.len());
    windows.any(|window| window == stored)
}
