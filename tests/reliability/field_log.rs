//! Ways in which other logs failed their users in the field.

use flashkeep::Error;
use flashkeep::log::Selection;
use flashkeep::medium::{Geometry, Medium};
use flashkeep_sim::{Profile, SimMedium};

use crate::support::*;

/// Appends until a cut or the next block, and returns all that was acknowledged.
fn append_into_next_block(chip: &mut SimMedium, history: &History) -> History {
    let mut history = history.clone();
    with_log(chip, |log| {
        log.mount().unwrap();
        let opened = log.status().unwrap().blocks_opened;
        while history.append(log).is_ok() && log.status().unwrap().blocks_opened == opened {}
    });
    history
}

#[test]
fn a_torn_last_entry_erase_or_header_costs_only_the_block_being_reclaimed() {
    for profile in Profile::ALL {
        let mut chip = small_chip(profile, 4);
        let history = History::wrapped(&mut chip);
        let second_oldest = boot_log(&mut chip, block_starts)[1].0;
        let work = |chip: &mut SimMedium| append_into_next_block(chip, &history);
        cut_each_write(&chip, 30, work, |chip, history| {
            chip.reset_counters();
            assert_eq!(boot_log(chip, |log| history.lost(log, second_oldest)), []);
            assert_eq!(chip.counters().writes(), 0, "the mount wrote");
        });
    }
}

#[test]
fn a_full_log_mounts_reads_and_recovers() {
    let (mut chip, mut history) = (small_chip(Profile::Nrf52, 3), History::default());
    with_log(&mut chip, |log| {
        log.format().unwrap();
        log.set_keep_from(Some(1));
        assert_eq!(
            (0..200).find_map(|_| history.append(log).err()),
            Some(Error::Full)
        );
    });
    boot_log(&mut chip, |log| {
        assert_eq!(history.lost(log, 1), []);
        let seq = history.append(log).unwrap();
        assert_eq!(history.lost(log, seq), []);
    });
}

#[test]
fn a_torn_append_keeps_the_last_time_and_its_space_is_not_programmed_again() {
    let mut chip = small_chip(Profile::SpiNor, 4);
    let mut history = History::wrapped(&mut chip);
    let first = boot_log(&mut chip, |log| history.append_at(log, 5_000_000).unwrap());
    let work = |chip: &mut SimMedium| {
        boot_unpowered(chip, |log| history.clone().append_at(log, 6_000_000))
    };
    cut_each_write(&chip, 100, work, |chip, _| {
        let mut history = history.clone();
        boot_log(chip, |log| {
            assert!(matches!(
                log.status().unwrap().last_time,
                Some(5_000_000 | 6_000_000)
            ));
            history.append_many(log, 2);
        });
        assert_eq!(boot_log(chip, |log| history.lost(log, first)), []);
    });
}

/// Mounts without calling off a cut that is to come.
fn boot_unpowered<T>(
    chip: &mut SimMedium,
    work: impl FnOnce(&mut TestLog) -> Result<T, Error>,
) -> Result<T, Error> {
    with_log(chip, |log| log.mount().and_then(|()| work(log)))
}

#[test]
fn order_survives_more_than_65536_block_changes() {
    let mut chip = small_chip(Profile::Nrf52, 2);
    let mut last = with_log(&mut chip, |log| log.format().map(|()| 0).unwrap());
    for _ in 0..2 * 65_600 {
        last = boot_log(&mut chip, |log| {
            assert_eq!(log.status().unwrap().next_seq, last + 1);
            log.append_blob(0, 0, &[0; 120]).unwrap()
        });
    }
    assert!(boot_log(&mut chip, |log| log.status().unwrap().lap) > 65_536);
}

#[test]
fn a_frame_or_a_block_in_the_wrong_place_is_never_returned() {
    let mut chip = small_chip(Profile::Br24g1m, 4);
    let history = History::wrapped(&mut chip);
    let pristine = boot_log(&mut chip, |log| read(log, Selection::ALL));
    for (from, to, length) in (0..1024)
        .step_by(4)
        .map(|from| (from, (from + 268) % 960, 64))
        .chain([(0, 256, 256), (256, 512, 256)])
    {
        let mut moved = chip.clone();
        moved
            .bytes_mut()
            .copy_within(from..(from + length).min(1024), to);
        let mut outcome = None;
        let mounted = boot_unpowered(&mut moved, |log| {
            Ok(outcome.replace(read(log, Selection::ALL)))
        });
        assert!(
            matches!(mounted, Ok(_) | Err(Error::OtherGeometry)),
            "{mounted:?}"
        );
        for (seq, time) in outcome.unwrap_or_default().entries {
            assert_eq!(history.entries.get(&seq), Some(&time));
            assert!(seq >= pristine.entries[0].0);
        }
    }
}

