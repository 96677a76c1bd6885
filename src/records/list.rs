//! Listing and counting records.

use core::cell::Cell;

use super::entry::Entry;
use super::{Filter, Record, Records, RecordsStatus, Token};
use crate::Error;
use crate::medium::Medium;

impl<M: Medium> Records<'_, M> {
    /// The next selected record in the order written, damaged ones included. A record that is
    /// changed meanwhile moves to the end.
    pub fn next(&mut self, filter: Filter, token: &mut Token) -> Result<Option<Record>, Error> {
        let found = self.attempt(|store| {
            let (mut first, before) = (None, Cell::new(u64::MAX));
            // A torn frame that gives way brings back a record that the token may have passed, so
            // that record is listed where the frame was.
            let size = store.device.geometry.block_size;
            let offset = store.shut_out & size.wrapping_sub(1);
            let torn_order = u64::from(store.head.opened) * u64::from(size) + u64::from(offset);
            let torn_key = (store.shut_out != 0).then_some(store.tail.doubtful_key);
            let place = |entry: &Entry| match Some(entry.label.key) == torn_key {
                true => torn_order,
                false => entry.order,
            };
            let wanted = |entry: &Entry| (token.0..before.get()).contains(&place(entry));
            store.visit(filter, &wanted, &mut |entry| {
                before.set(place(entry));
                first = Some(entry.record());
            });
            Ok(first.map(|record| (record, before.get())))
        })?;
        token.0 = found.map_or(token.0, |(_, place)| place + 1);
        Ok(found.map(|(record, _)| record))
    }

    /// The next selected record in the order of the keys, which costs far less than
    /// [`next`](Self::next). The token is the lowest key still to come.
    pub fn next_by_key(
        &mut self,
        filter: Filter,
        token: &mut Token,
    ) -> Result<Option<Record>, Error> {
        let entry = &mut Entry::default();
        if !self.attempt(|store| Ok(store.lowest(filter, token.0, entry)))? {
            return Ok(None);
        }
        token.0 = u64::from(entry.label.key) + 1;
        Ok(Some(entry.record()))
    }

    /// How many records are selected, damaged ones included.
    pub fn count(&mut self, filter: Filter) -> Result<u32, Error> {
        self.attempt(|store| {
            let mut count = 0;
            store.visit(filter, &|_| true, &mut |_| count += 1);
            Ok(count)
        })
    }

    /// Reads and checks the whole store.
    pub fn status(&mut self) -> Result<RecordsStatus, Error> {
        self.attempt(|store| {
            let mut status = RecordsStatus {
                blocks: store.device.blocks(),
                used_blocks: store.count_members(),
                capacity_bytes: (store.device.blocks() - 1) * store.device.records_capacity(),
                blocks_opened: store.head.opened.into(),
                ..RecordsStatus::default()
            };
            let cursor = &mut store.start();
            while store.advance(cursor) {
                if cursor.entry.is_record() && store.is_current(cursor) {
                    let charge = store.device.charge_of(&cursor.entry);
                    status.records += 1;
                    status.live_bytes = status.live_bytes.saturating_add(charge);
                }
            }
            let lost_blocks = u32::from(store.census.used).saturating_sub(status.used_blocks);
            status.damaged = u32::from(cursor.faults) + lost_blocks;
            Ok(status)
        })
    }

    /// Finds the selected record with the lowest key from `first_key` on, if there is any.
    fn lowest(&mut self, filter: Filter, mut first_key: u64, found: &mut Entry) -> bool {
        while let Ok(key) = u32::try_from(first_key) {
            if self.index.complete {
                let mut entries = self.index.from(key).iter();
                let indexed = entries.find(|entry| filter.matches(entry.key)).copied();
                return indexed.map(|it| self.fetch(it, found)).is_some();
            }
            if !self.search(&filter, key, found) {
                break;
            }
            if found.is_record() {
                return true;
            }
            first_key = u64::from(found.label.key) + 1;
        }
        false
    }

    /// Shows each selected record that is `wanted`, in no particular order.
    fn visit(
        &mut self,
        filter: Filter,
        wanted: &dyn Fn(&Entry) -> bool,
        show: &mut dyn FnMut(&Entry),
    ) {
        if self.index.complete {
            let (mut first_key, entry) = (0, &mut Entry::default());
            while self.lowest(filter, first_key, entry) {
                first_key = u64::from(entry.label.key) + 1;
                if wanted(entry) {
                    show(entry);
                }
            }
            return;
        }
        let cursor = &mut self.start();
        while self.advance(cursor) {
            let entry = &cursor.entry;
            let selected = entry.is_record() && filter.matches(entry.label.key);
            if selected && wanted(entry) && self.is_current(cursor) {
                show(entry);
            }
        }
    }
}
