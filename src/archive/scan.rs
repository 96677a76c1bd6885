//! Walking through the records of one file, which a writer may be appending to.

use core::ops::Range;

use super::header::{HEADER_SIZE, read_count};
use super::hour::Hour;
use super::record::{ARRAY_OF_3, CHECKSUM_LEAD, CHECKSUM_SIZE, Lead, MAX_LEAD};
use super::{File, FileError};
use crate::bytes::head_mut;
use crate::crc::Crc;

/// No file is written or read beyond this, as offsets are signed on small systems.
pub(super) const MAX_FILE: u32 = i32::MAX as u32;

const WINDOW: usize = 128;

/// A record whose checksum holds.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) offset: u32,
    pub(super) lead: Lead,
    pub(super) checksum: u32,
}

impl Found {
    pub(super) fn payload(&self) -> Range<u32> {
        let start = self.offset + self.lead.size();
        start..start + self.lead.payload_size()
    }

    pub(super) fn end(&self) -> u32 {
        self.offset + self.lead.record_size()
    }

    /// Whether this record's payload is what `feed` adds to a checksum.
    pub(super) fn holds<E>(
        &self,
        hour: Hour,
        feed: impl FnOnce(&mut dyn FnMut(&[u8])) -> Result<(), E>,
    ) -> Result<bool, E> {
        let mut crc = self.lead.checksum(hour, self.offset);
        feed(&mut |bytes| crc = crc.with(bytes))?;
        Ok(crc.value() == self.checksum)
    }
}

pub(super) enum Step {
    Record(Found),
    Damage(Range<u32>),
}

/// How far a scan has come.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    pub(super) offset: u32,
    /// Records, deleted or not, and damaged stretches. A rewrite keeps their number and order.
    pub(super) steps: u32,
    /// Records that are not deleted.
    pub(super) records: u32,
}

impl Progress {
    pub(super) const START: Self = Self {
        offset: HEADER_SIZE,
        steps: 0,
        records: 0,
    };
}

pub(super) struct Scan {
    hour: Hour,
    pub(super) progress: Progress,
    pub(super) length: u32,
    window: [u8; WINDOW],
    held: Range<u32>,
}

impl Scan {
    pub(super) fn new(file: &mut dyn File, hour: Hour) -> Result<Self, FileError> {
        Ok(Self {
            hour,
            progress: Progress::START,
            length: file.length()?.min(MAX_FILE),
            window: [0; WINDOW],
            held: 0..0,
        })
    }

    /// After `None`, any bytes that are left are a torn tail. A payload that fits `payload` is
    /// copied to it.
    pub(super) fn next(
        &mut self,
        file: &mut dyn File,
        payload: &mut [u8],
    ) -> Result<Option<Step>, FileError> {
        let start = self.progress.offset;
        if start >= self.length {
            return Ok(None);
        }
        let mut found = self.record_at(file, start, payload)?;
        let mut damage_end = None;
        if found.is_none() {
            damage_end = self.damage_end(file, start)?;
            // What looked wrong may have been a write in progress, or a tail since repaired.
            (self.length, self.held) = (file.length()?.min(MAX_FILE), 0..0);
            found = self.record_at(file, start, payload)?;
        }
        let (step, end) = match (found, damage_end) {
            (Some(found), _) => (Step::Record(found), found.end()),
            (None, Some(end)) => (Step::Damage(start..end), end),
            (None, None) => return Ok(None),
        };
        self.progress.offset = end;
        self.progress.steps += 1;
        self.progress.records += u32::from(found.is_some_and(|it| it.lead.length.is_some()));
        Ok(Some(step))
    }

    /// The next record, deleted or not, passing over damage.
    pub(super) fn next_record(&mut self, file: &mut dyn File) -> Result<Option<Found>, FileError> {
        while let Some(step) = self.next(file, &mut [])? {
            if let Step::Record(found) = step {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Bad bytes are damage, not a torn tail, if a record follows or the header counts more.
    fn damage_end(&mut self, file: &mut dyn File, start: u32) -> Result<Option<u32>, FileError> {
        for offset in start + 1..self.length {
            if self.bytes(file, offset, 1)?.first() == Some(&ARRAY_OF_3)
                && self.record_at(file, offset, &mut [])?.is_some()
            {
                return Ok(Some(offset));
            }
        }
        Ok((read_count(file)? > self.progress.records).then_some(self.length))
    }

    pub(super) fn record_at(
        &mut self,
        file: &mut dyn File,
        offset: u32,
        payload: &mut [u8],
    ) -> Result<Option<Found>, FileError> {
        let hour = self.hour;
        let Some(lead) = Lead::parse(self.bytes(file, offset, MAX_LEAD as u32)?, hour) else {
            return Ok(None);
        };
        if offset + lead.record_size() > self.length {
            return Ok(None);
        }
        let start = offset + lead.size();
        let end = start + lead.payload_size();
        let mut crc: Crc = lead.checksum(hour, offset);
        let room = payload.get_mut(..lead.payload_size() as usize);
        let mut places = room.unwrap_or_default().iter_mut();
        self.feed(file, start..end, &mut |bytes| {
            crc = crc.with(bytes);
            for (&byte, place) in bytes.iter().zip(&mut places) {
                *place = byte;
            }
        })?;
        let checksum = crc.value();
        let stored = self.bytes(file, end, CHECKSUM_SIZE)?;
        let sound = stored.strip_prefix(&CHECKSUM_LEAD) == Some(&checksum.to_be_bytes());
        Ok(sound.then_some(Found {
            offset,
            lead,
            checksum,
        }))
    }

    /// Gives the bytes of `range` in pieces, as far as the file has them.
    pub(super) fn feed(
        &mut self,
        file: &mut dyn File,
        mut range: Range<u32>,
        sink: &mut dyn FnMut(&[u8]),
    ) -> Result<(), FileError> {
        while !range.is_empty() {
            let piece = match self.held.contains(&range.start) {
                true => self.held.end - range.start,
                false => WINDOW as u32,
            };
            let bytes = self.bytes(file, range.start, piece.min(range.end - range.start))?;
            if bytes.is_empty() {
                break;
            }
            sink(bytes);
            range.start += bytes.len() as u32;
        }
        Ok(())
    }

    /// `count` bytes, or fewer at the end of the file. It must not exceed the window.
    pub(super) fn bytes(
        &mut self,
        file: &mut dyn File,
        offset: u32,
        count: u32,
    ) -> Result<&[u8], FileError> {
        let left = self.length.saturating_sub(offset);
        let count = count.min(left);
        if count == 0 {
            return Ok(&[]);
        }
        if offset < self.held.start || offset + count > self.held.end {
            self.held = 0..0;
            let filled = file.read(offset, head_mut(&mut self.window, left))?;
            self.held = offset..offset + filled.min(WINDOW) as u32;
        }
        let end = self.held.end.min(offset + count);
        let range = (offset - self.held.start) as usize..(end - self.held.start) as usize;
        Ok(self.window.get(range).unwrap_or_default())
    }
}
