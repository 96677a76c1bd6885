//! A small chip whose torn places have exactly two readings, and the ways to tear a write on it.

use std::ops::Range;

use flashkeep::HEADER_SIZE;
use flashkeep::medium::Geometry;

use crate::near_miss;

const BLANK: u8 = 0xFF;

/// A byte, or [`UNREADABLE`].
pub(super) type Cell = u16;
/// A byte of a unit whose ECC is broken.
pub(super) const UNREADABLE: Cell = 0x100;

#[derive(Clone, Hash)]
pub(super) struct Chip {
    pub cells: Vec<Cell>,
    /// For each tear that wavers, the addresses at which its other reading differs, and how.
    pub wavering: Vec<Vec<(usize, Cell)>>,
    /// The bytes of flash that were programmed since their last whole erase.
    spent: Vec<bool>,
}

/// A program, or without bytes an erase.
#[derive(Clone, Debug, Hash)]
pub(super) struct Write {
    pub range: Range<usize>,
    pub bytes: Option<Vec<u8>>,
}

/// How a write that was cut can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tear {
    Absent,
    /// After an erase, the block only looks blank.
    Whole,
    /// Half of a program of flash, garbage without erase, and the second half of an erase.
    Broken,
    /// From this many fortieths on, wrong in the way that a checksum takes for one wrong byte.
    NearMiss(usize),
    /// Without erase: the units were cleared, and not written.
    Blank,
    /// The last bit of a program is missing, or the first bit of a block is erased.
    OneBitOff,
    /// Only the last byte of a program is there, or only the header of a block is erased.
    EndOnly,
    /// The ECC of every unit is broken.
    Unreadable,
}

impl Tear {
    /// The classes that a chip can show. The `finer` ones are variants of broken and nearly valid.
    pub fn all(geometry: &Geometry, ecc: bool, finer: bool) -> Vec<Self> {
        let broken = if ecc { Self::Unreadable } else { Self::Broken };
        let mut tears = vec![Self::Absent, Self::Whole, broken, Self::NearMiss(16)];
        tears.extend((!geometry.needs_erase).then_some(Self::Blank));
        if finer {
            tears.extend([Self::NearMiss(10), Self::OneBitOff, Self::EndOnly]);
            tears.extend(ecc.then_some(Self::Broken));
        }
        tears
    }

    fn of_program(self, old: &[Cell], new: &[u8], needs_erase: bool) -> Vec<Cell> {
        let length = near_miss::unpadded(new, BLANK);
        let new_where = |is_new: &dyn Fn(usize) -> bool| {
            let cell = |at| if is_new(at) { new[at].into() } else { old[at] };
            (0..new.len()).map(cell).collect()
        };
        match self {
            Self::Absent => old.to_vec(),
            Self::Whole => cells(new),
            Self::Broken if needs_erase => new_where(&|at| at < length.div_ceil(2)),
            Self::Broken => vec![0x5A; new.len()],
            Self::NearMiss(fortieths) => match nearly(new, length * fortieths / 40, length) {
                Some(torn) => torn,
                None => Self::OneBitOff.of_program(old, new, needs_erase),
            },
            Self::Blank => vec![BLANK.into(); new.len()],
            Self::OneBitOff => with_a_bit_blank(cells(new), length.max(1) - 1),
            Self::EndOnly => new_where(&|at| at + 1 >= length),
            Self::Unreadable => vec![UNREADABLE; new.len()],
        }
    }

    fn of_erase(self, old: &[Cell], breaks_blank: bool) -> Vec<Cell> {
        let mut left = old.to_vec();
        match self {
            Self::Absent => {}
            Self::Whole | Self::Blank => left.fill(BLANK.into()),
            Self::Broken => left[old.len() / 2..].fill(BLANK.into()),
            Self::NearMiss(fortieths) => {
                let bytes: Vec<_> = old.iter().map(|&cell| cell as u8).collect();
                if near_miss::starts_with_header(&bytes, BLANK) && !old.contains(&UNREADABLE) {
                    left = nearly(&bytes, fortieths, HEADER_SIZE).unwrap_or(left);
                }
            }
            Self::OneBitOff => left = with_a_bit_blank(left, 0),
            Self::EndOnly => left[..HEADER_SIZE].fill(BLANK.into()),
            Self::Unreadable => {
                // The header's survival is what makes this differ from any other ruin.
                for unit in left.chunks_mut(8).skip(HEADER_SIZE / 8) {
                    if breaks_blank || unit.iter().any(|&cell| cell != BLANK.into()) {
                        unit.fill(UNREADABLE);
                    }
                }
            }
        }
        left
    }
}

