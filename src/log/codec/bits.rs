//! Bit streams that read and write through the same calls.
//!
//! Each call takes the value to write and returns the value that is in the stream. A reader passes
//! anything and uses the result, so one routine describes both directions.

use crate::bytes::{ByteSink, ByteSource};

/// The bits between the last whole byte and the position in the stream.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pending {
    bits: u32,
    count: u32,
}

impl Pending {
    pub(super) const NONE: Self = Self { bits: 0, count: 0 };

    pub(super) fn is_some(self) -> bool {
        self.count != 0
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
    pub(super) fn new(port: Port<'a>, pending: Pending) -> Self {
        Self {
            port,
            pending,
            damaged: false,
        }
    }

    pub(super) fn is_reading(&self) -> bool {
        matches!(self.port, Port::Read(_))
    }

    /// The low `width` bits of `value`; at most 24.
    pub(super) fn field(&mut self, value: u32, width: u32) -> u32 {
        let mask = (1 << width) - 1;
        let Pending { bits, count } = &mut self.pending;
        match &mut self.port {
            Port::Write(sink) => {
                *bits = *bits << width | value & mask;
                *count += width;
                while *count >= 8 {
                    *count -= 8;
                    sink.put((*bits >> *count) as u8);
                }
                value & mask
            }
            Port::Read(source) => {
                while *count < width {
                    *bits = *bits << 8 | u32::from(source.take());
                    *count += 8;
                }
                *count -= width;
                *bits >> *count & mask
            }
        }
    }

    #[inline(always)]
    pub(super) fn flag(&mut self, value: bool) -> bool {
        self.field(value.into(), 1) != 0
    }

    /// The low `width` bits of `value`; at most 40.
    pub(super) fn wide_field(&mut self, value: u32, width: u32) -> u32 {
        if width <= 24 {
            return self.field(value, width);
        }
        self.field(value >> 16, width - 16) << 16 | self.field(value, 16)
    }

    /// A number as a bucket in unary and a place in it. The first `equal` buckets hold
    /// `2^width` numbers; each later one is twice the one before, which keeps outliers short.
    pub(super) fn number(&mut self, value: u32, mut width: u32, equal: u32) -> u32 {
        let (mut start, mut bucket) = (0u32, 1);
        let reading = self.is_reading();
        while if reading {
            !self.flag(false)
        } else {
            width < 32 && (value - start) >> width != 0
        } {
            if width >= 32 {
                self.damaged = true;
                return 0;
            }
            start = start.wrapping_add(1 << width);
            width += u32::from(bucket >= equal);
            bucket += 1;
        }
        if reading {
            return start.wrapping_add(self.wide_field(0, width));
        }
        if bucket + width <= 24 {
            self.field(1 << width | (value - start), bucket + width);
        } else {
            self.wide_field(1, bucket);
            self.wide_field(value - start, width);
        }
        value
    }

    /// A number that is usually small: the Exp-Golomb code of order `width`.
    pub(super) fn small(&mut self, value: u32, width: u32) -> u32 {
        self.number(value, width, 1)
    }

    /// Moves to the next byte boundary.
    pub(super) fn align(&mut self) {
        if !self.is_reading() {
            self.field(0, 7);
        }
        self.pending = Pending::NONE;
    }
}

/// Maps 0, -1, 1, -2 and so on to 0, 1, 2, 3.
pub(super) fn fold(value: i32) -> u32 {
    (value << 1 ^ value >> 31) as u32
}

pub(super) fn unfold(folded: u32) -> i32 {
    (folded >> 1) as i32 ^ -((folded & 1) as i32)
}
