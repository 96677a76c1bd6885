//! What an interrupted program or erase leaves in the cells.

use std::ops::Range;

use flashkeep::HEADER_SIZE;

use super::Faults;
use super::cells::{Cells, MARGINAL, SPENT, UNREADABLE};
use crate::{Rng, near_miss};

/// Shares of the bits that change, in 1,024ths: none, 0.1%, 1%, 10%, half, and the same from all.
const LEVELS: [u32; 9] = [0, 1, 10, 102, 512, 922, 1014, 1023, 1024];

/// A byte whose bits are each set with a chance of `level` in 1,024.
fn random_bits(rng: &mut Rng, level: u32) -> u8 {
    match level {
        0 => 0,
        512 => rng.byte(),
        1024.. => 0xFF,
        _ => {
            let draws = u128::from(rng.next_u64()) << 16 | u128::from(rng.next_u64() >> 48);
            (0..8).fold(0, |bits, bit| {
                bits << 1 | u8::from((draws >> (10 * bit)) as u32 & 1023 < level)
            })
        }
    }
}

/// Which of `length` bytes an operation got through, and its level in the others.
fn progress(rng: &mut Rng, length: usize) -> (Range<usize>, u32) {
    let point = rng.index(length + 1);
    match rng.below(8) {
        0 => (0..point, 0),
        1 => (point..length, 0),
        2 => (0..point, rng.pick(&LEVELS)),
        3 => (0..length, 0),
        _ => (0..0, rng.pick(&LEVELS)),
    }
}

/// One set bit of `masks`, as its index and mask.
fn some_bit(masks: &[u8], rng: &mut Rng) -> Option<(usize, u8)> {
    let first = rng.index(masks.len());
    let index = (first..masks.len())
        .chain(0..first)
        .find(|&index| masks[index] != 0)?;
    let turn = rng.below(8) as u32;
    let bit = (masks[index].rotate_right(turn).trailing_zeros() + turn) % 8;
    Some((index, 1 << bit))
}

/// Leaves a program in part. With weak bits it may read as two different tears.
pub(super) fn program(
    cells: &mut Cells,
    start: usize,
    bytes: &[u8],
    faults: Faults,
    rng: &mut Rng,
) {
    let units = cells.units_of(&(start..start + bytes.len()));
    let range = cells.bytes_of(units.start).start..cells.bytes_of(units.end - 1).end;
    let before = cells.bytes[range.clone()].to_vec();
    let two_faced = faults.weak_bits && rng.one_in(3);
    let other = two_faced.then(|| {
        program_in_part(cells, start, bytes, rng);
        let other = cells.bytes[range.clone()].to_vec();
        cells.bytes[range.clone()].copy_from_slice(&before);
        other
    });
    program_in_part(cells, start, bytes, rng);
    let torn = &cells.bytes[range.clone()];
    let differing =
        |from: &[u8]| -> Vec<u8> { from.iter().zip(torn).map(|(a, b)| a ^ b).collect() };
    let (mut changed, mut wavering) = (differing(&before), other.as_deref().map(differing));
    if cells.geometry.needs_erase {
        // A program of flash changes some bit for good, or nothing at all.
        let Some((index, bit)) = some_bit(&changed, rng) else {
            return;
        };
        changed[index] &= !bit;
        wavering.iter_mut().for_each(|bits| bits[index] &= !bit);
    }
    if wavering.is_some() || changed.iter().any(|&bits| bits != 0) {
        cells.strengthen(range.clone());
    }
    if let Some(wavering) = wavering {
        (range.clone().zip(wavering)).for_each(|(at, bits)| cells.weaken(at, bits));
    } else if faults.weak_bits && !rng.one_in(3) {
        weaken(cells, range.start, &changed, rng);
    }
    if cells.geometry.needs_erase {
        cells.flag(&range, SPENT);
        if faults.ecc_errors {
            break_ecc(cells, units, false, faults, rng);
        }
    }
}

/// Tears drawn evenly are nearly always plain garbage, so the ends of the range get their own share.
fn program_in_part(cells: &mut Cells, start: usize, bytes: &[u8], rng: &mut Rng) {
    let (geometry, range) = (cells.geometry, start..start + bytes.len());
    match rng.below(8) {
        0 => {
            for (at, &value) in range.zip(bytes) {
                cells.bytes[at] = cells.programmed(at, value);
            }
        }
        1 => {
            let checked = near_miss::unpadded(bytes, geometry.blank);
            let mut torn = bytes.to_vec();
            miss_nearly(&mut torn[..checked], geometry.blank, rng);
            for (at, value) in range.zip(torn) {
                cells.bytes[at] = cells.programmed(at, value);
            }
        }
        2 if !geometry.needs_erase => cells.bytes[range].fill(geometry.blank),
        3..6 if !geometry.needs_erase => garble_units(cells, start, bytes, rng),
        _ => program_some_bits(cells, start, bytes, rng),
    }
}

