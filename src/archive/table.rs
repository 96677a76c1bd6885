//! Creating a table and inserting into it.

use super::error::unless_broken;
use super::folder::Folder;
use super::header::Header;
use super::hour::Hour;
use super::name::{Stage, Stem};
use super::output::Output;
use super::record::{Id, Lead};
use super::tail::Tail;
use super::{Access, ArchiveError, Description, Directory, File, IdKind, Key, TableName};

/// The writer of a table. Calls that change a table must not overlap, even on different writers.
///
/// A call that returns success is durable, and each record is whole or absent after a cut.
pub struct Table<D> {
    pub(super) folder: Folder<D>,
    id: Option<IdKind>,
    /// The file last appended to. It is read again if its length is not as remembered.
    pub(super) tail: Option<Tail>,
}

impl<D: Directory> Table<D> {
    /// Touches nothing.
    pub const fn new(directory: D, name: TableName) -> Self {
        Self {
            folder: Folder { directory, name },
            id: None,
            tail: None,
        }
    }

    /// The directory of the database.
    pub const fn directory(&self) -> &D {
        &self.folder.directory
    }

    /// Makes the table, and the database if need be. Firmware can call this at every boot.
    ///
    /// An existing table keeps its records and takes the product and versions for the files that
    /// it starts from now on. Its kind of id cannot change.
    pub fn create(&mut self, description: &Description) -> Result<(), ArchiveError> {
        let folder = &mut self.folder;
        let changed = match folder.description() {
            Ok(existing) if existing.id != description.id => return Err(ArchiveError::OtherId),
            Ok(existing) => existing != *description,
            Err(ArchiveError::NoTable | ArchiveError::BadDescription) => true,
            Err(error) => return Err(error),
        };
        for path in ["", folder.name.device(), folder.name.as_str()] {
            folder.directory.create_directory(path)?;
        }
        if changed {
            folder.settle(Stem::Description)?;
            folder.start_file(Stem::Description, &Header::new(description, Hour::FIRST))?;
        }
        self.id = Some(description.id);
        Ok(())
    }

    /// What the table was last created with.
    pub fn description(&mut self) -> Result<Description, ArchiveError> {
        self.folder.description()
    }

    /// Appends a record to the file of its hour. Times may repeat or step back.
    ///
    /// The payload is meant to be MessagePack, and is not looked at.
    pub fn insert(&mut self, key: impl Into<Key>, payload: &[u8]) -> Result<(), ArchiveError> {
        self.insert_all(&[(key.into(), payload)])
    }

    /// Inserts records with one sync for each run of them within an hour.
    ///
    /// A bad time or size refuses all of them. After any other error, or a cut, some may be stored.
    pub fn insert_all(&mut self, records: &[(Key, &[u8])]) -> Result<(), ArchiveError> {
        let kind = self.id()?;
        let lead = |(key, payload): &(Key, &[u8])| {
            let id = Id::new(kind, Hour::of(key.time)?, *key);
            Lead::new(id, Some(payload.len()))
        };
        records.iter().try_for_each(|it| lead(it).map(drop))?;
        let hour = |(key, _): &(Key, &[u8])| Hour::nearest(key.time);
        for run in records.chunk_by(|one, next| hour(one) == hour(next)) {
            self.append(run.first().map_or(Hour::FIRST, hour), |output, _| {
                run.iter()
                    .try_for_each(|record| output.record_of(lead(record)?, record.1))
            })?;
        }
        Ok(())
    }

    /// Brings the count in the header of the file last appended to up to date.
    ///
    /// It happens by itself when another hour is started. No record depends on it.
    pub fn finish_hour(&mut self) -> Result<(), ArchiveError> {
        match self.tail {
            Some(tail) if tail.count_is_stale() => self.recount(tail.hour),
            _ => Ok(()),
        }
    }

    pub(super) fn id(&mut self) -> Result<IdKind, ArchiveError> {
        let id = match self.id {
            Some(id) => id,
            None => self.folder.description()?.id,
        };
        Ok(*self.id.insert(id))
    }

    /// Makes what `write` adds to an hour durable, or takes it back.
    pub(super) fn append(
        &mut self,
        hour: Hour,
        write: impl FnOnce(&mut Output<D::File>, &mut Tail) -> Result<(), ArchiveError>,
    ) -> Result<(), ArchiveError> {
        let (mut file, mut tail) = self.open_or_start(hour)?;
        tail.repair(&mut file, false)?;
        let mut output = Output::new(file, hour, tail.end);
        let written = write(&mut output, &mut tail).and_then(|()| {
            output.flush()?;
            Ok(output.file.sync()?)
        });
        if written.is_err() {
            drop(output);
            unless_broken(written)?;
            // If this fails too, the next call finds a torn tail or whole records.
            let _ = self.take_back(&tail);
            return written;
        }
        tail.ends_damaged &= output.end() == tail.end;
        (tail.end, tail.records) = (output.end(), tail.records + output.records);
        self.tail = Some(tail);
        Ok(())
    }

    fn take_back(&mut self, tail: &Tail) -> Result<(), ArchiveError> {
        let stem = Stem::Hour(tail.hour);
        if let Some(mut file) = self.folder.open(stem, Stage::Current, Access::Write)? {
            if file.length()? > tail.end {
                file.truncate(tail.end)?;
                file.sync()?;
            }
        }
        Ok(())
    }

    fn open_or_start(&mut self, hour: Hour) -> Result<(D::File, Tail), ArchiveError> {
        let follows_tail = self.tail.is_some_and(|tail| tail.hour.next() == hour);
        if self.tail.is_some_and(|tail| tail.hour != hour) {
            // A stale count must not cost a record, so there need not be room to put it right.
            unless_broken(self.finish_hour())?;
        }
        if let Some(opened) = self.open(hour)? {
            return Ok(opened);
        }
        let header = Header::new(&self.folder.description()?, hour);
        if !follows_tail {
            if let Some(earlier) = self.folder.last_before(hour)? {
                unless_broken(self.recount(earlier))?;
            }
        }
        let stem = Stem::Hour(hour);
        self.tail = None;
        self.folder.create_day(hour.day())?;
        self.folder.start_file(stem, &header)?;
        let file = self.folder.open(stem, Stage::Current, Access::Write)?;
        Ok((file.ok_or(ArchiveError::FileSystem)?, Tail::empty(hour)))
    }

    /// Opens an hour for writing, if it has a file. The caller puts the tail back on success.
    pub(super) fn open(&mut self, hour: Hour) -> Result<Option<(D::File, Tail)>, ArchiveError> {
        let stem = Stem::Hour(hour);
        if let Some(tail) = self.tail.take().filter(|tail| tail.hour == hour) {
            if let Some(mut file) = self.folder.open(stem, Stage::Current, Access::Write)? {
                if file.length()? == tail.end {
                    return Ok(Some((file, tail)));
                }
            }
        }
        if !self.folder.settle(stem)? {
            return Ok(None);
        }
        // Whoever named the file may have been stopped before that was durable.
        self.folder.create_day(hour.day())?;
        let file = self.folder.open(stem, Stage::Current, Access::Write)?;
        let mut file = file.ok_or(ArchiveError::FileSystem)?;
        if file.length()? == 0 {
            return Ok(None);
        }
        let tail = Tail::find(&mut file, hour)?;
        Ok(Some((file, tail)))
    }

    pub(super) fn recount(&mut self, hour: Hour) -> Result<(), ArchiveError> {
        if let Some((mut file, mut tail)) = self.open(hour)? {
            tail.repair(&mut file, true)?;
            self.tail = Some(tail);
        }
        Ok(())
    }
}
