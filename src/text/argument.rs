//! The words of a command line: numbers, channels and comparisons.

use super::{Text, parse_digits, parse_f32, split_at_any};
use crate::forward::Compare;
use crate::log::Channel;

/// Reads a decimal number, or a hexadecimal one after `0x`. It has no sign.
pub fn parse_number(text: &[u8]) -> Option<u64> {
    match text {
        [b'0', b'x', digits @ ..] => parse_digits(digits, 16),
        _ => parse_digits(text, 10),
    }
}

/// What a channel with no name is called: `d0c0` to `d31c7`.
pub fn format_channel(channel: Channel) -> Text {
    let mut text = Text::EMPTY;
    for (letter, number) in [(b'd', channel.device()), (b'c', channel.index())] {
        text.push(letter);
        text.push_number(number.into(), 1);
    }
    text
}

/// Reads exactly what [`format_channel`] writes.
pub fn parse_channel(text: &[u8]) -> Option<Channel> {
    let (device, index) = split_at_any(text.strip_prefix(b"d")?, b"c");
    let part = |digits| u8::try_from(parse_digits(digits, 10)?).ok();
    Channel::new(part(device)?, part(index?)?)
        .filter(|&channel| format_channel(channel).as_bytes() == text)
}

/// Reads one of `<`, `<=`, `=`, `==`, `!=`, `>=` and `>`, and then a value.
pub fn parse_comparison(text: &[u8]) -> Option<(Compare, f32)> {
    let (compare, value) = Compare::split(text)?;
    Some((compare, parse_f32(value)?))
}
