//! The nRF5 Mesh flash manager: entries in the pages of an area, closed by a seal.
//!
//! ```text
//! page      08 04 10 10 | page count | page index | FF FF | entries
//! entry     length in words: 2 | handle: 2 | data
//! recovery  address of the page being rebuilt: 4 | its new image
//! ```

use super::item::{Cursor, Item, Kind, Place};
use super::source::{Dump, page_starts, within};
use super::system::evidence;
use super::{Findings, LegacyError, Note, Options};

const PAGE_MAGIC: u32 = 0x1010_0408;
const PAGE_HEADER: u32 = 8;
const WORD: u32 = 4;
const SMALLEST_USUAL_PAGE: u32 = 1024;
const LAST_HANDLE: u16 = 0x7EFF;
const INVALIDATED: u16 = 0;
/// The length field of padding, of the seal and of blank flash.
const NO_LENGTH: u16 = 0xFFFF;
const SEAL: u32 = 0x7FFF_FFFF;
const BLANK_WORD: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Area {
    pub(super) page_size: u32,
    pages: u32,
    /// Where the page image in the recovery page starts.
    image: u32,
    /// The start of the page that the image stands in for.
    rebuilt: Option<u32>,
}

pub(super) fn resembles(dump: &mut Dump) -> bool {
    page_starts(dump.size(), SMALLEST_USUAL_PAGE)
        .any(|start| header(dump, start).is_some() || header(dump, start + WORD).is_some())
}

impl Area {
    pub(super) fn open(
        dump: &mut Dump,
        options: &Options,
        findings: &mut Findings,
    ) -> Result<Self, LegacyError> {
        let page_size = options.choose_page_size(|size| {
            Self::find(dump, size).map_or(0, |area| area.evidence(dump))
        })?;
        let mut area = Self::find(dump, page_size).ok_or(LegacyError::Unrecognised)?;
        if area.is_whole(dump) {
            area.rebuilt = area.page_being_rebuilt(dump, options.address);
        } else if options.allow_truncated {
            findings.note(Note::MissingEnd);
        } else {
            return Err(LegacyError::Truncated);
        }
        if area.rebuilt.is_some() {
            findings.note(Note::RecoveryPage);
        }
        for start in page_starts(dump.size(), page_size).skip(area.pages as usize) {
            if let Some((pages, 0)) = header(dump, start) {
                let end = start + pages * page_size;
                findings.skip(Note::OtherArea, dump.written(start..end.min(dump.size())));
            }
        }
        Ok(area)
    }

    /// Takes the page count from the first header, or from the recovery page if that is erased.
    fn find(dump: &mut Dump, page_size: u32) -> Option<Self> {
        let last_byte = dump.size().checked_sub(1)?;
        let image = last_byte - within(last_byte, page_size) + WORD;
        let own_header = page_starts(dump.size(), page_size)
            .find_map(|start| header(dump, start).filter(|&(_, index)| index * page_size == start));
        let (pages, _) = own_header.or_else(|| {
            let is_in_use = !matches!(dump.word(image - WORD), 0 | BLANK_WORD);
            header(dump, image).filter(|&header| is_in_use && header == (1, 0))
        })?;
        Some(Self {
            page_size,
            pages,
            image,
            rebuilt: None,
        })
    }

    fn size(&self) -> u32 {
        self.pages * self.page_size
    }

    fn is_whole(&self, dump: &Dump) -> bool {
        within(dump.size(), self.page_size) == 0 && dump.size() > self.size()
    }

    /// The right page size finds the most headers.
    fn evidence(&self, dump: &mut Dump) -> u32 {
        let starts = page_starts(self.size(), self.page_size);
        let headers = starts.filter(|&start| self.has_header(dump, start)).count() as u32;
        let recovery = u32::from(header(dump, self.image).is_some());
        // A lone page has no second header to show where it ends.
        let is_lone_page = self.pages == 1
            && dump.size() == 2 * self.page_size
            && (recovery == 1 || dump.is_blank(self.page_size..dump.size()));
        evidence(headers + recovery, is_lone_page)
    }

    fn has_header(&self, dump: &mut Dump, start: u32) -> bool {
        header(dump, start)
            .is_some_and(|(pages, index)| pages == self.pages && index * self.page_size == start)
    }

    fn page_being_rebuilt(&self, dump: &mut Dump, address: Option<u32>) -> Option<u32> {
        let pointer = dump.word(self.image - WORD);
        let (pages, index) = header(dump, self.image)?;
        let start = index * self.page_size;
        let points_here = pointer != 0
            && within(pointer, self.page_size) == 0
            && pages == self.pages
            && address.is_none_or(|address| address.wrapping_add(start) == pointer);
        (points_here && !self.stands_alone(dump, start)).then_some(start)
    }

