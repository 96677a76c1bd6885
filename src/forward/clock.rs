//! The clock guard.
//!
//! The last good time is normally that of the newest entry, which costs no write. A record holds
//! it only where the log cannot: after a correction, and while the newest entries are flagged.

use super::query::first_entry;
use super::stored::{CLOCK, Fields, forget, if_writable};
use super::{ClockPolicy, Config};
use crate::Error;
use crate::log::{ChannelState, Log, Selection, Stamp};
use crate::medium::Medium;
use crate::records::Records;

const SIZE: usize = 18;

/// What the record store holds of the clock.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Record {
    None,
    Stale,
    /// The last good time, so flagged entries can follow without another write.
    Current,
}

#[derive(Clone, Copy)]
pub(super) struct Guard {
    policy: ClockPolicy,
    max_step_ms: u64,
    pub(super) last_good: Option<i64>,
    record: Record,
}

impl Guard {
    pub(super) const fn new(config: &Config<'_>) -> Self {
        Self {
            policy: config.clock,
            max_step_ms: match config.max_step_s {
                0 => u64::MAX,
                seconds => seconds as u64 * 1000,
            },
            last_good: None,
            record: Record::None,
        }
    }

    /// Gives the stamp to store, and takes a trusted time as the last good one.
    pub(super) fn judge(&mut self, mut stamp: Stamp) -> Result<Stamp, Error> {
        match self.fault(stamp.time).filter(|_| !stamp.flagged) {
            Some(fault) if self.policy == ClockPolicy::Refuse => return Err(fault),
            Some(_) => stamp.flagged = true,
            None if stamp.flagged => {}
            None => self.accept(stamp.time),
        }
        Ok(stamp)
    }

    fn fault(&self, time: i64) -> Option<Error> {
        let guarded = cfg!(feature = "clock-guard") && self.policy != ClockPolicy::Off;
        let last_good = self.last_good.filter(|_| guarded)?;
        if time < last_good {
            return Some(Error::ClockBackwards);
        }
        (time.abs_diff(last_good) > self.max_step_ms).then_some(Error::ClockJump)
    }

    #[inline(never)]
    pub(super) fn restore<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        scratch: &mut [ChannelState],
    ) -> Result<(), Error> {
        let (next_seq, last_time) = log.tip()?;
        (self.last_good, self.record) = (last_time, Record::None);
        let mut buffer = [0; SIZE];
        let Some(mut fields) = Fields::load(records, CLOCK, &mut buffer)? else {
            return Ok(());
        };
        self.record = Record::Stale;
        let (seq, has_time, time) = (fields.take(8), fields.take(1) != 0, fields.take(8) as i64);
        if seq > next_seq + log.withheld() {
            // It belongs to a log that has since been replaced.
            return if_writable(self.drop_record(records));
        }
        let since = Selection {
            first_seq: seq,
            newest_first: true,
            ..Selection::ALL
        };
        self.last_good = has_time.then_some(time);
        let newest = first_entry(log, scratch, since)?;
        let current = match newest {
            Some(newest) => newest.flagged,
            // Entries that followed it and were formatted away have made it stale too. If they
            // were reclaimed, the newest time may be a flagged one.
            None if last_time.is_some_and(|time| self.fault(time).is_some()) => true,
            None => seq >= log.status()?.first_seq,
        };
        if current {
            self.record = Record::Current;
        } else {
            // The two differ if the newest entry is torn, and the mount took the one before it.
            self.last_good = newest.map(|entry| entry.time).or(last_time);
        }
        Ok(())
    }

    /// Takes a time as the last good one.
    pub(super) fn accept(&mut self, time: i64) {
        self.last_good = Some(time);
        if self.record == Record::Current {
            self.record = Record::Stale;
        }
    }

    /// Once the newest entry holds the last good time again, this spares each boot a search.
    pub(super) fn drop_record<R: Medium>(
        &mut self,
        records: &mut Records<'_, R>,
    ) -> Result<(), Error> {
        if self.record != Record::None {
            forget(records, CLOCK)?;
            self.record = Record::None;
        }
        Ok(())
    }

    /// Writes down the last good time, as of the log's next entry.
    pub(super) fn keep_record<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
    ) -> Result<(), Error> {
        if self.record != Record::Current {
            // Otherwise the next boot may find a lower number, and take it for another log's.
            log.settle()?;
            let mut buffer = [0; SIZE];
            let mut fields = Fields::new(&mut buffer);
            fields
                .put(log.tip()?.0, 8)
                .put(self.last_good.is_some().into(), 1);
            fields.put(self.last_good.unwrap_or(0) as u64, 8);
            self.record = Record::Stale;
            fields.save(records, CLOCK)?;
            self.record = Record::Current;
        }
        Ok(())
    }
}