/// Blanks bits from some point on, if it can in a way that a checksum takes for one wrong byte.
fn miss_nearly(bytes: &mut [u8], blank: u8, rng: &mut Rng) {
    let (first, level) = (rng.index(bytes.len()), rng.pick(&[512, 922, 1024]));
    let mut missing: Vec<_> = bytes.iter().map(|_| random_bits(rng, level)).collect();
    missing[..first].fill(0);
    near_miss::tear(bytes, blank, missing);
}

fn program_some_bits(cells: &mut Cells, start: usize, bytes: &[u8], rng: &mut Rng) {
    let (done, level) = progress(rng, bytes.len());
    for (index, &value) in bytes.iter().enumerate() {
        let at = start + index;
        let reached = if done.contains(&index) {
            0xFF
        } else {
            random_bits(rng, level)
        };
        cells.bytes[at] ^= (cells.bytes[at] ^ cells.programmed(at, value)) & reached;
    }
}

/// Without erase a unit is cleared and written whole, so neighbouring bytes suffer too.
fn garble_units(cells: &mut Cells, start: usize, bytes: &[u8], rng: &mut Rng) {
    let asked = start..start + bytes.len();
    let same_fate = rng.one_in(2).then(|| rng.below(6));
    for unit in cells.units_of(&asked) {
        let fate = same_fate.unwrap_or_else(|| rng.below(8));
        for at in cells.bytes_of(unit) {
            cells.bytes[at] = match fate {
                0 => 0x00,
                1 => 0xFF,
                2 | 3 => rng.byte(),
                4 => cells.bytes[at],
                _ if asked.contains(&at) => bytes[at - start],
                _ => cells.bytes[at],
            };
        }
    }
}

/// Leaves one or many of the `candidates` half changed. One alone is the likeliest to go unseen.
fn weaken(cells: &mut Cells, start: usize, candidates: &[u8], rng: &mut Rng) {
    if let Some((index, bit)) = some_bit(candidates, rng) {
        cells.weaken(start + index, bit);
    }
    let level = rng.pick(&[0, 0, 0, 10, 512, 1024]);
    if level > 0 {
        for (index, &bits) in candidates.iter().enumerate() {
            cells.weaken(start + index, bits & random_bits(rng, level));
        }
    }
}

fn break_ecc(
    cells: &mut Cells,
    units: Range<usize>,
    blank_too: bool,
    faults: Faults,
    rng: &mut Rng,
) {
    let flag = if faults.weak_bits && rng.one_in(2) {
        MARGINAL
    } else {
        UNREADABLE
    };
    let (chosen, odds) = (
        units.start + rng.index(units.len()),
        rng.pick(&[1, 4, u64::MAX]),
    );
    if rng.one_in(3) {
        return;
    }
    for unit in units {
        if (blank_too || cells.units[unit] & SPENT != 0) && (unit == chosen || rng.one_in(odds)) {
            cells.units[unit] |= flag;
        }
    }
}

/// Leaves the block anywhere between looking untouched and looking blank. Units that were
/// programmed stay spent until an erase runs to its end.
pub(super) fn erase(cells: &mut Cells, range: Range<usize>, faults: Faults, rng: &mut Rng) {
    let blank = cells.geometry.blank;
    let programmed: Vec<u8> = cells.bytes[range.clone()]
        .iter()
        .map(|byte| byte ^ blank)
        .collect();
    let (mut done, mut level) = progress(rng, range.len());
    if rng.one_in(8) && near_miss::starts_with_header(&cells.bytes[range.clone()], blank) {
        miss_nearly(&mut cells.bytes[range.start..][..HEADER_SIZE], blank, rng);
        cells.strengthen(range.start..range.start + HEADER_SIZE);
        (done, level) = (0..0, 0);
    }
    for index in (0..range.len()).filter(|&index| programmed[index] != 0) {
        let at = range.start + index;
        let reached = if done.contains(&index) {
            0xFF
        } else {
            random_bits(rng, level)
        };
        cells.bytes[at] ^= (cells.bytes[at] ^ blank) & reached;
        cells.flag(&(at..at + 1), SPENT);
    }
    if faults.weak_bits && rng.one_in(2) {
        weaken(cells, range.start, &programmed, rng);
    }
    if faults.ecc_errors {
        // Blank units stay readable in a block whose header survives: see docs/reliability.md.
        let header = range.start..range.start + HEADER_SIZE;
        let same = |(left, bits): (&u8, &u8)| *bits != 0 && left ^ blank == *bits;
        let intact = cells.bytes[header.clone()]
            .iter()
            .zip(&programmed)
            .filter(|&it| same(it));
        let blank_too = intact.count() < HEADER_SIZE / 2;
        if blank_too {
            cells.strengthen(header);
        }
        break_ecc(cells, cells.units_of(&range), blank_too, faults, rng);
    }
}
