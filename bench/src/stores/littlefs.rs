//! littlefs with the chip's own unit sizes, a 256-byte cache and a lookahead for the whole chip.
//!
//! A log is files of four blocks, each named by its first time. The newest stays open, and a commit
//! is a write and a sync. A map is a file for each key.

use std::collections::VecDeque;

use littlefs2::consts::{U40, U256};
use littlefs2::driver::Storage;
use littlefs2::fs::{File, FileAllocation, Filesystem, OpenOptions};
use littlefs2::io::{Result, SeekFrom};
use littlefs2::path::PathBuf;

use super::{LogVolume, MapVolume, MountedLog, MountedMap, Value, name_after};
use crate::chip::{Chip, SECTOR};
use crate::data::{
    RECORD_HEADER, Record, Row, record_length, record_seconds, seconds, split_records,
};

/// Four blocks less the pointers that link them.
const FILE_BYTES: usize = 4 * SECTOR - 16;
/// The other eight blocks hold the directory, and the copy that each sync makes.
const FILES_IN_256_BLOCKS: usize = 62;

pub fn log(chip: Chip) -> Box<dyn LogVolume> {
    match chip.sectors() {
        256 => Box::new(Volume::<256>::format(chip)),
        _ => Box::new(Volume::<2560>::format(chip)),
    }
}

pub fn map(chip: Chip) -> Box<dyn MapVolume> {
    match chip.sectors() {
        8 => Box::new(Volume::<8>::format(chip)),
        _ => Box::new(Volume::<80>::format(chip)),
    }
}

/// littlefs2 takes the size at compile time.
struct Volume<const BLOCKS: usize>(Chip);

impl<const BLOCKS: usize> Storage for Volume<BLOCKS> {
    const READ_SIZE: usize = 4;
    const WRITE_SIZE: usize = 4;
    const BLOCK_SIZE: usize = SECTOR;
    const BLOCK_COUNT: usize = BLOCKS;
    const BLOCK_CYCLES: isize = 512;
    type CACHE_SIZE = U256;
    type LOOKAHEAD_SIZE = U40;

    fn read(&mut self, offset: usize, bytes: &mut [u8]) -> Result<usize> {
        self.0.read_at(offset, bytes);
        Ok(bytes.len())
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) -> Result<usize> {
        self.0.program_at(offset, bytes);
        Ok(bytes.len())
    }

    fn erase(&mut self, offset: usize, length: usize) -> Result<usize> {
        self.0.erase_at(offset, length);
        Ok(length)
    }
}

impl<const BLOCKS: usize> Volume<BLOCKS> {
    fn format(chip: Chip) -> Self {
        assert_eq!(chip.sectors(), BLOCKS);
        let mut volume = Self(chip);
        Filesystem::format(&mut volume).expect("format");
        volume
    }
}

fn path(name: String) -> PathBuf {
    PathBuf::try_from(name.as_str()).expect("a short name")
}

fn log_path(first_time: u32) -> PathBuf {
    path(format!("{first_time:08x}"))
}

impl<const BLOCKS: usize> LogVolume for Volume<BLOCKS> {
    fn boot(&mut self, work: &mut dyn FnMut(&mut dyn MountedLog)) {
        let mut memory = Filesystem::allocate();
        let fs = &Filesystem::mount(&mut memory, self).expect("mount");
        let list = fs.read_dir_and_then(&path("/".into()), |entries| {
            let names =
                entries.map(|entry| entry.expect("an entry").file_name().as_str().to_owned());
            Ok(names
                .filter_map(|name| u32::from_str_radix(&name, 16).ok())
                .collect())
        });
        let mut log = Mounted {
            fs,
            files: list.expect("list"),
            newest: None,
            memory: Box::default(),
        };
        log.open_newest();
        work(&mut log);
    }
}

struct Mounted<'a, 'b, S: Storage> {
    fs: &'b Filesystem<'a, S>,
    /// Oldest first.
    files: VecDeque<u32>,
    newest: Option<File<'a, 'b, S>>,
    memory: Box<FileAllocation<S>>,
}

