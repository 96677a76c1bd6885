//! Ways in which other key-value stores failed their users in the field.

use flashkeep::Error;
use flashkeep::medium::Medium;
use flashkeep_sim::{Profile, Rng, SimMedium};

use crate::support::*;

/// Updates key 0 until a cut or until two more blocks were opened.
fn update_through_compaction(chip: &mut SimMedium, settings: &Settings) -> Settings {
    let mut settings = settings.clone();
    with_records(chip, 8, |records| {
        records.mount().unwrap();
        let until = records.status().unwrap().blocks_opened + 2;
        while settings.update(records, 0).is_ok() && records.status().unwrap().blocks_opened < until
        {
        }
    });
    settings
}

#[test]
fn a_cut_compaction_keeps_the_good_copy_and_needs_no_repair_at_boot() {
    for (profile, blocks) in Profile::ALL
        .into_iter()
        .flat_map(|profile| [(profile, 2), (profile, 3)])
    {
        let mut chip = record_chip(profile, blocks);
        let settings = Settings::churned(&mut chip);
        let work = |chip: &mut SimMedium| update_through_compaction(chip, &settings);
        cut_each_write(&chip, 8, work, |chip, settings| {
            chip.reset_counters();
            boot_records(chip, 8, |records| settings.assert_intact(records, Some(0)));
            assert_eq!(chip.counters().writes(), 0, "the mount wrote");
            let settings = update_through_compaction(chip, &settings);
            boot_records(chip, 0, |records| settings.assert_intact(records, None));
        });
    }
}

#[test]
fn a_version_counts_past_65535() {
    let (mut chip, mut settings) = (small_chip(Profile::Nrf52, 2), Settings::default());
    with_records(&mut chip, 8, |records| {
        records.format().unwrap();
        (0..66_000).for_each(|_| settings.update(records, 0).unwrap());
    });
    let record = boot_records(&mut chip, 0, |records| records.read(0, 0, &mut []).unwrap());
    assert!(record.version >= 65_999);
}

#[test]
fn garbage_in_place_of_a_record_is_never_accepted() {
    let mut chip = small_chip(Profile::Nrf52, 2);
    let value = *b"sixteen bytes ok";
    with_records(&mut chip, 0, |records| {
        records
            .format()
            .and_then(|()| records.put(1, &value))
            .unwrap()
    });
    let start = chip
        .bytes()
        .windows(16)
        .position(|bytes| bytes == value)
        .unwrap();
    let mut rng = Rng::new(1);
    for _ in 0..2000 {
        rng.fill(&mut chip.bytes_mut()[start..start + 20]);
        let found = boot_records(&mut chip, 0, |records| get(records, 1));
        assert!(
            matches!(found, Err(Error::Damaged | Error::NotFound)),
            "{found:?}"
        );
    }
}

#[test]
fn delete_and_same_size_replacement_work_on_a_full_store() {
    for (profile, blocks) in Profile::ALL
        .into_iter()
        .flat_map(|profile| [(profile, 2), (profile, 4)])
    {
        let (mut chip, mut settings) = (small_chip(profile, blocks), Settings::default());
        with_records(&mut chip, 8, |records| {
            records.format().unwrap();
            assert_eq!(
                (0..999).find_map(|key| settings.update(records, key).err()),
                Some(Error::Full)
            );
        });
        let keys = settings.values.len() as u32;
        for key in (0..keys).chain(0..keys) {
            boot_records(&mut chip, 8, |records| {
                settings.update(records, key).unwrap()
            });
        }
        for key in 0..keys {
            boot_records(&mut chip, 8, |records| {
                settings.assert_intact(records, None);
                records.delete(key).unwrap();
                assert_eq!(get(records, key), Err(Error::NotFound));
            });
            settings.values.remove(&key);
        }
    }
}

#[test]
fn a_bus_failure_is_not_damage_and_nothing_is_repaired_after_it() {
    let mut chip = small_chip(Profile::Br24g1m, 3);
    let settings = Settings::churned(&mut chip);
    for reads in 0.. {
        let mut failing = chip.clone();
        failing.fail_read_after(reads);
        let outcome = with_records(&mut failing, 0, |records| {
            records.mount_or_format().and_then(|()| get(records, 4))
        });
        if failing.is_armed() {
            assert_eq!(outcome.as_ref(), Ok(&settings.values[&4]));
            break;
        }
        assert_eq!(outcome, Err(Error::Io));
        assert_eq!(failing.bytes(), chip.bytes());
    }
}

#[test]
fn a_small_update_costs_few_bytes_and_an_identical_one_none() {
    let mut chip = real_chip(Profile::Nrf52, 2);
    with_records(&mut chip, 8, |records| {
        records.format().unwrap();
        (0..5000u32).for_each(|count| records.put(count % 8, &count.to_le_bytes()).unwrap());
        let before = records.medium_mut().counters();
        assert!(
            before.program_bytes < 5000 * 20 && before.erases < 5000 / 200,
            "{before:?}"
        );
        records.put(7, &4999u32.to_le_bytes()).unwrap();
        assert_eq!(records.medium_mut().counters().writes(), before.writes());
    });
}

#[test]
fn compaction_ahead_of_need_keeps_erases_out_of_writes() {
    let mut chip = real_chip(Profile::Nrf52, 4);
    let mut settings = Settings::churned(&mut chip);
    boot_records(&mut chip, 8, |records| {
        let erases = |records: &mut TestRecords| records.medium_mut().counters().erases;
        let first = erases(records);
        for turn in 0..3000 {
            let before = erases(records);
            records.compact_step().unwrap();
            let after = erases(records);
            assert!(after <= before + 1, "a step is bounded");
            while records.compact_step().unwrap() {}
            let prepared = erases(records);
            settings.update(records, turn % 4).unwrap();
            assert_eq!(erases(records), prepared, "update {turn} erased");
        }
        assert!(erases(records) > first + 4);
    });
}

#[test]
fn settings_live_on_eeprom_without_simulated_erases() {
    let mut chip = SimMedium::new(Profile::Br24g1m.geometry(4096));
    let settings = Settings::churned(&mut chip);
    boot_records(&mut chip, 8, |records| {
        settings.assert_intact(records, None)
    });
    let laps = chip
        .counters()
        .program_bytes
        .div_ceil(chip.geometry().size.into());
    assert_eq!(chip.counters().erases, 0);
    assert!(
        laps <= 3,
        "{laps} times the area was written for a lap and a half"
    );
}
