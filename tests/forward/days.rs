use std::collections::{BTreeMap, BTreeSet};

use flashkeep::Error;
use flashkeep::forward::{ClockPolicy, Config, DAY_MS, day_of};
use flashkeep::log::Selection;
use flashkeep_sim::Rng;

use crate::support::*;

fn counts(node: &mut Node) -> Vec<(i32, u32, u32)> {
    let days = node.days().into_iter();
    days.map(|day| (day.day - DAY, day.entries, day.pushed))
        .collect()
}

#[test]
fn a_mark_survives_cuts_and_covers_no_later_entry() {
    let mut node = Node::new(EEPROM, Config::DEFAULT);
    node.append_hours(20..60);
    node.cut_everywhere(
        |node| call!(node, mark_pushed, DAY + 1..=DAY + 1),
        |node, done| {
            let pushed = if done {
                24
            } else {
                node.days()[1].pushed / 24 * 24
            };
            assert_eq!(counts(node), [(0, 4, 0), (1, 24, pushed), (2, 12, 0)]);
        },
    );
    call!(node, mark_pushed, i32::MIN..=DAY + 2).unwrap();
    node.append_hours(60..63);
    node.reboot();
    assert_eq!(counts(&mut node), [(0, 4, 4), (1, 24, 24), (2, 15, 12)]);
}

#[test]
fn marks_agree_with_a_model_whatever_the_clock_does() {
    for seed in 0..30 {
        let (mut rng, mut hour) = (Rng::new(seed), 100);
        let mut node = Node::new(FLASH, config(|it| it.clock = ClockPolicy::Off));
        let (mut days, mut pushed) = (BTreeMap::new(), BTreeSet::new());
        for _ in 0..200 {
            hour = if rng.one_in(25) {
                rng.below(300) as i64
            } else {
                hour + rng.below(6) as i64
            };
            let time = START + hour * HOUR;
            days.insert(node.append(time).unwrap(), day_of(time));
            if rng.one_in(14) {
                let last = DAY + rng.below(16) as i32;
                let marked = if rng.one_in(5) {
                    i32::MIN..=last
                } else {
                    last..=last
                };
                call!(node, mark_pushed, marked.clone()).unwrap();
                pushed.extend(
                    days.iter()
                        .filter(|it| marked.contains(it.1))
                        .map(|it| *it.0),
                );
            }
        }
        let mut expected = BTreeMap::<i32, (u32, u32)>::new();
        for (seq, day) in &days {
            let count = expected.entry(day - DAY).or_default();
            *count = (count.0 + 1, count.1 + u32::from(pushed.contains(seq)));
        }
        let expected = expected
            .into_iter()
            .map(|(day, count)| (day, count.0, count.1));
        assert_eq!(
            counts(&mut node),
            expected.collect::<Vec<_>>(),
            "seed {seed}"
        );
        let backlog = node.delivery().backlog_seq();
        assert!(days.range(..backlog).all(|(seq, _)| pushed.contains(seq)));
        assert!(!pushed.contains(&backlog));
    }
}

#[test]
fn scattered_marks_are_limited_until_the_days_between_are_marked() {
    let mut node = Node::new(FLASH, Config::DEFAULT);
    for day in 0..40 {
        node.append(START + day * DAY_MS).unwrap();
    }
    let mut mark = |day| call!(node, mark_pushed, DAY + day..=DAY + day);
    (0..16).for_each(|run| mark(1 + 2 * run).unwrap());
    assert_eq!(mark(35), Err(Error::Full));
    mark(2).unwrap();
    mark(35).unwrap();
    assert_eq!(node.days().iter().filter(|day| day.is_pushed()).count(), 18);
}

#[test]
fn the_daily_cap_holds_across_reboots_and_lifts_at_midnight() {
    let mut node = Node::new(FLASH, config(|it| it.daily_cap = 300));
    let before = node.log.status().unwrap().written_bytes;
    let refused = (0..100)
        .map(|step| node.append(START + step))
        .find_map(Result::err);
    assert_eq!(refused, Some(Error::DailyCap));
    let taken = node.log.status().unwrap().written_bytes - before;
    assert!((300..330).contains(&taken), "{taken}");
    node.reboot();
    assert_eq!(node.append(START + DAY_MS - 1), Err(Error::DailyCap));
    node.append(START + DAY_MS).unwrap();
    let long = call!(node, append_blob, START + DAY_MS, 0, &[0; 290]);
    assert_eq!(long, Err(Error::DailyCap));
}

#[test]
fn midnight_wastes_no_block() {
    let mut node = Node::new(FLASH, Config::DEFAULT);
    for day in 0..20 {
        node.append(START + day * DAY_MS).unwrap();
    }
    assert_eq!(node.entries(Selection::ALL).len(), 20);
    assert_eq!(node.log.status().unwrap().used_blocks, 1);
}
