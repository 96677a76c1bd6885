//! A driver that shares the chip with a radio may skip an operation and report success.

use flashkeep::Error;
use flashkeep::records::Filter;

use crate::support::*;

/// Runs `call` on a store with a full head, once for each of its writes being skipped.
fn with_each_write_skipped(call: fn(&mut Store) -> Result<(), Error>, expected: &[u32]) {
    for geometry in geometries(2) {
        let mut full = fresh(geometry);
        full.put_protected(1, b"kept").unwrap();
        full.put(2, b"plain").unwrap();
        full.set_paused(true);
        (0u8..).find(|&count| full.put(2, &[count]).is_err());
        let erases = geometry.needs_erase.into();
        for writes in erases.. {
            let mut store = reboot(unmounted(full.medium_mut().clone(), 0), 4);
            store.medium_mut().ignore_write_after(writes);
            let outcome = call(&mut store);
            if store.medium_mut().is_armed() {
                assert!(writes > 2);
                break;
            }
            assert_eq!(outcome, Ok(()), "{geometry:?}, write {writes}");
            assert_eq!(keys(&mut reboot(store, 0), Filter::ALL), expected);
        }
    }
}

#[test]
fn a_compaction_gets_past_a_skipped_write() {
    with_each_write_skipped(|store| store.create(3, b"new"), &[1, 2, 3]);
}

#[test]
fn a_format_gets_past_a_skipped_write() {
    with_each_write_skipped(Store::format, &[]);
}

#[test]
fn a_reset_gets_past_a_skipped_write() {
    with_each_write_skipped(|store| store.reset(false), &[1]);
}
