//! FlashLogger media that its sample images do not cover.

use std::slice;

use flashkeep::legacy::{LegacyError, Note, System};

use crate::support::{Row, options, read, read_with, refusal, write};

const SECTOR: usize = 4096;
const HEADER: &[u8] = b"GGOL\x10\x25\0\0\x01\0\0\0";

pub fn event(time: u32, payload: &[u8]) -> (Row, Vec<u8>) {
    let crc = crc::Crc::<u16>::new(&crc::CRC_16_MODBUS).checksum(payload);
    let length = payload.len() as u16;
    let fields: [&[u8]; 6] = [
        &length.to_le_bytes(),
        &crc.to_le_bytes(),
        &time.to_le_bytes(),
        &[7, 0, 0, 0, 0, 0],
        payload,
        &[0xA5],
    ];
    let row = Row::Event(i64::from(time) + 946_684_800, 7, payload.to_vec());
    (row, fields.concat())
}

/// A chip with one event in each of its first sectors.
pub fn chip(sectors: usize, events: &[(Row, Vec<u8>)]) -> Vec<u8> {
    let mut dump = vec![0xFF; sectors * SECTOR];
    for (index, (_, bytes)) in events.iter().enumerate() {
        write(&mut dump, index * SECTOR, &[HEADER, bytes].concat());
    }
    write(&mut dump, (sectors - 1) * SECTOR, b"TCAF");
    dump
}

#[test]
fn the_longest_payload_and_the_short_header_of_release_1_6_are_read() {
    let (longest, old) = (event(9, &[b'x'; 4069]), event(5, b"{}\n"));
    let mut dump = chip(4, slice::from_ref(&longest));
    write(&mut dump, SECTOR, &[&HEADER[..8], &old.1, &old.1].concat());
    let reading = read(System::FlashLogger, &dump);
    assert_eq!(reading.sorted, [old.0.clone(), old.0, longest.0]);
    assert_eq!(reading.findings.skipped(), 0);
}

#[test]
fn damaged_overlong_and_erase_marked_records_are_counted() {
    let events = [1, 2, 3].map(|time| event(time, b"{\"t\":1}\n"));
    let mut dump = chip(8, &events);
    dump[7] = 0xA5;
    dump[SECTOR + 28] ^= 1;
    write(
        &mut dump,
        3 * SECTOR,
        &[HEADER, &event(4, &[b'x'; 4070]).1].concat(),
    );
    let reading = read(System::FlashLogger, &dump);
    assert_eq!(reading.sorted, [events[2].0.clone()]);
    assert_eq!(reading.findings.count(Note::Damaged), 2);
    assert_eq!(reading.findings.count(Note::BadPage), 2);
}

#[test]
fn a_chip_that_was_read_twice_over_gives_each_event_once() {
    let one = event(1, b"a\n");
    let dump = chip(4, slice::from_ref(&one)).repeat(2);
    assert_eq!(read(System::FlashLogger, &dump).sorted, [one.0]);
}

#[test]
fn only_a_whole_chip_may_lack_its_factory_block() {
    let one = event(1, b"a\n");
    let dump = chip(2049, slice::from_ref(&one));
    let reading = read(System::FlashLogger, &dump[..2048 * SECTOR]);
    assert_eq!(
        (reading.sorted, reading.findings.guessed()),
        (vec![one.0], 1)
    );
    let part = &dump[..64 * SECTOR];
    assert_eq!(
        refusal(System::FlashLogger, part),
        Some(LegacyError::Truncated)
    );
    let allowed = options(|options| options.allow_truncated = true);
    let reading = read_with(System::FlashLogger, part, &allowed).unwrap();
    assert_eq!(reading.sorted.len(), 1);
}

#[test]
fn bare_text_is_named() {
    let mut dump = chip(4, &[]);
    assert_eq!(read(System::FlashLogger, &dump).sorted, []);
    write(&mut dump, 0, &[&HEADER[..8], b"{\"temp\":21.5}\n"].concat());
    assert_eq!(
        refusal(System::FlashLogger, &dump),
        Some(LegacyError::BareText)
    );
}
