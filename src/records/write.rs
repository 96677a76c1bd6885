//! Turning changes into one frame.

use super::entry::{Entry, LEAD_SIZE, Label, State, varint_size};
use super::{Change, Records};
use crate::Error;
use crate::block::{Kind, Output, Run};
use crate::bytes::{ByteSink, put_varint};
use crate::medium::Medium;

/// The window is busy with reading meanwhile, so frames are written through this much stack.
pub(super) const WRITE_BUFFER: usize = 64;

/// Changes that are written together.
pub(super) struct Commit<'c, 'v> {
    pub(super) count: usize,
    change_at: &'c dyn Fn(usize) -> Change<'v>,
    /// Of the only change, if it is no transaction.
    label: Label,
    pub(super) payload: u32,
    pub(super) charge: u32,
}

impl<'c, 'v> Commit<'c, 'v> {
    /// For a compaction that adds nothing.
    pub(super) const NONE: Self = Self::new(0, &|_| Change::Delete { key: 0 });

    const fn new(count: usize, change_at: &'c dyn Fn(usize) -> Change<'v>) -> Self {
        Self {
            count,
            change_at,
            label: Label::deleted(0),
            payload: 0,
            charge: 0,
        }
    }

    pub(super) fn changes(&self, key: u32) -> bool {
        self.changes_before(key, self.count)
    }

    fn changes_before(&self, key: u32, end: usize) -> bool {
        (0..end).any(|position| (self.change_at)(position).key() == key)
    }
}

/// What a call needs its key to be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Expect {
    Anything,
    Absent,
    Present,
}

/// What a change comes to.
struct Effect {
    label: Label,
    existed: bool,
    alters: bool,
}

