//! Torn bytes that a CRC-32 takes for good ones with one wrong byte.
//!
//! A cut leaves them about once in a million times, so no run of random tears would meet enough.

const POLYNOMIAL: u32 = 0xEDB8_8320;

/// Clears some bits of `missing` so that a message which lacks the rest has the checksum of one
/// that is wrong in its last bit only. Says whether that can be done with more than a byte wrong.
///
/// `missing` covers the message and its checksum. Bits are given up from the end.
pub(crate) fn tune(missing: &mut [u8]) -> bool {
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
    let (mut effect, mut wanted) = (POLYNOMIAL, POLYNOMIAL);
    for bit in (0..8 * missing.len()).rev() {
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
    missing.iter().filter(|&&bits| bits != 0).count() > 1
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
        let mut missing: Vec<_> = header.iter().map(|byte| !byte).collect();
        missing[..10].fill(0);
        assert!(super::tune(&mut missing));
        let torn: Vec<_> = header.iter().zip(missing).map(|(a, b)| a | b).collect();
        assert_eq!(identify(header).unwrap().lap, 0);
        assert_eq!(identify(&torn).unwrap().lap, 0xFFFF_FF00);
    }
}
