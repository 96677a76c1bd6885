//! The one context that all the work of a call shares.

use super::entry::{Entry, Label, State};
use super::index::NOWHERE;
use super::layout::Block;
use super::{Records, Store};
use crate::Error;
use crate::block::{Frame, Input, Run};
use crate::medium::Medium;

/// Several changes in one frame. Only a program that makes one links the code for it.
pub(super) trait Transaction<'c, M> {
    fn changes(&self, key: u32) -> bool;

    /// Checks and sizes the changes. Says whether they alter anything.
    fn measure(&self, call: &mut Call<'c, '_, M>) -> Result<bool, Error>;

    /// Writes the frame at the call's position, up to `end`.
    fn write(&self, call: &mut Call<'c, '_, M>, end: u32);
}

#[repr(C)]
pub(super) struct Call<'c, 'a, M> {
    /// The entry last met, its frame and its block, and where the frame's next entry starts.
    pub(super) entry: Entry,
    pub(super) frame: Frame,
    pub(super) io: Input<'c, M>,
    pub(super) store: &'c mut Store<'a>,
    pub(super) block: Block,
    pub(super) next_entry: u32,
    /// How many damaged places were passed.
    pub(super) faults: u32,
    pub(super) walk: Walk,
    pub(super) commit: Commit<'c, M>,
    /// The block being written, and where its next frame starts.
    pub(super) run: Run,
    pub(super) position: u32,
}

/// The ranks that are still to be visited, from `next` around to `last`.
#[derive(Default)]
pub(super) struct Walk {
    pub(super) next: u32,
    pub(super) last: u32,
    pub(super) done: bool,
    /// The block whose deletes are visited too, and whether the index has them.
    pub(super) deletes_of: Option<u16>,
    pub(super) has_deletes: bool,
}

pub(super) struct Commit<'c, M> {
    /// The only change, or the transaction's current one.
    pub(super) label: Label,
    pub(super) wanted: State,
    pub(super) value: &'c [u8],
    pub(super) transaction: Option<&'c dyn Transaction<'c, M>>,
    pub(super) payload: u32,
    /// Zero if the call has no commit.
    pub(super) charge: u32,
}

impl<M> Commit<'_, M> {
    pub(super) fn changes(&self, key: u32) -> bool {
        match self.transaction {
            Some(transaction) => transaction.changes(key),
            None => self.charge != 0 && key == self.label.key,
        }
    }
}

impl<'a, M: Medium> Records<'a, M> {
    #[inline(never)]
    pub(super) fn call(&mut self) -> Call<'_, 'a, M> {
        // Each call checks what the medium holds now.
        self.window.scratch();
        Call {
            entry: Entry::default(),
            frame: Frame::default(),
            io: Input::new(&mut self.device, &mut self.window, 0),
            store: &mut self.store,
            block: Block::default(),
            next_entry: 0,
            faults: 0,
            walk: Walk::default(),
            commit: Commit {
                label: Label::default(),
                wanted: State::Plain,
                value: &[],
                transaction: None,
                payload: 0,
                charge: 0,
            },
            run: Run::default(),
            position: 0,
        }
    }
}

impl<M: Medium> Call<'_, '_, M> {
    /// Works on the mounted store, and once more if a doubtful frame gives way under the work.
    #[inline(always)]
    pub(super) fn attempt<T>(
        &mut self,
        mut work: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        loop {
            if !self.store.mounted {
                return Err(Error::NotMounted);
            } else if self.io.device.failed || self.store.stale {
                self.mount()?;
            }
            let was_torn = self.store.torn;
            let outcome = work(self);
            if was_torn || !self.store.torn {
                return self.io.device.unless_failed(outcome);
            }
        }
    }

    /// Notes that there is no valid frame at `start`. If it is the doubtful one, it was torn after
    /// all, and the work is void: the index and all that was concluded rest on it.
    pub(super) fn give_way(&mut self, start: u32) {
        if start == self.store.doubtful && !self.store.torn && !self.io.device.failed {
            (self.store.torn, self.io.device.failed) = (true, true);
        }
    }

    /// Whether the head ends in a way that no later boot can read differently.
    pub(super) fn is_firm(&self) -> bool {
        !self.store.dirty && self.store.doubtful == NOWHERE
    }

    pub(super) fn check_unlocked(&self) -> Result<(), Error> {
        (!self.store.locked).then_some(()).ok_or(Error::Locked)
    }
}