#[test]
fn what_follows_a_commit_that_reads_well_only_sometimes_does_not_depend_on_it() {
    let mut wavered = false;
    for profile in Profile::ALL {
        let mut chip = small_chip(profile, 4);
        let history = History::wrapped(&mut chip);
        let first = *history.entries.keys().next_back().unwrap();
        let work =
            |chip: &mut SimMedium| boot_unpowered(chip, |log| history.clone().append_at(log, 77));
        cut_each_write(&chip, 200, work, |chip, _| {
            let mut history = history.clone();
            let is_there = |log: &mut TestLog| {
                read(log, Selection::ALL)
                    .entries
                    .iter()
                    .any(|entry| entry.1 == 77)
            };
            wavered |= boot_log(chip, is_there) != boot_log(chip, is_there);
            boot_log(chip, |log| history.append_many(log, 2));
            for _ in 0..4 {
                assert_eq!(boot_log(chip, |log| history.lost(log, first)), []);
            }
        });
    }
    assert!(wavered, "no torn commit wavered");
}

#[test]
fn a_block_that_looks_blank_is_erased_again_before_use() {
    let mut chip = small_chip(Profile::Nrf52, 4);
    let mut history = History::wrapped(&mut chip);
    boot_log(&mut chip, |log| log.prepare().unwrap());
    chip.reset_counters();
    history = append_into_next_block(&mut chip, &history);
    assert_eq!(chip.counters().erases, 1);
    assert_eq!(
        boot_log(&mut chip, |log| history
            .lost(log, history.entries.len() as u64 - 20)),
        []
    );
}

#[test]
fn an_unreadable_ecc_unit_costs_at_most_its_block() {
    let mut chip = small_chip(Profile::Stm32Ecc, 4);
    let history = History::wrapped(&mut chip);
    let starts = boot_log(&mut chip, block_starts);
    for offset in (0..1024).step_by(8) {
        let (mut broken, mut history) = (chip.clone(), history.clone());
        broken.make_unreadable(offset);
        let seq = boot_log(&mut broken, |log| {
            for seq in history.lost(log, starts[0].0) {
                assert_eq!(
                    starts.iter().rfind(|start| start.0 <= seq).unwrap().1,
                    offset / 256
                );
            }
            log.append(9, &samples_at(9)).unwrap()
        });
        history.entries.insert(seq, 9);
        assert_eq!(
            boot_log(&mut broken, |log| history.lost(log, seq)),
            [],
            "unit at {offset}"
        );
    }
}

#[test]
fn a_clock_that_steps_back_jumps_ahead_repeats_or_passes_2106_stops_nothing() {
    let (year_2038, year_2106) = (1000 << 31, 1000 << 32);
    let times = [
        year_2038 - 1,
        year_2038,
        5,
        5,
        5,
        year_2106 + 1,
        6,
        -1,
        year_2106,
        7,
    ];
    let (mut chip, mut history) = (small_chip(Profile::Nrf52, 16), History::default());
    with_log(&mut chip, |log| log.format().unwrap());
    for time in times.repeat(6) {
        boot_log(&mut chip, |log| history.append_at(log, time).unwrap());
    }
    for (from, to) in times
        .into_iter()
        .flat_map(|from| times.map(|to| (from, to + 1)))
    {
        let found = boot_log(&mut chip, |log| {
            read(
                log,
                Selection {
                    from,
                    to,
                    ..Selection::ALL
                },
            )
        });
        let expected = history
            .entries
            .iter()
            .filter(|(_, time)| (from..to).contains(time));
        assert!(
            found
                .entries
                .into_iter()
                .eq(expected.map(|(&seq, &time)| (seq, time)))
        );
    }
}

#[test]
fn another_geometry_is_reported_untouched_and_can_be_formatted_unmounted() {
    let mut chip = SimMedium::new(Geometry::flash(4096, 512, 4));
    History::wrapped(&mut chip);
    for (size, block_size, unit) in [
        (2048, 512, 4),
        (8192, 512, 4),
        (4096, 1024, 4),
        (4096, 256, 4),
        (4096, 512, 16),
    ] {
        let mut image = chip.bytes().to_vec();
        image.resize(size as usize, 0xFF);
        let mut changed = SimMedium::from_bytes(Geometry::flash(size, block_size, unit), image);
        assert_eq!(
            with_log(&mut changed, |log| log.mount_or_format()),
            Err(Error::OtherGeometry)
        );
        assert_eq!(changed.counters().writes(), 0);
        with_log(&mut changed, |log| log.format().unwrap());
        let mut history = History::default();
        for _ in 0..400 {
            let seq = boot_log(&mut changed, |log| history.append(log).unwrap());
            assert_eq!(boot_log(&mut changed, |log| history.lost(log, seq)), []);
        }
    }
}

