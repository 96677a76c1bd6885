//! `check` names what is damaged, and `export` recovers the rest.

use std::collections::BTreeSet;
use std::ops::Range;

use flashkeep::log::Sample;

use crate::support::{BLOCK, Desk, LOG_START, MARCH, readings};

fn spoil(desk: &Desk, range: Range<usize>) {
    let mut image = desk.read("node.img");
    image[range].iter_mut().for_each(|byte| *byte ^= 0x5A);
    desk.write("node.img", image);
}

fn map(desk: &Desk) -> String {
    let info = desk.run("info node.img --json").ok().json();
    info["log"]["block_map"].as_str().unwrap().into()
}

/// Spoils bytes of a block. Returns what `check` printed, and the first and last number lost.
#[track_caller]
fn lose(rows: i64, mark: char, further: usize, within: Range<usize>) -> (String, u64, u64) {
    let desk = Desk::with_rows(&readings(0..rows));
    let block = (map(&desk).find(mark).unwrap() + further) % 28;
    let (before, start) = (desk.export("--seq"), LOG_START + block * BLOCK);
    spoil(&desk, start + within.start..start + within.end);

    let after = desk
        .run("export node.img --seq")
        .ok()
        .says(&["warning", "lost to damage"])
        .out;
    let (before, after): (BTreeSet<_>, BTreeSet<_>) =
        (before.lines().collect(), after.lines().collect());
    assert!(after.is_subset(&before) && before.len() - after.len() <= BLOCK / 8);
    assert_eq!(
        map(&desk)
            .match_indices('X')
            .map(|found| found.0)
            .collect::<Vec<_>>(),
        [block]
    );
    let report = desk
        .run("check node.img")
        .exits(1)
        .prints(&[&format!("block {block} at {start:#x}")])
        .out;
    let lost = || {
        before
            .difference(&after)
            .map(|row| row.split(',').next().unwrap().parse::<u64>().unwrap())
    };
    (report, lost().min().unwrap(), lost().max().unwrap())
}

#[test]
fn damage_in_the_middle_is_named_with_its_numbers() {
    for rows in [900, 5000] {
        for within in [500..501, 0..40, 0..BLOCK] {
            let (report, first, last) = lose(rows, '<', 2, within);
            assert!(
                report.contains(&format!("sequence numbers {first} to {last} ")),
                "{report}"
            );
        }
    }
}

#[test]
fn losing_the_oldest_block_is_noticed() {
    for rows in [900, 5000] {
        let (report, _, last) = lose(rows, '<', 0, 0..40);
        assert!(
            report.contains(&format!("before sequence number {}", last + 1)),
            "{report}"
        );
    }
}

#[test]
fn losing_the_newest_block_is_noticed() {
    for (rows, within) in [(900, 0..400), (900, 0..61), (900, 60..61), (5000, 60..61)] {
        let (report, first, _) = lose(rows, '>', 0, within);
        assert!(report.contains(&format!(" {first}")), "{report}");
    }
}

#[test]
fn a_destroyed_newest_header_is_reported_but_costs_nothing() {
    for rows in [900, 5000] {
        let desk = Desk::with_rows(&readings(0..rows));
        let (before, block) = (desk.export("--seq"), map(&desk).find('>').unwrap());
        let start = LOG_START + block * BLOCK;
        spoil(&desk, start..start + 40);
        let check = desk.run("check node.img").exits(1).says(&["1 problem"]);
        check.prints(&[&format!("block {block} at {start:#x}: a destroyed header")]);
        assert_eq!(desk.export("--seq"), before);
        assert!(!map(&desk).contains('X'));
    }
}

#[test]
fn a_newest_header_lost_over_old_data_may_also_be_a_cut() {
    let desk = Desk::with_rows(&readings(0..5000));
    let start = LOG_START + map(&desk).find('>').unwrap() * BLOCK;
    spoil(&desk, start..start + 400);
    for command in ["check", "export"] {
        desk.run(&format!("{command} node.img"))
            .ok()
            .says(&["either a power cut", "lost to damage"]);
    }
}

#[test]
fn a_last_commit_that_fails_its_checksum_is_not_dropped_in_silence() {
    let desk = Desk::with_rows(&readings(0..20));
    let end = desk
        .read("node.img")
        .iter()
        .rposition(|&byte| byte != 0xFF)
        .unwrap();
    spoil(&desk, end..end + 1);
    let export = desk
        .run("export node.img --time unix")
        .ok()
        .says(&["sequence number 20", "either a power cut"]);
    assert_eq!(export.out, readings(0..19));
}

#[test]
fn one_wrong_byte_in_a_header_is_reported_but_costs_nothing() {
    let desk = Desk::with_rows(&readings(0..900));
    spoil(
        &desk,
        LOG_START + 2 * BLOCK + 20..LOG_START + 2 * BLOCK + 21,
    );
    desk.run("check node.img")
        .exits(1)
        .prints(&["block 2", "corrects"]);
    assert_eq!(desk.export("--time unix"), readings(0..900));
}

#[test]
fn power_cuts_are_no_damage() {
    let desk = Desk::with_image();
    desk.on_node(|log| {
        for round in 0..40 {
            log.medium_mut().cut_after(20 + round % 7, round);
            while log
                .append(MARCH * 1000, &[Sample::new(0, round as f32)])
                .is_ok()
            {}
            log.medium_mut().power_on();
            log.mount().unwrap();
        }
    });
    desk.run("check node.img")
        .ok()
        .prints(&["did not complete", "no damage"]);
    assert!(
        !desk
            .run("export node.img")
            .ok()
            .err
            .contains("lost to damage")
    );
}

#[test]
fn measurements_outlive_the_settings_area() {
    let desk = Desk::with_rows(&readings(0..10));
    spoil(&desk, 0..LOG_START);
    let export = desk
        .run("export node.img --time unix")
        .ok()
        .says(&["no channel names"]);
    assert_eq!(export.out, readings(0..10).replace("t,co2", "d0c0,d0c1"));
    desk.run("check node.img")
        .exits(1)
        .prints(&["record store"]);
    desk.run("info node.img").ok().prints(&["10 groups"]);
}

#[test]
fn a_damaged_record_is_named_and_hides_no_other() {
    let desk = Desk::with_image();
    for (key, value) in [(1, "11"), (2, "c0ffeec0ffee"), (3, "33"), (4, "44")] {
        desk.run(&format!("records set node.img {key} {value}"))
            .ok();
    }
    let at = desk
        .read("node.img")
        .windows(3)
        .position(|bytes| bytes == [0xC0, 0xFF, 0xEE])
        .unwrap();
    spoil(&desk, at..at + 4);
    desk.run("check node.img").exits(1).prints(&["key 2"]);
    desk.run("records get node.img 2")
        .exits(1)
        .says(&["checksum"]);
    let list = desk.run("records list node.img").ok().says(&["damaged"]);
    assert_eq!(list.out, "key,value_hex\n1,11\n3,33\n4,44\n");
}
