//! Values by name on a record store.

use std::collections::BTreeMap;

use flashkeep::Error;
use flashkeep::records::{IndexEntry, Records};
use flashkeep::settings::{self, KEYS};
use flashkeep_sim::{Faults, Profile, Rng, SimMedium};

type Store = Records<'static, SimMedium>;
type Settings = BTreeMap<Vec<u8>, Vec<u8>>;

fn store(profile: Profile, size: u32, index: usize) -> Store {
    let medium = SimMedium::new(profile.geometry(size));
    let mut store = Records::new(medium, vec![IndexEntry::NEW; index].leak());
    store.format().unwrap();
    store
}

fn eeprom() -> Store {
    store(Profile::Br24g1m, 4096, 80)
}

fn value_of(store: &mut Store, key: u32) -> Result<Vec<u8>, Error> {
    let mut value = vec![0; store.max_value()];
    let length = store.get(key, &mut value)?.length;
    value.truncate(length as usize);
    Ok(value)
}

fn load(store: &mut Store, name: &[u8]) -> Result<Vec<u8>, Error> {
    settings::find(store, name).and_then(|key| value_of(store, key))
}

fn load_all(store: &mut Store) -> Settings {
    let (mut all, mut key, mut name) = (Settings::new(), 0, [0; 512]);
    while let Some(length) = settings::next(store, &mut key, &mut name).unwrap() {
        match value_of(store, key) {
            Ok(value) => assert_eq!(all.insert(name[..length].to_vec(), value), None),
            Err(error) => assert_eq!(error, Error::NotFound),
        }
    }
    all
}

fn hash(name: &[u8]) -> u32 {
    crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(name) & 0xFF_FFFF
}

/// Up to 64 names with one hash. The CRC's own polynomial can be added anywhere without a trace.
fn colliding(count: usize) -> Vec<Vec<u8>> {
    let name = |number: usize| {
        let mut name = vec![b'z'; 10];
        for start in (0..6).filter(|bit| number >> bit & 1 != 0) {
            for (byte, change) in name[start..].iter_mut().zip([0x41, 6, 0x71, 0xDB, 1]) {
                *byte ^= change;
            }
        }
        assert_eq!(hash(&name), hash(b"zzzzzzzzzz"));
        name
    };
    (0..count).map(name).collect()
}

#[test]
fn the_stored_layout_is_the_documented_one() {
    let mut store = eeprom();
    settings::save(&mut store, b"123456789", b"value").unwrap();
    assert_eq!(value_of(&mut store, 0x9E87_24C0).unwrap(), b"123456789");
    assert_eq!(value_of(&mut store, 0xBE87_24C0).unwrap(), b"value");
    assert_eq!(store.count(KEYS), Ok(2));
}

#[test]
fn other_records_are_neither_listed_nor_touched() {
    let mut store = eeprom();
    for key in [0, 0x7FFF_FFFF, 0xC000_0000, u32::MAX] {
        store.put(key, b"other").unwrap();
    }
    settings::save(&mut store, b"a", b"1").unwrap();
    assert_eq!(load_all(&mut store), [(vec![b'a'], vec![b'1'])].into());
    settings::delete(&mut store, b"a").unwrap();
    assert_eq!(store.status().unwrap().records, 4);
}

#[test]
fn a_change_writes_only_the_value_and_no_change_writes_nothing() {
    let mut store = eeprom();
    let name = [b'n'; 200];
    settings::save(&mut store, &name, b"1").unwrap();
    store.medium_mut().reset_counters();
    settings::save(&mut store, &name, b"1").unwrap();
    settings::delete(&mut store, b"absent").unwrap();
    assert_eq!(store.medium_mut().counters().writes(), 0);
    settings::save(&mut store, &name, b"2").unwrap();
    assert!(store.medium_mut().counters().program_bytes < 40);
}

#[test]
fn long_names_with_one_hash_differ_in_their_last_bytes() {
    let mut store = eeprom();
    let long = |end: &Vec<u8>| [&[b'a'; 300], &end[..]].concat();
    let names: Vec<_> = colliding(2).iter().map(long).collect();
    settings::save(&mut store, &names[0], b"first").unwrap();
    assert_eq!(load(&mut store, &names[1]), Err(Error::NotFound));
    settings::save(&mut store, &names[1], b"second").unwrap();
    assert_eq!(load(&mut store, &names[0]).unwrap(), b"first");
    assert_eq!(load(&mut store, &names[1]).unwrap(), b"second");
}

#[test]
fn a_bucket_takes_32_names_and_reuses_the_slot_of_a_deleted_one() {
    let mut store = eeprom();
    let names = colliding(33);
    for name in &names[..32] {
        settings::save(&mut store, name, name).unwrap();
    }
    assert_eq!(
        settings::save(&mut store, &names[32], b""),
        Err(Error::Full)
    );
    settings::delete(&mut store, &names[0]).unwrap();
    assert_eq!(load(&mut store, &names[31]).unwrap(), names[31]);
    settings::save(&mut store, &names[32], &names[32]).unwrap();
    let expected = names[1..].iter().map(|name| (name.clone(), name.clone()));
    assert_eq!(load_all(&mut store), expected.collect());
}

