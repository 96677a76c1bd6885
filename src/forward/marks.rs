//! Which days are marked as pushed.
//!
//! A mark covers a run of days, and in them only the entries that existed when it was made. The
//! frontier is the oldest entry that no mark covers; marks wholly behind it are dropped, and marks
//! with nothing unpushed between them are joined. So the record stays small for ever.

use core::ops::RangeInclusive;

use super::query::first_entry;
use super::stored::{Fields, MARKS};
use super::{Logger, day_end, day_of, day_start};
use crate::Error;
use crate::log::{ChannelState, Log, Selection};
use crate::medium::Medium;
use crate::records::Records;

const MAX_MARKS: usize = 16;
const SIZE: usize = 9 + 16 * MAX_MARKS;

#[derive(Clone, Copy, Debug)]
struct Mark {
    first_day: i32,
    last_day: i32,
    /// Exclusive. 0 in a vacant place.
    end_seq: u64,
}

impl Mark {
    const VACANT: Self = Self::every_day(0);

    const fn every_day(end_seq: u64) -> Self {
        Self {
            first_day: i32::MIN,
            last_day: i32::MAX,
            end_seq,
        }
    }

    fn take(fields: &mut Fields<'_>) -> Self {
        Self {
            first_day: fields.take(4) as i32,
            last_day: fields.take(4) as i32,
            end_seq: fields.take(8),
        }
    }

    fn joined(self, other: Self) -> Self {
        Self {
            first_day: self.first_day.min(other.first_day),
            last_day: self.last_day.max(other.last_day),
            end_seq: self.end_seq.max(other.end_seq),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Marks {
    pub(super) frontier: u64,
    marks: [Mark; MAX_MARKS],
}

impl Marks {
    pub(super) const NONE: Self = Self {
        frontier: 0,
        marks: [Mark::VACANT; MAX_MARKS],
    };

    /// Reads into [`Self::NONE`]. Returning the value would put several copies on the stack.
    #[inline(never)]
    pub(super) fn read<R: Medium>(&mut self, records: &mut Records<'_, R>) -> Result<(), Error> {
        let mut buffer = [0; SIZE];
        if let Some(mut fields) = Fields::load(records, MARKS, &mut buffer)? {
            self.frontier = fields.take(8);
            self.marks.fill_with(|| Mark::take(&mut fields));
        }
        Ok(())
    }

    /// One past the highest sequence number that the stored marks speak of.
    #[inline(never)]
    pub(super) fn load_end_seq<R: Medium>(records: &mut Records<'_, R>) -> Result<u64, Error> {
        let (mut end_seq, mut buffer) = (0, [0; SIZE]);
        if let Some(mut fields) = Fields::load(records, MARKS, &mut buffer)? {
            end_seq = fields.take(8);
            while fields.has_more() {
                end_seq = end_seq.max(Mark::take(&mut fields).end_seq);
            }
        }
        Ok(end_seq)
    }

    pub(super) fn load_frontier<R: Medium>(records: &mut Records<'_, R>) -> Result<u64, Error> {
        let mut buffer = [0; 9];
        Ok(Fields::load(records, MARKS, &mut buffer)?.map_or(0, |mut fields| fields.take(8)))
    }

    #[inline(never)]
    fn save<R: Medium>(&self, records: &mut Records<'_, R>) -> Result<(), Error> {
        let mut buffer = [0; SIZE];
        let mut fields = Fields::new(&mut buffer);
        fields.put(self.frontier, 8);
        for mark in self.marks.iter().filter(|mark| mark.end_seq != 0) {
            fields.put(mark.first_day as u64, 4);
            fields.put(mark.last_day as u64, 4).put(mark.end_seq, 8);
        }
        fields.save(records, MARKS)
    }

    /// The entries of `day` below this number are marked.
    pub(super) fn pushed_below(&self, day: i32) -> u64 {
        self.frontier.max(self.latest_on(day, Mark::VACANT).end_seq)
    }

    fn latest_on(&self, day: i32, new: Mark) -> Mark {
        let marks = self.marks.iter().copied().chain([new]);
        marks
            .filter(|mark| (mark.first_day..=mark.last_day).contains(&day))
            .max_by_key(|mark| mark.end_seq)
            .unwrap_or(Mark::VACANT)
    }

    fn add<M: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        scratch: &mut [ChannelState],
        mut new: Mark,
    ) -> Result<(), Error> {
        self.frontier = self.first_unmarked(log, scratch, Mark::every_day(new.end_seq), new)?;
        for index in 0..MAX_MARKS {
            let old = self.marks.get(index).copied().unwrap_or(Mark::VACANT);
            if old.end_seq > self.frontier {
                let joined = new.joined(old);
                if self.first_unmarked(log, scratch, joined, new)? < joined.end_seq {
                    continue;
                }
                new = joined;
            }
            if let Some(place) = self.marks.get_mut(index) {
                *place = Mark::VACANT;
            }
        }
        if self.first_unmarked(log, scratch, new, Mark::VACANT)? < new.end_seq {
            let vacant = self.marks.iter_mut().find(|mark| mark.end_seq == 0);
            *vacant.ok_or(Error::Full)? = new;
        }
        Ok(())
    }

    /// The first entry within `area` that neither these marks nor `new` cover, or else its end.
    ///
    /// It leaps from mark to mark by time queries, so it reads few of the entries between.
    fn first_unmarked<M: Medium>(
        &self,
        log: &mut Log<'_, M>,
        scratch: &mut [ChannelState],
        area: Mark,
        new: Mark,
    ) -> Result<u64, Error> {
        let mut rest = Selection {
            first_seq: self.frontier,
            end_seq: area.end_seq,
            from: day_start(area.first_day),
            to: day_end(area.last_day),
            ..Selection::ALL
        };
        while let Some(entry) = first_entry(log, scratch, rest)? {
            let mark = self.latest_on(day_of(entry.time), new);
            if entry.seq >= mark.end_seq {
                return Ok(entry.seq);
            }
            let mut covered = Selection {
                first_seq: entry.seq + 1,
                end_seq: mark.end_seq.min(rest.end_seq),
                ..rest
            };
            let later = (day_end(mark.last_day), rest.to);
            let earlier = (rest.from, day_start(mark.first_day));
            for outside in [later, earlier] {
                (covered.from, covered.to) = outside;
                if let Some(stray) = first_entry(log, scratch, covered)? {
                    covered.end_seq = stray.seq;
                }
            }
            rest.first_seq = covered.end_seq;
        }
        Ok(area.end_seq)
    }
}

impl Logger<'_> {
    /// Marks the entries that these UTC days hold now as pushed: `day..=day`, or `i32::MIN..=day`.
    ///
    /// Fails with [`Error::Full`] if that would make more than 16 runs of marked days with
    /// unpushed entries between them.
    pub fn mark_pushed<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        days: RangeInclusive<i32>,
    ) -> Result<(), Error> {
        if days.is_empty() {
            return Err(Error::InvalidArgument);
        }
        self.ensure_started(log, records)?;
        log.settle()?;
        let new = Mark {
            first_day: *days.start(),
            last_day: *days.end(),
            end_seq: log.tip()?.0,
        };
        let mut marks = Marks::NONE;
        marks.read(records)?;
        marks.add(log, self.scratch, new)?;
        let saved = marks.save(records);
        saved.and(self.hold(log, records))
    }
}
