//! Appends under the clock guard and the daily cap.

use core::ops::Range;

use super::Logger;
use crate::Error;
use crate::forward::daily_cap::DayStart;
use crate::forward::health::Life;
use crate::forward::stored::if_writable;
use crate::forward::{day_of, day_start};
use crate::log::{Log, Sample, Stamp};
use crate::medium::Medium;
use crate::records::Records;

const GUARDED: bool = cfg!(feature = "clock-guard");

/// Entries that were let in.
struct Admitted {
    /// The last trusted time among them.
    last_good: Option<i64>,
    last: Stamp,
}

impl Logger<'_> {
    /// As [`Log::append`], or fails with `ClockBackwards`, `ClockJump` or `DailyCap`.
    ///
    /// A stamp that comes flagged is stored so, whatever its time.
    pub fn append<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        stamp: impl Into<Stamp>,
        samples: &[Sample],
    ) -> Result<u64, Error> {
        self.catch_up(log, records)?;
        let admitted = self.admit(log, records, &mut [stamp.into()].into_iter(), 1)?;
        let result = log.append(admitted.last, samples);
        self.conclude(log, records, &admitted, result.is_ok());
        result
    }

    /// As [`Log::append_blob`], with the checks of [`Self::append`].
    pub fn append_blob<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        stamp: impl Into<Stamp>,
        tag: u8,
        bytes: &[u8],
    ) -> Result<u64, Error> {
        if bytes.len() > log.max_blob() {
            return Err(Error::TooLarge);
        }
        let size = bytes.len().max(1) as u64;
        self.catch_up(log, records)?;
        let admitted = self.admit(log, records, &mut [stamp.into()].into_iter(), size)?;
        let result = log.append_blob(admitted.last, tag, bytes);
        self.conclude(log, records, &admitted, result.is_ok());
        result
    }

    /// As [`Log::commit`]. Each group is judged against the one before; one refusal refuses all.
    pub fn commit<'s, M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        groups: impl Iterator<Item = (Stamp, &'s [Sample])> + Clone,
    ) -> Result<Range<u64>, Error> {
        if groups.clone().next().is_none() {
            return log.commit(groups);
        }
        self.catch_up(log, records)?;
        let admitted = self.admit(log, records, &mut groups.clone().map(|group| group.0), 1)?;
        let mut guard = self.guard;
        let judged = move |(stamp, samples)| (guard.judge(stamp).unwrap_or(stamp), samples);
        let result = log.commit(groups.map(judged));
        self.conclude(log, records, &admitted, result.is_ok());
        result
    }

    /// The time that the next entry is judged against. `None` until there has been one.
    pub fn last_good_time<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
    ) -> Result<Option<i64>, Error> {
        self.catch_up(log, records)?;
        Ok(self.guard.last_good)
    }

    /// Declares the clock right: `time` becomes the last good time, earlier or later than before.
    ///
    /// If the record store refuses the write, the correction still holds until the next boot, and
    /// the next good entry makes it durable.
    pub fn accept_time<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        time: i64,
    ) -> Result<(), Error> {
        self.catch_up(log, records)?;
        if !GUARDED {
            return Ok(());
        }
        self.guard.accept(time);
        self.guard.keep_record(log, records)
    }

    fn catch_up<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
    ) -> Result<(), Error> {
        self.ensure_started(log, records)?;
        let (next_seq, last_time) = log.tip()?;
        if !GUARDED {
            self.guard.last_good = last_time;
        } else if self.guarded_until != Some(next_seq) {
            self.guard.restore(log, records, self.scratch)?;
            self.guarded_until = Some(next_seq);
        }
        Ok(())
    }

    /// Checks a commit of at least `size` bytes, and writes the records that must precede it.
    /// It follows `catch_up` rather than call it, which keeps the stack shallow.
    #[inline(never)]
    fn admit<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        stamps: &mut dyn Iterator<Item = Stamp>,
        size: u64,
    ) -> Result<Admitted, Error> {
        let (mut guard, mut last) = (self.guard, Stamp::default());
        let (mut earliest_good, mut any_flagged) = (i64::MAX, false);
        for stamp in stamps {
            last = guard.judge(stamp)?;
            any_flagged |= last.flagged;
            if !last.flagged {
                earliest_good = earliest_good.min(last.time);
            }
        }
        if cfg!(feature = "daily-cap") && self.config.daily_cap != 0 {
            let written = log.status()?.written_bytes;
            let used = DayStart::used_on(&mut self.day_start, records, last.time, written)?;
            if used.saturating_add(size) > self.config.daily_cap.into() {
                return Err(Error::DailyCap);
            }
        }
        if earliest_good < self.first_day_start {
            let (mut life, day) = (Life::load(records)?, day_of(earliest_good));
            life.first_day = Some(day);
            if_writable(life.save(records))?;
            self.first_day_start = day_start(day);
        }
        if GUARDED && any_flagged {
            if_writable(self.guard.keep_record(log, records))?;
        }
        let last_good = guard.last_good.filter(|_| earliest_good != i64::MAX);
        Ok(Admitted { last_good, last })
    }

    fn conclude<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        admitted: &Admitted,
        stored: bool,
    ) {
        self.keep_bad_blocks(log, records);
        if !GUARDED || !stored {
            return;
        }
        self.guarded_until = log.tip().ok().map(|(next_seq, _)| next_seq);
        if let Some(time) = admitted.last_good {
            self.guard.accept(time);
        }
        // The entries are durable whatever becomes of this, and the next append tries again. A
        // record is due only after a batch with good times before its flagged end.
        _ = match admitted.last.flagged {
            true => self.guard.keep_record(log, records),
            false => self.guard.drop_record(records),
        };
    }
}
