//! Finding a key's record and reading its value.

use super::entry::Entry;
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
            let entry = &mut Entry::default();
            if !store.look_up(key, entry) {
                return Err(Error::NotFound);
            }
            let (mut skip, mut places) = (offset, part.iter_mut());
            store.stream(entry, &mut |_, byte| match skip {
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

    /// Finds the record of `key`, if it has one.
    pub(super) fn look_up(&mut self, key: u32, found: &mut Entry) -> bool {
        match self.index.frame_of(key) {
            Some(frame) => self.fetch(IndexEntry { key, frame }, found),
            None if self.index.complete => return false,
            None => {
                let filter = Filter {
                    mask: u32::MAX,
                    pattern: key,
                };
                return self.search(&filter, key, found) && found.is_record();
            }
        }
        true
    }

    /// Finds the last entry of the lowest selected key from `first_key` on, if there is any.
    #[inline(never)]
    pub(super) fn search(&mut self, filter: &Filter, first_key: u32, found: &mut Entry) -> bool {
        let (cursor, mut any) = (&mut self.start(), false);
        while self.advance(cursor) {
            let key = cursor.entry.label.key;
            if key >= first_key && filter.matches(key) && (!any || key <= found.label.key) {
                (*found, any) = (cursor.entry, true);
            }
        }
        any
    }

    /// Finds the record that the index points to.
    #[inline(never)]
    pub(super) fn fetch(&mut self, IndexEntry { key, frame }: IndexEntry, found: &mut Entry) {
        if let Some(block) = self.member(self.device.block_of(frame)) {
            let cursor = &mut Cursor::at(&block, frame);
            while self.step(cursor) && cursor.entry.frame == frame {
                if cursor.entry.label.key == key {
                    *found = cursor.entry;
                    return;
                }
            }
        }
        *found = Entry::default();
        (found.label.key, found.damaged) = (key, true);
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
