use flashkeep::Error;
use flashkeep::forward::{Config, DateStyle, Health, Identity, Statistics};
use flashkeep::log::Selection;
use flashkeep_sim::Worn;

use crate::support::*;

const SETTING: u32 = 7;
const SECRET: &[u8] = b"where the node has been";

fn health(node: &mut Node) -> Health {
    Health::load(&mut node.log, &mut node.records).unwrap()
}

fn statistics(node: &mut Node) -> Statistics {
    let delivery = node.delivery();
    Statistics::measure(&mut node.log, channels(), &delivery).unwrap()
}

fn named() -> Identity {
    let mut identity = Identity::default();
    identity.model = Identity::name(b"air monitor").unwrap();
    identity.device_id = [b'9'; 32];
    identity.date_style = DateStyle::MonthFirst;
    identity
}

#[test]
fn a_factory_reset_needs_the_configured_code() {
    let mut node = Node::new(FLASH, Config::DEFAULT);
    assert_eq!(call!(node, factory_reset, b""), Err(Error::WrongCode));
    let mut node = Node::new(FLASH, config(|it| it.reset_code = b"4711"));
    node.append(START).unwrap();
    assert_eq!(call!(node, factory_reset, b"471"), Err(Error::WrongCode));
    assert_eq!(node.entries(Selection::ALL).len(), 1);
}

#[test]
fn a_factory_reset_erases_all_user_data_or_none_and_keeps_the_device() {
    for geometry in [FLASH, EEPROM] {
        let mut node = Node::new(geometry, config(|it| it.reset_code = b"4711"));
        node.log.medium_mut().wear_out(1, Worn::Reported);
        named().save(&mut node.records).unwrap();
        node.records.put(SETTING, b"on").unwrap();
        call!(node, append_blob, START, 0, SECRET).unwrap();
        let last = node.append_hours(0..100);
        call!(node, acknowledge, 0, 50).unwrap();
        let before = health(&mut node);
        node.cut_everywhere(
            |node| call!(node, factory_reset, b"4711"),
            |node, done| {
                let held = node.entries(Selection::ALL).len();
                let kept = held == 101 && !done;
                assert!(kept || held == 0);
                let mut bytes = node.log.medium_mut().bytes().windows(SECRET.len());
                assert_eq!(bytes.any(|bytes| bytes == SECRET), kept);
                assert_eq!(node.records.get(SETTING, &mut [0; 2]).is_ok(), kept);
                assert_eq!(node.delivery().cursor(0).is_some(), kept);

                let after = health(node);
                assert_eq!(Identity::load(&mut node.records), Ok(named()));
                assert_eq!((after.first_day, after.bad_blocks), (Some(DAY), 1));
                assert!(after.boots > before.boots && after.erases >= before.erases);
                assert!(node.append(START + 100 * HOUR).unwrap() > last);
            },
        );
    }
}

#[test]
fn a_block_that_cannot_be_erased_does_not_stop_a_factory_reset() {
    let mut node = Node::new(FLASH, config(|it| it.reset_code = b"4711"));
    node.append_hours(0..200);
    node.log.medium_mut().wear_out(2, Worn::Reported);
    call!(node, factory_reset, b"4711").unwrap();
    node.reboot();
    assert_eq!(
        (
            node.entries(Selection::ALL).len(),
            health(&mut node).bad_blocks
        ),
        (0, 1)
    );
}

#[test]
fn health_counts_boots_and_erases() {
    let mut node = Node::new(FLASH, Config::DEFAULT);
    assert_eq!(health(&mut node).first_day, None);
    node.append_hours(30..3000);
    node.reboot();
    call!(node, start).unwrap();
    let (health, erases) = (health(&mut node), node.log.medium_mut().counters().erases);
    assert_eq!((health.boots, health.first_day), (2, Some(DAY + 1)));
    assert!(health.erases.abs_diff(erases) <= 1, "{health:?} {erases}");
}

#[test]
fn a_boot_that_is_not_counted_writes_nothing() {
    let mut node = Node::new(EEPROM, config(|it| it.count_boots = false));
    node.append_hours(0..5);
    let writes = |node: &mut Node| node.media().map(|medium| medium.counters().writes());
    let before = writes(&mut node);
    node.reboot();
    assert_eq!(writes(&mut node), before);
    node.append_hours(5..50);
    assert_eq!(writes(&mut node)[1], before[1]);
}

#[test]
fn a_full_record_store_does_not_stop_the_logging() {
    let mut node = Node::new(
        FLASH,
        config(|it| (it.daily_cap, it.count_boots) = (9000, false)),
    );
    assert!((0..9000).any(|key| node.records.put(key, &[]) == Err(Error::Full)));
    node.reboot();
    node.append_hours(0..50);
    assert_eq!(call!(node, acknowledge, 0, 5), Err(Error::Full));
}

#[test]
fn days_left_foretells_when_the_backlog_fills_the_log() {
    let mut node = Node::new(FLASH, Config::DEFAULT);
    assert_eq!(statistics(&mut node).days_left, None);
    node.append_hours(0..240);
    call!(node, acknowledge, 0, 140).unwrap();
    let found = statistics(&mut node);
    assert_eq!((found.entries, found.backlog_entries), (240, 100));
    assert_eq!((found.capacity_bytes, found.erases_per_block), (8192, 0));

    let overtaken = |hour: &i64| node.append_hours(*hour..hour + 1) > 0 && node.cursor(0).lost > 0;
    let days = ((240..2000).find(overtaken).unwrap() as u32 - 240) / 24;
    assert!(
        found.days_left.unwrap().abs_diff(days) <= 2,
        "{found:?} {days}"
    );
}
