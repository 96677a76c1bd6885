//! Corners of recovery that the torture reaches only now and then.

use flashkeep::Error;
use flashkeep::forward::{Cursor, Position};
use flashkeep::log::{Selection, Stamp};
use flashkeep::records::{Filter, Token};
use flashkeep_sim::{Profile, Rng, Worn};

use crate::support::*;

#[test]
fn cuts_in_the_first_format_never_make_a_medium_look_foreign() {
    for (profile, seed) in each_profile(0..400) {
        let (mut chip, mut rng) = (small_chip(profile, 3), Rng::new(seed));
        for _ in 0..5 {
            chip.power_on();
            chip.cut_after(rng.below(3), rng.next_u64());
            let outcome = with_log(&mut chip, |log| {
                log.mount_or_format()?;
                log.append(1, &samples_at(1))
            });
            assert!(
                matches!(outcome, Ok(_) | Err(Error::Io)),
                "{outcome:?} on {profile}, seed {seed}"
            );
        }
    }
}

#[test]
fn a_log_that_has_mounted_once_is_never_blank_or_foreign_again() {
    for (profile, seed) in each_profile(0..4000) {
        let (mut chip, mut rng, mut mounted) = (small_chip(profile, 2), Rng::new(seed), false);
        for boot in 0..6 {
            chip.power_on();
            chip.cut_after(rng.below(2) + u64::from(boot == 0), rng.next_u64());
            with_log(&mut chip, |log| match log.mount() {
                Ok(()) => {
                    // Without erase, all of a cut format can read well once and as blank later.
                    mounted |= log.geometry().needs_erase;
                    mounted |= log.append_blob(1, 0, &vec![0; log.max_blob()]).is_ok();
                }
                Err(Error::Blank) if !mounted => mounted = log.format().is_ok(),
                Err(error) => panic!("{error:?} on {profile}, seed {seed}"),
            });
        }
    }
}

#[test]
fn a_cursor_past_a_commit_that_vanishes_has_nothing_pending() {
    let mut vanished = 0;
    for seed in 0..2000 {
        let (mut chip, mut history) = (small_chip(Profile::Br24g1m, 4), History::default());
        with_log(&mut chip, |log| {
            log.format().unwrap();
            log.medium_mut().cut_after(1, seed);
            history.append(log).unwrap_err();
        });
        let end = boot_log(&mut chip, |log| Position::end(&log.status().unwrap()));
        boot_log(&mut chip, |log| {
            if log.status().unwrap().next_ordinal < end.ordinal {
                vanished += 1;
                assert_eq!(Cursor::at(log, end).unwrap().pending, 0, "seed {seed}");
            }
        });
    }
    assert!(vanished > 0);
}

#[test]
fn newest_first_finds_an_entry_that_follows_an_empty_block() {
    let mut chip = small_chip(Profile::Nrf52, 4);
    with_log(&mut chip, |log| {
        log.format().unwrap();
        while log.status().unwrap().used_blocks == 1 {
            log.confirm().unwrap();
        }
        let mut history = History::default();
        history.append_many(log, 1);
        while log.status().unwrap().used_blocks == 2 {
            log.confirm().unwrap();
        }
        history.append_many(log, 1);
        let selection = Selection {
            from: 1000,
            newest_first: true,
            ..Selection::ALL
        };
        assert_eq!(read(log, selection).entries, [(2, 2000), (1, 1000)]);
    });
}

#[test]
fn the_latest_entry_is_found_after_a_commit_that_wavers() {
    for seed in 0..1000 {
        let (mut chip, mut history) = (small_chip(Profile::Nrf52, 2), History::default());
        with_log(&mut chip, |log| {
            log.format().unwrap();
            history.append_many(log, 3);
            log.medium_mut().cut_after(0, seed);
            history.append(log).unwrap_err();
        });
        let seq = boot_log(&mut chip, |log| history.append(log).unwrap());
        for _ in 0..8 {
            let latest = Selection {
                latest: Some(1),
                ..Selection::ALL
            };
            let found = boot_log(&mut chip, |log| read(log, latest));
            assert_eq!(found.entries, [(seq, 5000)], "seed {seed}");
        }
    }
}

