//! A node whose supply collapses as soon as it writes, boot after boot.

use flashkeep_sim::{Profile, Rng, SimMedium};

use crate::support::*;

const BOOTS: u32 = 1000;

fn chips() -> impl Iterator<Item = SimMedium> {
    Profile::ALL
        .into_iter()
        .flat_map(|profile| [real_chip(profile, 6), small_chip(profile, 6)])
}

#[test]
fn a_thousand_boots_cut_in_their_first_write_cost_at_most_two_blocks() {
    for (mut chip, seed) in chips().chain(chips()).zip(0..) {
        let (mut history, mut rng) = (History::wrapped(&mut chip), Rng::new(seed));
        let third_oldest = boot_log(&mut chip, |log| {
            history.append_many(log, rng.index(20));
            block_starts(log)[2].0
        });
        for _ in 0..BOOTS {
            chip.power_on();
            chip.cut_after(0, rng.next_u64());
            let _ = with_log(&mut chip, |log| {
                log.mount().and_then(|()| history.append(log))
            });
            assert!(chip.is_cut());
        }
        boot_log(&mut chip, |log| {
            assert_eq!(history.lost(log, third_oldest), [], "seed {seed}");
            let seq = history.append(log).unwrap();
            assert_eq!(history.lost(log, seq), []);
        });
    }
}

#[test]
fn a_thousand_boots_cut_in_an_early_write_cost_no_record() {
    for (mut chip, seed) in chips().zip(0..) {
        let (mut settings, mut rng) = (Settings::churned(&mut chip), Rng::new(seed));
        for _ in 0..BOOTS {
            chip.power_on();
            chip.cut_after(rng.below(1 + seed % 3), rng.next_u64());
            let _ = with_records(&mut chip, 8, |records| {
                records.mount().and_then(|()| settings.update(records, 0))
            });
        }
        boot_records(&mut chip, 8, |records| {
            settings.assert_intact(records, Some(0));
            assert!(get(records, 0).is_ok());
            settings.update(records, 0).unwrap();
        });
        boot_records(&mut chip, 0, |records| {
            settings.assert_intact(records, None)
        });
    }
}
