//! Faults other than cuts: writes that do nothing, worn blocks and a missing chip.

use flashkeep::Error;
use flashkeep_sim::{Profile, Worn};

use crate::support::*;

const WEAR: [Worn; 3] = [Worn::Reported, Worn::Frozen, Worn::DropsBits];

#[test]
fn verification_catches_a_log_write_that_did_nothing() {
    for (profile, writes) in each_profile(0..40) {
        let mut chip = small_chip(profile, 8);
        let mut history = History::wrapped(&mut chip);
        let first = *history.entries.keys().next_back().unwrap();
        boot_log(&mut chip, |log| {
            log.set_verify(true);
            log.medium_mut().ignore_write_after(writes);
            history.append_many(log, 40 / (1 + usize::from(profile == Profile::Rram)));
        });
        assert_eq!(
            boot_log(&mut chip, |log| history.lost(log, first)),
            [],
            "{profile}, write {writes}"
        );
    }
}

#[test]
fn verification_catches_a_record_write_that_did_nothing() {
    for (profile, writes) in each_profile(0..40) {
        let mut chip = small_chip(profile, 4);
        let mut settings = Settings::churned(&mut chip);
        boot_records(&mut chip, 8, |records| {
            records.medium_mut().ignore_write_after(writes);
            while records.medium_mut().is_armed() {
                let outcome = settings.update(records, 0);
                assert!(
                    matches!(outcome, Ok(()) | Err(Error::WornOut)),
                    "{outcome:?}"
                );
            }
        });
        boot_records(&mut chip, 8, |records| {
            settings.assert_intact(records, None)
        });
    }
}

#[test]
fn a_log_goes_round_a_worn_block() {
    for (profile, (how, worn)) in each_profile(
        WEAR.into_iter()
            .flat_map(|how| (0..5).map(move |worn| (how, worn))),
    ) {
        let mut chip = small_chip(profile, 5);
        let mut history = History::wrapped(&mut chip);
        chip.wear_out(worn, how);
        let mut noticed = false;
        for _ in 0..60 {
            let first = boot_log(&mut chip, |log| {
                log.set_verify(true);
                let first = *history.entries.keys().next_back().unwrap();
                history.append_many(log, 3);
                noticed |= log.bad_blocks() == [worn as u16];
                first
            });
            assert_eq!(
                boot_log(&mut chip, |log| history.lost(log, first)),
                [],
                "{profile}, {how:?} {worn}"
            );
        }
        assert!(noticed, "{profile}, {how:?} {worn}");
    }
}

#[test]
fn a_full_log_whose_head_wears_out_can_still_be_uploaded() {
    for (profile, how) in each_profile(WEAR) {
        let mut chip = small_chip(profile, 3);
        let mut history = History::wrapped(&mut chip);
        boot_log(&mut chip, |log| {
            let head = block_starts(log).pop().unwrap().1;
            log.medium_mut().wear_out(head, how);
            log.set_verify(true);
            log.set_keep_from(Some(1));
            assert_eq!(history.append(log), Err(Error::Full));
            assert_eq!(log.settle(), Ok(()), "{profile}, {how:?}");
        });
    }
}

#[test]
fn a_worn_block_may_stop_the_writes_but_costs_no_record() {
    for (profile, (how, worn)) in each_profile(
        WEAR.into_iter()
            .flat_map(|how| (0..4).map(move |worn| (how, worn))),
    ) {
        let mut chip = small_chip(profile, 4);
        let mut settings = Settings::churned(&mut chip);
        chip.wear_out(worn, how);
        for turn in 0..30 {
            let outcome = boot_records(&mut chip, 8, |records| {
                settings.assert_intact(records, None);
                settings.update(records, turn % 4)
            });
            assert!(
                matches!(outcome, Ok(()) | Err(Error::WornOut)),
                "{profile}, {how:?} {worn}, turn {turn}"
            );
        }
    }
}

#[test]
fn a_chain_with_a_chip_missing_gives_io_errors_and_loses_nothing() {
    let mut chip = small_chip(Profile::Br24g1m, 8);
    chip.set_chip_size(512);
    let history = History::wrapped(&mut chip);
    let newest = *history.entries.keys().next_back().unwrap();
    for missing in 0..4 {
        let (mut chain, mut history) = (chip.clone(), history.clone());
        chain.set_missing_chip(Some(missing));
        let error = with_log(&mut chain, |log| {
            log.mount_or_format()
                .err()
                .or_else(|| (0..200).find_map(|_| history.append(log).err()))
        });
        assert_eq!(error, Some(Error::Io));
        chain.set_missing_chip(None);
        boot_log(&mut chain, |log| {
            history.append_many(log, 1);
            assert_eq!(history.lost(log, newest), []);
        });
    }
}
