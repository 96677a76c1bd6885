//! The factory reset: a flag in the health record, then steps that can all be repeated.

use super::Logger;
use crate::Error;
use crate::forward::health::Life;
use crate::log::Log;
use crate::medium::Medium;
use crate::records::Records;

impl Logger<'_> {
    /// Erases the log and every unprotected record, the application's too. It takes as long as
    /// erasing the chip. If it is cut, the next [`Self::start`] finishes it.
    ///
    /// Identity, health and the quarantine stay, and sequence numbers go on.
    pub fn factory_reset<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        code: &[u8],
    ) -> Result<(), Error> {
        if code.is_empty() || code != self.config.reset_code {
            return Err(Error::WrongCode);
        }
        self.ensure_started(log, records)?;
        let mut life = Life::load(records)?;
        life.reset_pending = true;
        self.started = false;
        match life.save(records) {
            // The store filled up before it had a health record.
            Err(Error::Full) => records.reset(false).and_then(|()| life.save(records))?,
            outcome => outcome?,
        }
        self.start(log, records)
    }

    pub(super) fn finish_reset<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        life: &mut Life,
    ) -> Result<(), Error> {
        log.set_keep_from(None);
        log.format()?;
        let before = log.status()?;
        match log.wipe() {
            // A block that cannot be erased must not keep the device from starting for ever.
            Ok(()) | Err(Error::WornOut) => {}
            Err(error) => return Err(error),
        }
        records.reset(false)?;
        self.keep_bad_blocks(log, records);
        // The log counts those blocks itself that its head passed over.
        let counted = log
            .status()?
            .blocks_opened
            .saturating_sub(before.blocks_opened);
        let wiped = before.blocks.saturating_sub(counted as u32);
        (life.wiped, life.reset_pending) = (life.wiped.saturating_add(wiped), false);
        life.save(records)
    }
}
