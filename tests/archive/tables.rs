//! Creating, inserting, selecting, updating and deleting.

use flashkeep::Error;
use flashkeep::archive::{
    ArchiveError, Description, IdKind, Item, Key, MAX_PAYLOAD, Reader, TIMES, Table, TableName,
};

use crate::disk::Disk;
use crate::support::*;

const NOT_FOUND: ArchiveError = ArchiveError::Store(Error::NotFound);

#[test]
fn files_roll_each_hour_and_the_old_count_is_put_right() {
    let (disk, _, written) = filled(28, 30 * MINUTE);
    let paths = disk.paths();
    assert_eq!((paths.len(), paths[0].as_str()), (15, FIRST_FILE));
    assert_eq!(paths[13], "40045/levels/20200421/00.mpd");
    assert!(paths[..13].iter().all(|it| count_in_header(&disk, it) == 2));
    assert_eq!(rows(&disk), written);
    // So it is by a node that boots for each record.
    reopen(&disk).insert(START + 9 * DAY, b"").unwrap();
    assert_eq!(count_in_header(&disk, &paths[13]), 2);
}

#[test]
fn an_insert_neither_reads_nor_rewrites_the_hour() {
    let (disk, mut table, _) = filled(50, 1000);
    let (before, changes) = (disk.get(FIRST_FILE), disk.state.borrow().changes);
    disk.state.borrow_mut().bytes_read = 0;
    table.insert(START + MINUTE, b"\x01").unwrap();
    let state = disk.state.borrow();
    assert_eq!((state.bytes_read, state.changes - changes), (0, 2));
    assert!(disk.get(FIRST_FILE).starts_with(&before));
}

#[test]
fn select_gives_the_range_and_opens_only_its_files() {
    let (disk, _, written) = filled(300, 20 * MINUTE);
    for (from, to, files) in [(4, 5, 1), (3, 6, 1), (2, 7, 3), (37, 41, 2), (9, 9, 0)] {
        disk.state.borrow_mut().opened.clear();
        let times = written[from].0.time..written[to].0.time;
        assert_eq!(read(&disk, times).0, written[from..to]);
        assert_eq!(disk.state.borrow().opened.len(), files);
    }
    assert_eq!(read(&disk, i64::MIN..0).0, []);
    assert_eq!(read(&disk, START + 1..START + 20 * MINUTE).0, []);
}

#[test]
fn a_table_of_numbers_keeps_only_the_hour() {
    let disk = Disk::new();
    let key = |time, number| Key { time, number };
    let mut table = create(&disk, IdKind::Number);
    table.insert(key(START + MINUTE, u32::MAX), b"a").unwrap();
    table.insert(key(START + HOUR, 5), b"b").unwrap();
    let expected = [(key(START, u32::MAX), b"a".to_vec())];
    assert_eq!(read(&disk, START + 9 * MINUTE..START + HOUR).0, expected);
    assert_eq!(table.delete(key(START + HOUR, 6), 0), Err(NOT_FOUND));
    table.delete(key(START + HOUR + 1, 5), 0).unwrap();
    assert_eq!(rows(&disk), expected);
}

#[test]
fn late_records_go_to_their_hour() {
    let (disk, mut table, mut written) = filled(4, 30 * MINUTE);
    let late: Row = ((START + MINUTE).into(), b"late".to_vec());
    table.insert(late.0, &late.1).unwrap();
    written.insert(2, late);
    written.extend(fill(&mut table, 4..5, 30 * MINUTE));
    assert_eq!(rows(&disk), written);
    assert_eq!(table.check().unwrap().stale_counts, 1);
}

#[test]
fn times_and_sizes_have_limits() {
    for kind in KINDS {
        let disk = Disk::new();
        let mut table = create(&disk, kind);
        for time in [i64::MIN, -1, TIMES.end, i64::MAX] {
            assert_eq!(table.insert(time, b""), Err(ArchiveError::TimeRange));
        }
        let batch: [(Key, &[u8]); 2] = [(0.into(), b""), (0.into(), &[0; MAX_PAYLOAD + 1])];
        assert_eq!(table.insert_all(&batch), Err(ArchiveError::RecordSize));
        assert_eq!(disk.paths().len(), 1);
        table.insert(TIMES.end - 1, b"last").unwrap();
        table.insert(0, b"first").unwrap();
        let paths = [
            "40045/levels/19700101/00.mpd",
            "40045/levels/21060207/06.mpd",
        ];
        assert_eq!(disk.paths()[..2], paths);
        assert_eq!(rows(&disk).len(), 2);
    }
}

#[test]
fn names_cannot_leave_the_database() {
    let long = "x".repeat(33);
    for bad in [
        "", ".", "..", "../x", "a/b", "/etc", "a\\b", "c:", "a\0", "a b", "a.", ".a", "é", &long,
    ] {
        assert_eq!(TableName::new(bad, "raw"), Err(ArchiveError::BadName));
        assert_eq!(TableName::new("40045", bad), Err(ArchiveError::BadName));
    }
    assert_eq!("40045/levels".parse(), Ok(name()));
    let disk = Disk::new();
    let mut table = Table::new(
        disk.clone(),
        TableName::new(&long[1..], &long[1..]).unwrap(),
    );
    table.create(&description(IdKind::Tenths)).unwrap();
    table.insert(START, b"").unwrap();
    assert!(disk.paths()[0].ends_with("x/20200420/11.mpd"));
}

