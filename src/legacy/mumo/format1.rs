//! MuMo format 1, which has no checksum and no stored offsets.
//!
//! Every boot and every lap writes a new run over the old ones and ends it with a gap of four
//! 0xFF. So the area is walked in five-byte cells: a run is followed by its counts up to the gap,
//! and the next older run is found by plausibility. A group was written whole only if the gap or
//! a newer group follows it.

use super::{BANK, CELL, Cell, DAY, SETTINGS, YEAR, measurements};
use crate::legacy::item::{Cursor, Item};
use crate::legacy::source::{BLANK, Dump, page_starts};
use crate::legacy::{Findings, Note};

const AREA: u32 = BANK - SETTINGS;
const MOST_MEASUREMENTS: u8 = 50;
const LONGEST_GROUP: u32 = CELL * (1 + MOST_MEASUREMENTS as u32);

pub(super) fn cell(dump: &mut Dump, offset: u32) -> Cell {
    Cell::read(|index| match offset + index {
        at @ ..AREA => dump.byte(SETTINGS + at),
        _ => BLANK,
    })
}

pub(super) fn resembles(dump: &mut Dump) -> bool {
    page_starts(2 * LONGEST_GROUP, CELL).any(|offset| {
        let next = offset + cell(dump, offset).span();
        is_plausible_group(dump, offset) && is_plausible_group(dump, next)
    })
}

/// Whether groups account for most of what is written in the area.
pub(super) fn explains(dump: &mut Dump) -> bool {
    let (mut cursor, mut findings) = (Cursor::default(), Findings::default());
    let mut explained = 0;
    while let Some(group) = step(dump, &mut cursor, &mut findings) {
        explained += CELL * (1 + u32::from(group.length));
    }
    let first = cell(dump, 0);
    let is_one_torn_group = is_header(first) && findings.skipped_bytes() < first.span();
    explained > findings.skipped_bytes() || is_one_torn_group
}

pub(super) fn step(dump: &mut Dump, cursor: &mut Cursor, findings: &mut Findings) -> Option<Item> {
    let from = cursor.offset;
    let mut found = None;
    while found.is_none() && cursor.offset < AREA {
        let offset = cursor.offset;
        let header = cell(dump, offset);
        let is_start =
            offset == 0 || cursor.run_start.is_some() || is_plausible_group(dump, offset);
        let run_start = cursor.run_start.unwrap_or(header.word);
        if is_start && is_whole(dump, offset, run_start) {
            cursor.run_start = Some(run_start);
            cursor.offset += header.span();
            found = Some(header.into_group(offset));
        } else {
            cursor.run_start = None;
            cursor.offset += CELL;
        }
    }
    let until = found.map_or(AREA, |group| group.place.position);
    findings.skip(
        Note::Damaged,
        dump.written(SETTINGS + from..SETTINGS + until),
    );
    if found.is_some() && until > from {
        findings.note(Note::Resynchronised);
    }
    found
}

fn is_header(cell: Cell) -> bool {
    cell.lead <= MOST_MEASUREMENTS && cell.has_plausible_time()
}

fn is_gap(cell: Cell) -> bool {
    cell.lead == BLANK
}

fn ends_blank(cell: Cell) -> bool {
    cell.word >> 24 == BLANK.into()
}

/// The strict test, for a place where no count says that a group starts.
fn is_plausible_group(dump: &mut Dump, offset: u32) -> bool {
    let header = cell(dump, offset);
    if header.lead == 0 || !is_header(header) {
        return false;
    }
    let holds_measurements = measurements(offset, header).all(|at| {
        let measurement = cell(dump, at);
        measurement.has_known_device() && !is_header_near(measurement, header)
    });
    let follower = cell(dump, offset + header.span());
    holds_measurements && (is_gap(follower) || is_header(follower))
}

fn is_header_near(cell: Cell, header: Cell) -> bool {
    is_header(cell) && cell.word > YEAR && cell.word.abs_diff(header.word) < 10 * YEAR
}

/// Whether a group was neither torn nor overwritten. Any channel, value and clock may pass.
fn is_whole(dump: &mut Dump, offset: u32, run_start: u32) -> bool {
    let header = cell(dump, offset);
    let end = offset + header.span();
    // The rest of a group that crosses the end went over the settings, and is not fetched back.
    if header.lead > MOST_MEASUREMENTS || ends_blank(header) || end > AREA {
        return false;
    }
    if header.lead == 0 && !header.has_plausible_time() {
        return false;
    }
    let is_mixed = measurements(offset, header).any(|at| is_plausible_group(dump, at));
    let follower = cell(dump, end);
    let is_closed = if is_gap(follower) {
        // On blank memory the gap proves nothing, but a tear leaves the last byte blank.
        !(ends_blank(follower) && ends_blank(cell(dump, end - CELL)))
    } else {
        continues_run(header, follower, run_start) || is_torn_over_gap(follower, header)
    };
    is_closed && !is_mixed
}

/// A header from before the run began belongs to the older run underneath.
fn continues_run(header: Cell, follower: Cell, run_start: u32) -> bool {
    let is_time = follower.has_plausible_time() || follower.word.abs_diff(header.word) < YEAR;
    let shows_gap = (header.word >> 16) as u8 == BLANK;
    let is_newer = follower.word >= run_start && (!shows_gap || follower.word >= header.word);
    follower.lead <= MOST_MEASUREMENTS && is_time && is_newer
}

/// A header whose write stopped early shows some of the gap, or lacks only its last byte.
fn is_torn_over_gap(cell: Cell, previous: Cell) -> bool {
    let [_, second, third, last] = cell.word.to_le_bytes();
    let is_soon_after = cell.word.wrapping_sub(previous.word) & 0x00FF_FFFF < DAY;
    // One measurement in a hundred shows a weak sign, so its lead must not name a real channel.
    let is_no_channel = matches!(cell.lead, ..8 | 10..16);
    let has_weak_sign = is_no_channel && (third == BLANK || is_soon_after) && !is_header(cell);
    let has_strong_sign = last == BLANK || [second, third] == [BLANK; 2];
    cell.lead <= MOST_MEASUREMENTS && (has_weak_sign || has_strong_sign)
}
