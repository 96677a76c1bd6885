//! Decimal text to f32 in integer arithmetic, a byte at a time and without the tables of `core`.

/// Beyond this power of ten, any digits give zero or infinity.
const LARGEST_POWER: i32 = 70;

/// Gives bytes, and zeros once it has run out.
pub(super) trait Text {
    fn peek(&mut self) -> u8;
    fn skip(&mut self);

    fn skip_if(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        if found {
            self.skip();
        }
        found
    }

    fn digit(&mut self) -> Option<u8> {
        let digit = self.peek().wrapping_sub(b'0');
        (digit < 10).then(|| self.skip())?;
        Some(digit)
    }
}

impl Text for &[u8] {
    fn peek(&mut self) -> u8 {
        self.first().copied().unwrap_or(0)
    }

    fn skip(&mut self) {
        *self = self.get(1..).unwrap_or_default();
    }
}

/// The f32 nearest to a decimal number such as `-12.5e3`, or `None` for any other text.
pub fn parse_number(mut text: &[u8]) -> Option<f32> {
    take_number(&mut text).filter(|_| text.is_empty())
}

/// Takes a number such as `-12.5e3` from the front of `text`. Digits after the 18th count as 0.
pub(super) fn take_number(text: &mut dyn Text) -> Option<f32> {
    let negative = take_sign(text);
    let (mut digits, mut power) = (0u64, 0i32);
    let (mut any, mut in_fraction) = (false, false);
    loop {
        if let Some(digit) = text.digit() {
            any = true;
            if digits < 100_000_000_000_000_000 {
                digits = digits * 10 + u64::from(digit);
                power = power.saturating_sub(in_fraction.into());
            } else {
                power = power.saturating_add((!in_fraction).into());
            }
        } else if !in_fraction && text.skip_if(b'.') {
            in_fraction = true;
        } else {
            break;
        }
    }
    if text.skip_if(b'e') || text.skip_if(b'E') {
        power = power.saturating_add(take_exponent(text)?);
    }
    let bits = float_bits(digits, power.clamp(-LARGEST_POWER, LARGEST_POWER));
    any.then_some(f32::from_bits(bits | (u32::from(negative) << 31)))
}

fn take_sign(text: &mut dyn Text) -> bool {
    !text.skip_if(b'+') && text.skip_if(b'-')
}

fn take_exponent(text: &mut dyn Text) -> Option<i32> {
    let negative = take_sign(text);
    let mut exponent = i32::from(text.digit()?);
    while let Some(digit) = text.digit() {
        exponent = exponent.saturating_mul(10).saturating_add(digit.into());
    }
    Some(if negative { -exponent } else { exponent })
}

/// The f32 nearest to `digits` times ten to the `power`, worked out with 57 bits or more.
fn float_bits(digits: u64, power: i32) -> u32 {
    if digits == 0 {
        return 0;
    }
    let mut exponent = power - digits.leading_zeros() as i32;
    let mut mantissa = digits << digits.leading_zeros();
    for _ in 0..power.unsigned_abs() {
        if power > 0 {
            mantissa = (mantissa >> 3) * 5;
            exponent += 3;
        } else {
            mantissa = fifth(mantissa);
        }
        exponent -= mantissa.leading_zeros() as i32;
        mantissa <<= mantissa.leading_zeros() % 64;
    }
    round(mantissa, exponent)
}

/// Long division, because small cores have no 64-bit divide.
fn fifth(value: u64) -> u64 {
    let (mut quotient, mut rest) = (0, 0);
    for shift in [48, 32, 16, 0] {
        let part = (rest << 16) | u32::from((value >> shift) as u16);
        quotient = (quotient << 16) | u64::from(part / 5);
        rest = part % 5;
    }
    quotient
}

/// Rounds `mantissa` (top bit set) times two to the `exponent`, ties to even.
fn round(mantissa: u64, exponent: i32) -> u32 {
    let biased = exponent + 63 + 127;
    let dropped = 40 + (1 - biased).max(0) as u32;
    if dropped > 64 {
        return 0;
    }
    let kept = mantissa.checked_shr(dropped).unwrap_or(0) as u32;
    let up = (mantissa << (64 - dropped)) | u64::from(kept & 1) > 1 << 63;
    // The leading bit of `kept` adds the missing 1 to the exponent field.
    let bits = ((biased.clamp(1, 255) as u32 - 1) << 23) + kept + u32::from(up);
    bits.min(f32::INFINITY.to_bits())
}

#[cfg(test)]
mod tests {
    use std::format;

    use proptest::prelude::*;

    use super::*;

    fn parsed(text: &str) -> Option<u32> {
        parse_number(text.as_bytes()).map(f32::to_bits)
    }

    fn by_core(text: &str) -> Option<u32> {
        text.parse().ok().map(f32::to_bits)
    }

    #[test]
    fn agrees_with_core_at_the_edges() {
        let edges = "0 -0 +1 .5 5. 0.1 16777217 16777219 8388608.5 8388609.5 1e-45 7e-46 8e-46 \
            1.17549435e-38 3.4028235e38 3.5e38 1e99999999999 1e-99999999999 0e999 \
            123456789012345678901234567890 0.000000000000000000000000000123 - . e5 1e 1e+ x 1x 1.2.3";
        for text in edges.split(' ') {
            assert_eq!(parsed(text), by_core(text), "{text}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(20_000))]

        #[test]
        fn reads_back_every_printed_float(bits in 0..0x7F80_0000u32) {
            let value = f32::from_bits(bits);
            prop_assert_eq!(parsed(&format!("{value}")), Some(bits));
            prop_assert_eq!(parsed(&format!("{value:e}")), Some(bits));
        }

        #[test]
        fn agrees_with_core(digits in 0..10_000_000_000u64, power in -55..40i32) {
            let text = format!("{digits}e{power}");
            prop_assert_eq!(parsed(&text), by_core(&text));
        }
    }
}
