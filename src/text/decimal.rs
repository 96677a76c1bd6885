//! Decimal digits that can be doubled and halved without error, which is all that exact
//! conversion to and from binary needs.

/// The midpoint of two neighbouring `f32` has at most 113 significant digits.
const DIGITS: usize = 120;
/// The most bits of one pass, so that a digit with its carry fits 32 bits.
const STEP: u32 = 26;
/// Digits that one pass can add in front.
const GROWTH: usize = 8;

/// The number 0.`digits` × 10^`point`. The first digit is 0 only if all are.
#[derive(Clone)]
pub(super) struct Decimal {
    digits: [u8; DIGITS + GROWTH],
    pub point: i32,
    /// The true value is a little larger: digits other than 0 fell off the end.
    inexact: bool,
}

impl Decimal {
    /// Takes digit values, the first `point` of them before the decimal point.
    pub fn new(digits: impl Iterator<Item = u8>, point: i32) -> Self {
        let mut decimal = Self {
            digits: [0; DIGITS + GROWTH],
            point,
            inexact: false,
        };
        let mut length = 0;
        for digit in digits {
            if length == 0 && digit == 0 {
                decimal.point = decimal.point.saturating_sub(1);
            } else if let Some(slot) = decimal.digits.get_mut(length) {
                *slot = digit;
                length += 1;
            } else {
                decimal.inexact |= digit != 0;
            }
        }
        decimal
    }

    pub fn from_integer(number: u32) -> Self {
        let mut rest = number;
        let mut digits = [0; 10];
        for digit in digits.iter_mut().rev() {
            *digit = (rest % 10) as u8;
            rest /= 10;
        }
        Self::new(digits.into_iter(), 10)
    }

    pub fn is_zero(&self) -> bool {
        self.digits[0] == 0
    }

    /// Multiplies by 2^`exponent`.
    pub fn scale(&mut self, exponent: i32) {
        let mut left = exponent.unsigned_abs();
        while left > 0 && !self.is_zero() {
            let bits = left.min(STEP);
            self.make_room();
            if exponent > 0 {
                self.double(bits);
            } else {
                self.halve(bits);
            }
            left -= bits;
        }
    }

    fn make_room(&mut self) {
        for digit in self.digits.iter_mut().skip(DIGITS) {
            self.inexact |= core::mem::take(digit) != 0;
        }
    }

    fn double(&mut self, bits: u32) {
        // By hand, as `copy_within` keeps its panics in a build for size.
        let mut index = DIGITS + GROWTH;
        while index > 0 {
            index -= 1;
            let moved = self.digits.get(index.wrapping_sub(GROWTH)).copied();
            self.digits[index % (DIGITS + GROWTH)] = moved.unwrap_or(0);
        }
        self.point += GROWTH as i32;
        let mut carry = 0;
        for digit in self.digits.iter_mut().rev() {
            carry += u32::from(*digit) << bits;
            *digit = (carry % 10) as u8;
            carry /= 10;
        }
        self.drop_leading_zeros();
    }

    fn halve(&mut self, bits: u32) {
        let mut remainder = 0;
        for digit in &mut self.digits {
            remainder = remainder * 10 + u32::from(*digit);
            *digit = (remainder >> bits) as u8;
            remainder &= (1 << bits) - 1;
        }
        self.inexact |= remainder != 0;
        self.drop_leading_zeros();
    }

    fn drop_leading_zeros(&mut self) {
        for _ in 0..GROWTH {
            if self.digits[0] == 0 {
                let mut moved = 0;
                for digit in self.digits.iter_mut().rev() {
                    core::mem::swap(digit, &mut moved);
                }
                self.point -= 1;
            }
        }
    }

    /// The first `count` digits (at most 9) as an integer, cut off.
    pub fn leading(&self, count: i32) -> u32 {
        let digits = self.digits.iter().take(count.clamp(0, 9) as usize);
        digits.fold(0, |sum, &digit| sum * 10 + u32::from(digit))
    }

    /// The first `count` digits (at most 9) as the nearest integer; a tie goes to the even one.
    pub fn rounded(&self, count: i32) -> u32 {
        let Ok(kept) = usize::try_from(count) else {
            return 0;
        };
        let whole = self.leading(count);
        let mut rest = self.digits.iter().skip(kept);
        let next = rest.next().copied().unwrap_or(0);
        let past_tie = self.inexact || rest.any(|&digit| digit != 0);
        whole + u32::from(next > 5 || next == 5 && (past_tie || whole % 2 == 1))
    }
}
