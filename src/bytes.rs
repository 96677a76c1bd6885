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

/// Reads a little-endian field of up to eight bytes. It goes by pieces of a fixed size, so that a
/// field at a constant place becomes a load or two.
#[inline(always)]
pub(crate) fn field(bytes: &[u8], at: Range<usize>) -> u64 {
    #[inline(always)]
    fn piece<const SIZE: usize>(bytes: &[u8], at: &Range<usize>) -> u64 {
        let (mut value, offset) = ([0; 8], piece_offset::<SIZE>(at));
        let from = offset.and_then(|offset| bytes.get(at.start + offset..)?.first_chunk::<SIZE>());
        if let (Some(from), Some(to)) = (from, value.first_chunk_mut()) {
            *to = *from;
        }
        u64::from_le_bytes(value) << (8 * offset.unwrap_or(0))
    }
    piece::<8>(bytes, &at)
        | piece::<4>(bytes, &at)
        | piece::<2>(bytes, &at)
        | piece::<1>(bytes, &at)
}

#[inline(always)]
pub(crate) fn set_field(bytes: &mut [u8], at: Range<usize>, value: u64) {
    #[inline(always)]
    fn piece<const SIZE: usize>(bytes: &mut [u8], at: &Range<usize>, value: u64) -> Option<()> {
        let offset = piece_offset::<SIZE>(at)?;
        let to = bytes
            .get_mut(at.start + offset..)?
            .first_chunk_mut::<SIZE>()?;
        *to = *(value >> (8 * offset)).to_le_bytes().first_chunk()?;
        Some(())
    }
    piece::<8>(bytes, &at, value);
    piece::<4>(bytes, &at, value);
    piece::<2>(bytes, &at, value);
    piece::<1>(bytes, &at, value);
}

/// Where in a field its piece of `SIZE` bytes is, if it has one. The larger pieces come first.
#[inline(always)]
const fn piece_offset<const SIZE: usize>(at: &Range<usize>) -> Option<usize> {
    let length = at.end.saturating_sub(at.start);
    match length & SIZE {
        0 => None,
        _ => Some(length & !(2 * SIZE - 1) & 7),
    }
}

/// The first `length` bytes, or all if there are fewer.
#[inline(always)]
pub(crate) fn head_mut(bytes: &mut [u8], length: u32) -> &mut [u8] {
    let length = bytes.len().min(length as usize);
    bytes.split_at_mut_checked(length).unwrap_or_default().0
}
