//! MuMo: groups of measurements, after 4 KiB of settings.
//!
//! ```text
//! group  count | time: 4 | count times (device and channel | f32) | XOR byte (format 2 only)
//! ```
//!
//! The settings hold radio keys. Nothing is taken from them but format 2's two offsets.

mod format1;
mod format2;

use core::ops::Range;

use super::item::{Cursor, Item, Kind, Place};
use super::source::Dump;
use super::{Findings, LegacyError, Note, Options};
use crate::log::{Channel, Sample};
use format2::Ring;

const SETTINGS: u32 = 4096;
const BANK: u32 = 64 << 10;
const MOST_BANKS: u32 = 8;
/// The size of a group's header, and of each measurement.
const CELL: u32 = 5;
const LAST_DEVICE: u8 = 9;

const DAY: u32 = 86_400;
const YEAR: u32 = 366 * DAY;
const YEAR_2000: u32 = 946_684_800;
/// 2015 to 2038, and the first year of a clock that was never set. Read as floats these are above
/// 10^12 or very near zero, which is how a header is told from a measurement.
const PLAUSIBLE_TIMES: [Range<u32>; 3] =
    [1_420_070_400..1 << 31, 1..YEAR, YEAR_2000..YEAR_2000 + YEAR];

#[derive(Clone, Copy, Debug)]
pub(super) enum Groups {
    Format1,
    Format2(Ring),
}

pub(super) fn resembles(dump: &mut Dump) -> bool {
    format1::resembles(dump) || format2::resembles(dump)
}

impl Groups {
    pub(super) fn open(
        dump: &mut Dump,
        options: &Options,
        findings: &mut Findings,
    ) -> Result<Self, LegacyError> {
        let size = dump.size();
        if size % BANK != 0 {
            if !resembles(dump) && !format2::has_valid_offsets(dump) {
                return Err(LegacyError::Unrecognised);
            }
            if !options.allow_truncated {
                return Err(LegacyError::Truncated);
            }
            findings.note(Note::MissingEnd);
        }
        let banks = size.div_ceil(BANK).clamp(1, MOST_BANKS);
        if let Some(ring) = Ring::from_offsets(dump, banks, options, findings)? {
            return Ok(Self::Format2(ring));
        }
        if format1::explains(dump) {
            if format2::has_offsets(dump) {
                findings.note(Note::Offsets);
            }
            return Ok(Self::Format1);
        }
        let ring = Ring::without_live_range(dump, banks, findings);
        ring.map(Self::Format2).ok_or(LegacyError::Unrecognised)
    }

    pub(super) fn step(
        &self,
        dump: &mut Dump,
        cursor: &mut Cursor,
        findings: &mut Findings,
    ) -> Option<Item> {
        loop {
            let item = match self {
                Self::Format1 => format1::step(dump, cursor, findings),
                Self::Format2(ring) => ring.step(dump, cursor, findings),
            }?;
            if item.length > 0 {
                return Some(item);
            }
            findings.skip(Note::EmptyGroup, CELL);
        }
    }

    pub(super) fn sample(&self, dump: &mut Dump, group: &Item, index: u16) -> Sample {
        let offset = group.place.position + CELL * (1 + u32::from(index));
        let cell = match self {
            Self::Format1 => format1::cell(dump, offset),
            Self::Format2(ring) => ring.cell(dump, offset),
        };
        Sample::new(cell.lead, f32::from_bits(cell.word))
    }
}

/// A count and a time, or a channel and a value.
#[derive(Clone, Copy, Debug)]
struct Cell {
    lead: u8,
    word: u32,
}

impl Cell {
    fn read(mut byte: impl FnMut(u32) -> u8) -> Self {
        Self {
            lead: byte(0),
            word: u32::from_le_bytes([byte(1), byte(2), byte(3), byte(4)]),
        }
    }

    fn has_plausible_time(self) -> bool {
        PLAUSIBLE_TIMES.iter().any(|span| span.contains(&self.word))
    }

    fn has_known_device(self) -> bool {
        Channel(self.lead).device() <= LAST_DEVICE
    }

    /// The bytes of a header and its measurements.
    fn span(self) -> u32 {
        CELL * (1 + u32::from(self.lead))
    }

    fn into_group(self, position: u32) -> Item {
        Item {
            kind: Kind::Group,
            place: Place {
                rank: self.word,
                position,
            },
            length: self.lead.into(),
            serial: 0,
        }
    }
}

/// Where the measurements of the group at `offset` start.
fn measurements(offset: u32, header: Cell) -> impl Iterator<Item = u32> {
    (1..=u32::from(header.lead)).map(move |index| offset + CELL * index)
}
