//! Where a file ends, and repairing what a cut left there.

use super::header::{HEADER_SIZE, Header, Verdict, write_count};
use super::hour::Hour;
use super::scan::{MAX_FILE, Scan, Step};
use super::{ArchiveError, File, FileError};
use crate::Error;

/// What reading a whole file has shown.
#[derive(Clone, Copy)]
pub(super) struct Tail {
    pub(super) hour: Hour,
    /// Where the next record goes.
    pub(super) end: u32,
    pub(super) records: u32,
    /// The count in the header.
    pub(super) counted: u32,
    pub(super) torn: bool,
    /// A call that failed, or a process that was killed, may have left bytes that are not durable.
    doubtful: bool,
    /// Damaged stretches, the header among them.
    pub(super) damaged: u32,
    /// Only the count tells such bytes from a torn tail, so it is kept above the records.
    pub(super) ends_damaged: bool,
    /// No drained record has this sequence number or a higher one. Found by the first drain.
    pub(super) drained_below: Option<u64>,
}

impl Tail {
    /// Fails for a file that must not be changed.
    pub(super) fn find(file: &mut dyn File, hour: Hour) -> Result<Self, ArchiveError> {
        let header = Header::read(file)?;
        let mut damaged = match header.verdict(hour) {
            Verdict::Sound => 0,
            Verdict::Damaged => 1,
            Verdict::Foreign => return Err(ArchiveError::ForeignFile),
            Verdict::Newer => return Err(Error::NewerFormat.into()),
        };
        let (mut ours, mut ends_damaged) = (header.has_magic(), false);
        let mut scan = Scan::new(file, hour)?;
        while let Some(step) = scan.next(file, &mut [])? {
            ends_damaged = matches!(step, Step::Damage(_));
            ours |= !ends_damaged;
            damaged += u32::from(ends_damaged);
        }
        if !ours || file.length()? > MAX_FILE {
            return Err(ArchiveError::ForeignFile);
        }
        Ok(Self {
            hour,
            end: scan.progress.offset,
            records: scan.progress.records,
            counted: header.count(),
            torn: scan.progress.offset < scan.length,
            doubtful: true,
            damaged,
            ends_damaged,
            drained_below: None,
        })
    }

    pub(super) const fn empty(hour: Hour) -> Self {
        Self {
            hour,
            end: HEADER_SIZE,
            records: 0,
            counted: 0,
            torn: false,
            doubtful: false,
            damaged: 0,
            ends_damaged: false,
            drained_below: None,
        }
    }

    pub(super) fn count_is_stale(&self) -> bool {
        self.counted != self.records && !self.ends_damaged
    }

    /// Cuts off a torn tail. A count that is too low is put right only if `recount` is set, as
    /// littlefs copies the whole file for it; one too high would make a torn tail look like damage.
    pub(super) fn repair(&mut self, file: &mut dyn File, recount: bool) -> Result<(), FileError> {
        if self.torn {
            file.truncate(self.end)?;
        }
        if self.doubtful {
            file.sync()?;
        }
        (self.torn, self.doubtful) = (false, false);
        if self.count_is_stale() && (recount || self.counted > self.records) {
            write_count(file, self.records)?;
            file.sync()?;
            self.counted = self.records;
        }
        Ok(())
    }
}
