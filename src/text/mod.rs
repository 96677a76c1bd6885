//! Values, times and arguments as text for a node's console: exact, and without `core::fmt` or `f64`.

mod argument;
mod decimal;
mod float;
mod time;

pub use argument::{format_channel, parse_channel, parse_comparison, parse_number};
pub use float::{format_f32, parse_f32};
pub use time::{format_seconds, format_time, parse_time};

/// A short ASCII string, held by value.
#[derive(Clone, Copy, Debug)]
pub struct Text {
    bytes: [u8; Self::CAPACITY],
    length: usize,
}

impl Text {
    /// No text of this module is longer.
    pub const CAPACITY: usize = 31;

    const EMPTY: Self = Self {
        bytes: [0; Self::CAPACITY],
        length: 0,
    };

    /// The characters.
    pub fn as_bytes(&self) -> &[u8] {
        self.bytes.get(..self.length).unwrap_or_default()
    }

    fn push(&mut self, byte: u8) {
        if let Some(slot) = self.bytes.get_mut(self.length) {
            *slot = byte;
            self.length += 1;
        }
    }

    fn push_all(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.push(byte));
    }

    /// Adds `number` in decimal, with leading zeros up to `width` digits.
    fn push_number(&mut self, mut number: u64, width: usize) {
        let mut digits = [0; 20];
        let mut count = 0;
        for digit in digits.iter_mut().rev() {
            if number == 0 && count >= width {
                break;
            }
            *digit = b'0' + (number % 10) as u8;
            number /= 10;
            count += 1;
        }
        self.push_all(digits.get(digits.len() - count..).unwrap_or_default());
    }
}

/// Whether `text` starts with a minus, and what follows its sign.
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

/// The parts of `text` around the first of `separators`.
fn split_at_any<'a>(text: &'a [u8], separators: &[u8]) -> (&'a [u8], Option<&'a [u8]>) {
    let mut parts = text.splitn(2, |byte| separators.contains(byte));
    (parts.next().unwrap_or_default(), parts.next())
}

/// The value of one or more digits.
fn parse_digits(text: &[u8], radix: u32) -> Option<u64> {
    text.first()?;
    text.iter().try_fold(0u64, |sum, &byte| {
        let digit = char::from(byte).to_digit(radix)?;
        sum.checked_mul(radix.into())?.checked_add(digit.into())
    })
}