#[test]
fn create_is_repeatable_and_keeps_the_kind_of_id() {
    let disk = Disk::new();
    assert_eq!(reopen(&disk).insert(START, b""), Err(ArchiveError::NoTable));
    let mut reader = Reader::new(disk.clone(), name(), ALWAYS);
    assert_eq!(reader.next(&mut []), Err(ArchiveError::NoTable));
    create(&disk, IdKind::Tenths).insert(START, b"").unwrap();
    let changes = disk.state.borrow().changes;
    let mut table = create(&disk, IdKind::Tenths);
    assert_eq!(disk.state.borrow().changes, changes);
    assert_eq!(
        table.create(&description(IdKind::Number)),
        Err(ArchiveError::OtherId)
    );
    let upgraded = Description::new(IdKind::Tenths, &"p".repeat(100)).unwrap();
    table.create(&upgraded).unwrap();
    assert_eq!(
        reopen(&disk).description().unwrap().product(),
        "p".repeat(100)
    );
    table.insert(START + HOUR, b"").unwrap();
    for schema in [0x1203_0456, 0] {
        let item = reader.next(&mut []).unwrap();
        assert!(matches!(item, Some(Item::Record(it)) if it.schema_version == Some(schema)));
    }
    let too_long = Description::new(IdKind::Tenths, &"p".repeat(101));
    assert_eq!(too_long, Err(ArchiveError::BadProduct));
}

#[test]
fn update_and_delete_choose_among_equal_keys() {
    let (disk, mut table, mut written) = filled(4, 0);
    table.update(START + 999, 2, b"longer or shorter").unwrap();
    written[2].1 = b"longer or shorter".to_vec();
    table.delete(START, 1).unwrap();
    written.remove(1);
    assert_eq!(
        (rows(&disk), count_in_header(&disk, FIRST_FILE)),
        (written, 3)
    );
    for (time, nth) in [(START, 3), (START + 1000, 0), (START + HOUR, 0)] {
        assert_eq!(table.update(time, nth, b""), Err(NOT_FOUND));
    }
    assert_eq!(disk.paths().len(), 2);
}

#[test]
fn a_payload_can_be_read_in_pieces() {
    let (disk, mut table, written) = filled(5, MINUTE);
    let mut reader = Reader::new(disk, name(), written[4].0.time..i64::MAX);
    assert_eq!(reader.read_payload(0, &mut [0; 8]), Err(NOT_FOUND));
    assert_eq!(reader.next(&mut [0; 8]), Err(Error::BufferTooSmall.into()));
    assert!(reader.next(&mut []).unwrap().is_some());
    let (mut payload, mut piece) = (Vec::<u8>::new(), [0; 7]);
    while let count @ 1.. = reader.read_payload(payload.len(), &mut piece).unwrap() {
        payload.extend(&piece[..count]);
    }
    assert_eq!(payload, written[4].1);
    table
        .update(written[4].0, 0, &vec![0; payload.len()])
        .unwrap();
    assert_eq!(reader.read_payload(0, &mut piece), Err(NOT_FOUND));
}

#[test]
fn a_reader_keeps_its_place_while_the_hour_changes() {
    let (disk, mut table, mut written) = filled(12, MINUTE);
    let mut reader = Reader::new(disk, name(), ALWAYS);
    assert_eq!(read_on(&mut reader, 5).0, written[..5]);
    for index in [0, 4, 6] {
        table.delete(written[index].0, 0).unwrap();
    }
    table.update(written[1].0, 0, &[1; 500]).unwrap();
    written.remove(6);
    assert_eq!(read_on(&mut reader, 99), (written[5..].to_vec(), vec![]));
    let later = fill(&mut table, 12..70, MINUTE);
    assert_eq!(read_on(&mut reader, 99), (later, vec![]));
}

#[test]
fn a_full_disk_is_named_and_loses_nothing() {
    for room in [0, 1, 100, 150] {
        let (disk, mut table, mut written) = filled(5, MINUTE);
        disk.state.borrow_mut().capacity = Some(disk.used() + room);
        let full = Err(ArchiveError::DiskFull);
        assert_eq!(table.insert(START, &[0; 200]), full);
        assert_eq!(table.update(START, 0, b""), full);
        assert_eq!(table.insert(START + HOUR, &[0; 200]), full);
        let condition = table.check().unwrap();
        assert_eq!((condition.torn_tails, condition.leftovers), (0, 0));
        disk.state.borrow_mut().capacity = None;
        written.extend(fill(&mut table, 5..65, MINUTE));
        assert_eq!(rows(&disk), written);
    }
}
