//! FruityMesh RecordStorage: versioned records in pages, one of which is kept empty.
//!
//! ```text
//! page    0xAC71 | page version: 2 | records
//! record  sum | flags | total length: 2 | id: 2 | version: 2 | data | padding to a word
//! ```

use super::item::{Cursor, Item, Kind, Place};
use super::source::{Dump, page_starts, within};
use super::system::evidence;
use super::{Findings, LegacyError, Note, Options};

const PAGE_MAGIC: u16 = 0xAC71;
const PAGE_HEADER: u32 = 4;
const RECORD_HEADER: u32 = 8;
const SMALLEST_USUAL_PAGE: u32 = 1024;
const MORTAL: u8 = 0x01;
const ACTIVE: u8 = 0x80;
const INVALID_ID: u16 = 0xFFFF;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pages {
    pub(super) page_size: u32,
    /// The start of a page whose defragmentation never finished.
    rolled_back: Option<u32>,
}

pub(super) fn resembles(dump: &mut Dump) -> bool {
    has_page(dump, SMALLEST_USUAL_PAGE)
}

/// Two bytes of magic turn up by chance, so a record or an empty page must follow them.
fn has_page(dump: &mut Dump, page_size: u32) -> bool {
    page_starts(dump.size(), page_size).any(|start| {
        let (first, end) = (start + PAGE_HEADER, start + page_size);
        is_active(dump, start)
            && (record(dump, first, end).is_some() || dump.is_blank(end - page_size / 2..end))
    })
}

impl Pages {
    pub(super) fn open(
        dump: &mut Dump,
        options: &Options,
        findings: &mut Findings,
    ) -> Result<Self, LegacyError> {
        let page_size = options.choose_page_size(|size| Self::of(size).evidence(dump))?;
        if !resembles(dump) && !has_page(dump, page_size) {
            return Err(LegacyError::Unrecognised);
        }
        let mut pages = Self::of(page_size);
        if !pages.fill(dump) {
            if !options.allow_truncated {
                return Err(LegacyError::Truncated);
            }
            findings.note(Note::MissingEnd);
        } else if pages.inactive(dump) == 0 {
            let starts = page_starts(dump.size(), page_size);
            pages.rolled_back = starts.max_by_key(|&start| dump.half(start + 2));
            findings.note(Note::RolledBack);
            pages.count_uncopied(dump, findings);
        }
        Ok(pages)
    }

    fn of(page_size: u32) -> Self {
        Self {
            page_size,
            rolled_back: None,
        }
    }

    fn fill(&self, dump: &Dump) -> bool {
        within(dump.size(), self.page_size) == 0 && dump.size() >= 2 * self.page_size
    }

    fn inactive(&self, dump: &mut Dump) -> u32 {
        let starts = page_starts(dump.size(), self.page_size);
        starts.filter(|&start| !is_active(dump, start)).count() as u32
    }

    /// The right page size finds the most records and pages, and leaves one page for swapping.
    fn evidence(&self, dump: &mut Dump) -> u32 {
        let starts = page_starts(dump.size(), self.page_size);
        let active = starts.filter(|&start| is_active(dump, start)).count();
        let explained = active + self.records(dump).count();
        evidence(
            explained as u32,
            self.fill(dump) && self.inactive(dump) <= 1,
        )
    }

    fn records(&self, dump: &mut Dump) -> impl Iterator<Item = Item> {
        let mut cursor = Cursor::default();
        core::iter::from_fn(move || self.step(dump, &mut cursor, &mut Findings::default()))
    }

    /// A true copy loses nothing. Anything else means a half-erased old page, or a missing one.
    fn count_uncopied(&self, dump: &mut Dump, findings: &mut Findings) {
        let Some(start) = self.rolled_back else {
            return;
        };
        let mut offset = start + PAGE_HEADER;
        while let Some((copy, next)) = record(dump, offset, start + self.page_size) {
            let is_original =
                |item: Item| item.place.rank == copy.place.rank && item.serial >= copy.serial;
            if !self.records(dump).any(is_original) {
                findings.skip(Note::Uncopied, dump.written(offset..next));
            }
            offset = next;
        }
    }

    pub(super) fn step(
        &self,
        dump: &mut Dump,
        cursor: &mut Cursor,
        findings: &mut Findings,
    ) -> Option<Item> {
        while cursor.offset < dump.size() {
            let start = cursor.offset - within(cursor.offset, self.page_size);
            let end = start + self.page_size;
            if cursor.offset > start {
                if let Some((item, next)) = record(dump, cursor.offset, end) {
                    cursor.offset = next;
                    return Some(item);
                }
                findings.skip(Note::Damaged, dump.written(cursor.offset..end));
            } else if !is_active(dump, start) {
                findings.skip(Note::BadPage, dump.written(start..end));
            } else if self.rolled_back != Some(start) {
                cursor.offset += PAGE_HEADER;
                continue;
            }
            cursor.offset = end;
        }
        None
    }
}

fn is_active(dump: &mut Dump, page: u32) -> bool {
    dump.half(page) == PAGE_MAGIC
}

/// The record at `offset`, and where the next one starts.
fn record(dump: &mut Dump, offset: u32, page_end: u32) -> Option<(Item, u32)> {
    let [stored_sum, flags] = dump.half(offset).to_le_bytes();
    let total = u32::from(dump.half(offset + 2));
    let (id, version) = (dump.half(offset + 4), dump.half(offset + 6));
    let padding = u32::from(flags >> 5 & 3);
    let length = total.checked_sub(RECORD_HEADER + padding)?;
    let end = offset + total;
    if total % 4 != 0 || end > page_end.min(dump.size()) || id == INVALID_ID {
        return None;
    }
    let sum = (offset + 2..end).fold(0, |sum, at| shift_and_add(sum, dump.byte(at)));
    let item = Item {
        kind: match (flags & ACTIVE, flags & MORTAL) {
            (0, _) => Kind::Deleted,
            (_, 0) => Kind::Immortal,
            _ => Kind::Value,
        },
        place: Place {
            rank: id.into(),
            position: offset + RECORD_HEADER,
        },
        length: length as u16,
        serial: version.into(),
    };
    (sum == stored_sum).then_some((item, end))
}

fn shift_and_add(sum: u8, byte: u8) -> u8 {
    let [low, high] = (2 * u16::from(sum) + u16::from(byte)).to_le_bytes();
    low.wrapping_add(high)
}
