//! The logger: its start, and reclaiming.

mod append;
mod reset;

use super::clock::Guard;
use super::daily_cap::DayStart;
use super::health::{Life, restore_quarantine, save_quarantine};
use super::stored::if_writable;
use super::{Config, DAY_MS, Delivery, WhenFull, day_start};
use crate::Error;
use crate::log::{ChannelState, Log};
use crate::medium::Medium;
use crate::records::Records;

/// Guards the appends to a log and tracks their delivery.
///
/// It owns neither store. Lend it the same two, mounted, for each call; the record store may hold
/// the application's settings as well, but serves only one logger.
pub struct Logger<'a> {
    pub(super) config: Config<'a>,
    pub(super) scratch: &'a mut [ChannelState],
    guard: Guard,
    /// The log's next number when `guard` was last right. Others may have appended since.
    guarded_until: Option<u64>,
    day_start: Option<DayStart>,
    /// A trusted time before this one is on a new first day.
    first_day_start: i64,
    saved_bad_blocks: usize,
    started: bool,
    boot_counted: bool,
}

impl<'a> Logger<'a> {
    /// Makes a logger without touching a medium.
    pub const fn new(config: Config<'a>, scratch: &'a mut [ChannelState]) -> Self {
        Self {
            guard: Guard::new(&config),
            boot_counted: !config.count_boots,
            config,
            scratch,
            guarded_until: None,
            day_start: None,
            first_day_start: i64::MAX,
            saved_bad_blocks: 0,
            started: false,
        }
    }

    /// Lends the scratch state, for a query or a packet between the logger's own calls.
    pub fn scratch(&mut self) -> &mut [ChannelState] {
        self.scratch
    }

    /// Restores the quarantine, finishes a factory reset that was cut, and counts the boot.
    ///
    /// Call it after mounting and before anything else uses either store, and again after
    /// formatting one. Until it has succeeded, the logger's other calls try it first.
    pub fn start<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
    ) -> Result<(), Error> {
        if !self.config.is_built_in() {
            return Err(Error::InvalidArgument);
        }
        (self.started, self.guarded_until, self.day_start) = (false, None, None);
        // A torn reset flag or clock record could be there at one boot and gone at the next.
        if_writable(records.confirm())?;
        self.saved_bad_blocks = restore_quarantine(log, records)?;
        let mut life = Life::load(records)?;
        if cfg!(feature = "factory-reset") && life.reset_pending {
            self.finish_reset(log, records, &mut life)?;
        }
        if !self.boot_counted {
            life.boots = life.boots.saturating_add(1);
            self.boot_counted = true;
            if_writable(life.save(records))?;
        }
        self.first_day_start = life.first_day.map_or(i64::MAX, day_start);
        Delivery::forget_other_log(records, &log.status()?)?;
        self.hold(log, records)?;
        self.started = true;
        Ok(())
    }

    pub(super) fn ensure_started<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
    ) -> Result<(), Error> {
        if self.started {
            return Ok(());
        }
        self.start(log, records)
    }

    /// Tells the log what it must not overwrite.
    pub(super) fn hold<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
    ) -> Result<(), Error> {
        if self.config.when_full == WhenFull::Refuse {
            // If this fails, the next call starts over rather than trust an old hold.
            let started = core::mem::take(&mut self.started);
            log.set_keep_from(Some(Delivery::load_backlog_seq(records)?));
            self.started = started;
        }
        Ok(())
    }

    /// Erases the next block now, so that no append has to wait for it.
    pub fn prepare<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
    ) -> Result<(), Error> {
        self.ensure_started(log, records)?;
        let result = log.prepare();
        self.keep_bad_blocks(log, records);
        result
    }

    /// Frees the oldest blocks whose entries are all delivered and past the retention at `now`.
    ///
    /// Returns how many. See [`Delivery::backlog_seq`] for what counts as delivered.
    pub fn gc<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        now: i64,
    ) -> Result<u32, Error> {
        self.ensure_started(log, records)?;
        let retention = i64::from(self.config.retention_days) * DAY_MS;
        let backlog = Delivery::load_backlog_seq(records)?;
        let result = log.release(backlog, now.saturating_sub(retention));
        self.keep_bad_blocks(log, records);
        result
    }

    /// A failure here must not turn a durable append into an error. The next write tries again.
    fn keep_bad_blocks<M: Medium, R: Medium>(
        &mut self,
        log: &Log<'_, M>,
        records: &mut Records<'_, R>,
    ) {
        let blocks = log.bad_blocks();
        if blocks.len() > self.saved_bad_blocks && save_quarantine(blocks, records).is_ok() {
            self.saved_bad_blocks = blocks.len();
        }
    }
}
