//! Floats as whole numbers of steps on a decimal or binary grid.
//!
//! All of it is integer arithmetic on the bit patterns: no float library is linked, and no
//! rounding mode or flush-to-zero setting can change a stored value.

use super::residual::BIT;

const FRACTION_BITS: u32 = 23;
const FRACTION: u32 = (1 << FRACTION_BITS) - 1;
const SIGN: u32 = 1 << 31;
/// Steps stay below `2^STEP_BITS`, so that a folded difference never overflows.
const STEP_BITS: u32 = 29;
const MAX_DECIMALS: i32 = 9;
const MAX_BINARY_PLACES: i32 = 32;
/// A float has to lie on a grid this many bits coarser than its own to be taken for a short number.
const SPARE_BITS: i32 = 3;

/// The binary places of a float: its last bit is worth `2^-places`.
pub(super) fn places(float: u32) -> i32 {
    150 - i32::from((float >> FRACTION_BITS) as u8)
}

/// The multiples of `1 / (odd * 2^shift)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    odd: u32,
    pub(super) shift: i32,
    /// The logarithm of the steps in one unit.
    pub(super) fineness: i32,
}

impl Grid {
    pub(super) fn binary(shift: i32) -> Self {
        Self {
            odd: 1,
            shift,
            fineness: shift * BIT,
        }
    }

    fn decimal(decimals: i32) -> Self {
        Self {
            odd: (0..decimals).fold(1, |power, _| power * 5),
            shift: decimals,
            fineness: decimals * 53,
        }
    }

    /// The nearest step, and whether [`Self::float`] turns it back into `float`. What is out of
    /// range gives step 0.
    pub(super) fn step(&self, float: u32) -> (i32, bool) {
        // The significand is widened by eight bits, so large whole numbers also shift right.
        let dropped = places(float) + 7 - self.shift;
        if !(0..56).contains(&dropped) || !f32::from_bits(float).is_normal() {
            return (0, float == 0);
        }
        let scaled = u64::from(float << 8 | SIGN) * u64::from(self.odd);
        let step = ((scaled >> dropped) + 1) >> 1;
        if step >> STEP_BITS != 0 {
            return (0, false);
        }
        // Below a power of two, floats are twice as dense.
        let tolerance = self.odd << if float & FRACTION == 0 { 6 } else { 7 };
        let exact = (step << 1 << dropped).abs_diff(scaled) < u64::from(tolerance);
        let step = step as i32;
        (if float & SIGN == 0 { step } else { -step }, exact)
    }

    /// The float nearest to a step, by long division.
    pub(super) fn float(&self, step: i32) -> u32 {
        let magnitude = step.unsigned_abs() & !SIGN;
        if magnitude == 0 {
            return 0;
        }
        let (zeros, odd_zeros) = (magnitude.leading_zeros(), self.odd.leading_zeros());
        let (mut rest, divisor) = (magnitude << (zeros - 1), self.odd << (odd_zeros - 1));
        let mut exponent = 127 + odd_zeros as i32 - zeros as i32 - self.shift;
        let mut quotient = 0u32;
        // The first round gives a zero if the dividend starts out the smaller.
        exponent -= i32::from(rest < divisor);
        while quotient >> (FRACTION_BITS + 1) == 0 {
            quotient <<= 1;
            if rest >= divisor {
                rest -= divisor;
                quotient += 1;
            }
            rest <<= 1;
        }
        let unsigned = (((exponent - 1) as u32) << FRACTION_BITS).wrapping_add((quotient + 1) >> 1);
        unsigned & !SIGN | step as u32 & SIGN
    }
}

/// How a value is written. The number is the stored symbol; smaller ones are shorter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Form(pub(super) u8);

impl Form {
    /// Any normal float: a step on a grid that follows the noise, and the remaining bits.
    pub(super) const FLOAT: Self = Self(0);
    /// The 32 bits as they are.
    pub(super) const VERBATIM: Self = Self(Self::decimal(MAX_DECIMALS).0 + 1);
    pub(super) const LAST: Self = Self::binary(MAX_BINARY_PLACES);

    const fn decimal(decimals: i32) -> Self {
        Self(1 + decimals as u8)
    }

    const fn binary(places: i32) -> Self {
        Self(Self::VERBATIM.0 + places as u8)
    }

    /// The grid of a decimal or binary form.
    pub(super) fn grid(self) -> Grid {
        match i32::from(self.0) - i32::from(Self::VERBATIM.0) {
            places @ 0.. => Grid::binary(places),
            _ => Grid::decimal(i32::from(self.0) - 1),
        }
    }

    /// The coarsest form that holds `float`, and its fineness.
    pub(super) fn shortest(float: u32) -> (Self, i32) {
        let places = places(float);
        let mut best = (Self::FLOAT, places * BIT);
        // 77 / 256 is the decimal digits in a bit.
        let mut decimals = (((places - SPARE_BITS) * 77) >> 8).clamp(0, MAX_DECIMALS);
        if let (mut step, true) = Grid::decimal(decimals).step(float) {
            while decimals > 0 && step % 10 == 0 {
                step /= 10;
                decimals -= 1;
            }
            best = (Self::decimal(decimals), decimals * 53);
        }
        let spare = (float | 1 << FRACTION_BITS).trailing_zeros() as i32;
        let used = places - spare;
        if spare > SPARE_BITS && (1..=MAX_BINARY_PLACES).contains(&used) && used * BIT < best.1 {
            best = (Self::binary(used), used * BIT);
        }
        best
    }
}