impl<S: Storage> Drop for Mounted<'_, '_, S> {
    fn drop(&mut self) {
        self.close();
    }
}

impl<'a, 'b, S: Storage> Mounted<'a, 'b, S> {
    fn open_newest(&mut self) {
        self.close();
        let mut options = OpenOptions::new();
        options.write(true).append(true).create(true);
        // SAFETY: `memory` is boxed, and the file is closed before that is used again or dropped.
        let open = |&name| unsafe { options.open(self.fs, &mut self.memory, &log_path(name)) };
        self.newest = self.files.back().map(open).transpose().expect("open");
    }

    fn close(&mut self) {
        if let Some(file) = self.newest.take() {
            // SAFETY: the file is open, and is not used again.
            unsafe { file.close() }.expect("close");
        }
    }

    fn file_with_room(&mut self, row: &Row, length: usize) -> &File<'a, 'b, S> {
        let is_full = |file: &File<S>| file.len().expect("length") + length > FILE_BYTES;
        if self.newest.as_ref().is_none_or(is_full) {
            self.close();
            if self.files.len() == S::BLOCK_COUNT / 256 * FILES_IN_256_BLOCKS {
                let oldest = self.files.pop_front().expect("a file");
                self.fs.remove(&log_path(oldest)).expect("remove");
            }
            self.files
                .push_back(name_after(self.files.back().copied(), row));
            self.open_newest();
        }
        self.newest.as_ref().expect("an open file")
    }
}

fn read_at(file: &File<impl Storage>, offset: usize, length: usize) -> Result<Vec<u8>> {
    let mut bytes = vec![0; length];
    file.seek(SeekFrom::Start(offset as u32))?;
    let length = file.read(&mut bytes)?;
    bytes.truncate(length);
    Ok(bytes)
}

fn bisect(file: &File<impl Storage>, time: u32) -> Result<Option<Record>> {
    let size = record_length(&read_at(file, 0, RECORD_HEADER)?);
    let (mut low, mut high, mut found) = (0, file.len()? / size, None);
    while low < high {
        let middle = (low + high) / 2;
        let record = read_at(file, middle * size, size)?;
        if record_seconds(&record) < time {
            low = middle + 1;
        } else {
            (high, found) = (middle, Some(record));
        }
    }
    Ok(found)
}

impl<S: Storage> MountedLog for Mounted<'_, '_, S> {
    fn commit(&mut self, rows: &[Row]) {
        for row in rows {
            let record = row.record();
            self.file_with_room(row, record.len())
                .write(&record)
                .expect("write");
        }
        self.newest
            .as_ref()
            .expect("an open file")
            .sync()
            .expect("sync");
    }

    fn preload(&mut self, rows: &[Row]) {
        self.commit(rows);
    }

    fn seek(&mut self, time: i64) -> Option<Record> {
        let time = seconds(time);
        let first = self
            .files
            .partition_point(|&name| name <= time)
            .saturating_sub(1);
        self.files.range(first..).find_map(|&name| {
            self.fs
                .open_file_and_then(&log_path(name), |file| bisect(file, time))
                .expect("seek")
        })
    }

    fn oldest(&mut self, most: usize) -> Vec<Record> {
        let records = self.files.iter().flat_map(|&name| {
            let bytes = self
                .fs
                .open_file_and_then(&log_path(name), |file| read_at(file, 0, FILE_BYTES));
            split_records(&bytes.expect("read")).collect::<Vec<_>>()
        });
        records.take(most).collect()
    }
}

impl<const BLOCKS: usize> MapVolume for Volume<BLOCKS> {
    fn boot(&mut self, work: &mut dyn FnMut(&mut dyn MountedMap)) {
        work(&mut Filesystem::mount(&mut Filesystem::allocate(), self).expect("mount"));
    }
}

impl<S: Storage> MountedMap for Filesystem<'_, S> {
    fn put(&mut self, key: u16, value: &Value) {
        self.write(&path(format!("{key:x}")), value).expect("write");
    }

    fn get(&mut self, key: u16) -> Value {
        let value = self.read::<16>(&path(format!("{key:x}"))).expect("read");
        value.into_array().expect("a whole value")
    }
}
