//! Byte streams between the layers.
//!
//! Neither direction fails call by call, which keeps the coders small: the owner of the stream
//! remembers an error and reports it at the end.

use core::ops::Range;

/// Takes bytes.
pub(crate) trait ByteSink {
    fn put(&mut self, byte: u8);
}

/// Gives bytes, and zeros once it has run out.
pub(crate) trait ByteSource {
    fn take(&mut self) -> u8;
}

/// Writes seven bits a byte, low bits first; the top bit says that more follow.
pub(crate) fn put_varint(sink: &mut dyn ByteSink, mut value: u64) {
    while value > 0x7F {
        sink.put(value as u8 | 0x80);
        value >>= 7;
    }
    sink.put(value as u8);
}

pub(crate) fn take_varint(source: &mut dyn ByteSource) -> u64 {
    let (mut value, mut weight) = (0, 1u64);
    while weight != 0 {
        let byte = source.take();
        value |= u64::from(byte & 0x7F).wrapping_mul(weight);
        if byte < 0x80 {
            break;
        }
        weight <<= 7;
    }
    value
}

/// Reads a little-endian field of up to eight bytes.
pub(crate) fn field(bytes: &[u8], at: Range<usize>) -> u64 {
    let bytes = bytes.get(at).unwrap_or_default().iter();
    bytes.rfold(0, |value, &byte| value << 8 | u64::from(byte))
}

pub(crate) fn set_field(bytes: &mut [u8], at: Range<usize>, mut value: u64) {
    for byte in bytes.get_mut(at).unwrap_or_default() {
        *byte = value as u8;
        value >>= 8;
    }
}

/// The first `length` bytes, or all if there are fewer.
pub(crate) fn head_mut(bytes: &mut [u8], length: u32) -> &mut [u8] {
    let length = bytes.len().min(length as usize);
    &mut bytes[..length]
}
