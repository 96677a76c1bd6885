use flashkeep::Error;
use flashkeep::medium::Geometry;
use flashkeep::records::Filter;
use flashkeep_sim::Worn;

use crate::support::*;

#[test]
fn a_full_store_still_replaces_and_deletes() {
    for (blocks, length) in [(2, 0), (3, 5), (8, 60)] {
        for geometry in geometries(blocks) {
            let mut store = fresh(geometry);
            let count = fill(&mut store, length);
            let status = store.status().unwrap();
            assert!(
                status.live_bytes > status.capacity_bytes * 3 / 4,
                "{status:?}"
            );
            let before = writes(&mut store);
            assert_eq!(store.put(0, &[9; 300]), Err(Error::Full));
            assert_eq!(writes(&mut store), before, "a refusal costs no wear");
            for key in 0..count {
                assert_eq!(value(&mut store, key), Ok(vec![key as u8; length]));
                store.put_protected(key, &vec![!key as u8; length]).unwrap();
            }
            (0..count).for_each(|key| store.delete(key).unwrap());
            assert_eq!(fill(&mut store, length), count);
        }
    }
}

#[test]
fn scattered_room_is_gathered_for_a_large_value() {
    for geometry in geometries(8) {
        let mut store = fresh(geometry);
        let count = fill(&mut store, 10);
        (0..count)
            .step_by(4)
            .for_each(|key| store.delete(key).unwrap());
        let (mut expected, large) = (contents(&mut store), vec![3; store.max_value()]);
        store.put(1, &large).unwrap();
        expected.insert(1, large);
        assert_eq!(contents(&mut reboot(store, 256)), expected);
    }
}

#[test]
fn a_deleted_key_never_returns() {
    for blocks in [2, 3, 8, 255] {
        let mut store = fresh(Geometry::flash(256 * blocks, 256, 4));
        // Cold neighbours keep the old value's block from being compacted before the delete's.
        (0..4).for_each(|key| store.put(key, &[1; 16]).unwrap());
        churn(&mut store, 100, 2);
        store.delete(0).unwrap();
        for _ in 0..6 {
            for count in 0..8 * blocks {
                store.put(100, &count.to_le_bytes().repeat(3)).unwrap();
            }
            store = reboot(store, 8);
            assert_eq!(keys(&mut store, Filter::ALL), [1, 2, 3, 100]);
        }
    }
}

#[test]
fn deletes_do_not_fill_the_store() {
    for geometry in geometries(4) {
        let mut store = fresh(geometry);
        store.put(u32::MAX, &[1; 200]).unwrap();
        for key in 0..1000 {
            store.put(key, b"passing").unwrap();
            store.delete(key).unwrap();
        }
        store.put(0, &vec![2; store.max_value()]).unwrap();
        assert_eq!(store.count(Filter::ALL), Ok(2));
    }
}

#[test]
fn the_block_that_frees_most_is_taken() {
    let mut store = fresh(geometries(8)[0]);
    (0..3).for_each(|key| store.put(key, &[1; 400]).unwrap());
    let cold = store.medium_mut().bytes()[512..3 * 512].to_vec();
    churn(&mut store, 100, 20);
    assert!(store.medium_mut().bytes()[512..3 * 512] == cold);
}

#[test]
fn cold_blocks_take_their_share_of_wear() {
    let mut store = fresh(geometries(8)[0]);
    (0..6).for_each(|key| store.put(key, &[1; 400]).unwrap());
    for count in 0..40_000u64 {
        store.put(100, &count.to_le_bytes()).unwrap();
    }
    let wear = store.medium_mut().wear();
    let mean = f64::from(wear.iter().sum::<u32>()) / 8.0;
    assert!(
        wear.iter().all(|&it| f64::from(it) < 1.15 * mean),
        "{wear:?}"
    );
}

#[test]
fn steps_ahead_of_need_spare_writes_the_erase() {
    let mut store = fresh(geometries(3)[0]);
    for count in 0..500u32 {
        loop {
            store.medium_mut().reset_counters();
            let worked = store.compact_step().unwrap();
            assert!(store.medium_mut().counters().erases <= worked.into());
            if !worked {
                break;
            }
        }
        store.set_paused(true);
        store.put(count % 5, &count.to_le_bytes()).unwrap();
        store.set_paused(false);
    }
    assert!(opened(&mut store) > 10);
}

#[test]
fn a_paused_store_refuses_what_needs_compaction() {
    let mut store = fresh(geometries(2)[0]);
    store.set_paused(true);
    let refused = (0u8..)
        .find(|&count| store.put(1, &[count]).is_err())
        .unwrap();
    assert_eq!(store.put(1, &[refused]), Err(Error::Paused));
    assert_eq!(store.reset(false), Err(Error::Paused));
    assert_eq!(store.compact_step(), Ok(false));
    assert_eq!(value(&mut store, 1), Ok(vec![refused - 1]));
    store.set_paused(false);
    store.put(1, &[refused]).unwrap();
}

#[test]
fn a_copy_that_does_not_verify_leaves_the_source() {
    for how in [Worn::Reported, Worn::Frozen, Worn::DropsBits] {
        let mut store = fresh(geometries(2)[0]);
        store.put(7, b"precious").unwrap();
        store.medium_mut().wear_out(0, how);
        let failure = (0u8..=255).find_map(|count| store.put(1, &[count]).err());
        assert_eq!(failure, Some(Error::WornOut));
        assert_eq!(value(&mut reboot(store, 0), 7).unwrap(), b"precious");
    }
}
