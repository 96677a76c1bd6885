//! The bytes of a record.
//!
//! ```text
//! 93 | CE number(4), D6 FF seconds(4) or CD tenths(2) | C5 length(2) payload, or C0 | D6 43 crc(4)
//! ```
//!
//! A deleted record keeps its place, with nil for a payload, so that a reader in the middle of the
//! hour can find where it was by counting.

use super::ArchiveError;
use super::hour::{HOUR_MS, Hour};
use crate::crc::Crc;

/// The longest payload, in bytes.
pub const MAX_PAYLOAD: usize = u16::MAX as usize;

pub(super) const ARRAY_OF_3: u8 = 0x93;
pub(super) const CHECKSUM_LEAD: [u8; 2] = [0xD6, b'C'];
pub(super) const CHECKSUM_SIZE: u32 = 6;
pub(super) const MAX_LEAD: usize = 10;

/// What the records of a table are identified by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IdKind {
    /// A uint32 of the application's choice. Of the time, only the hour is kept.
    Number = 1,
    /// A timestamp32: Unix seconds.
    Timestamp = 2,
    /// A uint16: tenths of a second since the start of the hour.
    Tenths = 3,
}

impl IdKind {
    /// The kind with this number.
    pub const fn from_number(number: u8) -> Option<Self> {
        match number {
            1 => Some(Self::Number),
            2 => Some(Self::Timestamp),
            3 => Some(Self::Tenths),
            _ => None,
        }
    }
}

/// What a record is filed under. Several records may have the same key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Key {
    /// Unix milliseconds. It is rounded down to what the table's id can hold.
    pub time: i64,
    /// The id in a table of [`IdKind::Number`]. Other tables ignore it, and give 0.
    pub number: u32,
}

impl From<i64> for Key {
    fn from(time: i64) -> Self {
        Self { time, number: 0 }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Id {
    pub(super) kind: IdKind,
    pub(super) value: u32,
}

impl Id {
    /// `key` must lie in `hour`.
    pub(super) fn new(kind: IdKind, hour: Hour, key: Key) -> Self {
        let in_hour = (key.time - hour.start()) as u32;
        let value = match kind {
            IdKind::Number => key.number,
            IdKind::Timestamp => hour.seconds() + in_hour / 1000,
            IdKind::Tenths => in_hour / 100,
        };
        Self { kind, value }
    }

    pub(super) fn key(self, hour: Hour) -> Key {
        match self.kind {
            IdKind::Number => Key {
                time: hour.start(),
                number: self.value,
            },
            IdKind::Timestamp => (i64::from(self.value) * 1000).into(),
            IdKind::Tenths => (hour.start() + i64::from(self.value) * 100).into(),
        }
    }
}

/// All of a record that comes before its payload.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Lead {
    pub(super) id: Id,
    /// `None` once the record is deleted.
    pub(super) length: Option<u16>,
}

impl Lead {
    pub(super) fn new(id: Id, payload: Option<usize>) -> Result<Self, ArchiveError> {
        let length = payload.map(u16::try_from).transpose();
        let length = length.or(Err(ArchiveError::RecordSize))?;
        Ok(Self { id, length })
    }

    pub(super) fn parse(bytes: &[u8], hour: Hour) -> Option<Self> {
        let (kind, value, rest) = match *bytes.strip_prefix(&[ARRAY_OF_3])? {
            [0xCE, a, b, c, d, ref rest @ ..] => (IdKind::Number, [a, b, c, d], rest),
            [0xD6, 0xFF, a, b, c, d, ref rest @ ..] => (IdKind::Timestamp, [a, b, c, d], rest),
            [0xCD, c, d, ref rest @ ..] => (IdKind::Tenths, [0, 0, c, d], rest),
            _ => return None,
        };
        let length = match *rest {
            [0xC5, high, low, ..] => Some(u16::from_be_bytes([high, low])),
            [0xC0, ..] => None,
            _ => return None,
        };
        let value = u32::from_be_bytes(value);
        let id = Id { kind, value };
        let in_hour = id.key(hour).time - hour.start();
        (0..HOUR_MS)
            .contains(&in_hour)
            .then_some(Self { id, length })
    }

    pub(super) fn emit(self, sink: &mut dyn FnMut(&[u8])) {
        let [a, b, c, d] = self.id.value.to_be_bytes();
        match self.id.kind {
            IdKind::Number => sink(&[ARRAY_OF_3, 0xCE, a, b, c, d]),
            IdKind::Timestamp => sink(&[ARRAY_OF_3, 0xD6, 0xFF, a, b, c, d]),
            IdKind::Tenths => sink(&[ARRAY_OF_3, 0xCD, c, d]),
        }
        match self.length.map(u16::to_be_bytes) {
            Some([high, low]) => sink(&[0xC5, high, low]),
            None => sink(&[0xC0]),
        }
    }

    pub(super) fn size(self) -> u32 {
        let mut size = 0;
        self.emit(&mut |bytes| size += bytes.len() as u32);
        size
    }

    pub(super) fn payload_size(self) -> u32 {
        self.length.unwrap_or(0).into()
    }

    pub(super) fn record_size(self) -> u32 {
        self.size() + self.payload_size() + CHECKSUM_SIZE
    }

    /// The checksum up to the payload. It starts with the record's place, so that neither the
    /// remains of another file nor a record inside a payload can pass for a record.
    pub(super) fn checksum(self, hour: Hour, offset: u32) -> Crc {
        let mut crc = Crc::new()
            .with(&hour.seconds().to_be_bytes())
            .with(&offset.to_be_bytes());
        self.emit(&mut |bytes| crc = crc.with(bytes));
        crc
    }
}
