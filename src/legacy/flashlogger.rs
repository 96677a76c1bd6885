//! FlashLogger: records in 4 KiB sectors, up to a factory block.
//!
//! ```text
//! sector  "GGOL" | day: 2 | pushed | erase mark | boot count: 4 (not in 1.6) | records
//! record  length: 2 | CRC-16: 2 | time: 4 | sequence: 4 | zero: 2 | payload | 0xA5
//! ```

use super::item::{Cursor, Item, Kind, Place};
use super::source::{Dump, page_starts, within};
use super::{Findings, LegacyError, Note, Options};

const SECTOR: u32 = 4096;
const SECTOR_MAGIC: u32 = 0x4C4F_4747;
const FACTORY_MAGIC: u32 = 0x4641_4354;
const SECTOR_HEADER: u32 = 12;
const SHORT_SECTOR_HEADER: u32 = 8;
const RECORD_HEADER: u32 = 14;
/// Both the commit byte of a record and the erase mark of a sector.
const MARK: u8 = 0xA5;
/// The sector counts that releases were built with.
const RELEASED_SIZES: [u32; 2] = [2048 * SECTOR, 4096 * SECTOR];

#[derive(Clone, Copy, Debug)]
pub(super) struct Sectors {
    end: u32,
}

pub(super) fn resembles(dump: &mut Dump) -> bool {
    page_starts(dump.size(), SECTOR)
        .any(|start| matches!(dump.word(start), SECTOR_MAGIC | FACTORY_MAGIC))
}

impl Sectors {
    pub(super) fn open(
        dump: &mut Dump,
        options: &Options,
        findings: &mut Findings,
    ) -> Result<Self, LegacyError> {
        if !resembles(dump) {
            return Err(LegacyError::Unrecognised);
        }
        let size = dump.size();
        let factory = page_starts(size, SECTOR).find(|&start| dump.word(start) == FACTORY_MAGIC);
        if factory.is_none() || within(size, SECTOR) != 0 {
            // Every boot erases the factory block, so a whole chip may lack it.
            let whole = RELEASED_SIZES.contains(&size) && dump.word(size - SECTOR) != SECTOR_MAGIC;
            if !whole && !options.allow_truncated {
                return Err(LegacyError::Truncated);
            }
            findings.note(Note::MissingEnd);
        }
        let sectors = Self {
            end: factory.unwrap_or(size),
        };
        let first = sectors.step(dump, &mut Cursor::default(), &mut Findings::default());
        if first.is_none() && page_starts(sectors.end, SECTOR).any(|at| holds_text(dump, at)) {
            return Err(LegacyError::BareText);
        }
        Ok(sectors)
    }

    pub(super) fn step(
        &self,
        dump: &mut Dump,
        cursor: &mut Cursor,
        findings: &mut Findings,
    ) -> Option<Item> {
        while cursor.offset < self.end {
            let start = cursor.offset - within(cursor.offset, SECTOR);
            let end = start + SECTOR;
            let found = if cursor.offset > start {
                record(dump, cursor.offset, end)
            } else if dump.word(start) == SECTOR_MAGIC && dump.byte(start + 7) != MARK {
                cursor.offset += SECTOR_HEADER;
                record(dump, cursor.offset, end)
                    .or_else(|| record(dump, start + SHORT_SECTOR_HEADER, end))
            } else {
                // A free sector is known by its start, which spares reading a whole empty chip.
                if !dump.is_blank(start..start + SECTOR_HEADER + RECORD_HEADER) {
                    findings.skip(Note::BadPage, dump.written(start..end));
                }
                cursor.offset = end;
                continue;
            };
            if let Some(item) = found {
                cursor.offset = item.place.position + u32::from(item.length) + 1;
                return found;
            }
            findings.skip(Note::Damaged, dump.written(cursor.offset..end));
            cursor.offset = end;
        }
        None
    }
}

fn record(dump: &mut Dump, offset: u32, sector_end: u32) -> Option<Item> {
    let length = dump.half(offset);
    let stored_crc = dump.half(offset + 2);
    let (time, serial) = (dump.word(offset + 4), dump.word(offset + 8));
    let payload = offset + RECORD_HEADER;
    let commit = payload + u32::from(length);
    if length == 0 || commit >= sector_end {
        return None;
    }
    let crc = (payload..commit).fold(0xFFFF, |crc, at| crc16_modbus(crc, dump.byte(at)));
    (crc == stored_crc && dump.byte(commit) == MARK).then_some(Item {
        kind: Kind::Event,
        place: Place {
            rank: time,
            position: payload,
        },
        length,
        serial,
    })
}

fn holds_text(dump: &mut Dump, sector: u32) -> bool {
    let body = sector + SHORT_SECTOR_HEADER;
    dump.word(sector) == SECTOR_MAGIC
        && (body..body + 6).all(|at| matches!(dump.byte(at), b' '..=b'~'))
}

fn crc16_modbus(crc: u16, byte: u8) -> u16 {
    (0..8).fold(crc ^ u16::from(byte), |crc, _| {
        (crc >> 1) ^ (0xA001 * (crc & 1))
    })
}
