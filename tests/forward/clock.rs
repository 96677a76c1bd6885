use flashkeep::Error;
use flashkeep::forward::{ClockPolicy, Config, DAY_MS};
use flashkeep::log::{Selection, Stamp};

use crate::support::*;

fn flagging() -> Node {
    Node::new(FLASH, config(|it| it.clock = ClockPolicy::Flag))
}

fn flags(node: &mut Node) -> Vec<bool> {
    let entries = node.entries(Selection::ALL);
    entries.iter().map(|entry| entry.flagged).collect()
}

#[test]
fn wrong_times_are_refused_also_after_a_reboot() {
    let mut node = Node::new(FLASH, config(|it| it.max_step_s = 7200));
    node.append(START).unwrap();
    for _ in 0..2 {
        assert_eq!(node.append(START - 1), Err(Error::ClockBackwards));
        assert_eq!(node.append(START + 2 * HOUR + 1), Err(Error::ClockJump));
        node.reboot();
    }
    node.append(START).unwrap();
    node.append(START + 2 * HOUR).unwrap();
    assert_eq!(flags(&mut node), [false; 3]);
}

#[test]
fn one_wrong_date_does_not_block_logging() {
    let mut node = Node::new(EEPROM, Config::DEFAULT);
    node.append(START + 9000 * DAY_MS).unwrap();
    assert_eq!(node.append(START), Err(Error::ClockBackwards));
    node.cut_everywhere(
        |node| call!(node, accept_time, START),
        |node, done| {
            let time = call!(node, last_good_time).unwrap().unwrap();
            assert!(time == START || !done && time == START + 9000 * DAY_MS);
        },
    );
    call!(node, accept_time, START).unwrap();
    node.append_hours(0..3);
    node.reboot();
    assert_eq!(call!(node, last_good_time), Ok(Some(START + 2 * HOUR)));
}

#[test]
fn flagged_entries_never_become_the_last_good_time() {
    let mut node = flagging();
    node.append(START).unwrap();
    node.cut_everywhere(
        |node| node.append(5).map(drop),
        |node, _| assert_eq!(call!(node, last_good_time), Ok(Some(START))),
    );
    // Enough of them to overwrite the good one.
    for step in 0..2000 {
        node.append(START + 400 * DAY_MS + step).unwrap();
    }
    assert!(flags(&mut node).iter().all(|&flagged| flagged));
    node.reboot();
    assert_eq!(call!(node, last_good_time), Ok(Some(START)));
    node.append(START + HOUR).unwrap();
    node.reboot();
    assert_eq!(call!(node, last_good_time), Ok(Some(START + HOUR)));
}

#[test]
fn a_batch_is_judged_group_by_group() {
    let samples = samples_at(0);
    let batch = [0, 2, 1, 3, 1].map(|hour| (Stamp::from(START + hour * HOUR), &samples[..]));
    let mut node = Node::new(FLASH, Config::DEFAULT);
    assert_eq!(
        call!(node, commit, batch.into_iter()),
        Err(Error::ClockBackwards)
    );
    assert_eq!(flags(&mut node), []);

    let mut node = flagging();
    assert_eq!(call!(node, commit, batch.into_iter()), Ok(1..6));
    node.reboot();
    assert_eq!(flags(&mut node), [false, false, true, false, true]);
    assert_eq!(call!(node, last_good_time), Ok(Some(START + 3 * HOUR)));
}

#[test]
fn an_old_correction_does_not_outlive_a_format() {
    let mut node = Node::new(FLASH, Config::DEFAULT);
    call!(node, accept_time, START).unwrap();
    node.log
        .append(START + 90 * DAY_MS, &samples_at(0))
        .unwrap();
    node.log.format().unwrap();
    node.reboot();
    assert_eq!(call!(node, last_good_time), Ok(None));
}

#[test]
fn ranges_stay_correct_across_corrections() {
    let mut node = Node::new(FLASH, Config::DEFAULT);
    for hours in [100..300, 0..150, 5000..5010, 140..260] {
        call!(node, accept_time, START + hours.start * HOUR).unwrap();
        node.append_hours(hours);
    }
    let all = node.entries(Selection::ALL);
    assert_eq!(all.len(), 480);
    for hour in (0..310).step_by(7).chain([4995]) {
        let (from, to) = (START + hour * HOUR, START + (hour + 9) * HOUR);
        let wanted = all.iter().filter(|entry| (from..to).contains(&entry.time));
        let found = node.entries(Selection {
            from,
            to,
            ..Selection::ALL
        });
        assert_eq!(found, wanted.copied().collect::<Vec<_>>());
    }
}

#[test]
fn a_torn_entry_after_flagged_ones_never_makes_their_time_the_last_good_one() {
    for seed in 0..300 {
        let mut node = flagging();
        node.append(START).unwrap();
        for _ in 0..4 {
            node.append(5).unwrap();
        }
        node.log.medium_mut().cut_after(0, seed);
        node.append(START + HOUR).unwrap_err();
        for _ in 0..8 {
            node.reboot();
            let time = call!(node, last_good_time).unwrap();
            assert!(time >= Some(START), "{time:?}, seed {seed}");
            node.log.settle().unwrap();
        }
    }
}
