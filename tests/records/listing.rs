use flashkeep::records::{Filter, Token};

use crate::support::*;

const WRITTEN: [u32; 6] = [0x207, 0x101, u32::MAX, 0x105, 0, 0x103];
const ONES: Filter = Filter {
    mask: 0xFF00,
    pattern: 0x01AB,
};

fn written(index: usize) -> Store {
    let mut store = reboot(fresh(geometries(3)[0]), index);
    for key in WRITTEN {
        store.put(key, b"value").unwrap();
    }
    store
}

#[test]
fn records_are_listed_in_the_order_written_also_after_compaction() {
    for index in [0, 2, 16] {
        let mut store = written(index);
        churn(&mut store, 0x999, 30);
        store.delete(0x999).unwrap();
        assert_eq!(keys(&mut store, Filter::ALL), WRITTEN);
        store.put(0x101, b"changed").unwrap();
        assert_eq!(keys(&mut store, ONES), [0x105, 0x103, 0x101]);
        assert_eq!(store.count(ONES), Ok(3));
        assert_eq!(store.count(Filter::ALL), Ok(6));
    }
}

#[test]
fn a_token_outlasts_compactions_and_a_reboot() {
    let (mut store, mut token) = (written(16), Token::START);
    assert_eq!(store.next(ONES, &mut token).unwrap().unwrap().key, 0x101);
    churn(&mut store, 0x999, 30);
    store.delete(0x105).unwrap();
    let mut store = reboot(store, 0);
    assert_eq!(store.next(ONES, &mut token).unwrap().unwrap().key, 0x103);
    assert_eq!(store.next(ONES, &mut token), Ok(None));
    store.put(0x1FF, b"later").unwrap();
    assert_eq!(store.next(ONES, &mut token).unwrap().unwrap().key, 0x1FF);
}

#[test]
fn records_are_listed_by_key() {
    for index in [0, 2, 16] {
        let (mut store, mut token) = (written(index), Token::START);
        store.delete(0x103).unwrap();
        let found = std::iter::from_fn(|| store.next_by_key(Filter::ALL, &mut token).unwrap());
        let keys: Vec<_> = found.map(|record| record.key).collect();
        assert_eq!(keys, [0, 0x101, 0x105, 0x207, u32::MAX]);
    }
}
