//! How far a log has been delivered, by cursors and by marked days together.

use super::Position;
use super::cursors::Cursors;
use super::marks::Marks;
use super::stored::{MARKS, forget, if_writable};
use crate::Error;
use crate::log::LogStatus;
use crate::medium::Medium;
use crate::records::Records;

/// A copy of the cursors and the pushed marks.
#[derive(Clone, Copy, Debug)]
pub struct Delivery {
    cursors: Cursors,
    marks: Marks,
}

impl Delivery {
    /// Nothing is delivered: for a log without a record store.
    pub const NONE: Self = Self {
        cursors: Cursors::NONE,
        marks: Marks::NONE,
    };

    /// Reads the state and writes nothing.
    pub fn load<R: Medium>(records: &mut Records<'_, R>) -> Result<Self, Error> {
        let mut delivery = Self::NONE;
        delivery.reload(records).map(|()| delivery)
    }

    /// The same in place, which spares a small stack two copies.
    pub fn reload<R: Medium>(&mut self, records: &mut Records<'_, R>) -> Result<(), Error> {
        *self = Self::NONE;
        self.cursors.read(records)?;
        self.marks.read(records)
    }

    /// Where a cursor stands, if it is open.
    pub fn cursor(&self, id: u8) -> Option<Position> {
        self.cursors.0.get(usize::from(id)).copied().flatten()
    }

    /// Where the backlog starts: at the slowest cursor, or with none open at the oldest entry that
    /// is not marked. A mark never takes entries away from a cursor.
    pub fn backlog_seq(&self) -> u64 {
        self.cursors.slowest().unwrap_or(self.marks.frontier)
    }

    /// The same, with a fraction of the stack.
    #[inline(never)]
    pub(super) fn load_backlog_seq<R: Medium>(records: &mut Records<'_, R>) -> Result<u64, Error> {
        let mut cursors = Cursors::NONE;
        cursors.read(records)?;
        match cursors.slowest() {
            Some(seq) => Ok(seq),
            None => Marks::load_frontier(records),
        }
    }

    /// The entries of `day` below this number are pushed.
    pub fn pushed_below(&self, day: i32) -> u64 {
        self.marks.pushed_below(day).max(self.backlog_seq())
    }

    /// What points beyond the end of the log is left from another one, and would hide new entries.
    #[inline(never)]
    pub(super) fn forget_other_log<R: Medium>(
        records: &mut Records<'_, R>,
        status: &LogStatus,
    ) -> Result<(), Error> {
        let mut cursors = Cursors::NONE;
        cursors.read(records)?;
        let mut stale = false;
        for position in cursors.0.iter_mut().flatten() {
            if position.seq > status.next_seq {
                (*position, stale) = (Position::oldest(status), true);
            }
        }
        if stale {
            if_writable(cursors.save(records))?;
        }
        if Marks::load_end_seq(records)? > status.next_seq {
            if_writable(forget(records, MARKS))?;
        }
        Ok(())
    }
}
