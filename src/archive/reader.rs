//! Selecting records by time.

use core::ops::Range;

use super::folder::Folder;
use super::header::{HEADER_SIZE, Header, Verdict};
use super::hour::{Hour, TIMES};
use super::name::Stem;
use super::scan::{Found, Progress, Scan, Step};
use super::{ArchiveError, Directory, File, FileError, IdKind, Key, TableName};
use crate::Error;
use crate::bytes::head_mut;

/// One step of a [`Reader`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    /// A record whose checksum holds.
    Record(Record),
    /// Bytes of a selected hour that give no record.
    Damage(Damage),
}

/// A record, but for its payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// What it is filed under.
    pub key: Key,
    /// The kind of its id.
    pub id: IdKind,
    /// The length of its payload.
    pub length: usize,
    /// From the header of its file, unless that is damaged.
    pub schema_version: Option<u32>,
}

/// A stretch of a file that fails its checksum, or a whole file that this release cannot read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// The start of the file's hour.
    pub hour: i64,
    /// Where in the file.
    pub offset: u32,
    /// How many bytes.
    pub length: u32,
    /// [`Error::Damaged`], [`Error::Foreign`] or [`Error::NewerFormat`].
    pub cause: Error,
}

/// Reads the hours of a time range in order, and the records of each as they were inserted.
///
/// A record that is there from the first call to the last is given exactly once, whatever a writer
/// does meanwhile. Only the files of the range are opened, and nothing is written.
pub struct Reader<D> {
    folder: Folder<D>,
    times: Range<i64>,
    place: Option<Place>,
}

#[derive(Clone, Copy)]
struct Place {
    hour: Hour,
    stage: Reading,
    schema_version: Option<u32>,
    progress: Progress,
    /// The last step, if it was a record. While that is in its place, `progress` holds.
    last: Option<Found>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Header,
    Records,
    Nothing,
}

impl<D: Directory> Reader<D> {
    /// Touches nothing. With [`IdKind::Number`], an hour that overlaps `times` is selected whole.
    pub const fn new(directory: D, name: TableName, times: Range<i64>) -> Self {
        Self {
            folder: Folder { directory, name },
            times,
            place: None,
        }
    }

    /// The next item, or `None` for now: later calls give what is added to this or a later hour.
    ///
    /// The record's payload is copied to `payload`. If that is too short, the call fails with
    /// [`Error::BufferTooSmall`]; if it is empty, use [`read_payload`](Self::read_payload). After
    /// any error the call can be made again.
    pub fn next(&mut self, payload: &mut [u8]) -> Result<Option<Item>, ArchiveError> {
        if self.times.start.max(TIMES.start) >= self.times.end.min(TIMES.end) {
            return Ok(None);
        }
        let last_hour = Hour::nearest(self.times.end - 1);
        loop {
            if let Some(item) = self.next_in_hour(payload)? {
                return Ok(Some(item));
            }
            let first = match self.place {
                Some(place) => place.hour.next(),
                None => Hour::nearest(self.times.start),
            };
            let Some(hour) = self.folder.first_within(first..=last_hour)? else {
                return Ok(None);
            };
            // The writer may have added to the old hour just before it started the new one.
            if let Some(item) = self.next_in_hour(payload)? {
                return Ok(Some(item));
            }
            self.place = Some(Place {
                hour,
                stage: Reading::Header,
                schema_version: None,
                progress: Progress::START,
                last: None,
            });
        }
    }

    /// Copies from `offset` of the payload of the record just given, and returns how many bytes.
    ///
    /// Fails with [`Error::NotFound`] if an update, delete or move has displaced it since.
    pub fn read_payload(&mut self, offset: usize, bytes: &mut [u8]) -> Result<usize, ArchiveError> {
        let place = self.place.ok_or(Error::NotFound)?;
        let found = place.last.ok_or(Error::NotFound)?;
        let file = self.folder.open_to_read(Stem::Hour(place.hour))?;
        let mut file = file.ok_or(Error::NotFound)?;
        let left = (found.lead.payload_size() as usize).saturating_sub(offset);
        let bytes = head_mut(bytes, left as u32);
        let mut scan = Scan::new(&mut file, place.hour)?;
        let (mut places, mut skip) = (bytes.iter_mut(), offset);
        let sound = found.holds(place.hour, |check| {
            scan.feed(&mut file, found.payload(), &mut |piece| {
                check(piece);
                for (&byte, place) in piece.iter().skip(skip).zip(&mut places) {
                    *place = byte;
                }
                skip = skip.saturating_sub(piece.len());
            })
        })?;
        Ok(sound.then_some(bytes.len()).ok_or(Error::NotFound)?)
    }

