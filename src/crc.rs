//! CRC-32 (ISO-HDLC, as in zlib), with a choice of table size.
//!
//! It is written out here because the stores keep its bare register between calls and run it
//! backwards, and because a 64-byte table suits small parts. The `crc` crate offers none of these.

const POLYNOMIAL: u32 = 0xEDB8_8320;

/// Bits consumed by one table look-up.
const STEP: u32 = if cfg!(feature = "crc-table-1k") {
    8
} else if cfg!(feature = "crc-table-64") {
    4
} else {
    1
};

static TABLE: [u32; 1 << STEP] = {
    let mut table = [0; 1 << STEP];
    let mut index = 0;
    while index < table.len() {
        let mut register = index as u32;
        let mut bit = 0;
        while bit < STEP {
            register = (register >> 1) ^ (POLYNOMIAL * (register & 1));
            bit += 1;
        }
        table[index] = register;
        index += 1;
    }
    table
};

/// A running checksum.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Crc(u32);

impl Crc {
    pub(crate) const fn new() -> Self {
        Self::after(0)
    }

    /// Carries on from the checksum of earlier bytes.
    pub(crate) const fn after(checksum: u32) -> Self {
        Self(!checksum)
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, byte: u8) {
        *self = self.with_bits(byte.into(), 8);
    }

    /// Takes four bytes, low byte first.
    pub(crate) fn with_word(self, word: u32) -> Self {
        self.with_bits(word, 32)
    }

    #[inline(never)]
    fn with_bits(self, bits: u32, mut count: u32) -> Self {
        let mut register = self.0 ^ bits;
        loop {
            register = (register >> STEP) ^ TABLE[register as usize % TABLE.len()];
            count -= STEP;
            if count == 0 {
                return Self(register);
            }
        }
    }

    pub(crate) fn with(mut self, bytes: &[u8]) -> Self {
        for &byte in bytes {
            self.push(byte);
        }
        self
    }

    pub(crate) const fn value(self) -> u32 {
        !self.0
    }
}

/// Finds the one wrong byte that explains a mismatch, in `length` bytes followed by their checksum.
///
/// `difference` is the stored checksum XOR the computed one. Returns the byte's index and the bits
/// that are wrong in it.
pub(crate) fn locate_wrong_byte(difference: u32, length: u32) -> Option<(u32, u8)> {
    let skipped = difference.trailing_zeros() / 8 % 4;
    if let Ok(bits) = u8::try_from(difference >> (8 * skipped)) {
        return Some((length + skipped, bits));
    }
    let mut register = difference;
    for index in (0..length).rev() {
        for _ in 0..8 {
            let carried = register >> 31;
            register = ((register ^ (POLYNOMIAL * carried)) << 1) | carried;
        }
        if let Ok(bits) = u8::try_from(register) {
            return Some((index, bits));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &[u8; 20] = b"twenty bytes of text";

    #[test]
    fn agrees_with_an_independent_crc_32() {
        let expected = ::crc::Crc::<u32>::new(&::crc::CRC_32_ISO_HDLC).checksum(TEXT);
        assert_eq!(Crc::new().with(TEXT).value(), expected);
        let start = Crc::new().with(&TEXT[..7]).value();
        assert_eq!(Crc::after(start).with(&TEXT[7..]).value(), expected);
    }

    #[test]
    fn locates_every_single_wrong_byte() {
        let mut whole = TEXT.to_vec();
        whole.extend(Crc::new().with(TEXT).value().to_le_bytes());
        for index in 0..whole.len() {
            for bits in 1..=255 {
                let mut damaged = whole.clone();
                damaged[index] ^= bits;
                let stored = u32::from_le_bytes(damaged[20..].try_into().unwrap());
                let difference = stored ^ Crc::new().with(&damaged[..20]).value();
                assert_eq!(
                    locate_wrong_byte(difference, 20),
                    Some((index as u32, bits))
                );
            }
        }
    }

    #[test]
    fn two_wrong_bytes_are_not_located() {
        let mut damaged = *TEXT;
        damaged[2] ^= 1;
        damaged[9] ^= 1;
        let difference = Crc::new().with(TEXT).value() ^ Crc::new().with(&damaged).value();
        assert_eq!(locate_wrong_byte(difference, 20), None);
    }
}
