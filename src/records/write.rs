//! Turning one change, or one copy, into a frame.

use super::Records;
use super::call::Call;
use super::entry::{Label, State, varint_size};
use super::index::NOWHERE;
use crate::Error;
use crate::block::{Kind, Output};
use crate::bytes::{ByteSink, put_varint};
use crate::medium::Medium;

/// The window is busy with reading meanwhile, so frames are written through this much stack.
pub(super) const WRITE_BUFFER: usize = 64;

/// What a call needs its key to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expect {
    Anything,
    Absent,
    Present,
}

impl<M: Medium> Records<'_, M> {
    /// Creates or replaces a record. An identical value writes nothing.
    ///
    /// After [`Error::TooLarge`] or [`Error::Full`] the old value is intact. A value that is no
    /// longer than the old one always fits.
    pub fn put(&mut self, key: u32, value: &[u8]) -> Result<(), Error> {
        self.change(key, value, State::Plain, Expect::Anything)
    }

    /// As [`put`](Self::put), and the record survives a [`reset`](Self::reset) until it is deleted.
    pub fn put_protected(&mut self, key: u32, value: &[u8]) -> Result<(), Error> {
        self.change(key, value, State::Protected, Expect::Anything)
    }

    /// As [`put`](Self::put), but fails with [`Error::AlreadyExists`] if the key has a record.
    pub fn create(&mut self, key: u32, value: &[u8]) -> Result<(), Error> {
        self.change(key, value, State::Plain, Expect::Absent)
    }

    /// As [`put`](Self::put), but fails with [`Error::NotFound`] if the key has no record.
    pub fn replace(&mut self, key: u32, value: &[u8]) -> Result<(), Error> {
        self.change(key, value, State::Plain, Expect::Present)
    }

    /// Deletes a record, also from a full store. Fails with [`Error::NotFound`] if there is none.
    pub fn delete(&mut self, key: u32) -> Result<(), Error> {
        self.change(key, &[], State::Deleted, Expect::Present)
    }

    #[inline(never)]
    fn change(
        &mut self,
        key: u32,
        value: &[u8],
        state: State,
        expect: Expect,
    ) -> Result<(), Error> {
        let call = &mut self.call();
        (call.commit.label.key, call.commit.value, call.commit.wanted) = (key, value, state);
        call.make(expect)
    }
}

impl<M: Medium> Call<'_, '_, M> {
    /// Makes the commit.
    #[inline(never)]
    pub(super) fn make(&mut self, expect: Expect) -> Result<(), Error> {
        self.attempt(|call| {
            call.check_unlocked()?;
            let (answer, alters) = match call.commit.transaction {
                Some(transaction) => (Ok(()), transaction.measure(call)?),
                None => {
                    call.commit.charge = call.charge_of_change()?;
                    let (existed, alters) = call.assess();
                    call.commit.payload = call.commit.label.size() + call.commit.value.len() as u32;
                    match (expect, existed) {
                        (Expect::Absent, true) => (Err(Error::AlreadyExists), false),
                        (Expect::Present, false) => (Err(Error::NotFound), false),
                        _ => (Ok(()), alters),
                    }
                }
            };
            if alters {
                return call.place();
            }
            // An answer that writes nothing must hold after the next boot too.
            let store = &call.store;
            if store.dirty || store.doubtful != NOWHERE && call.commit.changes(store.doubtful_key) {
                call.settle()?;
            }
            answer
        })
    }

    pub(super) fn charge_of_change(&self) -> Result<u32, Error> {
        let (commit, device) = (&self.commit, &self.io.device);
        let length = (commit.wanted != State::Deleted).then_some(commit.value.len() as u32);
        match commit.value.len() <= device.longest_value() as usize {
            true => Ok(device.charge(commit.label.key, length)),
            false => Err(Error::TooLarge),
        }
    }

    /// Completes the change's label from the record that it replaces. Says whether there is one,
    /// and whether the change alters anything.
    #[inline(never)]
    pub(super) fn assess(&mut self) -> (bool, bool) {
        let existed = self.look_up(self.commit.label.key);
        let (old, label, value) = (&self.entry, &mut self.commit.label, self.commit.value);
        let puts = self.commit.wanted != State::Deleted;
        (label.state, label.version) = (self.commit.wanted, puts.into());
        let same_size = existed && puts && old.length as usize == value.len();
        self.store.scattered |= !same_size;
        if !existed || !puts {
            return (existed, existed || puts);
        }
        if label.state == State::Plain {
            label.state = old.label.state;
        }
        let mut same = same_size && old.label.state == label.state;
        let read = same && {
            let compare = &mut |_: &mut _, at, byte| same &= value.get(at as usize) == Some(&byte);
            self.stream(compare).is_ok()
        };
        let alters = !(read && same);
        self.commit.label.version = self.entry.label.version.saturating_add(alters.into());
        (true, alters)
    }

    /// Writes the commit's frame at the position, and moves that on.
    #[inline(always)]
    pub(super) fn write_commit(&mut self, sealed: bool) -> Result<(), Error> {
        let end = self.position + self.io.device.frame_size(self.commit.payload, sealed);
        let Some(transaction) = self.commit.transaction else {
            self.mark_start(end, 0);
            return self.write_entry(Kind::Plain, sealed);
        };
        transaction.write(self, end);
        Ok(())
    }

    /// Writes the change, or with [`Kind::Control`] a copy of the current entry.
    #[inline(never)]
    pub(super) fn write_entry(&mut self, kind: Kind, sealed: bool) -> Result<(), Error> {
        let (entry, start, mut value) = (&self.entry, self.position, self.commit.value);
        let (mut label, mut rest) = (self.commit.label, value.len() as u32);
        if kind == Kind::Control {
            (label, rest, value) = (Label::deleted(entry.label.key), 0, &[]);
            if entry.has_value() {
                (label, rest) = (entry.label, varint_size(entry.order) + entry.length);
            }
        }
        let (payload, buffer) = (label.size() + rest, &mut [0; WRITE_BUFFER]);
        self.position += self.io.device.frame_size(payload, sealed);
        let mut output = Output::new(self.io.device, buffer, start);
        self.run.begin(&mut output, start, (kind, sealed), payload);
        label.put(&mut output);
        value.iter().for_each(|&byte| output.put(byte));
        if rest as usize > value.len() {
            put_varint(&mut output, entry.order);
            let mut paused = output.pause();
            self.stream(&mut |device, _, byte| {
                let mut output = paused.resume(device, buffer);
                output.put(byte);
                paused = output.pause();
            })?;
            output = paused.resume(self.io.device, buffer);
        }
        self.run.finish(&mut output, self.position, sealed);
        Ok(())
    }

    /// Without erase, a torn frame may read as the terminator at one boot and as itself at the
    /// next. So an append starts with a mark beyond its terminator, and with the `blanks` before
    /// that.
    pub(super) fn mark_start(&mut self, end: u32, blanks: u32) -> bool {
        let marks = !self.io.device.geometry.needs_erase && self.position == self.store.tail;
        if marks {
            let address = end + self.io.device.seal_size() - blanks;
            self.write_mark(address, blanks, self.run.seal(self.position));
        }
        marks
    }

    /// Writes `word` after so many blanks.
    #[inline(never)]
    pub(super) fn write_mark(&mut self, address: u32, blanks: u32, word: u32) {
        let mut output = Output::new(self.io.device, self.io.window.scratch(), address);
        (0..blanks).for_each(|_| output.put(0xFF));
        output.word(word);
        output.finish(0);
    }
}
