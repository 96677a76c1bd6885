//! Torn bytes that a CRC-32 takes for good ones with one wrong byte.
//!
//! A cut leaves them about once in a million times, so no run of random tears would meet enough.

use flashkeep::HEADER_SIZE;

static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
const POLYNOMIAL: u32 = 0xEDB8_8320;

/// Blanks most of the `missing` bits of `bytes`, which end in their checksum, so that they pass
/// for good bytes of another content with one wrong. Says whether that can be done.
///
/// The byte that seems wrong lacks several bits that were never to be programmed. Otherwise a
/// further tear could complete a valid checksum, which real ones do once in four thousand million.
pub(crate) fn tear(bytes: &mut [u8], blank: u8, mut missing: Vec<u8>) -> bool {
    let Some(place) = bytes.len().checked_sub(3) else {
        return false;
    };
    let wrong = !(bytes[place] ^ blank);
    missing
        .iter_mut()
        .zip(&*bytes)
        .for_each(|(bits, byte)| *bits &= byte ^ blank);
    let tuned = wrong.count_ones() >= 3 && tune(&mut missing, place, wrong);
    if tuned {
        bytes
            .iter_mut()
            .zip(missing)
            .for_each(|(byte, bits)| *byte ^= bits);
    }
    tuned
}

/// Whether a block starts with a header that needs no correction. A near miss of a near miss could
/// be a hit.
pub(crate) fn starts_with_header(block: &[u8], blank: u8) -> bool {
    let bytes: Vec<_> = block[..HEADER_SIZE]
        .iter()
        .map(|byte| byte ^ !blank)
        .collect();
    let (body, stored) = bytes.split_at(HEADER_SIZE - 4);
    CRC.checksum(body).to_le_bytes() == stored
}

/// Takes bits out of `missing`, from its end, until it changes a checksum as `wrong` at `place` does.
fn tune(missing: &mut [u8], place: usize, wrong: u8) -> bool {
    let is_missing = |bit: usize| missing[bit / 8] >> (bit % 8) & 1 == 1;
    // Each row is a sum of effects on the checksum, with the set of `pivots` that it is made of.
    let (mut rows, mut pivots) = (Vec::<(u32, u32)>::new(), Vec::new());
    let reduce = |rows: &[(u32, u32)], mut effect: u32| {
        let mut used = 0;
        for &(row, made_of) in rows {
            if effect ^ row < effect {
                (effect, used) = (effect ^ row, used ^ made_of);
            }
        }
        (effect, used)
    };
    let (mut effect, mut wanted) = (POLYNOMIAL, 0);
    for bit in (0..8 * missing.len()).rev() {
        if bit / 8 == place && wrong >> (bit % 8) & 1 == 1 {
            wanted ^= effect;
        }
        if is_missing(bit) {
            wanted ^= effect;
            if let (row @ 1.., used) = reduce(&rows, effect) {
                rows.push((row, used | 1 << pivots.len()));
                pivots.push(bit);
            }
        }
        effect = (effect >> 1) ^ (POLYNOMIAL * (effect & 1));
    }
    let (0, used) = reduce(&rows, wanted) else {
        return false;
    };
    for (_, bit) in (0..).zip(pivots).filter(|(row, _)| used >> row & 1 == 1) {
        missing[bit / 8] ^= 1 << (bit % 8);
    }
    true
}

/// How many of `bytes` there are up to the last that is not `blank`: where a checksum would end.
pub(crate) fn unpadded(bytes: &[u8], blank: u8) -> usize {
    let last = bytes.iter().rposition(|&byte| byte != blank);
    last.map_or(0, |last| last + 1)
}

#[cfg(test)]
mod tests {
    use flashkeep::log::Log;
    use flashkeep::{HEADER_SIZE, identify};

    use crate::{Profile, SimMedium};

    #[test]
    fn a_tuned_tear_of_a_header_passes_for_another_header() {
        let mut chip = SimMedium::new(Profile::Nrf52.geometry(8192));
        Log::new(&mut chip, &mut []).format().unwrap();
        let header = &chip.bytes()[4096..][..HEADER_SIZE];
        let (mut torn, mut missing) = (header.to_vec(), vec![0xFF; HEADER_SIZE]);
        missing[..10].fill(0);
        assert!(super::tear(&mut torn, 0xFF, missing));
        assert_eq!(identify(header).unwrap().lap, 0);
        assert_eq!(identify(&torn).unwrap().lap, 0xFFFF_FF00);
    }
}
