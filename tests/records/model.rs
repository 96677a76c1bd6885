//! Random calls against a map in memory.

use std::collections::BTreeMap;

use flashkeep::Error;
use flashkeep::medium::Geometry;
use flashkeep::records::{Change, Filter};
use flashkeep_sim::Rng;

use crate::support::*;

const KEYS: u32 = 12;

/// The bytes, and whether they are protected.
type Value = (Vec<u8>, bool);
type Map = BTreeMap<u32, Value>;

#[derive(Debug)]
enum Call {
    Changes(Vec<(u32, Option<Value>)>),
    Compact,
    Reset,
}

impl Call {
    fn random(rng: &mut Rng) -> Self {
        let (first, count) = (rng.below(KEYS.into()) as u32, rng.pick(&[1, 1, 1, 1, 2, 3]));
        let mut change = |step| {
            let most = rng.pick(&[4, 20, 20, 300 / count as usize]);
            let length = rng.index(most);
            let value = (!rng.one_in(5)).then(|| (rng.bytes(length), rng.one_in(12)));
            ((first + step) % KEYS, value)
        };
        let changes = (0..count).map(&mut change).collect();
        match rng.below(100) {
            0 => Self::Reset,
            1..5 => Self::Compact,
            _ => Self::Changes(changes),
        }
    }

    fn perform(&self, store: &mut Store) -> Result<(), Error> {
        let Self::Changes(changes) = self else {
            return match self {
                Self::Reset => store.reset(false),
                _ => store.compact_step().map(drop),
            };
        };
        store.transact_with(changes.len(), &|position| match changes[position] {
            (key, Some((ref value, protected))) => Change::Put {
                key,
                value,
                protected,
            },
            (key, None) => Change::Delete { key },
        })
    }

    fn applied_to(&self, map: &Map) -> Map {
        let mut map = map.clone();
        match self {
            Self::Changes(changes) => {
                for (key, value) in changes.clone() {
                    let was_protected = map.remove(&key).is_some_and(|old| old.1);
                    map.extend(value.map(|new| (key, (new.0, new.1 || was_protected))));
                }
            }
            Self::Compact => {}
            Self::Reset => map.retain(|_, value| value.1),
        }
        map
    }
}

fn observe(store: &mut Store) -> Map {
    let mut bytes = [0; 300];
    let found = |key| match store.get(key, &mut bytes) {
        Err(Error::NotFound) => None,
        found => {
            let record = found.unwrap();
            let value = bytes[..record.length as usize].to_vec();
            Some((key, (value, record.protected)))
        }
    };
    (0..KEYS).filter_map(found).collect()
}

fn run_with_cuts(geometry: Geometry, seed: u64) {
    let (mut store, mut rng) = (fresh(geometry), Rng::new(seed));
    // One map, and one more for each way in which calls that were cut may have ended.
    let mut possible = vec![Map::new()];
    for boot in 0..150 {
        store = reboot(store, rng.pick(&[0, 3, KEYS as usize]));
        let seen = observe(&mut store);
        assert!(
            possible.contains(&seen),
            "{geometry:?}, seed {seed}, boot {boot}"
        );
        // Each cut doubles the possibilities, until a boot lasts long enough to decide.
        let least = if possible.len() > 8 { 200 } else { 0 };
        let writes = rng.pick(&[3, 20, 200]);
        store
            .medium_mut()
            .cut_after(least + rng.below(writes), rng.next_u64());
        while !store.medium_mut().is_cut() {
            let call = Call::random(&mut rng);
            let after: Vec<_> = possible.iter().map(|map| call.applied_to(map)).collect();
            match call.perform(&mut store) {
                Ok(()) if after.iter().all(|map| !possible.contains(map)) => {
                    let seen = observe(&mut store);
                    assert!(
                        after.contains(&seen),
                        "{geometry:?}, seed {seed}, boot {boot}"
                    );
                    possible = vec![seen];
                }
                Ok(()) => possible = after,
                Err(Error::Io) => possible.extend(after),
                Err(error) => assert_eq!(error, Error::Full, "{geometry:?}, seed {seed}"),
            }
            possible.sort();
            possible.dedup();
        }
    }
}

#[test]
fn the_store_agrees_with_a_map_across_cuts() {
    for blocks in [2, 3, 8] {
        for geometry in geometries(blocks) {
            run_with_cuts(geometry, blocks.into());
        }
    }
}

#[test]
fn the_size_of_the_index_changes_no_result_and_no_stored_byte() {
    for blocks in [2, 3, 8] {
        let run = |index| {
            let (mut store, mut rng) = (reboot(fresh(geometries(blocks)[3]), index), Rng::new(7));
            let outcomes: Vec<_> = (0..1500)
                .map(|_| Call::random(&mut rng).perform(&mut store))
                .collect();
            let records = listed(&mut store, Filter::ALL);
            (
                outcomes,
                records,
                store.status(),
                store.into_medium().into_bytes(),
            )
        };
        let expected = run(KEYS as usize);
        assert!(run(0) == expected && run(3) == expected);
    }
}
