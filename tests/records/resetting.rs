use flashkeep::Error;
use flashkeep::records::Filter;

use crate::support::*;

#[test]
fn a_reset_keeps_protected_records_and_removes_the_bytes_of_the_others() {
    for geometry in geometries(4) {
        let mut store = fresh(geometry);
        store.put_protected(1, b"serial").unwrap();
        store.put_protected(2, b"was protected").unwrap();
        store.put(3, b"network key").unwrap();
        churn(&mut store, 4, 2);
        store.put(1, b"serial 2").unwrap();
        store.delete(2).unwrap();
        store.put(2, b"is not").unwrap();
        assert!(holds(&mut store, b"network key"));
        store.reset(false).unwrap();
        assert_eq!(keys(&mut store, Filter::ALL), [1]);
        assert!(!holds(&mut store, b"network key"));
        store.put(3, b"again").unwrap();
        let expected = [(1, b"serial 2".to_vec()), (3, b"again".to_vec())];
        assert_eq!(contents(&mut reboot(store, 0)), expected.into());
    }
}

#[test]
fn a_locking_reset_refuses_writers_until_the_next_boot() {
    let mut store = fresh(geometries(2)[0]);
    store.put_protected(1, b"serial").unwrap();
    store.reset(true).unwrap();
    store.mount().unwrap();
    assert_eq!(store.put(2, b"late"), Err(Error::Locked));
    assert_eq!(store.delete(1), Err(Error::Locked));
    assert_eq!(store.format(), Err(Error::Locked));
    assert_eq!(value(&mut store, 1).unwrap(), b"serial");
    reboot(store, 0).put(2, b"next boot").unwrap();
}

#[test]
fn a_format_removes_protected_records_too_and_counts_on() {
    for geometry in geometries(3) {
        let mut store = fresh(geometry);
        store.put_protected(1, b"serial").unwrap();
        churn(&mut store, 4, 5);
        let before = opened(&mut store);
        store.format().unwrap();
        assert!(!holds(&mut store, b"serial"));
        assert_eq!(opened(&mut store), before + 1);
        assert_eq!(reboot(store, 0).count(Filter::ALL), Ok(0));
    }
}
