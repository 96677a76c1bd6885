//! A mount has to find the newest block on the far side of a run of bad ones.

use flashkeep::Error;
use flashkeep::log::MAX_BAD_BLOCKS;
use flashkeep::medium::Medium;
use flashkeep_sim::{Profile, SimMedium, Worn};

use crate::support::*;

const BLOCKS: u32 = 64;
const RUNS: [u32; 5] = [1, 3, 4, 9, MAX_BAD_BLOCKS as u32];

fn head(log: &mut TestLog) -> u32 {
    (log.status().unwrap().blocks_opened % u64::from(BLOCKS)) as u32
}

/// A wrapped log whose head is block `index`.
fn log_at(profile: Profile, index: u32) -> (SimMedium, History) {
    let mut chip = small_chip(profile, BLOCKS);
    let mut history = History::wrapped(&mut chip);
    boot_log(&mut chip, |log| {
        while head(log) != index {
            history.append_many(log, 1);
        }
    });
    (chip, history)
}

fn quarantine_after(log: &mut TestLog, index: u32, run: u32) {
    for distance in 1..=run {
        log.quarantine(((index + distance) % BLOCKS) as u16);
    }
}

fn append_until_past(log: &mut TestLog, history: &mut History, index: u32) -> Result<(), Error> {
    while head(log) == index {
        history.append(log)?;
    }
    Ok(())
}

fn assert_nothing_lost(chip: &mut SimMedium, before: &History, after: &History, case: &str) {
    let first = *before.entries.keys().next_back().unwrap();
    assert_eq!(boot_log(chip, |log| after.lost(log, first)), [], "{case}");
}

#[test]
fn the_head_is_found_past_any_run_of_bad_blocks() {
    for (profile, index) in each_profile([5, 30, 60]) {
        let (chip, before) = log_at(profile, index);
        for run in RUNS {
            let (mut chip, mut history) = (chip.clone(), before.clone());
            boot_log(&mut chip, |log| {
                quarantine_after(log, index, run);
                append_until_past(log, &mut history, index).unwrap();
            });
            let case = format!("{profile}, {run} after {index}");
            assert_nothing_lost(&mut chip, &before, &history, &case);
        }
    }
}

#[test]
fn a_worn_head_is_left_only_for_a_block_that_a_mount_will_find() {
    for (profile, index) in each_profile([5, 30, 60]) {
        let (chip, before) = log_at(profile, index);
        for run in RUNS {
            let (mut chip, mut history) = (chip.clone(), before.clone());
            // A sealed tail gives a mount no reason to look further than usual.
            boot_log(&mut chip, |log| log.settle().unwrap());
            let index = boot_log(&mut chip, head);
            chip.wear_out(index, Worn::Reported);
            let outcomes = boot_log(&mut chip, |log| {
                quarantine_after(log, index, run);
                [(); 3].map(|()| history.append(log).map(drop))
            });
            let case = format!("{profile}, {run} after {index}");
            assert_nothing_lost(&mut chip, &before, &history, &case);
            let expected = if run < 4 { Ok(()) } else { Err(Error::WornOut) };
            assert_eq!(outcomes, [expected; 3], "{case}");
        }
    }
}

#[test]
fn a_cut_while_a_flash_block_is_closed_hides_nothing_past_bad_blocks() {
    let (index, run) = (5, MAX_BAD_BLOCKS as u32);
    let (chip, _) = log_at(Profile::Nrf52, index);
    for seed in 0..300 {
        let (mut chip, mut history) = (chip.clone(), History::default());
        // A format closes the head however empty it is.
        boot_log(&mut chip, |log| {
            log.medium_mut().cut_after(0, seed);
            log.format().unwrap_err();
        });
        boot_log(&mut chip, |log| {
            quarantine_after(log, index, run);
            history.append_many(log, 1);
        });
        for _ in 0..8 {
            let lost = boot_log(&mut chip, |log| history.lost(log, 0));
            assert_eq!(lost, [], "seed {seed}");
        }
    }
}

#[test]
fn a_closing_slot_that_stops_reading_well_hides_nothing_past_bad_blocks() {
    for (profile, index) in each_profile([5, 30, 60]) {
        // This block is written in one boot, so the slot that closes it is its only one.
        let (chip, before) = log_at(profile, index - 1);
        for run in RUNS {
            let (mut chip, mut history) = (chip.clone(), before.clone());
            boot_log(&mut chip, |log| {
                quarantine_after(log, index, run);
                append_until_past(log, &mut history, index - 1).unwrap();
                append_until_past(log, &mut history, index).unwrap();
            });
            let block_end = (index + 1) * chip.geometry().block_size;
            chip.bytes_mut()[block_end as usize - 1] ^= 1;
            let case = format!("{profile}, {run} after {index}");
            assert_nothing_lost(&mut chip, &before, &history, &case);
        }
    }
}
