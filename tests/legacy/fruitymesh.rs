//! FruityMesh media that its sample images do not cover.

use flashkeep::legacy::{LegacyError, Note, System};

use crate::support::{Row, options, read, read_with};

pub const LIVE: u8 = 0x9F;
pub const IMMORTAL: u8 = 0x9E;
const DELETED: u8 = 0x1F;

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| {
        let wide = 2 * u32::from(sum) + u32::from(byte);
        ((wide & 0xFF) + (wide >> 8)) as u8
    })
}

pub fn record(id: u16, version: u16, flags: u8, value: &[u8]) -> Vec<u8> {
    let padding = value.len().next_multiple_of(4) - value.len();
    let total = (8 + value.len() + padding) as u16;
    let fields = [total, id, version].map(u16::to_le_bytes).concat();
    let covered = [&fields, value, &[0xFF; 3][..padding]].concat();
    [vec![sum(&covered), flags | (padding as u8) << 5], covered].concat()
}

pub fn page(size: usize, version: u8, records: &[Vec<u8>]) -> Vec<u8> {
    let mut page = [vec![0x71, 0xAC, version, 0], records.concat()].concat();
    page.resize(size, 0xFF);
    page
}

fn value(key: u32, bytes: &[u8]) -> Row {
    Row::Value(key, bytes.to_vec(), false)
}

#[test]
fn the_highest_version_decides_wherever_it_is() {
    assert_eq!(sum(b"123456789"), 0x29);
    let first = [
        record(1, 9, LIVE, b"new"),
        record(2, 2, DELETED, b"gone"),
        record(3, 1, LIVE, b"first"),
        record(0, 1, IMMORTAL, b""),
    ];
    let second = [
        record(1, 8, IMMORTAL, b"old"),
        record(2, 1, LIVE, b"stale"),
        record(3, 1, LIVE, b"second"),
    ];
    for size in [1024, 2048, 4096] {
        let dump = [
            page(size, 2, &first),
            vec![0xFF; size],
            page(size, 1, &second),
        ]
        .concat();
        let expected = [
            Row::Value(0, vec![], true),
            value(1, b"new"),
            value(3, b"first"),
        ];
        assert_eq!(read(System::FruityMesh, &dump).sorted, expected);
    }
}

#[test]
fn a_bad_record_hides_the_rest_of_its_page() {
    let records = [1, 2, 3].map(|id| record(id, 1, LIVE, b"data"));
    let mut dump = [page(4096, 1, &records), vec![0xFF; 4096]].concat();
    dump[4 + 12 + 9] ^= 0x10;
    let reading = read(System::FruityMesh, &dump);
    assert_eq!(reading.sorted, [value(1, b"data")]);
    assert_eq!(reading.findings.count(Note::Damaged), 1);
}

#[test]
fn a_rollback_counts_what_only_the_copy_holds() {
    let records = [1, 2].map(|id| record(id, 1, LIVE, b"data"));
    let dump = [page(4096, 5, &records), page(4096, 4, &records[..1])].concat();
    let reading = read(System::FruityMesh, &dump);
    assert_eq!(reading.sorted, [value(1, b"data")]);
    assert_eq!(reading.findings.count(Note::Uncopied), 1);
}

#[test]
fn a_page_size_is_taken_unless_the_dump_contradicts_it() {
    let records: Vec<_> = (0..100).map(|id| record(id, 1, LIVE, &[7; 20])).collect();
    let sized = |size| options(|options| options.page_size = Some(size));
    let dump = [page(4096, 1, &records), vec![0xFF; 4096]].concat();
    let refusal = read_with(System::FruityMesh, &dump, &sized(1024)).err();
    assert_eq!(refusal, Some(LegacyError::PageSize(4096)));

    let dump = [vec![0xFF; 512], page(512, 1, &records[..9])].concat();
    let reading = read_with(System::FruityMesh, &dump, &sized(512)).unwrap();
    assert_eq!(reading.sorted.len(), 9);
}
