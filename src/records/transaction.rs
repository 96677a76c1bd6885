//! Several changes in one frame.

use super::call::{Call, Transaction};
use super::entry::{LEAD_SIZE, State, varint_size};
use super::write::{Expect, WRITE_BUFFER};
use super::{Change, Records};
use crate::Error;
use crate::block::{Kind, Output};
use crate::bytes::{ByteSink, put_varint};
use crate::medium::Medium;

struct Changes<'c, 'v> {
    count: usize,
    change_at: &'c dyn Fn(usize) -> Change<'v>,
}

impl<M: Medium> Records<'_, M> {
    /// Makes several changes, all or nothing. Together they must fit one block
    /// ([`Error::TooLarge`]), and name no key twice ([`Error::InvalidArgument`]).
    pub fn transact(&mut self, changes: &[Change<'_>]) -> Result<(), Error> {
        let unreachable = Change::Delete { key: 0 };
        self.transact_with(changes.len(), &|position| {
            *changes.get(position).unwrap_or(&unreachable)
        })
    }

    /// As [`transact`](Self::transact), for changes that are not in a slice. `change_at` is asked
    /// several times for each position below `count`, and must answer the same each time.
    pub fn transact_with<'v>(
        &mut self,
        count: usize,
        change_at: &dyn Fn(usize) -> Change<'v>,
    ) -> Result<(), Error> {
        let changes = &Changes { count, change_at };
        let call = &mut self.call();
        match count {
            1 => changes.load(0, call),
            _ => call.commit.transaction = Some(changes),
        }
        call.make(Expect::Anything)
    }
}

impl<'c, 'v: 'c> Changes<'_, 'v> {
    /// Makes the change at `position` the current one.
    #[inline(never)]
    fn load<M>(&self, position: usize, call: &mut Call<'c, '_, M>) {
        let (change, commit) = ((self.change_at)(position), &mut call.commit);
        (commit.label.key, commit.value, commit.wanted) = (change.key(), &[], State::Deleted);
        if let Change::Put {
            value, protected, ..
        } = change
        {
            commit.value = value;
            commit.wanted = [State::Plain, State::Protected][usize::from(protected)];
        }
    }

    fn names(&self, key: u32, end: usize) -> bool {
        (0..end).any(|position| (self.change_at)(position).key() == key)
    }
}

impl<'c, 'v: 'c, M: Medium> Transaction<'c, M> for Changes<'_, 'v> {
    fn changes(&self, key: u32) -> bool {
        self.names(key, self.count)
    }

    fn measure(&self, call: &mut Call<'c, '_, M>) -> Result<bool, Error> {
        let (mut alters, mut charge, mut payload) = (false, 0, 0);
        for position in 0..self.count {
            self.load(position, call);
            charge += call.charge_of_change()?;
            let (key, length) = (call.commit.label.key, call.commit.value.len() as u32);
            payload += LEAD_SIZE + varint_size(key.into()) + varint_size(length.into()) + length;
            charge = charge.max(call.io.device.frame_size(payload, false));
            if self.names(key, position) {
                return Err(Error::InvalidArgument);
            } else if charge > call.io.device.records_capacity() {
                return Err(Error::TooLarge);
            }
            alters = alters || call.assess().1;
        }
        (call.commit.charge, call.commit.payload) = (charge, payload);
        Ok(alters)
    }

    fn write(&self, call: &mut Call<'c, '_, M>, end: u32) {
        let (size, buffer) = (call.io.device.seal_size(), &mut [0; WRITE_BUFFER]);
        // Any trace of its seal commits a transaction, so no stale bytes may lie there.
        let marked = call.mark_start(end, 2 * size);
        if !marked {
            call.io.device.blank_out(end - size, 2 * size, buffer);
        }
        let start = core::mem::replace(&mut call.position, end);
        let (mut output, form) = (
            Output::new(call.io.device, buffer, start),
            (Kind::Compound, true),
        );
        call.run
            .begin(&mut output, start, form, call.commit.payload);
        for position in 0..self.count {
            let paused = output.pause();
            self.load(position, call);
            call.assess();
            output = paused.resume(call.io.device, buffer);
            call.commit.label.put_padded(&mut output);
            put_varint(&mut output, call.commit.value.len() as u64);
            call.commit.value.iter().for_each(|&byte| output.put(byte));
        }
        output.checksum();
        output.finish(0);
        if marked {
            call.write_mark(end + size, 0, call.run.seal(end));
        }
        call.run.write_seal(call.io.device, end - size);
    }
}
