//! What a device has been through: boots, erases and bad blocks. All of it survives a reset.

use super::stored::{Fields, HEALTH, QUARANTINE};
use crate::Error;
use crate::log::{Log, MAX_BAD_BLOCKS};
use crate::medium::Medium;
use crate::records::Records;

const SIZE: usize = 14;
const QUARANTINE_SIZE: usize = 1 + 2 * MAX_BAD_BLOCKS;

const HAS_FIRST_DAY: u64 = 1;
const RESET_PENDING: u64 = 2;

/// Figures over the life of a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Health {
    /// How often a logger was started.
    pub boots: u32,
    /// The earliest day with a trusted time, counted from 1970-01-01.
    pub first_day: Option<i32>,
    /// Block erases of the log. On EEPROM, how often a block was begun anew.
    pub erases: u64,
    /// Blocks of the log in quarantine.
    pub bad_blocks: u32,
}

impl Health {
    /// Reads the figures and writes nothing.
    pub fn load<M: Medium, R: Medium>(
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
    ) -> Result<Self, Error> {
        let life = Life::load(records)?;
        restore_quarantine(log, records)?;
        Ok(Self {
            boots: life.boots,
            first_day: life.first_day,
            erases: log
                .status()?
                .blocks_opened
                .saturating_add(life.wiped.into()),
            bad_blocks: log.bad_blocks().len() as u32,
        })
    }
}

/// The health record. Its size is fixed, so it can be replaced in a full record store.
#[derive(Clone, Copy, Default)]
pub(super) struct Life {
    pub(super) reset_pending: bool,
    pub(super) boots: u32,
    pub(super) first_day: Option<i32>,
    /// Erases by factory resets, which the log does not count.
    pub(super) wiped: u32,
}

impl Life {
    pub(super) fn load<R: Medium>(records: &mut Records<'_, R>) -> Result<Self, Error> {
        let mut buffer = [0; SIZE];
        let Some(mut fields) = Fields::load(records, HEALTH, &mut buffer)? else {
            return Ok(Self::default());
        };
        let flags = fields.take(1);
        Ok(Self {
            reset_pending: flags & RESET_PENDING != 0,
            boots: fields.take(4) as u32,
            first_day: Some(fields.take(4) as i32).filter(|_| flags & HAS_FIRST_DAY != 0),
            wiped: fields.take(4) as u32,
        })
    }

    pub(super) fn save<R: Medium>(&self, records: &mut Records<'_, R>) -> Result<(), Error> {
        let flags = u64::from(self.first_day.is_some()) * HAS_FIRST_DAY
            + u64::from(self.reset_pending) * RESET_PENDING;
        let mut buffer = [0; SIZE];
        let mut fields = Fields::new(&mut buffer);
        fields.put(flags, 1).put(self.boots.into(), 4);
        fields.put(self.first_day.unwrap_or(0) as u64, 4);
        fields.put(self.wiped.into(), 4);
        fields.save(records, HEALTH)
    }
}

/// Tells the log of the stored bad blocks, and returns how many those are.
pub(super) fn restore_quarantine<M: Medium, R: Medium>(
    log: &mut Log<'_, M>,
    records: &mut Records<'_, R>,
) -> Result<usize, Error> {
    let (mut buffer, mut count) = ([0; QUARANTINE_SIZE], 0);
    if let Some(mut fields) = Fields::load(records, QUARANTINE, &mut buffer)? {
        while fields.has_more() {
            log.quarantine(fields.take(2) as u16);
            count += 1;
        }
    }
    Ok(count)
}

pub(super) fn save_quarantine<R: Medium>(
    blocks: &[u16],
    records: &mut Records<'_, R>,
) -> Result<(), Error> {
    let mut buffer = [0; QUARANTINE_SIZE];
    let mut fields = Fields::new(&mut buffer);
    for &block in blocks {
        fields.put(block.into(), 2);
    }
    fields.save(records, QUARANTINE)
}