impl<M: Medium> Records<'_, M> {
    /// Creates or replaces a record. An identical value writes nothing.
    ///
    /// After [`Error::TooLarge`] or [`Error::Full`] the old value is intact. A value that is no
    /// longer than the old one always fits.
    pub fn put(&mut self, key: u32, value: &[u8]) -> Result<(), Error> {
        self.put_if(Expect::Anything, key, value, false)
    }

    /// As [`put`](Self::put), and the record survives a [`reset`](Self::reset) until it is deleted.
    pub fn put_protected(&mut self, key: u32, value: &[u8]) -> Result<(), Error> {
        self.put_if(Expect::Anything, key, value, true)
    }

    /// As [`put`](Self::put), but fails with [`Error::AlreadyExists`] if the key has a record.
    pub fn create(&mut self, key: u32, value: &[u8]) -> Result<(), Error> {
        self.put_if(Expect::Absent, key, value, false)
    }

    /// As [`put`](Self::put), but fails with [`Error::NotFound`] if the key has no record.
    pub fn replace(&mut self, key: u32, value: &[u8]) -> Result<(), Error> {
        self.put_if(Expect::Present, key, value, false)
    }

    /// Deletes a record, also from a full store. Fails with [`Error::NotFound`] if there is none.
    pub fn delete(&mut self, key: u32) -> Result<(), Error> {
        self.commit(Expect::Present, 1, &|_| Change::Delete { key })
    }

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
        self.commit(Expect::Anything, count, change_at)
    }

    #[inline(always)]
    fn put_if(
        &mut self,
        expect: Expect,
        key: u32,
        value: &[u8],
        protected: bool,
    ) -> Result<(), Error> {
        self.commit(expect, 1, &|_| Change::Put {
            key,
            value,
            protected,
        })
    }

    fn commit<'v>(
        &mut self,
        expect: Expect,
        count: usize,
        change_at: &dyn Fn(usize) -> Change<'v>,
    ) -> Result<(), Error> {
        self.attempt(|store| {
            store.check_unlocked()?;
            let commit = &mut Commit::new(count, change_at);
            let needed = store.assess(commit, expect);
            if needed == Ok(true) {
                return store.place(commit);
            }
            // An answer that writes nothing must hold after the next boot too.
            let tail = &store.tail;
            let answered = matches!(needed, Ok(_) | Err(Error::NotFound | Error::AlreadyExists));
            if answered && (tail.dirty || tail.doubtful != 0 && commit.changes(tail.doubtful_key)) {
                store.settle()?;
            }
            needed.map(drop)
        })
    }

    /// Checks and sizes a commit. Says whether it alters anything.
    #[inline(never)]
    fn assess(&mut self, commit: &mut Commit<'_, '_>, expect: Expect) -> Result<bool, Error> {
        let mut alters = false;
        for position in 0..commit.count {
            let change = (commit.change_at)(position);
            let (key, length) = (change.key(), change.value().map_or(0, <[u8]>::len));
            if length > self.max_value() {
                return Err(Error::TooLarge);
            }
            let length = length as u32;
            commit.charge += self.device.charge(key, change.value().map(|_| length));
            commit.payload += LEAD_SIZE + varint_size(key.into());
            commit.payload += varint_size(length.into()) + length;
            if commit.changes_before(key, position) {
                return Err(Error::InvalidArgument);
            }
            if !alters {
                let effect = self.effect(&change);
                match (expect, effect.existed) {
                    (Expect::Absent, true) => return Err(Error::AlreadyExists),
                    (Expect::Present, false) => return Err(Error::NotFound),
                    _ => (alters, commit.label) = (effect.alters, effect.label),
                }
            }
            if commit.count == 1 {
                commit.payload = commit.label.size() + length;
            }
            commit.charge = (commit.charge).max(self.device.frame_size(commit.payload, false));
            if commit.charge > self.device.records_capacity() {
                return Err(Error::TooLarge);
            }
        }
        Ok(alters)
    }

    fn effect(&mut self, change: &Change<'_>) -> Effect {
        let old = &mut Entry::default();
        let existed = self.look_up(change.key(), old);
        let mut effect = Effect {
            label: Label::deleted(change.key()),
            existed,
            alters: existed,
        };
        if let Change::Put {
            value, protected, ..
        } = *change
        {
            let was = if existed { old.label } else { Label::default() };
            let state = if protected {
                State::Protected
            } else {
                was.state
            };
            let alike = existed && old.length as usize == value.len() && was.state == state;
            let (mut bytes, mut same) = (value.iter(), true);
            let compare = &mut |_: &mut _, byte| same &= bytes.next() == Some(&byte);
            let read = alike && self.stream(old, compare).is_ok();
            effect.alters = !(read && same);
            effect.label.state = state;
            effect.label.version = was.version.saturating_add(effect.alters.into());
        }
        effect
    }

    /// Writes the commit's frame at `start`, and returns its end.
    pub(super) fn write_commit(
        &mut self,
        commit: &Commit<'_, '_>,
        run: Run,
        start: u32,
        sealed: bool,
    ) -> u32 {
        let end = start + self.device.frame_size(commit.payload, sealed);
        let (mut kind, seal_size, mut blanks) = (Kind::Plain, self.device.seal_size(), 0);
        if commit.count > 1 {
            // Any trace of its seal commits a transaction, so no stale bytes may lie there.
            (kind, blanks) = (Kind::Compound, 2 * seal_size);
        }
        // A torn frame may read as the terminator at one boot and as itself at the next, so a mark
        // beyond its reach goes first.
        let marked = !self.device.geometry.needs_erase && start == self.tail.end;
        if marked {
            self.write_mark(end + seal_size - blanks, blanks, run.seal(start));
        } else {
            self.device.blank_out_small(end - seal_size, blanks);
        }
        let buffer = &mut [0; WRITE_BUFFER];
        let mut output = Output::new(&mut self.device, buffer, start);
        run.begin(&mut output, start, (kind, sealed), commit.payload);
        for position in 0..commit.count {
            let change = (commit.change_at)(position);
            let value = change.value().unwrap_or_default();
            if kind == Kind::Plain {
                commit.label.put(&mut output);
            } else {
                let paused = output.pause();
                let label = self.effect(&change).label;
                output = paused.resume(&mut self.device, buffer);
                label.put_padded(&mut output);
                put_varint(&mut output, value.len() as u64);
            }
            for &byte in value {
                output.put(byte);
            }
        }
        if kind == Kind::Plain {
            run.finish(&mut output, end, sealed);
        } else {
            output.checksum();
            output.finish(0);
            if marked {
                self.write_mark(end + seal_size, 0, run.seal(end));
            }
            run.write_seal(&mut self.device, end - seal_size);
        }
        end
    }

    /// Writes `word` after so many blanks.
    pub(super) fn write_mark(&mut self, address: u32, blanks: u32, word: u32) {
        let mut output = Output::new(&mut self.device, self.window.scratch(), address);
        (0..blanks).for_each(|_| output.put(0xFF));
        word.to_le_bytes().into_iter().for_each(|it| output.put(it));
        output.finish(0);
    }

    pub(super) fn check_unlocked(&self) -> Result<(), Error> {
        if self.locked {
            Err(Error::Locked)
        } else {
            Ok(())
        }
    }
}
