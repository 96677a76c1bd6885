//! Removing and moving old hours.

use flashkeep::archive::{ArchiveError, IdKind, Retention};

use crate::support::*;

const MIDNIGHT: i64 = START + 13 * HOUR;

pub fn retention(before: i64, max_bytes: u64) -> Retention {
    let mut retention = Retention::KEEP_ALL;
    (retention.before, retention.max_bytes) = (before, max_bytes);
    retention
}

#[test]
fn age_removes_the_hours_that_are_over() {
    let (disk, mut table, written) = filled(100, 30 * MINUTE);
    assert_eq!(table.prune(Retention::KEEP_ALL).unwrap().files, 0);
    disk.state.borrow_mut().capacity = Some(0);
    let used = disk.used() as u64;
    let removed = table
        .prune(retention(MIDNIGHT + 2 * HOUR - 1, u64::MAX))
        .unwrap();
    assert_eq!(
        (removed.files, removed.times),
        (14, Some((START, MIDNIGHT + HOUR)))
    );
    assert_eq!(removed.bytes, used - disk.used() as u64);
    assert_eq!(rows(&disk), written[28..]);
    assert!(!disk.has_directory("40045/levels/20200420"));
}

#[test]
fn size_removes_just_enough_but_never_the_newest_hour() {
    let (disk, mut table, written) = filled(100, 30 * MINUTE);
    let all = table.usage().unwrap();
    assert_eq!(
        (all.files, all.bytes),
        (50, (disk.used() - HEADER_SIZE) as u64)
    );
    assert_eq!(table.prune(retention(0, all.bytes)).unwrap().files, 0);
    assert_eq!(table.prune(retention(0, all.bytes - 1)).unwrap().files, 1);
    table.prune(retention(0, 3000)).unwrap();
    assert!((2500..=3000).contains(&table.usage().unwrap().bytes));
    table.prune(retention(0, 0)).unwrap();
    assert_eq!(rows(&disk), written[98..]);
}

#[test]
fn files_with_other_names_stay() {
    let (disk, mut table, _) = filled(30, HOUR);
    let strangers = ["40045/levels/20200420/24.mpd", "40045/levels/notes.txt"];
    strangers.iter().for_each(|path| disk.set(path, b"mine"));
    assert_eq!(table.prune(retention(i64::MAX, 0)).unwrap().files, 30);
    assert_eq!(disk.paths()[..2], strangers);
    assert_eq!(fill(&mut table, 29..30, HOUR), rows(&disk));
}

#[test]
fn whole_days_move_and_late_records_join_them() {
    for one_volume in [true, false] {
        let (disk, mut table, mut written) = filled(100, 30 * MINUTE);
        disk.state.borrow_mut().one_volume = one_volume;
        let old = disk.at("old");
        let moved = table.move_days(MIDNIGHT + DAY - 1, old.clone()).unwrap();
        assert_eq!((moved.files, moved.times), (13, Some((START, MIDNIGHT))));
        assert_eq!(
            (rows(&old), rows(&disk)),
            (written[..26].to_vec(), written[26..].to_vec())
        );
        assert_eq!(reopen(&old).description(), table.description());

        table.insert(START, b"late").unwrap();
        table.move_days(i64::MAX, old.clone()).unwrap();
        written.insert(2, (START.into(), b"late".to_vec()));
        assert_eq!((rows(&old), disk.paths().len()), (written, 1));
        assert_eq!(reopen(&old).check().unwrap().stale_counts, 0);
    }
}

#[test]
fn a_move_that_cannot_work_changes_no_record() {
    let (disk, mut table, written) = filled(40, HOUR);
    assert_eq!(
        table.move_days(i64::MAX, disk.clone()),
        Err(ArchiveError::SameDirectory)
    );
    create(&disk.at("tenths"), IdKind::Tenths);
    assert_eq!(
        table.move_days(i64::MAX, disk.at("tenths")),
        Err(ArchiveError::OtherId)
    );
    disk.state.borrow_mut().capacity = Some(disk.used() + HEADER_SIZE + 10);
    assert_eq!(
        table.move_days(i64::MAX, disk.at("old")),
        Err(ArchiveError::DiskFull)
    );
    assert_eq!((rows(&disk), rows(&disk.at("old"))), (written, vec![]));
}
