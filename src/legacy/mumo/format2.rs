//! MuMo format 2: a ring of groups with an XOR byte each, between two offsets in the settings.

use super::{BANK, CELL, Cell, MOST_BANKS, SETTINGS, measurements};
use crate::legacy::item::{Cursor, Item};
use crate::legacy::source::{BLANK, Dump};
use crate::legacy::{Findings, LegacyError, Note, Options};

const OLDEST_OFFSET_AT: u32 = 128;
const NEXT_OFFSET_AT: u32 = 132;
const MOST_MEASUREMENTS: u8 = 16;
const LONGEST_GROUP: u32 = CELL * (1 + MOST_MEASUREMENTS as u32) + 1;
/// How far an offset falls back when a cut lets only its low byte through.
const TORN_OFFSET_ERROR: u32 = 256;

/// A stretch of the measurement area, which may wrap. Offsets count from its start.
#[derive(Clone, Copy, Debug)]
pub(in crate::legacy) struct Ring {
    area: u32,
    start: u32,
    length: u32,
}

/// How well a ring's groups fit it.
#[derive(Clone, Copy, Debug, Default)]
struct Fit {
    /// Bytes in groups.
    explained: u32,
    first: Option<Item>,
    last_time: u32,
    last_end: u32,
    /// The chain of groups is broken where the area wraps.
    breaks_at_wrap: bool,
}

pub(super) fn has_offsets(dump: &mut Dump) -> bool {
    !dump.is_blank(OLDEST_OFFSET_AT..NEXT_OFFSET_AT + 4)
}

pub(super) fn has_valid_offsets(dump: &mut Dump) -> bool {
    let highest = dump.word(OLDEST_OFFSET_AT).max(dump.word(NEXT_OFFSET_AT));
    (1..area_of(MOST_BANKS)).contains(&highest)
}

pub(super) fn resembles(dump: &mut Dump) -> bool {
    let ring = Ring::whole(area_of(1), 0);
    (0..2 * LONGEST_GROUP).any(|offset| {
        let header = ring.cell(dump, offset);
        ring.checked(dump, offset).is_some()
            && ring.is_plausible(dump, offset, header)
            && ring.is_followed(dump, offset + length_of(header))
    })
}

fn area_of(banks: u32) -> u32 {
    banks * BANK - SETTINGS
}

fn length_of(header: Cell) -> u32 {
    header.span() + 1
}

impl Ring {
    fn whole(area: u32, start: u32) -> Self {
        Self {
            area,
            start,
            length: area,
        }
    }

    /// Equal offsets give the whole ring.
    fn between(area: u32, oldest: u32, next: u32) -> Self {
        let length = if next > oldest {
            next - oldest
        } else {
            area - oldest + next
        };
        Self {
            area,
            start: oldest,
            length,
        }
    }

    /// The live range that the stored offsets give, if there are groups in it.
    pub(super) fn from_offsets(
        dump: &mut Dump,
        banks: u32,
        options: &Options,
        findings: &mut Findings,
    ) -> Result<Option<Self>, LegacyError> {
        let (oldest, next) = (dump.word(OLDEST_OFFSET_AT), dump.word(NEXT_OFFSET_AT));
        let highest = oldest.max(next);
        if highest >= area_of(MOST_BANKS) {
            return Ok(None);
        }
        let needed = (highest + SETTINGS) / BANK + 1;
        let (ring, fit) = Self::best_fit(dump, needed, banks.max(needed), oldest, next);
        if oldest == next {
            let is_full = ring.is_exactly_full(&fit);
            is_full.then(|| findings.note(Note::ExactlyFull));
            return Ok(is_full.then_some(ring));
        }
        if needed > banks || fit.breaks_at_wrap {
            if !resembles(dump) {
                return Ok(None);
            }
            if !options.allow_truncated {
                return Err(LegacyError::Truncated);
            }
            if findings.count(Note::MissingEnd) == 0 {
                findings.note(Note::MissingEnd);
            }
        }
        let repaired = ring.repaired(dump, &fit, next);
        if repaired.is_none() && fit.first.is_none() {
            return Ok(None);
        }
        repaired.inspect(|_| findings.note(Note::Offsets));
        let ring = repaired.unwrap_or(ring);
        findings.skip(Note::Abandoned, ring.written(dump, ring.length, ring.area));
        Ok(Some(ring))
    }

    /// Release 2.0.0 wraps after one bank whatever is fitted, so the groups decide on the size.
    fn best_fit(dump: &mut Dump, least: u32, most: u32, oldest: u32, next: u32) -> (Self, Fit) {
        let mut ring = Self::between(area_of(most), oldest, next);
        let mut fit = ring.fit(dump);
        for banks in (least..most).rev() {
            if oldest < next || fit.explained == ring.length {
                break;
            }
            let smaller = Self::between(area_of(banks), oldest, next);
            let other = smaller.fit(dump);
            if !other.breaks_at_wrap && other.explained >= fit.explained {
                (ring, fit) = (smaller, other);
            }
        }
        (ring, fit)
    }

    /// After a reset the old groups are still there, but do not close the ring.
    fn is_exactly_full(&self, fit: &Fit) -> bool {
        let Some(first) = fit.first else {
            return false;
        };
        let closes = first.place.position == 0 && fit.last_end == self.length;
        let is_in_order = first.place.rank <= fit.last_time;
        let is_nearly_all = fit.explained >= self.length - self.length / 16;
        closes && (fit.explained == self.length || (is_in_order && is_nearly_all))
    }

