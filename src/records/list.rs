//! Listing and counting records.

use super::call::Call;
use super::index::rank_of;
use super::{Filter, Record, Records, RecordsStatus, Token};
use crate::Error;
use crate::medium::Medium;

/// Keys that agree in the other bits are in the same order as their ranks.
const ORDERED_BITS: u32 = (1 << 29) - 1;

impl<M: Medium> Records<'_, M> {
    /// The next selected record in the order written, damaged ones included. A record that is
    /// changed meanwhile moves to the end. Each call reads all selected records.
    pub fn next(&mut self, filter: Filter, token: &mut Token) -> Result<Option<Record>, Error> {
        let (mut first, mut first_place) = (None, 0);
        self.call().attempt(|call| {
            (first, first_place) = (None, u64::MAX);
            call.select(filter, 0);
            while call.next_selected(filter) {
                let (record, store) = (call.fetch().record(), &call.store);
                // A torn frame that gives way brings back a record that the token may have passed,
                // so that record is listed where the frame was.
                let place = match store.torn && record.key == store.doubtful_key {
                    true => store.head.order(call.io.device, store.doubtful),
                    false => record.order,
                };
                if (token.0..first_place).contains(&place) {
                    (first, first_place) = (Some(record), place);
                }
            }
            Ok(())
        })?;
        token.0 = first.map_or(token.0, |_| first_place + 1);
        Ok(first)
    }

    /// The next selected record in the order of the keys, which costs far less than
    /// [`next`](Self::next). The token is the lowest key still to come.
    pub fn next_by_key(
        &mut self,
        filter: Filter,
        token: &mut Token,
    ) -> Result<Option<Record>, Error> {
        let call = &mut self.call();
        let found =
            call.attempt(|call| Ok(call.lowest(filter, token.0).map(|_| call.fetch().record())))?;
        token.0 = found.map_or(token.0, |record| u64::from(record.key) + 1);
        Ok(found)
    }

    /// The lowest selected key from `first` on. It reads no record.
    pub(crate) fn next_key(&mut self, filter: Filter, first: u64) -> Result<Option<u32>, Error> {
        self.call().attempt(|call| Ok(call.lowest(filter, first)))
    }

    /// How many records are selected, damaged ones included.
    pub fn count(&mut self, filter: Filter) -> Result<u32, Error> {
        self.call().attempt(|call| {
            call.select(filter, 0);
            Ok((0..).take_while(|_| call.next_selected(filter)).count() as u32)
        })
    }

    /// Reads and checks the whole store.
    pub fn status(&mut self) -> Result<RecordsStatus, Error> {
        self.call().attempt(|call| {
            let (blocks, faults) = (call.io.device.blocks(), call.faults);
            let mut status = RecordsStatus {
                blocks,
                capacity_bytes: (blocks - 1) * call.io.device.records_capacity(),
                blocks_opened: call.store.head.opened.into(),
                ..RecordsStatus::default()
            };
            for index in 0..blocks {
                if call.enter(index) {
                    status.used_blocks += 1;
                    while call.step() {}
                }
            }
            let lost_blocks = u32::from(call.store.census.used).saturating_sub(status.used_blocks);
            status.damaged = call.faults - faults + lost_blocks;
            call.start_walk(0, u32::MAX);
            while call.walk_on() {
                call.fetch();
                let charge = call.io.device.charge_of(&call.entry);
                status.records += 1;
                status.live_bytes = status.live_bytes.saturating_add(charge);
            }
            Ok(status)
        })
    }
}

impl<M: Medium> Call<'_, '_, M> {
    /// Starts a walk over the ranks that selected keys can have, from that of `first` on.
    fn select(&mut self, filter: Filter, first: u32) {
        let first = rank_of(first).max(rank_of(filter.pattern & filter.mask));
        self.start_walk(first, rank_of(filter.pattern | !filter.mask));
        self.walk.done = first > self.walk.last;
    }

    fn next_selected(&mut self, filter: Filter) -> bool {
        while self.walk_on() {
            if filter.matches(self.entry.label.key) {
                return true;
            }
        }
        false
    }

    /// Finds the lowest selected key from `first` on.
    fn lowest(&mut self, filter: Filter, first: u64) -> Option<u32> {
        let mut key = u32::try_from(first).ok()?;
        loop {
            let part = Filter {
                mask: filter.mask | !ORDERED_BITS,
                pattern: filter.pattern & ORDERED_BITS | key & !ORDERED_BITS,
            };
            self.select(part, key);
            if filter.matches(part.pattern) && self.next_selected(part) {
                return Some(self.entry.label.key);
            }
            key = (key | ORDERED_BITS).checked_add(1)?;
        }
    }
}
