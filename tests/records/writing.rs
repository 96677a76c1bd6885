use flashkeep::Error;
use flashkeep::medium::Geometry;
use flashkeep::records::Change;

use crate::support::*;

fn put(key: u32, value: &[u8]) -> Change<'_> {
    Change::Put {
        key,
        value,
        protected: false,
    }
}

#[test]
fn values_keep_their_exact_length_from_none_to_nearly_a_block() {
    for geometry in geometries(2) {
        let mut store = fresh(geometry);
        let most = store.max_value();
        assert!(most as u32 >= geometry.block_size * 3 / 4);
        for length in (0..=most).filter(|&it| it < 300 || it > most - 3) {
            let bytes = vec![0xFF - (length % 2) as u8; length];
            store.put(u32::MAX, &bytes).unwrap();
            assert_eq!(value(&mut store, u32::MAX), Ok(bytes));
        }
        assert_eq!(
            store.put(u32::MAX, &vec![1; most + 1]),
            Err(Error::TooLarge)
        );
        assert_eq!(value(&mut reboot(store, 0), u32::MAX).unwrap().len(), most);
    }
}

#[test]
fn the_longest_value_fits_the_largest_block() {
    let mut store = fresh(Geometry::flash(256 << 10, 128 << 10, 8));
    let bytes = vec![7; store.max_value()];
    store.put(u32::MAX, &bytes).unwrap();
    let twice = [put(1, &bytes[..40_000]), put(2, &bytes[..40_000])];
    assert_eq!(store.transact(&twice), Err(Error::TooLarge));
    store.put_protected(u32::MAX, &bytes).unwrap();
    assert_eq!(value(&mut reboot(store, 1), u32::MAX), Ok(bytes));
}

#[test]
fn create_replace_and_delete_check_the_key() {
    let mut store = fresh(geometries(3)[0]);
    assert_eq!(store.replace(1, b"a"), Err(Error::NotFound));
    assert_eq!(store.delete(1), Err(Error::NotFound));
    store.create(1, b"a").unwrap();
    assert_eq!(store.create(1, b"b"), Err(Error::AlreadyExists));
    store.replace(1, b"c").unwrap();
    assert_eq!(value(&mut store, 1).unwrap(), b"c");
    store.delete(1).unwrap();
    assert_eq!(value(&mut store, 1), Err(Error::NotFound));
    store.create(1, b"").unwrap();
    assert_eq!(store.get(1, &mut []).unwrap().version, 1);
}

#[test]
fn a_value_is_read_in_part() {
    let mut store = fresh(geometries(3)[0]);
    store.put(5, b"0123456789").unwrap();
    let mut part = [b'.'; 4];
    assert_eq!(store.read(5, 3, &mut part).unwrap().length, 10);
    assert_eq!(&part, b"3456");
    store.read(5, 8, &mut part).unwrap();
    store.read(5, u32::MAX, &mut part).unwrap();
    assert_eq!(&part, b"8956");
    assert_eq!(store.get(5, &mut part), Err(Error::BufferTooSmall));
}

#[test]
fn the_version_counts_past_sixteen_bits() {
    let mut store = fresh(Geometry::flash(8192, 4096, 4));
    for count in 0..70_000u32 {
        store.put(1, &count.to_le_bytes()).unwrap();
    }
    assert_eq!(
        reboot(store, 0).read(1, 0, &mut []).unwrap().version,
        70_000
    );
}

#[test]
fn an_identical_value_writes_nothing() {
    for geometry in geometries(3) {
        let mut store = fresh(geometry);
        store.transact(&[put(1, b"one"), put(2, b"two")]).unwrap();
        churn(&mut store, 3, 5);
        let mut store = reboot(store, 0);
        let before = writes(&mut store);
        store.put(1, b"one").unwrap();
        let same = [put(1, b"one"), put(2, b"two"), Change::Delete { key: 9 }];
        store.transact(&same).unwrap();
        store.transact(&[]).unwrap();
        assert_eq!(writes(&mut store), before);
        store.transact(&[put(1, b"one"), put(2, b"2")]).unwrap();
        let versions = [1, 2].map(|key| store.read(key, 0, &mut []).unwrap().version);
        assert_eq!(versions, [1, 2]);
    }
}

#[test]
fn a_refused_transaction_changes_nothing() {
    let mut store = fresh(geometries(3)[0]);
    store.put(1, b"old").unwrap();
    let (before, half) = (writes(&mut store), vec![0; store.max_value() / 2 + 9]);
    let twice = [put(1, b"new"), Change::Delete { key: 1 }];
    assert_eq!(store.transact(&twice), Err(Error::InvalidArgument));
    let large = [put(1, &half), put(2, &half)];
    assert_eq!(store.transact(&large), Err(Error::TooLarge));
    let endless = store.transact_with(usize::MAX, &|key| Change::Delete { key: key as u32 });
    assert_eq!(endless, Err(Error::TooLarge));
    assert_eq!(writes(&mut store), before);
}

#[test]
fn a_write_that_does_not_take_goes_to_another_block() {
    for geometry in geometries(2) {
        let mut store = fresh(geometry);
        store.put(1, b"old").unwrap();
        store.medium_mut().ignore_write_after(0);
        store.put(1, b"new").unwrap();
        assert_eq!(value(&mut reboot(store, 0), 1).unwrap(), b"new");
    }
}
