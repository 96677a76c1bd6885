//! Byte streams between the layers.
//!
//! Neither direction fails call by call, which keeps the coders small: the owner of the stream
//! remembers an error and reports it at the end.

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
