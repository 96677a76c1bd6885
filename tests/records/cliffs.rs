//! What a small index and a full store may cost. `-- --nocapture` prints the figures.

use flashkeep::records::{Filter, Token};
use flashkeep::{Error, settings};
use flashkeep_sim::{Profile, Rng, SimMedium};

use crate::support::*;

const SIZE: u32 = 32 << 10;

fn name(number: u32) -> Vec<u8> {
    format!("bt/mesh/RPL/{number:x}").into_bytes()
}

/// How many times `call` reads the size of the store.
fn passes<T>(store: &mut Store, call: impl FnOnce(&mut Store) -> T) -> f64 {
    store.medium_mut().reset_counters();
    call(store);
    store.medium_mut().counters().read_bytes as f64 / f64::from(store.geometry().size)
}

/// The calls of Zephyr's `settings_load`. Returns how many settings there are.
fn boot(store: &mut Store) -> u32 {
    store.mount().unwrap();
    let (mut key, mut count) = (0, 0);
    while settings::next(store, &mut key, &mut [0; 64])
        .unwrap()
        .is_some()
    {
        store.read(key, 0, &mut []).unwrap();
        store.read(key, 0, &mut [0; 8]).unwrap();
        count += 1;
    }
    count
}

/// Saves so many settings, deletes all but the `live` ones, and updates those. Returns the store
/// and the passes of the dearest save.
fn history(profile: Profile, index: usize, [saved, live, updates]: [u32; 3]) -> (Store, f64) {
    let mut store = unmounted(SimMedium::new(profile.geometry(SIZE)), index);
    store.format().unwrap();
    let (mut rng, mut worst) = (Rng::new(1), 0f64);
    let mut save = |store: &mut Store, number, value: u64| {
        let save =
            |it: &mut Store| settings::save(it, &name(number), &value.to_le_bytes()).unwrap();
        worst = worst.max(passes(store, save));
    };
    (0..saved).for_each(|number| save(&mut store, number, 0));
    (live..saved).for_each(|number| settings::delete(&mut store, &name(number)).unwrap());
    for _ in 0..updates {
        save(&mut store, rng.below(live.into()) as u32, rng.next_u64());
    }
    (store, worst)
}

#[test]
fn settings_cost_a_few_passes_for_each_indexful_of_keys() {
    for (profile, index, counts) in [
        (Profile::Br24g1m, 64, [32, 32, 2000]),
        (Profile::Br24g1m, 64, [33, 33, 2000]),
        (Profile::Br24g1m, 64, [20, 20, 1000]),
        (Profile::Br24g1m, 64, [40, 20, 1000]),
        (Profile::Br24g1m, 64, [255, 255, 1000]),
        (Profile::Br24g1m, 510, [255, 255, 4000]),
        (Profile::SpiNor, 64, [255, 255, 4000]),
        (Profile::SpiNor, 8, [33, 33, 1500]),
    ] {
        let (mut store, save) = history(profile, index, counts);
        let load = passes(&mut store, |it| assert_eq!(boot(it), counts[1]));
        let ranges = f64::from(2 * counts[1]) / index as f64;
        println!("{profile}, index {index}, {counts:?}: load {load:.1}, worst save {save:.1}");
        assert!(load <= 2.0 + 2.0 * ranges && save <= 4.0 + 3.0 * ranges);
    }
}

#[test]
fn deleted_settings_cost_no_more_than_live_ones_and_nothing_once_compacted() {
    for profile in [Profile::Br24g1m, Profile::SpiNor] {
        let [live, deleted, compacted] = [[255, 255, 0], [255, 10, 0], [255, 10, 8000]]
            .map(|counts| passes(&mut history(profile, 64, counts).0, boot));
        println!("{profile}: {live:.1} live, {deleted:.1} deleted, {compacted:.1} compacted");
        assert!(deleted <= 2.0 + 2.0 * 510.0 / 64.0 && compacted <= 2.0 + 2.0 * 20.0 / 64.0);
    }
}