    /// The range that was meant, if a cut tore one of the offsets.
    fn repaired(&self, dump: &mut Dump, fit: &Fit, next: u32) -> Option<Self> {
        let lap = Self::whole(self.area, self.start);
        let is_short = self.start > 0 && self.length <= TORN_OFFSET_ERROR;
        if is_short && lap.checked(dump, TORN_OFFSET_ERROR).is_some() {
            let meant = Self::between(self.area, self.address(TORN_OFFSET_ERROR), next);
            if meant.fit(dump).explained == meant.length {
                return Some(meant);
            }
        }
        fit.first?;
        let (mut length, mut time) = (fit.last_end, fit.last_time);
        while let Some(header) = lap.checked(dump, length) {
            if header.word < time || !lap.is_plausible(dump, length, header) {
                break;
            }
            (length, time) = (length + length_of(header), header.word);
        }
        let ends_inside_group = fit.last_end < self.length && self.length < length;
        let is_torn = ends_inside_group || length == self.length + TORN_OFFSET_ERROR;
        is_torn.then_some(Self { length, ..*self })
    }

    /// An empty store, or one whose offsets are lost and whose groups are all taken.
    pub(super) fn without_live_range(
        dump: &mut Dump,
        banks: u32,
        findings: &mut Findings,
    ) -> Option<Self> {
        let (oldest, next) = (dump.word(OLDEST_OFFSET_AT), dump.word(NEXT_OFFSET_AT));
        let all = Self::whole(area_of(banks), 0);
        let written = all.written(dump, 0, all.area);
        let is_emptied = oldest == next && oldest < all.area;
        let is_unused = written == 0 && dump.byte(0) == 1;
        if is_unused || (is_emptied && (written < LONGEST_GROUP || resembles(dump))) {
            findings.skip(Note::Abandoned, written);
            return Some(Self { length: 0, ..all });
        }
        let has_groups = resembles(dump) && all.fit(dump).explained > written / 2;
        has_groups.then(|| findings.note(Note::Offsets));
        has_groups.then_some(all)
    }

    fn fit(&self, dump: &mut Dump) -> Fit {
        let (mut cursor, mut fit) = (Cursor::default(), Fit::default());
        let wrap = self.area - self.start;
        loop {
            let group = self.step(dump, &mut cursor, &mut Findings::default());
            let resumes = group.map_or(self.length, |group| group.place.position);
            let spans_wrap = fit.last_end <= wrap && wrap <= resumes && wrap < self.length;
            fit.breaks_at_wrap |= fit.last_end < resumes && spans_wrap;
            let Some(group) = group else {
                return fit;
            };
            fit.explained += cursor.offset - resumes;
            fit.first = fit.first.or(Some(group));
            (fit.last_time, fit.last_end) = (group.place.rank, cursor.offset);
        }
    }

    pub(super) fn step(
        &self,
        dump: &mut Dump,
        cursor: &mut Cursor,
        findings: &mut Findings,
    ) -> Option<Item> {
        let from = cursor.offset;
        let found = (from..self.length).find_map(|offset| {
            let header = self.checked(dump, offset)?;
            // One byte of XOR passes by chance, so two more signs must agree with it.
            let is_plausible = self.is_plausible(dump, offset, header);
            let mut is_followed = || self.is_followed(dump, offset + length_of(header));
            let is_group = match (offset == from, is_plausible) {
                (true, true) => true,
                (true, false) | (false, true) => is_followed(),
                (false, false) => false,
            };
            is_group.then_some((offset, header))
        });
        let until = found.map_or(self.length, |(offset, _)| offset);
        findings.skip(Note::Damaged, self.written(dump, from, until));
        cursor.offset = until;
        let (offset, header) = found?;
        if offset > from {
            findings.note(Note::Resynchronised);
        }
        cursor.offset += length_of(header);
        Some(header.into_group(offset))
    }

    /// The header at `offset`, if its group fits and has the right XOR byte.
    fn checked(&self, dump: &mut Dump, offset: u32) -> Option<Cell> {
        let header = self.cell(dump, offset);
        let end = offset + length_of(header);
        let is_zeros = header.lead == 0 && header.word == 0;
        if header.lead > MOST_MEASUREMENTS || end > self.length || is_zeros {
            return None;
        }
        let xor = (offset..end).fold(0, |xor, at| xor ^ self.byte(dump, at));
        (xor == 0).then_some(header)
    }

    fn is_plausible(&self, dump: &mut Dump, offset: u32, header: Cell) -> bool {
        header.lead > 0
            && header.has_plausible_time()
            && measurements(offset, header).all(|at| self.cell(dump, at).has_known_device())
    }

    fn is_followed(&self, dump: &mut Dump, end: u32) -> bool {
        end == self.length
            || self.checked(dump, end).is_some()
            || (end..end + CELL).all(|at| self.byte(dump, at) == BLANK)
    }

    pub(super) fn cell(&self, dump: &mut Dump, offset: u32) -> Cell {
        Cell::read(|index| self.byte(dump, offset + index))
    }

    fn address(&self, offset: u32) -> u32 {
        let at = self.start + offset;
        at.checked_sub(self.area).unwrap_or(at)
    }

    fn byte(&self, dump: &mut Dump, offset: u32) -> u8 {
        dump.byte(SETTINGS + self.address(offset))
    }

    fn written(&self, dump: &mut Dump, from: u32, until: u32) -> u32 {
        let offsets = from..until;
        offsets.filter(|&at| self.byte(dump, at) != BLANK).count() as u32
    }
}
