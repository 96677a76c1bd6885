//! Damaged, torn and foreign files.

use flashkeep::Error;
use flashkeep::archive::{ArchiveError, IdKind};
use flashkeep_sim::Rng;

use crate::support::*;

#[test]
fn a_wrong_byte_costs_at_most_its_record_and_is_reported() {
    let (sound, mut table, written) = filled(4, MINUTE);
    table.finish_hour().unwrap();
    let (file, mut rng) = (sound.get(FIRST_FILE), Rng::new(1));
    for index in 0..file.len() {
        let (disk, mut bytes) = (sound.fork(), file.clone());
        bytes[index] ^= rng.byte().max(1);
        disk.set(FIRST_FILE, &bytes);
        let (mut found, damage) = read(&disk, ALWAYS);
        assert!(found.iter().all(|row| written.contains(row)));
        assert_eq!(found.len(), if index < HEADER_SIZE { 4 } else { 3 });
        assert_eq!(
            damage.len(),
            usize::from(!(134..HEADER_SIZE).contains(&index))
        );
        assert!(
            damage
                .iter()
                .all(|it| (it.offset..it.offset + it.length).contains(&(index as u32)))
        );

        // No writer hides the damage or spreads it.
        let mut table = reopen(&disk);
        table.repair().unwrap();
        table.delete(found.remove(0).0, 0).unwrap();
        found.extend(fill(&mut table, 4..5, MINUTE));
        let (after, damage_after) = read(&disk, ALWAYS);
        assert_eq!((after, damage_after.len()), (found, damage.len()));
        assert_eq!(table.check().unwrap().damaged as usize, damage.len());
    }
}

#[test]
fn a_torn_tail_and_a_stale_count_are_repaired() {
    let (disk, mut table, written) = filled(3, MINUTE);
    let whole = disk.get(FIRST_FILE).len();
    fill(&mut table, 3..4, MINUTE);
    let file = disk.get(FIRST_FILE);
    for length in whole + 1..file.len() {
        disk.set(FIRST_FILE, &file[..length]);
        assert_eq!(rows(&disk), written);
        let found = table.check().unwrap();
        assert_eq!(
            (found.records, found.torn_tails, found.stale_counts),
            (3, 1, 1)
        );
        assert_eq!(
            (table.repair().unwrap(), disk.get(FIRST_FILE).len()),
            (found, whole)
        );
        assert_eq!(count_in_header(&disk, FIRST_FILE), 3);
    }
}

#[test]
fn records_inside_a_torn_payload_are_not_records() {
    let (disk, mut table, written) = filled(3, MINUTE);
    table.insert(START, &disk.get(FIRST_FILE)).unwrap();
    let file = disk.get(FIRST_FILE);
    disk.set(FIRST_FILE, &file[..file.len() - 1]);
    assert_eq!(rows(&disk), written);
}

#[test]
fn files_of_others_are_reported_and_never_changed() {
    let (disk, mut table, written) = filled(2, HOUR);
    let mut newer = disk.get(FIRST_FILE);
    newer[7] = 2;
    let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&newer[..127]);
    newer[129..133].copy_from_slice(&checksum.to_be_bytes());
    let foreign = (Error::Foreign, ArchiveError::ForeignFile);
    for (bytes, (cause, error)) in [
        (b"short".to_vec(), foreign),
        (Rng::new(2).bytes(1000), foreign),
        (disk.get("40045/levels/20200420/12.mpd"), foreign),
        (newer, (Error::NewerFormat, Error::NewerFormat.into())),
    ] {
        disk.set(FIRST_FILE, &bytes);
        let (found, damage) = read(&disk, ALWAYS);
        assert_eq!((&found[..], damage.len()), (&written[1..], 1));
        assert_eq!((damage[0].hour, damage[0].cause), (START, cause));
        assert_eq!(table.insert(START, b""), Err(error));
        assert_eq!(table.delete(START, 0), Err(error));
        assert_eq!(table.repair().unwrap().unreadable_files, 1);
        assert_eq!(disk.get(FIRST_FILE), bytes);
    }
}

#[test]
fn an_empty_file_counts_as_none() {
    let (disk, mut table, _) = filled(1, MINUTE);
    disk.set(FIRST_FILE, b"");
    assert_eq!(rows(&disk), []);
    assert_eq!(fill(&mut table, 1..3, MINUTE), rows(&disk));
}

#[test]
fn a_damaged_description_stops_no_reader_and_create_mends_it() {
    let (disk, _, mut written) = filled(2, MINUTE);
    disk.set("40045/levels/table.hdr", &[0; HEADER_SIZE]);
    assert_eq!(rows(&disk), written);
    assert_eq!(
        reopen(&disk).insert(START, b""),
        Err(ArchiveError::BadDescription)
    );
    written.extend(fill(&mut create(&disk, IdKind::Timestamp), 2..3, MINUTE));
    assert_eq!(rows(&disk), written);
}