    /// Whether a page is better than the image, as it is when the pointer is stale.
    fn stands_alone(&self, dump: &mut Dump, start: u32) -> bool {
        if !self.has_header(dump, start) {
            return false;
        }
        let page_end = start + self.page_size;
        let end = end_of_entries(dump, start, page_end);
        let is_closed =
            end == page_end || (dump.half(end) == NO_LENGTH && dump.word(end) != BLANK_WORD);
        let is_unused = end == start + PAGE_HEADER && self.is_sealed_before(dump, start);
        is_closed || is_unused || self.has_outgrown_image(dump, start, end)
    }

    fn is_sealed_before(&self, dump: &mut Dump, page: u32) -> bool {
        page_starts(page, self.page_size).any(|start| {
            let end = end_of_entries(dump, start, start + self.page_size);
            dump.word(end) == SEAL
        })
    }

    /// Whether the page holds the whole image, but for deletions, and then a later, torn write.
    fn has_outgrown_image(&self, dump: &mut Dump, start: u32, end: u32) -> bool {
        let length = end_of_entries(dump, self.image, dump.size()) - self.image;
        end - start > length
            && length > PAGE_HEADER
            && page_starts(length, WORD).all(|offset| {
                let (copy, word) = (dump.word(self.image + offset), dump.word(start + offset));
                word == copy || word == copy & 0xFFFF
            })
    }

    pub(super) fn step(
        &self,
        dump: &mut Dump,
        cursor: &mut Cursor,
        findings: &mut Findings,
    ) -> Option<Item> {
        while cursor.offset < self.size() {
            let inside = within(cursor.offset, self.page_size);
            let start = cursor.offset - inside;
            let (offset, end) = if self.rebuilt == Some(start) {
                (self.image + inside, dump.size())
            } else {
                (cursor.offset, start + self.page_size)
            };
            if inside == 0 {
                if self.rebuilt == Some(start) || self.has_header(dump, start) {
                    cursor.offset += PAGE_HEADER;
                    continue;
                }
                findings.skip(Note::BadPage, dump.written(offset..end));
            } else if let Some(next) = entry_end(dump, offset, end) {
                let serial = cursor.offset;
                cursor.offset += next - offset;
                match dump.half(offset + 2) {
                    INVALIDATED => {}
                    handle @ ..=LAST_HANDLE if !self.is_unsealed(dump, start, next) => {
                        return Some(value(handle, offset + WORD, next, serial));
                    }
                    _ => findings.skip(Note::Damaged, dump.written(offset..next)),
                }
                continue;
            } else {
                let closing = if dump.half(offset) == NO_LENGTH {
                    WORD
                } else {
                    0
                };
                findings.skip(Note::Damaged, dump.written(offset + closing..end));
            }
            cursor.offset = start + self.page_size;
        }
        None
    }

    /// Whether blank flash follows the entry that ends at `next`, so that it may be torn.
    fn is_unsealed(&self, dump: &mut Dump, page: u32, next: u32) -> bool {
        if self.rebuilt == Some(page) {
            return false;
        }
        if next < page + self.page_size {
            return dump.word(next) == BLANK_WORD;
        }
        self.rebuilt != Some(next)
            && self.has_header(dump, next)
            && dump.word(next + PAGE_HEADER) == BLANK_WORD
    }
}

/// The page count and page index of a valid header.
fn header(dump: &mut Dump, start: u32) -> Option<(u32, u32)> {
    let [pages, index] = dump.half(start + 4).to_le_bytes();
    let is_valid = dump.word(start) == PAGE_MAGIC && index < pages && pages < 0xFF;
    is_valid.then_some((pages.into(), index.into()))
}

fn entry_end(dump: &mut Dump, offset: u32, page_end: u32) -> Option<u32> {
    let next = offset + WORD * u32::from(dump.half(offset));
    (next > offset && next <= page_end.min(dump.size())).then_some(next)
}

fn end_of_entries(dump: &mut Dump, start: u32, page_end: u32) -> u32 {
    let mut offset = start + PAGE_HEADER;
    while let Some(next) = entry_end(dump, offset, page_end) {
        offset = next;
    }
    offset
}

fn value(handle: u16, data: u32, end: u32, serial: u32) -> Item {
    Item {
        kind: Kind::Value,
        place: Place {
            rank: handle.into(),
            position: data,
        },
        length: (end - data) as u16,
        serial,
    }
}
