//! `f32` to text and back, with no bit lost.

use super::decimal::Decimal;
use super::{Text, parse_digits, split_at_any, split_sign};

const SIGN: u32 = 1 << 31;
const INFINITY: u32 = 0x7F80_0000;
const PLAIN_NAN: u32 = 0x7FC0_0000;
const FRACTION_BITS: u32 = 23;
const HIDDEN_BIT: u32 = 1 << FRACTION_BITS;
/// The smallest `f32` is 2 to this power.
const LEAST_EXPONENT: i32 = -149;

/// The fewest digits that [`parse_f32`] reads back as `value`.
///
/// Very large and very small values have an exponent. The others are `inf`, `-inf`, `NaN`, and
/// for a NaN with a sign or a payload its bits, such as `0x7fc00001`.
pub fn format_f32(value: f32) -> Text {
    let mut text = Text::EMPTY;
    let bits = value.to_bits();
    let magnitude = bits & !SIGN;
    if bits == PLAIN_NAN {
        text.push_all(b"NaN");
    } else if magnitude > INFINITY {
        text.push_all(b"0x");
        for shift in (0..8).rev() {
            text.push(b"0123456789abcdef"[(bits >> (shift * 4) & 15) as usize]);
        }
    } else {
        if bits != magnitude {
            text.push(b'-');
        }
        match magnitude {
            0 => text.push(b'0'),
            INFINITY => text.push_all(b"inf"),
            _ => push_decimal(&mut text, shortest(magnitude)),
        }
    }
    text
}

/// The `f32` nearest to a decimal number, or what [`format_f32`] wrote. `None` if it is no number
/// or too large.
pub fn parse_f32(text: &[u8]) -> Option<f32> {
    if let [b'0', b'x', digits @ ..] = text {
        let bits = parse_digits(digits, 16).filter(|_| digits.len() == 8)?;
        return Some(f32::from_bits(bits as u32));
    }
    let (negative, text) = split_sign(text);
    let magnitude = if text.eq_ignore_ascii_case(b"nan") {
        PLAIN_NAN
    } else if text.eq_ignore_ascii_case(b"inf") {
        INFINITY
    } else {
        nearest(parse_decimal(text)?)?
    };
    Some(f32::from_bits(magnitude | if negative { SIGN } else { 0 }))
}

fn parse_decimal(text: &[u8]) -> Option<Decimal> {
    let (mantissa, exponent) = split_at_any(text, b"eE");
    let (whole, fraction) = split_at_any(mantissa, b".");
    let digits = whole.iter().chain(fraction.unwrap_or_default());
    digits.clone().next()?;
    if !digits.clone().all(u8::is_ascii_digit) {
        return None;
    }
    let (negative, exponent) = split_sign(exponent.unwrap_or(b"0"));
    let exponent = i32::try_from(parse_digits(exponent, 10)?).ok()?;
    let point = i32::try_from(whole.len()).ok()?;
    let point = point.saturating_add(if negative { -exponent } else { exponent });
    Some(Decimal::new(digits.map(|digit| digit - b'0'), point))
}

/// The bits of the nearest `f32`, unless that is infinite.
fn nearest(mut decimal: Decimal) -> Option<u32> {
    if decimal.is_zero() || decimal.point < -45 {
        return Some(0);
    }
    if decimal.point > 39 {
        return None;
    }
    // 851 / 256 is close to log2(10). This guess leaves fewer than 24 bits before the point.
    let mut exponent = (((decimal.point * 851) >> 8) - 22).max(LEAST_EXPONENT);
    decimal.scale(-exponent);
    while exponent > LEAST_EXPONENT && decimal.leading(decimal.point) < HIDDEN_BIT {
        decimal.scale(1);
        exponent -= 1;
    }
    // The hidden bit, and a carry out of the rounding, add to the exponent field.
    let field = ((exponent - LEAST_EXPONENT) as u32) << FRACTION_BITS;
    Some(field + decimal.rounded(decimal.point)).filter(|&bits| bits < INFINITY)
}

/// The integer of fewest digits and the power of ten that stand for a finite, positive `f32`.
fn shortest(bits: u32) -> (u32, i32) {
    let field = bits >> FRACTION_BITS;
    let hidden = if field == 0 { 0 } else { HIDDEN_BIT };
    let mut exact = Decimal::from_integer(bits & (HIDDEN_BIT - 1) | hidden);
    exact.scale(field.max(1) as i32 - 1 + LEAST_EXPONENT);
    let with_digits = |count| (exact.rounded(count), exact.point - count);
    let reads_back = |&(digits, power): &(u32, i32)| {
        let mut candidate = Decimal::from_integer(digits);
        candidate.point += power;
        nearest(candidate) == Some(bits)
    };
    let found = (1..9).map(with_digits).find(reads_back);
    found.unwrap_or_else(|| with_digits(9))
}

fn push_decimal(text: &mut Text, (number, power): (u32, i32)) {
    let mut written = Text::EMPTY;
    written.push_number(number.into(), 1);
    let mut digits = written.as_bytes();
    let point = digits.len() as i32 + power;
    while let [rest @ .., b'0'] = digits {
        digits = rest;
    }
    if (-8..=16).contains(&point) {
        push_positional(text, digits, point);
    } else {
        push_positional(text, digits, 1);
        text.push_all(if point > 0 { b"e" } else { b"e-" });
        text.push_number((point - 1).unsigned_abs().into(), 1);
    }
}

fn push_positional(text: &mut Text, digits: &[u8], point: i32) {
    for place in (point - 1).min(0)..point.max(digits.len() as i32) {
        if place == point {
            text.push(b'.');
        }
        let digit = usize::try_from(place).ok().and_then(|at| digits.get(at));
        text.push(*digit.unwrap_or(&b'0'));
    }
}
