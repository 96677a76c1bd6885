//! Updating and deleting a record, by writing its hour anew.

use super::folder::Folder;
use super::header::{Header, write_count};
use super::hour::Hour;
use super::name::Stem;
use super::output::Output;
use super::record::{Id, Lead};
use super::scan::{Scan, Step};
use super::{ArchiveError, Directory, File, Key, Table};
use crate::Error;

impl<D: Directory> Table<D> {
    /// Replaces the payload of a record, all or nothing. It needs room for a copy of the hour.
    ///
    /// `nth` chooses among the records with this key, from 0 in the order inserted.
    pub fn update(
        &mut self,
        key: impl Into<Key>,
        nth: u32,
        payload: &[u8],
    ) -> Result<(), ArchiveError> {
        self.edit(key.into(), nth, Some(payload))
    }

    /// Deletes a record, in the same way as [`update`](Self::update).
    pub fn delete(&mut self, key: impl Into<Key>, nth: u32) -> Result<(), ArchiveError> {
        self.edit(key.into(), nth, None)
    }

    fn edit(&mut self, key: Key, nth: u32, payload: Option<&[u8]>) -> Result<(), ArchiveError> {
        let hour = Hour::of(key.time)?;
        let id = Id::new(self.id()?, hour, key);
        let lead = Lead::new(id, payload.map(<[u8]>::len))?;
        // Without a remembered tail, opening also clears what an earlier edit left behind.
        self.tail = None;
        let (mut file, _) = self.open(hour)?.ok_or(Error::NotFound)?;
        let target = locate(&mut file, hour, id, nth)?;
        drop(file);
        self.folder.replace(Stem::Hour(hour), |folder, draft| {
            let mut copy = Rewrite::new(draft, hour);
            let mut old = copy.header_of(folder)?;
            let mut scan = Scan::new(&mut old, hour)?;
            while let Some(step) = scan.next(&mut old, &mut [])? {
                match step {
                    Step::Record(found) if found.offset == target => {
                        copy.ends_damaged = false;
                        copy.output.record_of(lead, payload.unwrap_or_default())?;
                    }
                    _ => copy.step(&mut scan, &mut old, step)?,
                }
            }
            copy.finish()
        })
    }
}

fn locate(file: &mut dyn File, hour: Hour, id: Id, mut nth: u32) -> Result<u32, ArchiveError> {
    let mut scan = Scan::new(file, hour)?;
    while let Some(found) = scan.next_record(file)? {
        if found.lead.id == id && found.lead.length.is_some() {
            match nth.checked_sub(1) {
                Some(fewer) => nth = fewer,
                None => return Ok(found.offset),
            }
        }
    }
    Err(Error::NotFound.into())
}

/// A new file of an hour that is made from old ones. Damaged bytes are carried over as they are.
pub(super) struct Rewrite<F> {
    output: Output<F>,
    hour: Hour,
    ends_damaged: bool,
}

impl<F: File> Rewrite<F> {
    pub(super) fn new(draft: F, hour: Hour) -> Self {
        Self {
            output: Output::new(draft, hour, 0),
            hour,
            ends_damaged: false,
        }
    }

    /// Copies the header of the folder's file, and gives that file.
    pub(super) fn header_of<D: Directory<File = F>>(
        &mut self,
        folder: &mut Folder<D>,
    ) -> Result<F, ArchiveError> {
        let file = folder.open_to_read(Stem::Hour(self.hour))?;
        let mut file = file.ok_or(ArchiveError::FileSystem)?;
        self.output.put(&Header::read(&mut file)?.bytes);
        Ok(file)
    }

    /// Copies what a scan has not passed yet.
    pub(super) fn rest(&mut self, scan: &mut Scan, old: &mut F) -> Result<(), ArchiveError> {
        while let Some(step) = scan.next(old, &mut [])? {
            self.step(scan, old, step)?;
        }
        Ok(())
    }

    fn step(&mut self, scan: &mut Scan, old: &mut F, step: Step) -> Result<(), ArchiveError> {
        self.ends_damaged = matches!(step, Step::Damage(_));
        let found = match step {
            Step::Record(found) => found,
            Step::Damage(range) => {
                return Ok(scan.feed(old, range, &mut |bytes| self.output.put(bytes))?);
            }
        };
        self.output.record(found.lead, &mut |sink| {
            // The record gets a new checksum, which must not bless a bad read.
            let sound = found.holds(self.hour, |check| {
                scan.feed(old, found.payload(), &mut |bytes| {
                    check(bytes);
                    sink(bytes);
                })
            })?;
            sound.then_some(()).ok_or(ArchiveError::FileSystem)
        })
    }

    pub(super) fn finish(mut self) -> Result<F, ArchiveError> {
        self.output.flush()?;
        let count = self.output.records + u32::from(self.ends_damaged);
        write_count(&mut self.output.file, count)?;
        Ok(self.output.file)
    }
}
