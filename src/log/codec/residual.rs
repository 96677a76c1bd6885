//! The adaptive code for the difference between a prediction and what came.

use super::bits::Bits;

/// Logarithms count sixteenths of a bit.
pub(super) const BIT: i32 = 16;

const EQUAL_BUCKETS: u32 = 6;
const ESCAPE_BUCKET: u32 = 4;
const MAX_WIDTH: i32 = 23;
/// The 32nds of its error that the level makes up. Too narrow a code costs more than too wide.
const LEVEL_RISE: i32 = 11;
const LEVEL_FALL: i32 = 5;

const REPEATS_SHIFT: u32 = 3;
const REPEATS_AT_START: u8 = 80;
const REPEATS_FLAGGED: u8 = 64;
const REPEATS_QUIET: u8 = 192;

/// The base 2 logarithm of `value + 1`, linear between powers of two.
pub(super) fn log2(value: u32) -> i32 {
    let value = value.saturating_add(1);
    let zeros = value.leading_zeros();
    (30 - zeros as i32) * BIT + (value << zeros >> 27) as i32
}

/// Moves a running share, out of 256, towards all or none.
pub(super) fn track(share: u8, happened: bool, shift: u32) -> u8 {
    share - (share >> shift) + if happened { u8::MAX >> shift } else { 0 }
}

/// How often a series does just what it did before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Repeats(u8);

impl Repeats {
    pub(super) const NEVER: Self = Self(0);
    pub(super) const NEW: Self = Self(REPEATS_AT_START);
    pub(super) const QUIET: Self = Self(REPEATS_QUIET);

    /// A quiet series takes no bits unless the group's header wakes it.
    pub(super) fn is_quiet(self) -> bool {
        self.0 >= REPEATS_QUIET
    }

    /// Repeats are told apart before any residual, so no residual stands for one.
    pub(super) fn is_flagged(self) -> bool {
        self.0 >= REPEATS_FLAGGED
    }

    /// Returns true if the series repeats and nothing more need be coded.
    #[inline(always)]
    pub(super) fn code(self, bits: &mut Bits, awake: bool, repeats: bool) -> bool {
        self.is_quiet() && !awake || self.is_flagged() && bits.flag(repeats)
    }

    pub(super) fn learn(&mut self, repeated: bool) {
        self.0 = track(self.0, repeated, REPEATS_SHIFT);
    }
}

/// Codes a folded residual, or `None` as the escape. `level` is the logarithm of a usual one.
#[inline(always)]
pub(super) fn code_residual(bits: &mut Bits, level: i32, folded: Option<u32>) -> Option<u32> {
    let width = (level >> 4).clamp(0, MAX_WIDTH) as u32;
    let escape = ESCAPE_BUCKET << width;
    let number = folded.map_or(escape, |n| n.wrapping_add(u32::from(n >= escape)));
    let number = bits.number(number, width, EQUAL_BUCKETS);
    (number != escape).then(|| number - u32::from(number > escape))
}

/// The level after one more residual. A mean of logarithms is little moved by an outlier.
pub(super) fn next_level(level: i32, folded: u32) -> i32 {
    let error = log2(folded) - level;
    let rate = if error > 0 { LEVEL_RISE } else { LEVEL_FALL };
    level + ((error * rate + 16) >> 5)
}
