//! Finding a key's record and reading its value.

use super::entry::{Entry, Label};
use super::scan::Cursor;
use super::{Filter, IndexEntry, Record, Records};
use crate::Error;
use crate::block::{Device, Run};
use crate::bytes::ByteSource;
use crate::medium::Medium;

impl<M: Medium> Records<'_, M> {
    /// Reads a whole value into the start of `value`, whose bytes are unspecified after an error.
    ///
    /// Fails with [`Error::NotFound`], [`Error::Damaged`] or [`Error::BufferTooSmall`].
    pub fn get(&mut self, key: u32, value: &mut [u8]) -> Result<Record, Error> {
        let record = self.read(key, 0, value)?;
        match record.length as usize <= value.len() {
            true => Ok(record),
            false => Err(Error::BufferTooSmall),
        }
    }

    /// Reads as much of a value from `offset` on as `part` holds, and checks all of it. The record
    /// has the whole length, so an empty `part` asks for just that.
    pub fn read(&mut self, key: u32, offset: u32, part: &mut [u8]) -> Result<Record, Error> {
        self.attempt(|store| {
            let entry = store.look_up(key).ok_or(Error::NotFound)?;
            let (mut skip, mut places) = (offset, part.iter_mut());
            store.stream(&entry, &mut |_, byte| match skip {
                0 => *places.next().unwrap_or(&mut 0) = byte,
                _ => skip -= 1,
            })?;
            Ok(entry.record())
        })
    }

    /// The length of the longest value, which is nearly a block.
    pub fn max_value(&self) -> usize {
        self.device.longest_value() as usize
    }

    pub(super) fn look_up(&mut self, key: u32) -> Option<Entry> {
        match self.index.frame_of(key) {
            Some(frame) => Some(self.fetch(IndexEntry { key, frame })),
            None if self.index.complete => None,
            None => {
                let filter = Filter {
                    mask: u32::MAX,
                    pattern: key,
                };
                self.search(filter, key).filter(Entry::is_record)
            }
        }
    }

    /// The last entry of the lowest selected key from `first_key` on.
    pub(super) fn search(&mut self, filter: Filter, first_key: u32) -> Option<Entry> {
        let (mut cursor, mut found) = (self.start(), None::<Entry>);
        while let Some(entry) = self.advance(&mut cursor) {
            let key = entry.label.key;
            if key >= first_key && filter.matches(key) && found.is_none_or(|it| key <= it.label.key)
            {
                found = Some(entry);
            }
        }
        found
    }

    /// The record that the index points to.
    pub(super) fn fetch(&mut self, IndexEntry { key, frame }: IndexEntry) -> Entry {
        if let Some(block) = self.member(self.device.block_of(frame)) {
            let cursor = &mut Cursor::at(block, frame);
            while let Some(entry) = self.step(cursor).filter(|entry| entry.frame == frame) {
                if entry.label.key == key {
                    return entry;
                }
            }
        }
        Entry {
            label: Label {
                key,
                ..Label::default()
            },
            damaged: true,
            ..Entry::default()
        }
    }

    /// Gives each byte of a value to `sink`, and then checks the very bytes that it gave.
    pub(super) fn stream(
        &mut self,
        entry: &Entry,
        sink: &mut dyn FnMut(&mut Device<M>, u8),
    ) -> Result<(), Error> {
        if entry.damaged {
            return Err(Error::Damaged);
        }
        let input = &mut self.input(self.device.block_of(entry.frame));
        if let Some(frame) = entry.run.open(input, entry.frame) {
            input.skip_to(entry.value);
            for _ in 0..entry.length {
                let byte = input.take();
                sink(input.device, byte);
            }
            if Run::mismatch(input, &frame) == 0 {
                return Ok(());
            }
        }
        self.gave_way(entry.frame);
        Err(Error::Damaged)
    }
}