fn cells(bytes: &[u8]) -> Vec<Cell> {
    bytes.iter().map(|&byte| byte.into()).collect()
}

fn with_a_bit_blank(mut cells: Vec<Cell>, at: usize) -> Vec<Cell> {
    if cells[at] < BLANK.into() {
        cells[at] |= cells[at] + 1;
    }
    cells
}

/// `bytes` with most of what lies from `start` to `end` blank, and the checksum nearly right.
fn nearly(bytes: &[u8], start: usize, end: usize) -> Option<Vec<Cell>> {
    let (mut torn, mut missing) = (bytes.to_vec(), vec![0xFF; end]);
    missing[..start].fill(0);
    near_miss::tear(&mut torn[..end], BLANK, missing).then(|| cells(&torn))
}

impl Chip {
    pub fn blank(geometry: &Geometry) -> Self {
        Self {
            cells: vec![BLANK.into(); geometry.size as usize],
            wavering: Vec::new(),
            spent: vec![false; geometry.size as usize],
        }
    }

    pub fn is_erased(&self, range: &Range<usize>) -> bool {
        let is_blank = |&cell: &Cell| cell == BLANK.into();
        !self.spent[range.clone()].contains(&true) && self.cells[range.clone()].iter().all(is_blank)
    }

    /// Runs a write to its end.
    pub fn complete(&mut self, write: &Write, needs_erase: bool) {
        let range = write.range.clone();
        match &write.bytes {
            Some(bytes) => self.cells[range.clone()].copy_from_slice(&cells(bytes)),
            None => self.cells[range.clone()].fill(BLANK.into()),
        }
        self.spent[range.clone()].fill(needs_erase && write.bytes.is_some());
        self.steady(|at| range.contains(&at));
    }

    fn steady(&mut self, is_steady: impl Fn(usize) -> bool) {
        self.wavering.retain_mut(|other| {
            other.retain(|&(at, _)| !is_steady(at));
            !other.is_empty()
        });
    }

    /// Every chip that a cut in `write` can leave: one of `tears`, or wavering between two.
    pub fn torn(
        &self,
        write: &Write,
        tears: &[Tear],
        needs_erase: bool,
        erase_breaks_blank: bool,
    ) -> Vec<((Tear, Tear), Self)> {
        let (range, mut readings) = (&write.range, Vec::<(Tear, Vec<Cell>)>::new());
        let old = &self.cells[range.clone()];
        for &tear in tears {
            let reading = match &write.bytes {
                Some(bytes) => tear.of_program(old, bytes, needs_erase),
                None => tear.of_erase(old, erase_breaks_blank),
            };
            if readings.iter().all(|(_, known)| *known != reading) {
                readings.push((tear, reading));
            }
        }
        let programs_flash = needs_erase && write.bytes.is_some();
        let mut chips = Vec::new();
        for (index, (tear, one)) in readings.iter().enumerate() {
            for (other_tear, other) in &readings[index..] {
                // A program of flash leaves a trace that every read shows, or none: see
                // docs/reliability.md.
                let shows = |(a, b): (&Cell, &Cell)| *a != BLANK.into() && *b != BLANK.into();
                if programs_flash && other_tear != tear && !one.iter().zip(other).any(shows) {
                    continue;
                }
                let mut chip = self.clone();
                let differs = |at: usize, reading: &[Cell]| {
                    range.contains(&at) && reading[at - range.start] != self.cells[at]
                };
                chip.steady(|at| differs(at, one) || differs(at, other));
                chip.cells[range.clone()].copy_from_slice(one);
                if programs_flash && *tear != Tear::Absent {
                    chip.spent[range.clone()].fill(true);
                }
                let second = range.clone().zip(other.iter().copied());
                let second: Vec<_> = second.filter(|&(at, it)| chip.cells[at] != it).collect();
                chip.wavering.extend((!second.is_empty()).then_some(second));
                chip.wavering.sort_unstable();
                chips.push(((*tear, *other_tear), chip));
            }
        }
        chips
    }
}
