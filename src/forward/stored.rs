//! The records that store-and-forward keeps: a version byte, then little-endian fields.
//!
//! A reader ignores bytes after the fields that it knows, so a later release can add some.

use crate::Error;
use crate::bytes::{field, set_field};
use crate::medium::Medium;
use crate::records::Records;

pub(super) const IDENTITY: u32 = 0xFFFE_0000;
pub(super) const HEALTH: u32 = 0xFFFE_0001;
pub(super) const QUARANTINE: u32 = 0xFFFE_0002;
pub(super) const CLOCK: u32 = 0xFFFE_0010;
pub(super) const DAILY_CAP: u32 = 0xFFFE_0011;
pub(super) const CURSORS: u32 = 0xFFFE_0012;
pub(super) const MARKS: u32 = 0xFFFE_0013;
/// The first of up to 255.
pub(super) const UPLINKS: u32 = 0xFFFE_0100;

const VERSION: u8 = 1;

/// A value being built or taken apart, in a buffer that is large enough for its kind.
pub(super) struct Fields<'b> {
    bytes: &'b mut [u8],
    at: usize,
}

impl<'b> Fields<'b> {
    pub(super) fn new(buffer: &'b mut [u8]) -> Self {
        let mut fields = Self {
            bytes: buffer,
            at: 0,
        };
        fields.put(VERSION.into(), 1);
        fields
    }

    /// A damaged record counts as absent: each user's default errs towards keeping data.
    pub(super) fn load<R: Medium>(
        records: &mut Records<'_, R>,
        key: u32,
        buffer: &'b mut [u8],
    ) -> Result<Option<Self>, Error> {
        let length = match records.read(key, 0, buffer) {
            Ok(record) => buffer.len().min(record.length as usize),
            Err(Error::NotFound | Error::Damaged) => return Ok(None),
            Err(error) => return Err(error),
        };
        let mut fields = Self {
            bytes: buffer.get_mut(..length).unwrap_or_default(),
            at: 0,
        };
        match fields.take(1) as u8 {
            0 => Ok(None),
            VERSION => Ok(Some(fields)),
            _ => Err(Error::NewerFormat),
        }
    }

    /// The keys up to [`QUARANTINE`] describe the device, and survive a factory reset.
    pub(super) fn save<R: Medium>(
        self,
        records: &mut Records<'_, R>,
        key: u32,
    ) -> Result<(), Error> {
        let value = self.bytes.get(..self.at).ok_or(Error::TooLarge)?;
        if key <= QUARANTINE {
            records.put_protected(key, value)
        } else {
            records.put(key, value)
        }
    }

    pub(super) fn put(&mut self, value: u64, width: usize) -> &mut Self {
        set_field(self.bytes, self.at..self.at + width, value);
        self.at += width;
        self
    }

    /// Gives 0 for a field that the value is too short to hold.
    pub(super) fn take(&mut self, width: usize) -> u64 {
        self.at += width;
        field(self.bytes, self.at - width..self.at)
    }

    pub(super) fn has_more(&self) -> bool {
        self.at < self.bytes.len()
    }
}

/// Deletes a record if there is one.
pub(super) fn forget<R: Medium>(records: &mut Records<'_, R>, key: u32) -> Result<(), Error> {
    match records.delete(key) {
        Err(Error::NotFound) => Ok(()),
        other => other,
    }
}

/// For bookkeeping that must not stop the logging when the record store takes no writes.
pub(super) fn if_writable(result: Result<(), Error>) -> Result<(), Error> {
    match result {
        Err(Error::Full | Error::Locked | Error::Paused | Error::WornOut) => Ok(()),
        other => other,
    }
}
