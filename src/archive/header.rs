//! The header of a file: one MessagePack array whose items have fixed places.

use super::hour::Hour;
use super::name::str_or_empty;
use super::record::CHECKSUM_LEAD;
use super::{ArchiveError, File, FileError, IdKind};
use crate::crc::Crc;

/// The longest product name, in bytes.
pub const MAX_PRODUCT: usize = 100;

pub(super) const HEADER_SIZE: u32 = 138;

const MAGIC: &[u8; 7] = b"\x9A\xA5fkmpd";
const FORMAT: u8 = 1;
/// The year of the revision that has timestamps.
const MESSAGE_PACK: u16 = 2017;

const FORMAT_AT: usize = 7;
const ID_AT: usize = 8;
const PRODUCT_AT: usize = 11;
const VERSION_AT: usize = 112;
const SCHEMA_AT: usize = 114;
const HOUR_AT: usize = 123;
/// The checksum covers all before its item. The count comes after it, as it is rewritten in place.
const CHECKED: usize = 127;
const COUNT_AT: u32 = 134;

/// What a table is made with, and what the header of each of its files says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    /// The kind of id.
    pub id: IdKind,
    /// Major and minor version of the product, a nibble each: 0x42 is 4.2.
    pub product_version: u8,
    /// The version of the payloads. From the top: major and minor nibble, revision, 16-bit build.
    pub schema_version: u32,
    product: [u8; MAX_PRODUCT],
}

impl Description {
    /// Both versions start as 0.
    pub fn new(id: IdKind, product: &str) -> Result<Self, ArchiveError> {
        let name = product.as_bytes();
        if name.len() > MAX_PRODUCT || name.contains(&0) {
            return Err(ArchiveError::BadProduct);
        }
        Ok(Self {
            id,
            product_version: 0,
            schema_version: 0,
            product: core::array::from_fn(|index| name.get(index).copied().unwrap_or(0)),
        })
    }

    /// The name of the product or company.
    pub fn product(&self) -> &str {
        let mut parts = self.product.split(|&byte| byte == 0);
        str_or_empty(parts.next().unwrap_or_default())
    }
}

/// What the start of a file turns out to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Sound,
    /// It fails its checksum. Records have their own, and may well be sound.
    Damaged,
    /// Too short for a header, or the header of another hour.
    Foreign,
    Newer,
}

pub(super) struct Header {
    pub(super) bytes: [u8; HEADER_SIZE as usize],
    complete: bool,
}

impl Header {
    /// With a count of 0.
    pub(super) fn new(description: &Description, hour: Hour) -> Self {
        let parts: [&[u8]; 9] = [
            MAGIC,
            &[FORMAT, description.id as u8, 0xD9, MAX_PRODUCT as u8],
            &description.product,
            &[0xCC, description.product_version, 0xCE],
            &description.schema_version.to_be_bytes(),
            &[0xCD],
            &MESSAGE_PACK.to_be_bytes(),
            &[0xD6, 0xFF],
            &hour.seconds().to_be_bytes(),
        ];
        let mut source = parts.into_iter().flatten();
        let mut header = Self {
            bytes: core::array::from_fn(|_| source.next().copied().unwrap_or(0)),
            complete: true,
        };
        let trailer = header.trailer();
        header.bytes[CHECKED..COUNT_AT as usize].copy_from_slice(&trailer);
        header
    }

    pub(super) fn read(file: &mut dyn File) -> Result<Self, FileError> {
        let mut bytes = [0; HEADER_SIZE as usize];
        let complete = file.read(0, &mut bytes)? == bytes.len();
        Ok(Self { bytes, complete })
    }

    pub(super) fn verdict(&self, hour: Hour) -> Verdict {
        if !self.complete {
            Verdict::Foreign
        } else if !self.bytes[CHECKED..].starts_with(&self.trailer()) {
            Verdict::Damaged
        } else if !self.has_magic() || self.word(HOUR_AT) != hour.seconds() {
            Verdict::Foreign
        } else if self.bytes[FORMAT_AT] != FORMAT || self.description().is_none() {
            Verdict::Newer
        } else {
            Verdict::Sound
        }
    }

    pub(super) fn has_magic(&self) -> bool {
        self.bytes.starts_with(MAGIC)
    }

    pub(super) fn description(&self) -> Option<Description> {
        Some(Description {
            id: IdKind::from_number(self.bytes[ID_AT])?,
            product_version: self.bytes[VERSION_AT],
            schema_version: self.word(SCHEMA_AT),
            product: *self.bytes[PRODUCT_AT..].first_chunk()?,
        })
    }

    pub(super) fn count(&self) -> u32 {
        self.word(COUNT_AT as usize)
    }

    /// The checksum's item, and the type of the count.
    fn trailer(&self) -> [u8; 7] {
        let [a, b, c, d] = Crc::new()
            .with(&self.bytes[..CHECKED])
            .value()
            .to_be_bytes();
        [CHECKSUM_LEAD[0], CHECKSUM_LEAD[1], a, b, c, d, 0xCE]
    }

    fn word(&self, at: usize) -> u32 {
        let bytes = self.bytes.get(at..).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |&bytes| u32::from_be_bytes(bytes))
    }
}

pub(super) fn read_count(file: &mut dyn File) -> Result<u32, FileError> {
    let mut bytes = [0; 4];
    file.read(COUNT_AT, &mut bytes)?;
    Ok(u32::from_be_bytes(bytes))
}

pub(super) fn write_count(file: &mut dyn File, count: u32) -> Result<(), FileError> {
    file.write(COUNT_AT, &count.to_be_bytes())
}
