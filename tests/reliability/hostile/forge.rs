//! Gives whatever an image holds valid checksums, so that it gets past them to the parsers.

use flashkeep::StoreKind;
use flashkeep::medium::Geometry;

const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
const HEADER_BODY: usize = 36;
const SLOT_BODY: usize = 12;

/// Mends the headers, slots, frames and seals of an image whose blank is 0xFF.
pub fn mend_checksums(image: &mut [u8], geometry: &Geometry, kind: StoreKind) {
    let block_size = geometry.block_size as usize;
    for (index, bytes) in image.chunks_mut(block_size).enumerate() {
        if bytes[0] != 0xFF {
            let (address, unit) = (index * block_size, geometry.write_unit.into());
            Block {
                bytes,
                address,
                unit,
            }
            .mend(kind);
        }
    }
}

struct Block<'a> {
    bytes: &'a mut [u8],
    address: usize,
    unit: usize,
}

fn derive(seed: u32, bytes: &[u8]) -> u32 {
    let mix = |hash: u32, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    bytes.iter().fold(seed ^ 0x811C_9DC5, mix)
}

impl Block<'_> {
    fn padded(&self, length: usize) -> usize {
        length.next_multiple_of(self.unit)
    }

    fn number(&self, offset: usize, length: usize) -> usize {
        let bytes = self.bytes.iter().skip(offset).take(length);
        bytes.rfold(0, |number, &byte| number << 8 | usize::from(byte))
    }

    fn put(&mut self, offset: usize, word: u32) {
        self.bytes[offset..offset + 4].copy_from_slice(&word.to_le_bytes());
    }

    fn checksum(&self, seed: u32, start: usize, end: usize) -> u32 {
        let mut digest = CRC.digest_with_initial((!seed).reverse_bits());
        digest.update(&((self.address + start) as u32).to_le_bytes());
        digest.update(&self.bytes[start..end]);
        digest.finalize()
    }

    /// Writes a seal at `offset` unless its place is blank, and returns where the place ends.
    fn seal(&mut self, seed: u32, offset: usize) -> usize {
        let end = offset + self.padded(4);
        if self.bytes[offset..offset + 4] != [0xFF; 4] {
            self.put(offset, self.checksum(seed, end, end) >> 1);
        }
        end
    }

    fn mend(&mut self, kind: StoreKind) {
        self.put(HEADER_BODY, CRC.checksum(&self.bytes[..HEADER_BODY]));
        let (seed, start) = (derive(0, &self.bytes[..HEADER_BODY]), self.padded(40));
        if kind == StoreKind::Records {
            let second = self.seal(seed, start);
            let start = self.seal(seed, second);
            return self.mend_frames(seed, start, self.bytes.len());
        }
        let (mut run, mut from, mut slot) = (seed, start, self.bytes.len());
        for _ in 0..4 {
            let next = slot - self.padded(16);
            if self.bytes[next..next + 16] == [0xFF; 16] {
                break;
            }
            slot = next;
            self.mend_frames(run, from, self.number(slot, 3).min(slot));
            self.put(
                slot + SLOT_BODY,
                self.checksum(seed, slot, slot + SLOT_BODY),
            );
            run = derive(seed, &self.bytes[slot..slot + SLOT_BODY]);
            from = self.number(slot + 3, 3);
        }
        self.mend_frames(run, from, slot);
    }

    fn mend_frames(&mut self, seed: u32, mut start: usize, limit: usize) {
        while (40..limit).contains(&start) && self.bytes[start] != 0xFF {
            let (prefix, length) = match usize::from(self.bytes[start] & 0x1F) {
                30 => (2, self.number(start + 1, 1)),
                31 => (3, self.number(start + 1, 2)),
                length => (1, length),
            };
            let (payload_end, sealed) = (start + prefix + length, self.bytes[start] & 0x80 != 0);
            let end = start + self.padded(prefix + length + 4);
            if end + usize::from(sealed) * self.padded(4) > limit {
                return;
            }
            self.put(payload_end, self.checksum(seed, start, payload_end));
            start = if sealed { self.seal(seed, end) } else { end };
        }
    }
}
