use flashkeep::Error;
use flashkeep::records::{Change, Filter};
use flashkeep_sim::SimMedium;

use crate::support::*;

/// Old values, a delete, a transaction and copies. Key 9 is deleted.
fn history(store: &mut Store) -> Contents {
    for key in 0..10 {
        store.put(key, format!("old {key}").as_bytes()).unwrap();
    }
    churn(store, 8, 4);
    store.delete(9).unwrap();
    store.put(0, &[0xFF; 40]).unwrap();
    let pair = [(1, &b"first"[..]), (2, b"second")].map(|(key, value)| Change::Put {
        key,
        value,
        protected: false,
    });
    store.transact(&pair).unwrap();
    store.mount().unwrap();
    store.put(3, b"sealed").unwrap();
    contents(store)
}

#[test]
fn one_wrong_byte_costs_at_most_its_own_commit_and_is_reported() {
    let [flash, _, inverted, eeprom, _] = geometries(3);
    for geometry in [flash, inverted, eeprom] {
        let mut whole = fresh(geometry);
        let expected = history(&mut whole);
        for address in 0..geometry.size as usize {
            let mut bytes = whole.medium_mut().bytes().to_vec();
            bytes[address] ^= [0x01, 0x80, 0xFF, 0x1F, 0x20][address % 5];
            let mut store = unmounted(SimMedium::from_bytes(geometry, bytes), address % 2 * 16);
            store.mount().unwrap();
            let mut kept = expected.clone();
            for key in 0..10 {
                match value(&mut store, key) {
                    Err(Error::Damaged) => drop(kept.remove(&key).unwrap()),
                    found => assert_eq!(found.ok().as_ref(), kept.get(&key), "at {address}"),
                }
            }
            let lost = expected.len() - kept.len();
            assert!(lost <= 1 || lost == 2 && !kept.contains_key(&1));
            if lost > 0 && address % 8 == 0 {
                let listed = listed(&mut store, Filter::ALL);
                assert_eq!(listed.iter().filter(|it| it.damaged).count(), lost);
                assert_eq!(store.status().unwrap().damaged, 1);
                churn(&mut store, 20, 16);
                store.delete(20).unwrap();
                assert_eq!(contents(&mut store), kept, "at {address}");
                assert_eq!(store.status().unwrap().damaged, 0);
            }
        }
    }
}

fn overwrite(store: &mut Store, text: &[u8], before: usize) {
    let bytes = store.medium_mut().bytes_mut();
    let at = bytes.windows(text.len()).position(|it| it == text).unwrap();
    bytes[at - before..at + text.len()].fill(0);
}

#[test]
fn damage_after_the_mount_is_found_by_the_next_read() {
    let mut store = fresh(geometries(3)[0]);
    store.put(1, b"older").unwrap();
    store.put(1, b"newer").unwrap();
    assert_eq!(value(&mut store, 1).unwrap(), b"newer");
    overwrite(&mut store, b"newer", 0);
    assert_eq!(value(&mut store, 1), Err(Error::Damaged));
    store.put(1, b"newer").unwrap();
    assert_eq!(value(&mut store, 1).unwrap(), b"newer");
}

#[test]
fn a_destroyed_frame_is_counted_and_hides_no_later_one() {
    let mut store = fresh(geometries(3)[0]);
    store.put(1, b"destroyed").unwrap();
    store.put(2, b"later").unwrap();
    overwrite(&mut store, b"destroyed", 3);
    let mut store = reboot(store, 4);
    assert_eq!(contents(&mut store), [(2, b"later".to_vec())].into());
    assert_eq!(store.status().unwrap().damaged, 1);
}

#[test]
fn a_lost_block_is_counted() {
    let mut store = fresh(geometries(4)[0]);
    churn(&mut store, 1, 2);
    store.medium_mut().bytes_mut()[512..552].fill(0);
    assert_eq!(reboot(store, 4).status().unwrap().damaged, 1);
}