#[test]
fn counting_and_listing_by_key_take_no_pass_for_each_key() {
    let (mut store, _) = history(Profile::SpiNor, 64, [255, 255, 1000]);
    let count = passes(&mut store, |it| assert_eq!(it.count(Filter::ALL), Ok(510)));
    let status = passes(&mut store, |it| {
        assert_eq!(it.status().unwrap().records, 510)
    });
    let listing = passes(&mut store, |it| {
        let token = &mut Token::default();
        let records = std::iter::from_fn(|| it.next_by_key(Filter::ALL, token).unwrap());
        assert_eq!(records.count(), 510);
    });
    println!("count {count:.1}, status {status:.1}, listing {listing:.1}");
    assert!(count <= 9.0 && status <= 12.0 && listing <= 20.0);
}

fn erases<T>(store: &mut Store, call: impl FnOnce(&mut Store) -> T) -> u64 {
    store.medium_mut().reset_counters();
    call(store);
    store.medium_mut().counters().erases
}

fn step_until_idle(store: &mut Store) {
    let most = 4 * store.geometry().blocks();
    assert!((0..most).any(|_| !store.compact_step().unwrap()));
    let before = writes(store);
    assert_eq!(store.compact_step(), Ok(false));
    assert_eq!(writes(store), before);
}

#[test]
fn steps_gather_the_room_that_a_large_value_needs() {
    for (size, keys) in [(SIZE, 63), (4 * SIZE, 279)] {
        let mut store = fresh(Profile::SpiNor.geometry(size));
        (1..=keys).for_each(|key| store.put(key, &[0; 400]).unwrap());
        (1..=keys)
            .step_by(9)
            .for_each(|key| store.delete(key).unwrap());
        let put = |store: &mut Store| store.put(999, &[0; 3000]).unwrap();
        let unprepared = &mut reboot(unmounted(store.medium_mut().clone(), 0), 64);
        let at_once = erases(unprepared, put);
        step_until_idle(&mut store);
        let after_steps = erases(&mut store, put);
        println!("{size}: {at_once} erases at once, {after_steps} after the steps");
        assert!(at_once <= u64::from(store.geometry().blocks()) && after_steps <= 2);
    }
}

#[test]
fn no_write_erases_more_than_twice_once_the_steps_are_done() {
    for (seed, blocks) in (0..4).zip([3, 8, 36].into_iter().cycle()) {
        let (mut store, mut rng) = (fresh(geometries(blocks)[0]), Rng::new(seed));
        let (longest, mut refused) = (store.max_value(), 0);
        for _ in 0..25 * blocks {
            step_until_idle(&mut store);
            let (key, most) = (
                rng.below(8 * u64::from(blocks)),
                rng.pick(&[20, 100, longest]),
            );
            let write = |store: &mut Store| match rng.one_in(8) {
                true => drop(store.delete(key as u32)),
                false => {
                    let outcome = store.put(key as u32, &vec![1; rng.index(most + 1)]);
                    refused += u32::from(outcome == Err(Error::Full));
                }
            };
            assert!(erases(&mut store, write) <= 2, "seed {seed}");
        }
        assert!(refused > 0);
    }
}

#[test]
fn steps_between_updates_of_the_same_size_add_little_wear_to_a_nearly_full_store() {
    let [alone, with_steps] = [false, true].map(|steps| {
        let (store, mut rng) = (fresh(Profile::Nrf52.geometry(SIZE)), Rng::new(1));
        let mut store = reboot(store, 700);
        (0..700).for_each(|key| store.put(key, &[0; 16]).unwrap());
        step_until_idle(&mut store);
        erases(&mut store, |store| {
            for _ in 0..2000 {
                store.put(rng.below(700) as u32, &rng.bytes(16)).unwrap();
                while steps && store.compact_step().unwrap() {}
            }
        })
    });
    assert!(with_steps <= alone + alone / 10, "{alone}, {with_steps}");
}
