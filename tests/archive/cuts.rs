//! Power cuts and I/O errors at every change to the disk.

use flashkeep::archive::{ArchiveError, IdKind, Key, Table};
use flashkeep_sim::Rng;

use crate::disk::Disk;
use crate::retention::retention;
use crate::support::*;

/// Runs `work` on copies of a disk, cut at each of its changes in several ways, and then `verify`.
fn at_every_cut(
    disk: &Disk,
    work: impl Fn(&Disk) -> Result<(), ArchiveError>,
    verify: impl Fn(&Disk),
) {
    for changes in 0.. {
        for seed in changes * 8..changes * 8 + 8 {
            let disk = disk.fork();
            disk.state.borrow_mut().cut_after = Some((changes, seed));
            let outcome = work(&disk);
            if !disk.state.borrow().is_cut {
                assert!(outcome.is_ok() && changes > 0);
                return;
            }
            disk.reboot(seed);
            verify(&disk);
        }
    }
}

#[test]
fn a_cut_create_can_be_repeated() {
    at_every_cut(
        &Disk::new(),
        |disk| reopen(disk).create(&description(IdKind::Tenths)),
        |disk| {
            let written = fill(&mut create(disk, IdKind::Tenths), 0..2, MINUTE);
            assert_eq!((rows(disk), disk.paths().len()), (written, 2));
        },
    );
}

#[test]
fn a_cut_move_leaves_each_hour_whole_and_is_finished_without_duplicates() {
    for one_volume in [true, false] {
        let (disk, mut table, mut written) = filled(3, 20 * MINUTE);
        disk.state.borrow_mut().one_volume = one_volume;
        table.move_days(i64::MAX, disk.at("old")).unwrap();
        // The first hour has to be merged, and has the same record twice.
        for indices in [9..10, 9..10] {
            written.extend(fill(&mut table, indices, MINUTE));
        }
        written.extend(fill(&mut table, 1..4, 7 * HOUR));
        let work = |disk: &Disk| reopen(disk).move_days(i64::MAX, disk.at("old")).map(drop);
        at_every_cut(&disk, work, |disk| {
            let both = [rows(disk), rows(&disk.at("old"))].concat();
            assert!(written.iter().all(|row| both.contains(row)));
            work(disk).unwrap();
            assert_eq!((&rows(&disk.at("old")), disk.paths().len()), (&written, 1));
        });
    }
}

#[test]
fn a_cut_prune_leaves_the_newest_hours() {
    let (disk, _, written) = filled(8, 5 * HOUR);
    let work = |disk: &Disk| {
        reopen(disk)
            .prune(retention(START + 30 * HOUR, u64::MAX))
            .map(drop)
    };
    at_every_cut(&disk, work, |disk| {
        assert!(written.ends_with(&rows(disk)));
        work(disk).unwrap();
        assert_eq!(rows(disk), written[6..]);
        assert!(!disk.has_directory("40045/levels/20200420"));
    });
}

/// Makes one random change, and returns its outcome and the rows that success means.
fn change(
    table: &mut Table<Disk>,
    rng: &mut Rng,
    step: usize,
    mut rows: Vec<Row>,
) -> (bool, Vec<Row>) {
    let (key, payload) = row(step, 9 * MINUTE);
    let index = rng.index(rows.len());
    let outcome = match rng.below(10) {
        0 if !rows.is_empty() => table.delete(rows.remove(index).0, 0),
        1 if !rows.is_empty() => {
            rows[index].1.clone_from(&payload);
            table.update(rows[index].0, 0, &payload)
        }
        2 => table.repair().map(drop),
        3 => table.finish_hour(),
        late => {
            let back = if late == 4 { 2 * HOUR + 1000 } else { 0 };
            let key = Key::from(key.time - back);
            let place = rows.partition_point(|row| row.0.time / HOUR <= key.time / HOUR);
            rows.insert(place, (key, payload.clone()));
            table.insert(key, &payload)
        }
    };
    (outcome.is_ok(), rows)
}

#[test]
fn any_series_of_cuts_keeps_what_was_acknowledged_and_invents_nothing() {
    let mut interrupted = 0;
    for seed in 0..150 {
        let (disk, mut table, mut model) = filled(0, 0);
        let mut rng = Rng::new(seed);
        disk.state.borrow_mut().transient = seed % 3 == 0;
        // After an I/O error, an insert can be seen without being durable.
        let mut unsynced = Vec::new();
        for step in 0..60 {
            disk.state.borrow_mut().cut_after = Some((rng.below(12), rng.next_u64()));
            let (acknowledged, mut changed) = change(&mut table, &mut rng, step, model.clone());
            let is_cut = disk.state.borrow().is_cut;
            if !acknowledged && !is_cut && changed.len() > model.len() {
                unsynced.push(row(step, 0).1);
            }
            if is_cut || (acknowledged && rng.one_in(4)) {
                disk.reboot(rng.next_u64());
                table = reopen(&disk);
                let left = rows(&disk);
                changed.retain(|row| !unsynced.contains(&row.1) || left.contains(row));
                unsynced.clear();
            }
            let found = rows(&disk);
            assert!(
                found == changed || (!acknowledged && found == model),
                "seed {seed}"
            );
            interrupted += u32::from(!acknowledged);
            model = found;
        }
        disk.state.borrow_mut().cut_after = None;
        table.repair().unwrap();
        let found = table.check().unwrap();
        assert_eq!(
            (found.torn_tails, found.stale_counts, found.leftovers),
            (0, 0, 0)
        );
        let files = disk
            .paths()
            .into_iter()
            .map(|path| count_in_header(&disk, &path));
        assert_eq!(
            (files.sum::<u64>(), rows(&disk)),
            (model.len() as u64, model)
        );
    }
    assert!(interrupted > 2000);
}