#[test]
fn a_full_log_shows_no_number_that_a_later_boot_may_give_out() {
    for (profile, seed) in each_profile(0..100) {
        let (mut chip, mut rng, mut shown) = (small_chip(profile, 2), Rng::new(seed), 0);
        let mut history = History::default();
        with_log(&mut chip, |log| log.format().unwrap());
        for _ in 0..40 {
            boot_log(&mut chip, |log| {
                log.set_keep_from(Some(1));
                log.medium_mut().cut_after(rng.below(4), rng.next_u64());
                if let Ok((next_seq, _)) = log.settle().and_then(|()| log.tip()) {
                    shown = shown.max(next_seq);
                    let _ = history.append(log);
                }
            });
        }
        let seq = boot_log(&mut chip, |log| history.append(log).unwrap());
        assert!(
            seq >= shown,
            "{seq} after {shown} on {profile}, seed {seed}"
        );
    }
}

#[test]
fn a_record_is_listed_even_if_its_torn_update_gives_way_meanwhile() {
    let (mut chip, mut settings) = (small_chip(Profile::Nrf52, 2), Settings::default());
    with_records(&mut chip, 0, |records| {
        records.format().unwrap();
        (0..3).for_each(|key| settings.update(records, key).unwrap());
    });
    for seed in 0..1000 {
        let mut chip = chip.clone();
        boot_records(&mut chip, 0, |records| {
            records.medium_mut().cut_after(0, seed);
            records.put(0, b"torn").unwrap_err();
        });
        for index in [0, 4].repeat(4) {
            let keys: Vec<_> = boot_records(&mut chip, index, |records| {
                let mut token = Token::START;
                std::iter::from_fn(|| Some(records.next(Filter::ALL, &mut token).unwrap()?.key))
                    .collect()
            });
            assert!(
                (0..3).all(|key| keys.contains(&key)),
                "{keys:?}, seed {seed}"
            );
        }
    }
}

#[test]
fn a_torn_commit_that_spans_two_reads_never_gives_wrong_values() {
    for seed in 0..600 {
        let (mut chip, mut history) = (real_chip(Profile::SpiNor, 2), History::default());
        with_log(&mut chip, |log| {
            log.format().unwrap();
            history.append_many(log, 4 + seed as usize % 6);
            let samples = [1, 2, 3, 4, 5, 6].map(|step| (Stamp::from(step), samples_at(step)));
            log.medium_mut().cut_after(0, seed);
            log.commit(samples.iter().map(|(stamp, group)| (*stamp, &group[..])))
                .unwrap_err();
        });
        for _ in 0..20 {
            assert_eq!(boot_log(&mut chip, |log| history.lost(log, 0)), []);
        }
    }
}

#[test]
fn the_block_after_a_closed_one_has_left_the_log_before_it_is_erased() {
    let mut chip = small_chip(Profile::Nrf52, 4);
    History::wrapped(&mut chip);
    boot_log(&mut chip, |log| {
        assert_eq!(log.status().unwrap().used_blocks, 4);
        log.medium_mut().wear_out(3, Worn::Reported);
        log.medium_mut().cut_after(1, 0);
        let blob = vec![0; log.max_blob()];
        log.append_blob(0, 0, &blob).unwrap_err();
    });
    // The worn block kept all its bytes, and the head was closed.
    let status = boot_log(&mut chip, |log| log.status().unwrap());
    assert_eq!((status.blocks_opened % 4, status.used_blocks), (2, 3));
}

#[test]
fn a_failed_read_costs_the_head_no_room() {
    for profile in Profile::ALL {
        with_log(&mut real_chip(profile, 3), |log| {
            log.format().unwrap();
            log.medium_mut().fail_read_after(0);
            assert_eq!(log.block(1), Err(Error::Io));
            assert_eq!(log.append(1, &samples_at(1)), Ok(1));
            assert_eq!(log.status().unwrap().used_blocks, 1);
        });
    }
}

#[test]
fn a_block_that_looked_empty_cannot_come_back_over_one_that_was_opened_again() {
    let (mut chip, mut history) = (small_chip(Profile::Br24g1m, 5), History::default());
    let ends = with_log(&mut chip, |log| {
        log.format().unwrap();
        [(); 2].map(|()| {
            log.append_blob(0, 0, &vec![0; log.max_blob()]).unwrap();
            log.status().unwrap().written_bytes as usize
        })
    });
    // Each of the two blocks is left with one frame that lacks its seal and has a wavering bit.
    for end in ends {
        chip.bytes_mut()[end - 4..end.next_multiple_of(256)].fill(0xFF);
        chip.bytes_mut()[end - 20] ^= 1;
    }
    boot_log(&mut chip, |log| history.append_many(log, 1));
    chip.bytes_mut()[ends[1] - 20] ^= 1;
    assert_eq!(boot_log(&mut chip, |log| history.lost(log, 0)), []);
}
