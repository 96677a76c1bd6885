//! The archive on the operating system's files.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, thread};

use flashkeep::archive::{ArchiveError, IdKind, StdDirectory};

use crate::retention::retention;
use crate::support::*;

#[test]
fn every_operation_works_on_real_files() {
    let place = tempfile::tempdir().unwrap();
    let [database, old] = ["db", "old"].map(|it| StdDirectory::new(place.path().join(it)));
    let mut table = create(&database, IdKind::Tenths);
    let mut written = fill(&mut table, 0..12, 4 * HOUR);
    let file = fs::read(place.path().join("db").join(FIRST_FILE)).unwrap();
    assert_eq!(decode(&file).1, [(0.into(), written[0].1.clone().into())]);
    table.delete(written.remove(5).0, 0).unwrap();
    assert_eq!(
        table
            .prune(retention(START + HOUR, u64::MAX))
            .unwrap()
            .files,
        1
    );
    table.move_days(START + DAY, old.clone()).unwrap();
    assert_eq!(
        (rows(&old), rows(&database)),
        (written[1..4].to_vec(), written[4..].to_vec())
    );

    let alias = StdDirectory::new(place.path().join("old/../db/"));
    assert_eq!(
        table.move_days(i64::MAX, alias),
        Err(ArchiveError::SameDirectory)
    );
    assert_eq!(rows(&database), written[4..]);
}

#[test]
fn a_failure_keeps_the_systems_words() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let database = StdDirectory::new(file.path());
    let outcome = reopen(&database).create(&description(IdKind::Tenths));
    assert_eq!(outcome, Err(ArchiveError::FileSystem));
    assert!(database.take_error().unwrap().0.starts_with(file.path()));
}

#[test]
fn a_reader_misses_nothing_while_another_thread_writes() {
    const STEP: i64 = 2 * MINUTE;
    let place = tempfile::tempdir().unwrap();
    let database = StdDirectory::new(place.path());
    let mut table = create(&database, IdKind::Timestamp);
    let acknowledged = &AtomicUsize::new(0);
    thread::scope(|scope| {
        let writer = scope.spawn(move || {
            for index in 0..120 {
                fill(&mut table, index..index + 1, STEP);
                acknowledged.store(index + 1, Ordering::Release);
                if index % 4 == 3 {
                    table.delete(row(index - 3, STEP).0, 0).unwrap();
                }
            }
        });
        let is_kept = |row: &Row| (row.0.time - START) / STEP % 4 != 0;
        let mut finished = false;
        while !std::mem::replace(&mut finished, writer.is_finished()) {
            let least = acknowledged.load(Ordering::Acquire);
            let found: Vec<Row> = rows(&database).into_iter().filter(is_kept).collect();
            let all: Vec<Row> = (0..120).map(|it| row(it, STEP)).filter(is_kept).collect();
            assert!(all.starts_with(&found) && found.len() >= least - least.div_ceil(4));
        }
    });
}