#[test]
fn a_failed_write_has_an_unknown_outcome_and_the_log_carries_on() {
    for (profile, seed) in Profile::ALL
        .into_iter()
        .flat_map(|profile| (0..200).map(move |seed| (profile, seed)))
    {
        let mut chip = small_chip(profile, 8);
        let mut history = History::default();
        with_log(&mut chip, |log| {
            log.format().unwrap();
            log.medium_mut().fail_write_after(seed % 25, seed);
            assert_eq!(
                (0..30).find_map(|_| history.append(log).err()),
                Some(Error::Io)
            );
            history.append_many(log, 3);
        });
        let contents = boot_log(&mut chip, |log| read(log, Selection::ALL));
        assert_eq!(history.missing_from(&contents, 1), []);
    }
}

#[test]
fn a_ring_of_2000_blocks_wraps_and_seeks_in_few_more_reads_than_one_of_20() {
    let reads_to_seek = |blocks| {
        let mut chip = small_chip(Profile::Nrf52, blocks);
        let history = History::wrapped(&mut chip);
        let (&seq, &time) = history
            .entries
            .iter()
            .nth(history.entries.len() / 2)
            .unwrap();
        chip.reset_counters();
        let wanted = Selection {
            first_seq: seq,
            end_seq: seq + 1,
            ..Selection::ALL
        };
        assert_eq!(
            boot_log(&mut chip, |log| read(log, wanted)).entries,
            [(seq, time)]
        );
        chip.counters().reads
    };
    let (few, many) = (reads_to_seek(20), reads_to_seek(2000));
    assert!(many < few + 40, "{few} and {many} reads");
}

#[test]
fn a_node_that_mounts_before_every_sample_appends_in_place() {
    for profile in Profile::ALL {
        let (mut chip, mut history) = (real_chip(profile, 4), History::default());
        with_log(&mut chip, |log| log.format().unwrap());
        for _ in 0..20 {
            boot_log(&mut chip, |log| history.append(log).unwrap());
        }
        assert_eq!(
            boot_log(&mut chip, |log| log.status().unwrap().used_blocks),
            1
        );
        assert!(chip.counters().erases <= 1);
        assert_eq!(boot_log(&mut chip, |log| history.lost(log, 1)), []);
    }
}

#[test]
fn wide_write_units_and_flash_that_erases_to_zero_work_side_by_side() {
    for (unit, blank) in [(1, 0x00), (16, 0xFF), (32, 0x00), (32, 0xFF)] {
        let mut chip = SimMedium::new(Geometry {
            blank,
            ..Geometry::flash(4096, 1024, unit)
        });
        let history = History::wrapped(&mut chip);
        let starts = boot_log(&mut chip, block_starts);
        assert_eq!(starts.len(), 4);
        assert_eq!(
            boot_log(&mut chip, |log| history.lost(log, starts[0].0)),
            []
        );
    }
}

#[test]
fn queries_miss_nothing_at_any_fill_of_a_wrapped_ring_in_either_direction() {
    let mut chip = small_chip(Profile::SpiNor, 3);
    let mut history = History::wrapped(&mut chip);
    boot_log(&mut chip, |log| {
        for _ in 0..60 {
            history.append_many(log, 1);
            let held = history.entries.range(log.status().unwrap().first_seq..);
            let held: Vec<_> = held.map(|(&seq, &time)| (seq, time)).collect();
            for (index, &(first_seq, from)) in held.iter().enumerate() {
                let onward = read(
                    log,
                    Selection {
                        from,
                        ..Selection::ALL
                    },
                )
                .entries;
                assert_eq!(onward, held[index..]);
                let backward = read(
                    log,
                    Selection {
                        end_seq: first_seq,
                        newest_first: true,
                        ..Selection::ALL
                    },
                );
                assert!(backward.entries.iter().eq(held[..index].iter().rev()));
            }
        }
    });
}

#[test]
fn the_first_format_of_32_mib_erases_one_block() {
    let mut chip = SimMedium::new(Profile::SpiNor.geometry(32 << 20));
    with_log(&mut chip, |log| log.format().unwrap());
    assert_eq!(chip.counters().erases, 1);
    assert!(chip.counters().program_bytes < 256);
    assert_eq!(chip.geometry().blocks(), 8192);
}
