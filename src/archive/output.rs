//! Writing records to a file, in few calls.

use super::hour::Hour;
use super::record::{CHECKSUM_LEAD, Lead};
use super::scan::MAX_FILE;
use super::{ArchiveError, File, FileError};

const BUFFER: usize = 128;

/// Gives a payload in pieces.
pub(super) type Feed<'a> = &'a mut dyn FnMut(&mut dyn FnMut(&[u8])) -> Result<(), ArchiveError>;

pub(super) struct Output<F> {
    pub(super) file: F,
    hour: Hour,
    /// Where the buffer goes.
    offset: u32,
    buffer: heapless::Vec<u8, BUFFER>,
    /// Nothing is written after the first failure.
    outcome: Result<(), FileError>,
    /// How many were written that are not deleted.
    pub(super) records: u32,
}

impl<F: File> Output<F> {
    pub(super) fn new(file: F, hour: Hour, offset: u32) -> Self {
        Self {
            file,
            hour,
            offset,
            buffer: heapless::Vec::new(),
            outcome: Ok(()),
            records: 0,
        }
    }

    pub(super) fn end(&self) -> u32 {
        self.offset.saturating_add(self.buffer.len() as u32)
    }

    pub(super) fn put(&mut self, bytes: &[u8]) {
        if self.buffer.len() + bytes.len() > BUFFER {
            // The failure is kept for the next record or flush to return.
            let _ = self.flush();
        }
        if self.buffer.extend_from_slice(bytes).is_err() {
            let (file, offset) = (&mut self.file, self.offset);
            self.outcome = self.outcome.and_then(|()| file.write(offset, bytes));
            self.offset = offset.saturating_add(bytes.len() as u32);
        }
    }

    pub(super) fn record(&mut self, lead: Lead, payload: Feed<'_>) -> Result<(), ArchiveError> {
        if self.end() > MAX_FILE - lead.record_size() {
            return Err(ArchiveError::RecordSize);
        }
        let mut crc = lead.checksum(self.hour, self.end());
        lead.emit(&mut |bytes| self.put(bytes));
        payload(&mut |bytes| {
            crc = crc.with(bytes);
            self.put(bytes);
        })?;
        self.put(&CHECKSUM_LEAD);
        self.put(&crc.value().to_be_bytes());
        self.records += u32::from(lead.length.is_some());
        Ok(self.outcome?)
    }

    pub(super) fn record_of(&mut self, lead: Lead, payload: &[u8]) -> Result<(), ArchiveError> {
        self.record(lead, &mut |sink| {
            sink(payload);
            Ok(())
        })
    }

    pub(super) fn flush(&mut self) -> Result<(), FileError> {
        if !self.buffer.is_empty() && self.outcome.is_ok() {
            self.outcome = self.file.write(self.offset, &self.buffer);
        }
        self.offset = self.end();
        self.buffer.clear();
        self.outcome
    }
}
