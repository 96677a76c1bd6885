//! Bit streams that read and write through the same calls.
//!
//! Each call takes the value to write and returns the value that is in the stream. A reader passes
//! anything and uses the result, so one routine describes both directions.

use crate::bytes::{ByteSink, ByteSource};

/// The bits between the last whole byte and the position in the stream.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pending {
    bits: u8,
    count: u8,
}

impl Pending {
    pub(super) const NONE: Self = Self { bits: 0, count: 0 };

    pub(super) fn is_some(self) -> bool {
        self.count != 0
    }

    /// Fills the last byte of a writer with zeros.
    pub(super) fn pad(self, sink: &mut dyn ByteSink) {
        if self.is_some() {
            sink.put(self.bits << (8 - self.count));
        }
    }
}

pub(super) enum Port<'a> {
    Write(&'a mut dyn ByteSink),
    Read(&'a mut dyn ByteSource),
}

/// A stream of bits, most significant first.
pub(super) struct Bits<'a> {
    port: Port<'a>,
    pub(super) pending: Pending,
    /// Something was read that no writer produces.
    pub(super) damaged: bool,
}

impl<'a> Bits<'a> {
    /// Starts at a whole byte.
    pub(super) fn new(port: Port<'a>) -> Self {
        Self {
            port,
            pending: Pending::NONE,
            damaged: false,
        }
    }

    pub(super) fn is_reading(&self) -> bool {
        matches!(self.port, Port::Read(_))
    }

    /// The low `width` bits of `value`; at most 32.
    #[inline(never)]
    pub(super) fn field(&mut self, value: u32, width: u32) -> u32 {
        if self.is_reading() {
            self.take(width)
        } else {
            self.put(value & !u32::MAX.checked_shl(width).unwrap_or(0), width)
        }
    }

    /// Writes a `value` that fits `width` bits, which may be more than 32, and returns it.
    #[inline(never)]
    fn put(&mut self, value: u32, mut width: u32) -> u32 {
        let mut bits = u32::from(self.pending.bits).wrapping_shl(width);
        let mut first = u32::from(self.pending.bits) << (8 - self.pending.count);
        width += u32::from(self.pending.count);
        while width >= 8 {
            width -= 8;
            if let Port::Write(sink) = &mut self.port {
                sink.put((first | value.checked_shr(width).unwrap_or(0)) as u8);
            }
            (first, bits) = (0, 0);
        }
        self.pending = Pending {
            bits: (bits | value) as u8,
            count: width as u8,
        };
        value
    }

    #[inline(never)]
    fn take(&mut self, mut width: u32) -> u32 {
        let mut value = 0u32;
        loop {
            let Pending { bits, count } = &mut self.pending;
            let taken = width.min(u32::from(*count));
            // The unread bits are at the top of the byte.
            let shifted = u32::from(*bits) << taken;
            value = value << taken | shifted >> 8;
            (*bits, *count, width) = (shifted as u8, *count - taken as u8, width - taken);
            match &mut self.port {
                Port::Read(source) if width > 0 => (*bits, *count) = (source.take(), 8),
                _ => return value,
            }
        }
    }

    #[inline(always)]
    pub(super) fn flag(&mut self, value: bool) -> bool {
        self.field(value.into(), 1) != 0
    }

    /// A number as a bucket in unary and a place in it. The first `equal` buckets hold
    /// `2^width` numbers; each later one is twice the one before, which keeps outliers short.
    #[inline(never)]
    pub(super) fn number(&mut self, value: u32, width: u32, equal: u32) -> u32 {
        if self.is_reading() {
            self.take_number(width, equal)
        } else {
            self.put_number(value, width, equal)
        }
    }

    fn put_number(&mut self, value: u32, mut width: u32, equal: u32) -> u32 {
        let (mut place, mut bucket) = (value, 1);
        while width < 32 && place >> width != 0 {
            place -= 1 << width;
            width += u32::from(bucket >= equal);
            bucket += 1;
        }
        if width < 32 {
            (place, width) = (place | 1 << width, width + bucket);
        } else {
            self.put(1, bucket);
        }
        self.put(place, width);
        value
    }

    fn take_number(&mut self, mut width: u32, mut equal: u32) -> u32 {
        let mut start = 0u32;
        while self.take(1) == 0 {
            if width >= 32 {
                self.damaged = true;
                return 0;
            }
            start = start.wrapping_add(1 << width);
            if equal > 1 {
                equal -= 1;
            } else {
                width += 1;
            }
        }
        start.wrapping_add(self.take(width))
    }

    /// A number that is usually small: the Exp-Golomb code of order `width`.
    #[inline(always)]
    pub(super) fn small(&mut self, value: u32, width: u32) -> u32 {
        self.number(value, width, 1)
    }
}

/// Maps 0, -1, 1, -2 and so on to 0, 1, 2, 3.
pub(super) fn fold(value: i32) -> u32 {
    (value << 1 ^ value >> 31) as u32
}

pub(super) fn unfold(folded: u32) -> i32 {
    (folded >> 1) as i32 ^ -((folded & 1) as i32)
}
