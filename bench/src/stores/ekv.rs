//! ekv with CRCs and its default scratch pages. A commit is one transaction; a row's key is its time.

use std::collections::VecDeque;
use std::convert::Infallible;

use ekv::flash::{Flash, PageID};
use ekv::{Config, Database};
use embassy_futures::block_on;
use embassy_sync::blocking_mutex::raw::NoopRawMutex;
use flashkeep_sim::Rng;

use super::{LogVolume, MapVolume, MountedLog, MountedMap, Value, name_after};
use crate::chip::{Chip, SECTOR};
use crate::data::{Record, Row, seconds};

/// A key and its record header.
const ROW_OVERHEAD: usize = 6;
/// Deletes take room until they are merged, so rows can fill only this share of the chip.
const FULL_PERCENT: usize = 70;
/// What is left of that after the oldest rows are deleted, in one transaction.
const RECLAIMED_PERCENT: usize = FULL_PERCENT - 2;

type Db = Database<Chip, NoopRawMutex>;

impl Flash for Chip {
    type Error = Infallible;

    fn page_count(&self) -> usize {
        self.sectors()
    }

    async fn erase(&mut self, page: PageID) -> Result<(), Infallible> {
        self.erase_at(page.index() * SECTOR, SECTOR);
        Ok(())
    }

    async fn read(&mut self, page: PageID, at: usize, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.read_at(page.index() * SECTOR + at, bytes);
        Ok(())
    }

    async fn write(&mut self, page: PageID, at: usize, bytes: &[u8]) -> Result<(), Infallible> {
        self.program_at(page.index() * SECTOR + at, bytes);
        Ok(())
    }
}

pub struct Volume {
    chip: Chip,
    /// Gives each boot the seed that levels wear.
    seeds: Rng,
    /// The key and size of each row. They outlive a boot at no cost, which favours ekv.
    rows: VecDeque<(u32, usize)>,
    used: usize,
}

impl Volume {
    pub fn format(chip: Chip) -> Self {
        block_on(Db::new(chip.clone(), Config::default()).format()).expect("format");
        Self {
            chip,
            seeds: Rng::new(1),
            rows: VecDeque::new(),
            used: 0,
        }
    }

    fn mount(&mut self) -> Db {
        let mut config = Config::default();
        config.random_seed = self.seeds.next_u32();
        let db = Db::new(self.chip.clone(), config);
        block_on(db.mount()).expect("mount");
        db
    }

    fn fills(&self, percent: usize) -> bool {
        self.used * 100 > self.chip.size() as usize * percent
    }
}

impl LogVolume for Volume {
    fn boot(&mut self, work: &mut dyn FnMut(&mut dyn MountedLog)) {
        work(&mut Mounted {
            db: self.mount(),
            volume: self,
        });
    }
}

struct Mounted<'a> {
    db: Db,
    volume: &'a mut Volume,
}

impl Mounted<'_> {
    async fn write(&mut self, rows: &[Row<'_>]) {
        let (volume, mut transaction) = (&mut *self.volume, self.db.write_transaction().await);
        if volume.fills(FULL_PERCENT) {
            while volume.fills(RECLAIMED_PERCENT) {
                let (key, size) = volume.rows.pop_front().expect("a row");
                volume.used -= size;
                transaction
                    .delete(&key.to_be_bytes())
                    .await
                    .expect("delete");
            }
        }
        for row in rows {
            let key = name_after(volume.rows.back().map(|newest| newest.0), row);
            let record = row.record();
            transaction
                .write(&key.to_be_bytes(), &record)
                .await
                .expect("write");
            volume.rows.push_back((key, record.len() + ROW_OVERHEAD));
            volume.used += record.len() + ROW_OVERHEAD;
        }
        transaction.commit().await.expect("commit");
    }

    async fn read(&self, first_key: u32, most: usize) -> Vec<Record> {
        let (first_key, transaction) = (first_key.to_be_bytes(), self.db.read_transaction().await);
        let mut cursor = transaction
            .read_range(&first_key[..]..)
            .await
            .expect("cursor");
        let (mut records, mut value) = (Vec::new(), [0; ekv::config::MAX_VALUE_SIZE]);
        while records.len() < most
            && let Some((_, length)) = cursor.next(&mut [0; 4], &mut value).await.expect("next")
        {
            records.push(value[..length].to_vec());
        }
        records
    }
}

impl MountedLog for Mounted<'_> {
    fn commit(&mut self, rows: &[Row]) {
        block_on(self.write(rows));
    }

    fn preload(&mut self, rows: &[Row]) {
        self.commit(rows);
    }

    fn seek(&mut self, time: i64) -> Option<Record> {
        block_on(self.read(seconds(time), 1)).pop()
    }

    fn oldest(&mut self, most: usize) -> Vec<Record> {
        block_on(self.read(0, most))
    }
}

impl MapVolume for Volume {
    fn boot(&mut self, work: &mut dyn FnMut(&mut dyn MountedMap)) {
        work(&mut self.mount());
    }
}

impl MountedMap for Db {
    fn put(&mut self, key: u16, value: &Value) {
        let mut transaction = block_on(self.write_transaction());
        block_on(transaction.write(&key.to_be_bytes(), value)).expect("write");
        block_on(transaction.commit()).expect("commit");
    }

    fn get(&mut self, key: u16) -> Value {
        let (mut value, transaction) = (Value::default(), block_on(self.read_transaction()));
        block_on(transaction.read(&key.to_be_bytes(), &mut value)).expect("read");
        value
    }
}
