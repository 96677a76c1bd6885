use flashkeep::Error;
use flashkeep::log::{BlockState, Selection};
use flashkeep::medium::Geometry;
use flashkeep_sim::Worn;

use crate::support::*;

#[test]
fn keep_from_refuses_until_it_moves_on() {
    for geometry in geometries() {
        let mut log = fresh(geometry);
        log.set_keep_from(Some(1));
        let count = (0..)
            .take_while(|&it| log.append(row(it).0, &row(it).1).is_ok())
            .count() as u64;
        log = reboot(log);
        log.set_keep_from(Some(1));
        assert_eq!(log.append_blob(0, 0, &[0; 100]), Err(Error::Full));
        log.settle().unwrap();
        assert_eq!(
            read(&mut log, Selection::ALL).rows(),
            (0..count).collect::<Vec<_>>()
        );
        log.set_keep_from(Some(count));
        append_rows(&mut log, count..count + 3);
        assert_eq!(
            read(&mut reboot(log), Selection::ALL).rows().last(),
            Some(&(count + 2))
        );
    }
}

#[test]
fn release_frees_only_what_is_below_both_bounds() {
    let mut log = fresh(geometries()[0]);
    append_rows(&mut log, 0..60);
    // The clock is set back, so the first blocks do not end with their latest time.
    append_rows(&mut log, 0..200);
    assert_eq!(log.release(2, i64::MAX), Ok(0));
    assert_eq!(log.release(u64::MAX, row(3).0), Ok(0));
    log.release(u64::MAX, row(59).0).unwrap();
    assert!(log.status().unwrap().first_seq <= 60);
    assert!(log.release(200, row(100).0).unwrap() > 0);
    log = reboot(log);
    let first_seq = log.status().unwrap().first_seq;
    assert!((100..=161).contains(&first_seq), "{first_seq}");
    assert_eq!(
        read(&mut log, Selection::ALL).seqs(),
        (first_seq..=260).collect::<Vec<_>>()
    );
    assert_eq!(log.block(1).unwrap().state, BlockState::Free);
}

#[test]
fn a_prepared_block_spares_appends_the_erase() {
    let mut log = fresh(geometries()[0]);
    for index in 0..1000 {
        log.prepare().unwrap();
        log.medium_mut().reset_counters();
        append_rows(&mut log, index..index + 1);
        assert_eq!(log.medium_mut().counters().erases, 0);
    }
    assert_eq!(read(&mut reboot(log), Selection::ALL).gaps, []);
}

#[test]
fn format_is_lazy_and_wipe_removes_the_bytes() {
    for geometry in geometries() {
        let mut log = fresh(geometry);
        for _ in 0..22 {
            log.append_blob(0, 0, &[0x5A; 200]).unwrap();
        }
        log.medium_mut().reset_counters();
        log.format().unwrap();
        assert!(log.medium_mut().counters().erases <= 1);
        log = reboot(log);
        assert_eq!(read(&mut log, Selection::ALL), Read::default());
        log.wipe().unwrap();
        let secret = [0x5A ^ !geometry.blank; 8];
        let left = log
            .medium_mut()
            .bytes()
            .windows(8)
            .filter(|it| *it == secret)
            .count();
        assert_eq!(left, 0, "{geometry:?}");
        log = reboot(log);
        assert!(log.append(0, &[]).unwrap() > 22);
    }
}

#[test]
fn worn_blocks_are_quarantined_and_nothing_is_lost() {
    for worn in [Worn::Reported, Worn::Frozen, Worn::DropsBits] {
        let mut log = fresh(Geometry::flash(8192, 512, 4));
        log.set_verify(true);
        append_rows(&mut log, 0..900);
        let head = log.status().unwrap().blocks_opened as u32 % 16;
        for distance in [0, 3, 4] {
            log.medium_mut().wear_out((head + distance) % 16, worn);
        }
        append_rows(&mut log, 900..3000);
        assert_eq!(log.bad_blocks().len(), 3);
        let all = read(&mut reboot(log), Selection::ALL);
        assert_eq!(all.rows(), (all.rows()[0]..3000).collect::<Vec<_>>());
        assert!(all.gaps.is_empty() && all.entries.len() > 400);
    }
}
