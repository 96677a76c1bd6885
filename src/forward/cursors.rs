//! Durable upload cursors, all in one record that changes size only when one opens or closes.

use super::stored::{CURSORS, Fields};
use super::{Logger, Position};
use crate::Error;
use crate::log::Log;
use crate::medium::Medium;
use crate::records::Records;

/// Cursors are numbered from 0 up to this, exclusive.
pub const MAX_CURSORS: u8 = 8;

const SIZE: usize = 1 + 13 * MAX_CURSORS as usize;

/// Where a consumer stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cursor {
    /// Everything before it is acknowledged.
    pub position: Position,
    /// Entries after it that the log still holds. If it has passed a commit that was cut short, and
    /// that commit is gone since, this is too low by that commit until the cursor moves on.
    pub pending: u32,
    /// Entries after it that were overwritten. An [`Upload`](super::Upload) starts with their gap.
    pub lost: u32,
}

impl Cursor {
    /// What lies after `position` in this log.
    pub fn at<M: Medium>(log: &mut Log<'_, M>, position: Position) -> Result<Self, Error> {
        let status = log.status()?;
        let lost = position.entries_until(Position::oldest(&status));
        let all = position.entries_until(Position::end(&status));
        Ok(Self {
            position,
            pending: all.saturating_sub(lost),
            lost,
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cursors(pub(super) [Option<Position>; MAX_CURSORS as usize]);

impl Cursors {
    pub(super) const NONE: Self = Self([None; MAX_CURSORS as usize]);

    /// Reads into [`Self::NONE`]. Returning the value would put several copies on the stack.
    #[inline(never)]
    pub(super) fn read<R: Medium>(&mut self, records: &mut Records<'_, R>) -> Result<(), Error> {
        let mut buffer = [0; SIZE];
        if let Some(mut fields) = Fields::load(records, CURSORS, &mut buffer)? {
            while fields.has_more() {
                let place = self.place(fields.take(1) as u8);
                *place.or(Err(Error::NewerFormat))? = Some(Position {
                    seq: fields.take(8),
                    ordinal: fields.take(4) as u32,
                });
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn find<R: Medium>(records: &mut Records<'_, R>, id: u8) -> Result<Option<Position>, Error> {
        let mut cursors = Self::NONE;
        cursors.read(records)?;
        cursors.place(id).copied()
    }

    #[inline(never)]
    pub(super) fn save<R: Medium>(&self, records: &mut Records<'_, R>) -> Result<(), Error> {
        let mut buffer = [0; SIZE];
        let mut fields = Fields::new(&mut buffer);
        for (id, position) in (0..).zip(&self.0) {
            if let Some(Position { seq, ordinal }) = *position {
                fields.put(id, 1).put(seq, 8).put(ordinal.into(), 4);
            }
        }
        fields.save(records, CURSORS)
    }

    fn place(&mut self, id: u8) -> Result<&mut Option<Position>, Error> {
        self.0
            .get_mut(usize::from(id))
            .ok_or(Error::InvalidArgument)
    }

    /// The sequence number of the cursor that is furthest behind.
    pub(super) fn slowest(&self) -> Option<u64> {
        self.0.iter().flatten().map(|position| position.seq).min()
    }
}

impl Logger<'_> {
    /// Where cursor `id` stands. The first call opens it, at the oldest entry.
    ///
    /// From then on `gc` and [`WhenFull::Refuse`](super::WhenFull) keep what it has not passed.
    pub fn cursor<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        id: u8,
    ) -> Result<Cursor, Error> {
        self.ensure_started(log, records)?;
        let position = match Cursors::find(records, id)? {
            Some(position) => position,
            None => {
                let oldest = Position::locate(log, self.scratch, 0)?;
                self.set_cursor(log, records, id, Some(oldest))?;
                oldest
            }
        };
        Cursor::at(log, position)
    }

    /// Moves a cursor past every entry up to and including `seq`. It never moves back, and
    /// a number that the log has not reached is an [`Error::InvalidArgument`].
    ///
    /// If that entry may have been overwritten since it was read, prefer [`Self::advance`], which
    /// keeps the count of lost entries exact even then.
    pub fn acknowledge<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        id: u8,
        seq: u64,
    ) -> Result<(), Error> {
        let cursor = self.cursor(log, records, id)?;
        let (from, next) = (cursor.position, seq.saturating_add(1));
        if next <= from.seq {
            return self.advance(log, records, id, from);
        }
        let mut to = Position::locate(log, self.scratch, next)?;
        if to.seq != next {
            return Err(Error::InvalidArgument);
        }
        if next < log.status()?.first_seq {
            // The cursor is the nearer of the two known places, with less chance of a skip between.
            let passed = next.saturating_sub(from.seq).min(cursor.lost.into());
            to.ordinal = from.ordinal.wrapping_add(passed as u32);
        }
        self.advance(log, records, id, to)
    }

    /// Moves a cursor forward to an [`Upload`](super::Upload)'s position. It never moves back.
    pub fn advance<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        id: u8,
        to: Position,
    ) -> Result<(), Error> {
        let from = self.cursor(log, records, id)?.position;
        log.settle()?;
        // A full log can end before a cursor that has passed a torn entry.
        if to.seq > from.seq.max(log.tip()?.0) {
            return Err(Error::InvalidArgument);
        }
        // Saved even if it stays: a call that failed may have moved it without making that firm.
        let furthest = if to.seq > from.seq { to } else { from };
        self.set_cursor(log, records, id, Some(furthest))
    }

    /// Puts a cursor before `seq`, forward or back. See [`Position::locate`].
    pub fn seek_cursor<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        id: u8,
        seq: u64,
    ) -> Result<(), Error> {
        self.ensure_started(log, records)?;
        let to = Position::locate(log, self.scratch, seq)?;
        self.set_cursor(log, records, id, Some(to))
    }

    /// Forgets a cursor, so that it holds nothing back any more.
    pub fn close_cursor<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        id: u8,
    ) -> Result<(), Error> {
        self.ensure_started(log, records)?;
        self.set_cursor(log, records, id, None)
    }

    #[inline(never)]
    fn set_cursor<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        id: u8,
        position: Option<Position>,
    ) -> Result<(), Error> {
        let mut cursors = Cursors::NONE;
        cursors.read(records)?;
        *cursors.place(id)? = position;
        let saved = cursors.save(records);
        saved.and(self.hold(log, records))
    }
}
