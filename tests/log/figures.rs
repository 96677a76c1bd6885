//! Budgets in operations on the simulated medium. `--nocapture` prints the figures.

use flashkeep::log::{Sample, Selection, Stamp};
use flashkeep_sim::{Counters, Profile, Rng, shared};

use crate::support::*;

fn four_channels(index: u64, rng: &mut Rng) -> (i64, [Sample; 4]) {
    let value = |channel: u8| Sample::new(channel, (2000 + rng.below(12)) as f32 / 100.0);
    (START + index as i64 * 60_000, [0, 1, 2, 3].map(value))
}

/// A log that has wrapped, and its programs per append.
fn full_log(profile: Profile, size: u32) -> (TestLog, f64) {
    let (mut log, rng) = (fresh(profile.geometry(size)), &mut Rng::new(1));
    let appends = u64::from(size) / 8;
    for index in 0..appends {
        let (time, samples) = four_channels(index, rng);
        log.append(time, &samples).unwrap();
    }
    assert!(log.status().unwrap().first_seq > 1);
    let programs = log.medium_mut().counters().programs;
    (log, programs as f64 / appends as f64)
}

fn cost(log: &mut TestLog, work: impl FnOnce(&mut TestLog)) -> Counters {
    log.medium_mut().reset_counters();
    work(log);
    log.medium_mut().counters()
}

/// The worst mount while the head fills and moves on, in reads and in bytes.
fn worst_mount(log: &mut TestLog) -> (u64, u64) {
    let (mut worst, rng) = ((0, 0), &mut Rng::new(2));
    for round in 0..40 {
        for index in 0..23 {
            let (time, samples) = four_channels(10_000_000 + round * 23 + index, rng);
            log.append(time, &samples).unwrap();
        }
        let mount = cost(log, |log| log.mount().unwrap());
        assert_eq!(mount.writes(), 0);
        worst = (mount.reads.max(worst.0), mount.read_bytes.max(worst.1));
    }
    worst
}

/// The mean over 100 seeks by number and 100 by time, in reads and in bytes.
fn mean_seek(log: &mut TestLog) -> (u64, u64) {
    let (status, rng) = (log.status().unwrap(), &mut Rng::new(3));
    let total = cost(log, |log| {
        for _ in 0..100 {
            let first_seq = status.first_seq + rng.below(status.entries().into());
            let from = START + (first_seq as i64 - 1) * 60_000;
            for selection in [
                Selection {
                    first_seq,
                    ..Selection::ALL
                },
                Selection {
                    from,
                    ..Selection::ALL
                },
            ] {
                let item = reader(selection).next(log).unwrap();
                assert!(
                    matches!(item, Some(flashkeep::log::Item::Entry(it)) if it.seq == first_seq)
                );
            }
        }
    });
    (total.reads / 200, total.read_bytes / 200)
}

#[test]
fn eeprom_append_and_mount_stay_within_budget() {
    let (mut log, programs) = full_log(Profile::Br24g1m, 512 << 10);
    let mount = worst_mount(&mut log);
    println!("br24g1m 512 KiB: {programs:.3} programs an append, worst mount {mount:?}");
    assert!(programs <= 1.1 && mount.1 <= 2048);
}

#[test]
fn flash_append_mount_and_seek_stay_within_budget_and_scale() {
    let [small, large] = [1, 10].map(|mebibytes| {
        let (mut log, programs) = full_log(Profile::Nrf52, mebibytes << 20);
        let (seek, mount) = (mean_seek(&mut log), worst_mount(&mut log));
        println!("nrf52 {mebibytes} MiB: {programs:.3} programs an append, worst mount {mount:?}, mean seek {seek:?}");
        assert!(programs <= 1.1);
        (mount, seek)
    });
    let (mount, seek) = small;
    assert!(mount.0 <= 64 && mount.1 <= 5120 && seek.0 <= 40 && seek.1 <= 3072);
    assert!(large.0.0 <= mount.0 + 6 && large.1.0 <= seek.0 + 6);
}

#[test]
fn real_data_round_trips_within_the_density_budget() {
    let Some(sets) = shared::data_sets() else {
        return;
    };
    for profile in [Profile::Br24g1m, Profile::Nrf52] {
        for (batch, budget) in [(1, 2.7), (16, 1.3)] {
            let densities = sets.iter().map(|set| {
                let mut log = fresh(profile.geometry(4 << 20));
                for rows in set.rows.chunks(batch) {
                    log.commit(
                        rows.iter()
                            .map(|(time, samples)| (Stamp::from(*time), &samples[..])),
                    )
                    .unwrap();
                }
                log = reboot(log);
                let entries = read(&mut log, Selection::ALL).entries.into_iter();
                assert!(
                    entries
                        .map(|(entry, samples)| (entry.time, samples))
                        .eq(set.rows.iter().cloned())
                );
                let measurements: usize = set.rows.iter().map(|(_, samples)| samples.len()).sum();
                f64::from(log.status().unwrap().used_bytes) / measurements as f64
            });
            let densities: Vec<f64> = densities.collect();
            let mean = densities
                .iter()
                .product::<f64>()
                .powf(1.0 / sets.len() as f64);
            println!(
                "{} in commits of {batch}: {densities:.2?}, geometric mean {mean:.3}",
                profile.name()
            );
            assert!(mean <= budget);
        }
    }
}
