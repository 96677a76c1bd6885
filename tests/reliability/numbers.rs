//! An acknowledged number is not used again, even if damage takes its entry.

use std::iter::repeat_n;

use flashkeep::forward::Position;
use flashkeep::log::{ChannelState, Selection, Stamp};
use flashkeep::medium::Medium;
use flashkeep_sim::{Profile, SimMedium};

use crate::support::*;

/// Commits as many entries as a few bytes can hold. Returns the number after them.
fn commit_densely(log: &mut TestLog) -> u64 {
    let samples = samples_at(0);
    let groups = repeat_n((Stamp::from(0), &samples[..1]), 400);
    log.commit(groups).unwrap().end
}

/// The address of the head, and where its frames end.
fn head(log: &mut TestLog) -> (usize, usize) {
    let end = (log.status().unwrap().written_bytes % u64::from(log.geometry().size)) as usize;
    (end & !(log.geometry().block_size as usize - 1), end)
}

fn next_seq(chip: &mut SimMedium) -> u64 {
    boot_log(chip, |log| log.append(1, &samples_at(1)).unwrap())
}

#[test]
fn the_numbers_of_a_damaged_last_commit_are_skipped() {
    for profile in Profile::ALL {
        let mut chip = real_chip(profile, 3);
        let (start, taken) = with_log(&mut chip, |log| {
            log.format().unwrap();
            (head(log).1, commit_densely(log))
        });
        chip.bytes_mut()[start + 8] ^= 0x10;
        let block_size = u64::from(chip.geometry().block_size);
        let seq = next_seq(&mut chip);
        assert!((taken..8 * block_size).contains(&seq), "{seq} on {profile}");
    }
}

#[test]
fn the_numbers_of_a_newest_block_that_loses_its_header_are_skipped() {
    for profile in Profile::ALL {
        let mut chip = real_chip(profile, 4);
        let (start, taken) = with_log(&mut chip, |log| {
            log.format().unwrap();
            while log.status().unwrap().used_blocks == 1 {
                log.confirm().unwrap();
            }
            let mut taken = 0;
            while head(log).1 - head(log).0 < log.geometry().block_size as usize * 3 / 5 {
                taken = commit_densely(log);
            }
            (head(log).0, taken)
        });
        chip.bytes_mut()[start..start + 8].fill(0);
        assert!(next_seq(&mut chip) >= taken, "{profile}");
    }
}

#[test]
fn the_numbers_of_a_newest_block_that_loses_all_but_its_header_are_skipped() {
    for (profile, blocks) in each_profile([2, 4]) {
        let mut chip = small_chip(profile, blocks);
        History::wrapped(&mut chip);
        // Each time that the block is opened again, its header skips further.
        for _ in 0..4 {
            let (start, taken) = boot_log(&mut chip, |log| {
                let old = head(log).0;
                let mut taken = 0;
                while head(log).0 == old {
                    taken = log.append(1, &samples_at(1)).unwrap() + 1;
                }
                (head(log).0, taken)
            });
            chip.bytes_mut()[start + 40..start + 256].fill(0xFF);
            let (seq, _) = boot_log(&mut chip, |log| log.tip().unwrap());
            assert!(seq >= taken, "{seq} after {taken} on {profile}");
        }
    }
}

#[test]
fn damage_in_the_newest_block_is_counted_by_the_commits_that_it_hides() {
    for (profile, hidden) in each_profile(2..6) {
        let (mut chip, mut history) = (real_chip(profile, 3), History::default());
        let start = with_log(&mut chip, |log| {
            log.format().unwrap();
            history.append_many(log, 5);
            let start = head(log).1;
            history.append_many(log, hidden);
            start
        });
        chip.bytes_mut()[start + 1] ^= 0x10;
        let gaps = boot_log(&mut chip, |log| read(log, Selection::ALL).gaps);
        assert_eq!(gaps[0].entries, Some(hidden as u32), "{profile}");
    }
}

#[test]
fn a_place_within_damage_counts_the_lost_entries_and_not_the_skipped_numbers() {
    let (mut chip, mut history) = (real_chip(Profile::Nrf52, 3), History::default());
    let [start, end] = with_log(&mut chip, |log| {
        log.format().unwrap();
        [5, 4].map(|count| {
            history.append_many(log, count);
            head(log).1
        })
    });
    chip.bytes_mut()[end] = 0;
    let after = boot_log(&mut chip, |log| history.append(log).unwrap());
    assert!(after > 20, "the torn byte skipped no numbers");
    chip.bytes_mut()[start + 1] ^= 0x10;
    boot_log(&mut chip, |log| {
        for seq in 1..20 {
            let place = Position::locate(log, &mut [ChannelState::NEW; 4], seq).unwrap();
            assert_eq!(u64::from(place.ordinal), (seq - 1).min(9), "before {seq}");
        }
    });
}
