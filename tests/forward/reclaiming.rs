use flashkeep::Error;
use flashkeep::forward::{Config, DAY_MS, Health, WhenFull};
use flashkeep::log::Selection;
use flashkeep_sim::Worn;

use crate::support::*;

/// Appends hourly from `hour` until the log refuses, and returns that hour.
fn fill(node: &mut Node, hour: i64) -> i64 {
    let refused = |hour: &i64| node.append(START + hour * HOUR) == Err(Error::Full);
    (hour..hour + 5000)
        .find(refused)
        .expect("the log never fills")
}

#[test]
fn a_full_log_refuses_until_its_entries_are_delivered() {
    for geometry in [FLASH, EEPROM] {
        let mut node = Node::new(geometry, config(|it| it.when_full = WhenFull::Refuse));
        let full = fill(&mut node, 0);
        node.reboot();
        let full = fill(&mut node, full);
        assert_eq!(node.entries(Selection::ALL).len() as i64, full);
        assert_eq!(call!(node, prepare).is_err(), geometry.needs_erase);

        call!(node, mark_pushed, i32::MIN..=DAY + 4).unwrap();
        let later = fill(&mut node, full);
        assert!(later > full && node.entries(Selection::ALL)[0].seq <= 121);

        // An open cursor outranks the marks.
        let first = node.cursor(0).position.seq;
        call!(node, mark_pushed, i32::MIN..=i32::MAX).unwrap();
        assert_eq!(fill(&mut node, later), later);
        call!(node, acknowledge, 0, first + 100).unwrap();
        assert!(fill(&mut node, later) > later);
        assert_eq!(node.cursor(0).lost, 0);
    }
}

#[test]
fn gc_frees_only_what_is_both_pushed_and_old() {
    let mut node = Node::new(FLASH, config(|it| it.retention_days = 3));
    node.append_hours(0..20 * 24);
    let oldest_day = |node: &mut Node| node.days()[0].day - DAY;
    assert_eq!(call!(node, gc, START + 99 * DAY_MS), Ok(0));

    call!(node, mark_pushed, i32::MIN..=DAY + 11).unwrap();
    assert!(call!(node, gc, START + 9 * DAY_MS).unwrap() > 0);
    assert!((4..=6).contains(&oldest_day(&mut node)));

    node.cut_everywhere(
        |node| call!(node, gc, START + 99 * DAY_MS).map(drop),
        |node, done| {
            assert!(!done || oldest_day(node) >= 10);
            let kept = Selection {
                from: START + 12 * DAY_MS,
                ..Selection::ALL
            };
            assert_eq!(node.entries(kept).len(), 8 * 24);
        },
    );
}

#[test]
fn a_prepared_block_spares_the_append_its_erase() {
    let mut node = Node::new(FLASH, Config::DEFAULT);
    for hour in 0..1500 {
        call!(node, prepare).unwrap();
        let erases = node.log.medium_mut().counters().erases;
        node.append(START + hour * HOUR).unwrap();
        assert_eq!(node.log.medium_mut().counters().erases, erases);
    }
}

#[test]
fn bad_blocks_stay_in_quarantine_across_reboots() {
    let mut node = Node::new(FLASH, Config::DEFAULT);
    for (block, how) in [(2, Worn::Reported), (3, Worn::Frozen), (6, Worn::DropsBits)] {
        node.log.medium_mut().wear_out(block, how);
    }
    node.append_hours(0..400);
    node.reboot();
    assert_eq!(node.log.bad_blocks(), [2, 3, 6]);
    assert_eq!(node.entries(Selection::ALL).len(), 400);

    let before = node.log.medium_mut().wear();
    node.append_hours(400..2000);
    let after = node.log.medium_mut().wear();
    let untouched = (0..16).filter(|&block| before[block] == after[block]);
    assert_eq!(untouched.collect::<Vec<_>>(), [2, 3, 6]);
}

#[test]
fn a_bus_error_quarantines_nothing() {
    let mut node = Node::new(FLASH, Config::DEFAULT);
    let mut failures = 0;
    for hour in 0..600 {
        node.log
            .medium_mut()
            .fail_write_after(hour as u64 % 4, hour as u64);
        failures += u32::from(node.append(START + hour * HOUR) == Err(Error::Io));
    }
    node.reboot();
    assert!(failures > 100);
    assert_eq!(
        Health::load(&mut node.log, &mut node.records)
            .unwrap()
            .bad_blocks,
        0
    );
}
