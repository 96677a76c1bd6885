//! A seeded share of what the fuzz targets do.

use flashkeep::StoreKind;
use flashkeep_sim::Rng;

use crate::hostile::forge::mend_checksums;
use crate::hostile::images::{SHAPES, genuine};
use crate::hostile::{exercise_log, exercise_records};

const CASES: u64 = 3000;

/// Mostly a few edits with mended checksums, of which half hit a header or a slot.
fn input(seed: u64) -> Vec<u8> {
    let mut rng = Rng::new(seed);
    let mut input = vec![rng.byte() | rng.pick(&[3, 3, 3, 1, 0])];
    for _ in 0..rng.pick(&[1, 2, 3, 4, 8, 100, 700]) {
        let (anywhere, near_start, any) = (rng.byte(), rng.byte() % 56, rng.byte());
        let offset = rng.pick(&[anywhere, near_start.wrapping_sub(16)]);
        input.extend([offset, rng.byte(), rng.pick(&[any, any, 0, 1, 0x80, 0xFF])]);
    }
    input.resize(input.len() + rng.index(3), 0);
    input
}

fn survives(exercise: fn(&[u8]) -> usize) {
    let gave_data = |&seed: &u64| {
        let outcome = std::panic::catch_unwind(|| exercise(&input(seed)));
        outcome.unwrap_or_else(|_| panic!("seed {seed}")) > 0
    };
    let readable = (0..CASES).filter(gave_data).count() as u64;
    assert!(
        readable > CASES / 4,
        "only {readable} images got as far as their data"
    );
}

#[test]
fn a_log_survives_any_image() {
    survives(exercise_log);
}

/// The simulated chip panics at a write that is not in whole units.
#[test]
fn a_slot_that_ends_its_run_between_units_causes_no_write_there() {
    let input = [
        0x5b, 0x13, 0x13, 0x13, 0x13, 0x13, 0x13, 0x13, 0x1, 0x0, 0x0, 0x5e, 0x13, 0xf3, 0x13,
        0x13, 0xad, 0x13, 0x13, 0x13, 0x13, 0x13, 0x9, 0x13, 0x13, 0x13, 0xe0, 0xe0, 0xe0, 0xe0,
        0xe0, 0xe0, 0xe0, 0xe0, 0xe0, 0xe0, 0xe0, 0xe0, 0xe0, 0xe0, 0xe0, 0x13, 0x13, 0x13, 0x29,
        0x1, 0xe3, 0xff, 0x1c, 0x3, 0x28, 0x8f, 0x0, 0x0, 0x28, 0x8e, 0x8e, 0x8e, 0x8e, 0x13, 0x3,
        0x56, 0x1, 0x48, 0x48, 0x2c,
    ];
    exercise_log(&input);
}

#[test]
fn a_record_store_survives_any_image() {
    survives(exercise_records);
}

/// Otherwise a change of the format would quietly stop the images at the first checksum.
#[test]
fn mended_checksums_are_the_stores_own() {
    for kind in [StoreKind::Log, StoreKind::Records] {
        for (shape, geometry) in SHAPES.iter().enumerate().filter(|(_, it)| it.needs_erase) {
            let mut image = genuine(kind, shape).to_vec();
            mend_checksums(&mut image, geometry, kind);
            assert_eq!(image, genuine(kind, shape), "{kind:?} on {geometry:?}");
        }
    }
}