    fn next_in_hour(&mut self, payload: &mut [u8]) -> Result<Option<Item>, ArchiveError> {
        let Some(mut place) = self.place.filter(|it| it.stage != Reading::Nothing) else {
            return Ok(None);
        };
        let Some(mut file) = self.folder.open_to_read(Stem::Hour(place.hour))? else {
            return Ok(None);
        };
        let mut item = None;
        if place.stage == Reading::Header {
            item = place.read_header(&mut file)?;
        }
        if item.is_none() && place.stage == Reading::Records {
            item = place.read_record(&mut file, &self.times, payload)?;
        }
        if let Some(Item::Record(record)) = item {
            if !payload.is_empty() && record.length > payload.len() {
                return Err(Error::BufferTooSmall.into());
            }
        }
        self.place = Some(place);
        Ok(item)
    }
}

impl Place {
    fn read_header(&mut self, file: &mut dyn File) -> Result<Option<Item>, FileError> {
        let (header, length) = (Header::read(file)?, file.length()?);
        let (stage, damage) = match header.verdict(self.hour) {
            _ if length == 0 => (Reading::Header, None),
            Verdict::Sound => {
                self.schema_version = header.description().map(|it| it.schema_version);
                (Reading::Records, None)
            }
            Verdict::Damaged
                if header.has_magic()
                    || Scan::new(file, self.hour)?.next_record(file)?.is_some() =>
            {
                (Reading::Records, Some((HEADER_SIZE, Error::Damaged)))
            }
            Verdict::Damaged | Verdict::Foreign => {
                (Reading::Nothing, Some((length, Error::Foreign)))
            }
            Verdict::Newer => (Reading::Nothing, Some((length, Error::NewerFormat))),
        };
        self.stage = stage;
        Ok(damage.map(|(length, cause)| self.damage(0..length, cause)))
    }

    fn read_record(
        &mut self,
        file: &mut dyn File,
        times: &Range<i64>,
        payload: &mut [u8],
    ) -> Result<Option<Item>, FileError> {
        let mut scan = self.resume(file)?;
        while let Some(step) = scan.next(file, payload)? {
            (self.progress, self.last) = (scan.progress, None);
            let found = match step {
                Step::Record(found) => *self.last.insert(found),
                Step::Damage(range) => return Ok(Some(self.damage(range, Error::Damaged))),
            };
            let (id, key) = (found.lead.id.kind, found.lead.id.key(self.hour));
            let selected = id == IdKind::Number || times.contains(&key.time);
            if let Some(length) = found.lead.length.filter(|_| selected) {
                return Ok(Some(Item::Record(Record {
                    key,
                    id,
                    length: length.into(),
                    schema_version: self.schema_version,
                })));
            }
        }
        Ok(None)
    }

    /// Goes on after the last step, counting up to it if the file has been written anew.
    fn resume(&self, file: &mut dyn File) -> Result<Scan, FileError> {
        let mut scan = Scan::new(file, self.hour)?;
        match self.last {
            Some(last) if scan.bytes(file, last.end() - 4, 4)? == last.checksum.to_be_bytes() => {
                scan.progress = self.progress;
            }
            _ => {
                while scan.progress.steps < self.progress.steps
                    && scan.next(file, &mut [])?.is_some()
                {}
            }
        }
        Ok(scan)
    }

    fn damage(&self, range: Range<u32>, cause: Error) -> Item {
        Item::Damage(Damage {
            hour: self.hour.start(),
            offset: range.start,
            length: range.end - range.start,
            cause,
        })
    }
}
