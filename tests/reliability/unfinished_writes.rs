//! Drivers that report success for a write that is not finished, or was never begun.

use flashkeep::Error;
use flashkeep_sim::{Profile, SimMedium};

use crate::support::*;

#[test]
fn nothing_is_acknowledged_while_the_chip_is_still_writing() {
    for profile in Profile::ALL {
        let mut chip = small_chip(profile, 3);
        History::wrapped(&mut chip);
        let work = |chip: &mut SimMedium| {
            with_log(chip, |log| {
                log.mount().unwrap();
                for time in 0..30 {
                    let acknowledged = log.append(time, &samples_at(time)).is_ok();
                    assert!(!acknowledged || !log.medium_mut().is_cut(), "{profile}");
                }
            })
        };
        cut_each_write(&chip, 8, work, |_, ()| {});
    }
}

#[test]
fn one_skipped_write_loses_nothing_and_quarantines_no_block() {
    for (profile, (writes, verify)) in
        each_profile((0..40).flat_map(|it| [(it, false), (it, true)]))
    {
        let mut chip = small_chip(profile, 8);
        let mut history = History::wrapped(&mut chip);
        let first = *history.entries.keys().next_back().unwrap();
        boot_log(&mut chip, |log| {
            log.set_verify(verify);
            log.medium_mut().ignore_write_after(writes);
            while log.medium_mut().is_armed() {
                history.append_many(log, 1);
            }
            assert_eq!(log.bad_blocks(), [], "{profile}, write {writes}");
        });
        let lost = boot_log(&mut chip, |log| history.lost(log, first));
        assert_eq!(lost, [], "{profile}, write {writes}");
    }
}

#[test]
fn a_first_erase_that_breaks_the_ecc_of_blank_units_leaves_the_medium_blank() {
    for seed in 0..200 {
        let mut chip = real_chip(Profile::Stm32Ecc, 2);
        chip.cut_after(0, seed);
        assert_eq!(with_log(&mut chip, |log| log.format()), Err(Error::Io));
        chip.power_on();
        with_records(&mut chip.clone(), 0, |records| records.mount_or_format()).unwrap();
        with_log(&mut chip, |log| log.mount_or_format()).unwrap();
    }
}
