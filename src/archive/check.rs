//! Checking and repairing all the files of a table.

use super::folder::{ALL_DAYS, Folder, hours_of};
use super::hour::Hour;
use super::name::{Stage, Stem};
use super::tail::Tail;
use super::{Access, ArchiveError, Directory, File, Table};
use crate::Error;

/// What a check found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Condition {
    /// Hours that have a file.
    pub files: u32,
    /// Sound records.
    pub records: u64,
    /// Files that end in a record that was never acknowledged.
    pub torn_tails: u32,
    /// Files whose header has another count than their records, as the newest often does.
    pub stale_counts: u32,
    /// Hours with a file left over from an interrupted update, delete or move.
    pub leftovers: u32,
    /// Stretches of bytes that fail their checksum. A repair leaves them as they are.
    pub damaged: u32,
    /// Files of another program, hour or release. A repair leaves them as they are.
    pub unreadable_files: u32,
}

impl<D: Directory> Table<D> {
    /// Reads every file and writes nothing.
    pub fn check(&mut self) -> Result<Condition, ArchiveError> {
        self.inspect(false)
    }

    /// Like [`check`](Self::check), and then puts right the torn tails, stale counts and leftovers
    /// that it reports. Reading and writing do not depend on it.
    pub fn repair(&mut self) -> Result<Condition, ArchiveError> {
        self.tail = None;
        self.inspect(true)
    }

    fn inspect(&mut self, repair: bool) -> Result<Condition, ArchiveError> {
        let mut condition = Condition::default();
        self.folder.each_day(ALL_DAYS, |folder, day, listing| {
            condition.leftovers += listing.leftovers.count_ones();
            for hour in hours_of(day, listing.leftovers).filter(|_| repair) {
                folder.settle(Stem::Hour(hour))?;
            }
            for hour in hours_of(day, listing.stored) {
                condition.add_hour(folder, hour, repair)?;
            }
            Ok(true)
        })?;
        Ok(condition)
    }
}

impl Condition {
    fn add_hour<D: Directory>(
        &mut self,
        folder: &mut Folder<D>,
        hour: Hour,
        repair: bool,
    ) -> Result<(), ArchiveError> {
        let file = match repair {
            true => folder.open(Stem::Hour(hour), Stage::Current, Access::Write)?,
            false => folder.open_to_read(Stem::Hour(hour))?,
        };
        let Some(mut file) = file else {
            return Ok(());
        };
        self.files += 1;
        let mut tail = match Tail::find(&mut file, hour) {
            Err(ArchiveError::ForeignFile | ArchiveError::Store(Error::NewerFormat)) => {
                self.unreadable_files += u32::from(file.length()? > 0);
                return Ok(());
            }
            found => found?,
        };
        self.records += u64::from(tail.records);
        self.torn_tails += u32::from(tail.torn);
        self.stale_counts += u32::from(tail.count_is_stale());
        self.damaged = self.damaged.saturating_add(tail.damaged);
        if repair {
            tail.repair(&mut file, true)?;
        }
        Ok(())
    }
}
