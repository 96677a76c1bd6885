//! Floats as whole numbers of steps on a decimal or binary grid.
//!
//! All of it is integer arithmetic on the bit patterns: no float library is linked, and no
//! rounding mode or flush-to-zero setting can change a stored value.

use super::residual::BIT;

const FRACTION_BITS: u32 = 23;
const FRACTION: u32 = (1 << FRACTION_BITS) - 1;
const SIGN: u32 = 1 << 31;
/// The logarithm of ten.
pub(super) const DIGIT: i32 = 53;
const MAX_DECIMALS: i32 = 9;
const MAX_BINARY_PLACES: i32 = 32;
/// A float has to lie on a grid this many bits coarser than its own to be taken for a short number.
const SPARE_BITS: i32 = 4;

/// The binary places of a float: its last bit is worth `2^-places`.
pub(super) fn places(float: u32) -> i32 {
    150 - i32::from((float >> FRACTION_BITS) as u8)
}

/// The significand of a normal float, moved to the top of a word.
fn significand(float: u32) -> u32 {
    float << 8 | SIGN
}

/// Evenly spaced values around zero. It holds the steps in one unit, as the bits of a float.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid(u32);

impl Grid {
    pub(super) fn binary(places: i32) -> Self {
        Self(((127 + places.clamp(-126, 127)) as u32) << FRACTION_BITS)
    }

    fn decimal(decimals: i32) -> Self {
        const POWERS: [f32; 10] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];
        Self(
            POWERS
                .get(decimals as usize)
                .map_or(0, |power| power.to_bits()),
        )
    }

    /// The logarithm of the steps in one unit.
    pub(super) fn fineness(self) -> i32 {
        (self.0 >> 19) as i32 - 127 * BIT
    }

    /// The nearest step, and whether [`Self::float`] turns it back into `float`. What is out of
    /// range gives step 0. Steps stay within 2^29, so a folded difference never overflows.
    pub(super) fn step(self, float: u32) -> (i32, bool) {
        let exponent = (float >> FRACTION_BITS) & 0xFF;
        // The bits of the product's upper word that lie below half a step.
        let dropped = 281u32.wrapping_sub(exponent + (self.0 >> FRACTION_BITS));
        if dropped > 29 || exponent.wrapping_sub(1) >= 0xFE {
            return (0, float == 0);
        }
        let factor = significand(self.0) >> 2;
        let product = u64::from(significand(float)) * u64::from(factor);
        let step = (((product >> 32) as u32 >> dropped) + 1) >> 1;
        // Half the float's last bit. Below a power of two, floats are twice as dense.
        let tolerance = u64::from(factor >> u32::from(float & FRACTION == 0)) << 7;
        let error = product.wrapping_sub(u64::from(step << 1 << dropped) << 32);
        let exact = error.wrapping_add(tolerance - 1) < 2 * tolerance - 1;
        let step = step as i32;
        (if float & SIGN == 0 { step } else { -step }, exact)
    }

    /// The float nearest to a step, by long division.
    #[inline(never)]
    pub(super) fn float(self, step: i32) -> u32 {
        let magnitude = step.unsigned_abs() & !SIGN;
        if magnitude == 0 {
            return 0;
        }
        let zeros = magnitude.leading_zeros();
        let (mut rest, divisor) = (magnitude << (zeros - 1), significand(self.0) >> 1);
        let exponent =
            (284 - zeros - u32::from(rest < divisor)).wrapping_sub(self.0 >> FRACTION_BITS);
        // 24 bits and one to round by. The first round gives a zero if `rest` is the smaller.
        let mut quotient = 0u32;
        while quotient >> (FRACTION_BITS + 1) == 0 {
            quotient <<= 1;
            if rest >= divisor {
                rest -= divisor;
                quotient += 1;
            }
            rest <<= 1;
        }
        (exponent << FRACTION_BITS).wrapping_add((quotient + 1) >> 1) & !SIGN | step as u32 & SIGN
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
            places @ 0..=MAX_BINARY_PLACES => Grid::binary(places),
            _ => Grid::decimal(i32::from(self.0) - 1),
        }
    }

    /// The zeros at the end of a step of this form, as a logarithm, up to two digits.
    pub(super) fn waste(self, step: i32) -> i32 {
        let (radix, digit) = if self.0 > Self::VERBATIM.0 {
            (2, BIT)
        } else {
            (10, DIGIT)
        };
        if step % radix != 0 || self == Self::decimal(0) {
            0
        } else if step / radix % radix != 0 {
            digit
        } else {
            2 * digit
        }
    }

    /// The coarsest form that holds `float`.
    pub(super) fn shortest(float: u32) -> Self {
        let places = places(float);
        let (mut best, mut fineness) = (Self::FLOAT, i32::MAX);
        // 77 / 256 is the decimal digits in a bit.
        let mut decimals = (((places - SPARE_BITS) * 77) >> 8).clamp(0, MAX_DECIMALS);
        if let (mut step, true) = Grid::decimal(decimals).step(float) {
            while decimals > 0 && step % 10 == 0 {
                step /= 10;
                decimals -= 1;
            }
            (best, fineness) = (Self::decimal(decimals), decimals * DIGIT);
        }
        let spare = (float | 1 << FRACTION_BITS).trailing_zeros() as i32;
        let used = places - spare;
        if spare > SPARE_BITS && matches!(used, 1..=MAX_BINARY_PLACES) && used * BIT < fineness {
            best = Self::binary(used);
        }
        best
    }
}
