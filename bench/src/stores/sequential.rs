//! sequential-storage with all of its caches. A commit is one item of the queue.

use std::convert::Infallible;

use embassy_futures::block_on;
use embedded_storage_async::nor_flash::{ErrorType, NorFlash, ReadNorFlash};
use sequential_storage::cache::key_pointers::HeapKeyPointers;
use sequential_storage::cache::page_pointers::HeapPagePointers;
use sequential_storage::cache::page_states::HeapPageStates;
use sequential_storage::cache::{Cache, CacheImpl, Uncached};
use sequential_storage::map::{MapConfig, MapStorage};
use sequential_storage::queue::{QueueConfig, QueueStorage};

use super::{LogVolume, MapVolume, MountedLog, MountedMap, Value};
use crate::chip::{Chip, SECTOR};
use crate::data::{Record, Row, record_seconds, seconds, split_records};

/// A sector less its two markers and an item's header.
const MAX_ITEM: usize = SECTOR - 16;

impl ErrorType for Chip {
    type Error = Infallible;
}

impl ReadNorFlash for Chip {
    const READ_SIZE: usize = 1;

    async fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.read_at(offset as usize, bytes);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.size() as usize
    }
}

impl NorFlash for Chip {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = SECTOR;

    async fn erase(&mut self, from: u32, to: u32) -> Result<(), Infallible> {
        self.erase_at(from as usize, (to - from) as usize);
        Ok(())
    }

    async fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Infallible> {
        self.program_at(offset as usize, bytes);
        Ok(())
    }
}

/// A blank chip needs no format.
pub struct Volume {
    chip: Chip,
    keys: usize,
}

impl Volume {
    pub fn new(chip: Chip, keys: usize) -> Self {
        Self { chip, keys }
    }

    fn page_caches(&self) -> (HeapPageStates, HeapPagePointers) {
        let pages = self.chip.sectors();
        (HeapPageStates::new(pages), HeapPagePointers::new(pages))
    }
}

impl LogVolume for Volume {
    fn boot(&mut self, work: &mut dyn FnMut(&mut dyn MountedLog)) {
        let (states, pointers) = self.page_caches();
        let cache = Cache::new(states, pointers, Uncached);
        let config = QueueConfig::new(0..self.chip.size());
        work(&mut QueueStorage::new(self.chip.clone(), config, cache));
    }
}

/// Visits the rows from the oldest, which is all that the queue offers, until `go_on` declines.
fn walk(queue: &mut QueueStorage<Chip, impl CacheImpl<()>>, mut go_on: impl FnMut(Record) -> bool) {
    let (mut items, buffer) = (block_on(queue.iter()).expect("iter"), &mut [0; SECTOR]);
    while let Some(item) = block_on(items.next(buffer)).expect("next") {
        if !split_records(&item).all(&mut go_on) {
            break;
        }
    }
}

impl<C: CacheImpl<()>> MountedLog for QueueStorage<Chip, C> {
    fn commit(&mut self, rows: &[Row]) {
        let item: Vec<u8> = rows.iter().flat_map(Row::record).collect();
        if item.len() > MAX_ITEM {
            return rows
                .chunks(rows.len() / 2)
                .for_each(|half| self.commit(half));
        }
        block_on(self.push(&item, true)).expect("push");
    }

    fn seek(&mut self, time: i64) -> Option<Record> {
        let mut found = None;
        walk(self, |record| {
            found = Some(record).filter(|record| record_seconds(record) >= seconds(time));
            found.is_none()
        });
        found
    }

    fn oldest(&mut self, most: usize) -> Vec<Record> {
        let mut records = Vec::new();
        walk(self, |record| {
            records.push(record);
            records.len() < most
        });
        records
    }
}

impl MapVolume for Volume {
    fn boot(&mut self, work: &mut dyn FnMut(&mut dyn MountedMap)) {
        let (states, pointers) = self.page_caches();
        let cache = Cache::new(states, pointers, HeapKeyPointers::new(self.keys));
        let config = MapConfig::new(0..self.chip.size());
        work(&mut MapStorage::new(self.chip.clone(), config, cache));
    }
}

impl<C: CacheImpl<u16>> MountedMap for MapStorage<u16, Chip, C> {
    fn put(&mut self, key: u16, value: &Value) {
        block_on(self.store_item(&mut [0; 32], &key, value)).expect("store");
    }

    fn get(&mut self, key: u16) -> Value {
        block_on(self.fetch_item(&mut [0; 32], &key))
            .expect("fetch")
            .expect("a stored key")
    }
}
