//! A header with a corrected byte is a guess, and never outweighs a sound one.

use crc::{CRC_32_ISO_HDLC, Crc};
use flashkeep::{HEADER_SIZE, identify};

use crate::support::{BLOCK, Desk, LOG_START, readings};

const BLOCKS: usize = 5;
const INDEX: usize = 7;
const LAP: usize = 9;

/// Puts into a block of the log what a cut can leave: bytes that are one correction away from
/// the log's first header with these `changes`.
fn plant(desk: &Desk, block: usize, changes: &[(usize, u8)]) {
    let mut image = desk.read("node.img");
    let mut header = image[LOG_START + BLOCK..][..HEADER_SIZE].to_vec();
    header[INDEX] = block as u8;
    changes.iter().for_each(|&(at, byte)| header[at] = byte);
    let (body, checksum) = header.split_at_mut(HEADER_SIZE - 4);
    let crc = Crc::<u32>::new(&CRC_32_ISO_HDLC);
    checksum.copy_from_slice(&crc.checksum(body).to_le_bytes());
    header[20] ^= 0x10;
    assert!(identify(&header).is_some());
    image[LOG_START + block * BLOCK..][..HEADER_SIZE].copy_from_slice(&header);
    desk.write("node.img", image);
}

#[test]
fn a_guess_neither_replaces_a_store_nor_adds_one() {
    let (smaller, later) = ((BLOCKS, 24), (LAP + 3, 0x70));
    let over_the_records = (INDEX, 23);
    let outside_its_store = (INDEX + 1, 0x40);
    for changes in [
        &[smaller][..],
        &[smaller, later],
        &[over_the_records, later],
        &[outside_its_store],
    ] {
        let desk = Desk::with_rows(&readings(0..50));
        plant(&desk, 20, changes);
        assert_eq!(desk.export("--time unix"), readings(0..50), "{changes:?}");
        desk.append(readings(50..60), "").ok();
        assert_eq!(desk.export("--time unix"), readings(0..60), "{changes:?}");
    }
}

#[test]
fn a_store_whose_only_header_has_a_wrong_byte_is_found() {
    let desk = Desk::with_rows(&readings(0..50));
    let mut image = desk.read("node.img");
    image[LOG_START + BLOCK + BLOCKS] ^= 0x10;
    desk.write("node.img", image);
    assert_eq!(desk.export("--time unix"), readings(0..50));
}