#[test]
fn what_is_refused_leaves_nothing_behind() {
    let mut store = eeprom();
    for name in [&b""[..], b"a\0b"] {
        let saved = settings::save(&mut store, name, b"1");
        assert_eq!(saved, Err(Error::InvalidArgument));
    }
    let saved = settings::save(&mut store, &[b'n'; 600], &[0; 600]);
    assert_eq!(saved, Err(Error::TooLarge));
    assert_eq!(store.count(KEYS), Ok(0));
}

#[test]
fn a_full_store_still_replaces_and_deletes() {
    let mut store = eeprom();
    let name = |number: u32| format!("bt/mesh/RPL/{number:04x}").into_bytes();
    let full = (0..).find_map(|number| settings::save(&mut store, &name(number), &[0; 8]).err());
    assert_eq!(full, Some(Error::Full));
    let count = load_all(&mut store).len() as u32;
    assert_eq!(store.count(KEYS), Ok(2 * count));
    settings::save(&mut store, &name(0), &[1; 8]).unwrap();
    (0..count).for_each(|number| settings::delete(&mut store, &name(number)).unwrap());
    assert_eq!(store.count(KEYS), Ok(0));
}

#[test]
fn a_listing_passes_a_long_name_and_repeats_none_that_is_saved_anew() {
    let mut store = eeprom();
    for name in [&b"one"[..], b"too long a name", b"two", b"three"] {
        settings::save(&mut store, name, b"1").unwrap();
    }
    let (mut key, mut name, mut seen) = (0, [0; 8], Vec::new());
    while let Some(found) = settings::next(&mut store, &mut key, &mut name).transpose() {
        if let Ok(length) = found {
            settings::delete(&mut store, &name[..length]).unwrap();
            settings::save(&mut store, &name[..length], b"2").unwrap();
        }
        seen.push(found);
    }
    assert_eq!(seen.len(), 4);
    assert!(seen.contains(&Err(Error::BufferTooSmall)));
}

#[test]
fn a_damaged_name_is_reported_hides_no_other_and_can_be_saved_again() {
    let mut store = eeprom();
    let names = colliding(2);
    for name in &names {
        settings::save(&mut store, name, b"old").unwrap();
    }
    let bytes = store.medium_mut().bytes_mut();
    let place = bytes.windows(10).position(|part| part == names[0]).unwrap();
    bytes[place] ^= 1;
    store.mount().unwrap();
    assert_eq!(load(&mut store, &names[0]), Err(Error::Damaged));
    assert_eq!(load(&mut store, &names[1]).unwrap(), b"old");
    settings::save(&mut store, &names[0], b"new").unwrap();
    assert_eq!(load(&mut store, &names[0]).unwrap(), b"new");
    assert_eq!(load_all(&mut store).len(), 2);
}

#[test]
fn a_value_whose_name_is_lost_goes_to_no_other_name_and_can_be_deleted() {
    let mut store = eeprom();
    let names = colliding(2);
    settings::save(&mut store, &names[0], b"orphan").unwrap();
    let key = settings::find(&mut store, &names[0]).unwrap();
    store.delete(key & !(1 << 29)).unwrap();
    assert_eq!(load(&mut store, &names[1]), Err(Error::NotFound));
    settings::delete(&mut store, &names[0]).unwrap();
    assert_eq!(store.count(KEYS), Ok(0));
}

/// Saves and deletes at random. A change that was cut may or may not show, until the next one.
fn follow_a_model(mut store: Store, seed: u64) {
    let mut rng = Rng::new(seed);
    let mut names = colliding(4);
    names.extend([b"bt/mesh/Seq".to_vec(), vec![b'n'; 70]]);
    let mut allowed = vec![vec![None]; names.len()];
    let mut cuts = 0;
    for step in 0..400 {
        let (chosen, length) = (rng.index(names.len()), rng.index(60));
        let value = (!rng.one_in(3)).then(|| rng.bytes(length));
        if rng.one_in(3) {
            store.medium_mut().cut_after(rng.below(3), rng.next_u64());
        }
        let outcome = match &value {
            Some(value) => settings::save(&mut store, &names[chosen], value),
            None => settings::delete(&mut store, &names[chosen]),
        };
        let cut = store.medium_mut().is_cut();
        assert!(cut || outcome.is_ok(), "seed {seed}, step {step}");
        if outcome.is_ok() {
            allowed[chosen].clear();
        }
        allowed[chosen].push(value);
        cuts += u32::from(cut);
        store.medium_mut().disarm();
        if cut || rng.one_in(4) {
            store.medium_mut().power_on();
            store.mount().unwrap();
        }
        let mut listed = load_all(&mut store);
        for (name, allowed) in names.iter().zip(&allowed) {
            for seen in [listed.remove(name), load(&mut store, name).ok()] {
                assert!(allowed.contains(&seen), "seed {seed}, step {step}");
            }
        }
        assert!(listed.is_empty());
    }
    assert!(cuts > 20);
}

#[test]
fn power_cuts_leave_each_setting_old_or_new() {
    for (profile, size) in [(Profile::Br24g1m, 4096), (Profile::Nrf52, 8192)] {
        for (seed, index) in (0..).zip([0, 16, 16, 16]) {
            let mut store = store(profile, size, index);
            store.medium_mut().set_faults(Faults::all(false));
            follow_a_model(store, seed);
        }
    }
}
