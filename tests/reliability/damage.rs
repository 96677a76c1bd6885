//! Each byte of a full image goes bad in turn.

use flashkeep::Error;
use flashkeep::log::{GapCause, Selection};
use flashkeep::medium::Medium;
use flashkeep_sim::{Profile, Rng, SimMedium};

use crate::support::*;

/// Copies of `chip` with one byte changed, and that byte's offset: once in one bit, once in any.
fn flips(chip: &SimMedium) -> impl Iterator<Item = (SimMedium, usize)> {
    let mut rng = Rng::new(7);
    (0..2 * chip.bytes().len()).map(move |turn| {
        let bits = if turn % 2 == 0 {
            1 << rng.below(8)
        } else {
            rng.byte().max(1)
        };
        let mut copy = chip.clone();
        copy.bytes_mut()[turn / 2] ^= bits;
        (copy, turn / 2)
    })
}

/// Full logs whose newest block is sealed, unsealed, and continued after cuts.
fn full_logs(profile: Profile) -> Vec<(SimMedium, History)> {
    let mut chip = small_chip(profile, 4);
    chip.set_faults(Default::default());
    let mut history = History::wrapped(&mut chip);
    let mut logs = vec![(chip.clone(), history.clone())];
    boot_log(&mut chip, |log| history.append_many(log, 2));
    logs.push((chip.clone(), history.clone()));
    for seed in 0..3 {
        boot_log(&mut chip, |log| {
            log.medium_mut().cut_after(0, seed);
            history.append(log).unwrap_err();
        });
        boot_log(&mut chip, |log| history.append_many(log, 3));
    }
    logs.push((chip, history));
    logs
}

#[test]
fn a_bad_byte_costs_a_log_at_most_its_block_and_the_gap_is_reported() {
    for (mut chip, history) in Profile::ALL.into_iter().flat_map(full_logs) {
        let starts = boot_log(&mut chip, block_starts);
        let last = *history.entries.keys().next_back().unwrap();
        let block_of = |seq| starts.iter().rfind(|start| start.0 <= seq).unwrap().1 as usize;
        for (mut damaged, offset) in flips(&chip) {
            let (mut history, place) = (
                history.clone(),
                format!("byte {offset} of {:?}", chip.geometry()),
            );
            let (lost, seq) = boot_log(&mut damaged, |log| {
                let contents = read(log, Selection::ALL);
                let lost = history.missing_from(&contents, starts[0].0);
                for &seq in &lost {
                    assert_eq!(block_of(seq), offset / 256, "{place} cost entry {seq}");
                    let gap = contents
                        .gaps
                        .iter()
                        .find(|gap| (gap.first_seq..gap.end_seq).contains(&seq));
                    let gap = gap.unwrap_or_else(|| panic!("{place}: no gap for entry {seq}"));
                    // Damage to the very last commit looks like a cut.
                    assert!(
                        gap.cause == GapCause::Damaged || seq == last,
                        "{place}: {gap:?}"
                    );
                }
                (lost, history.append(log).expect(&place))
            });
            let lost_later = boot_log(&mut damaged, |log| history.lost(log, starts[1].0));
            assert!(
                lost_later.iter().all(|seq| lost.contains(seq)),
                "{place}: {lost_later:?} after {seq}"
            );
        }
    }
}

#[test]
fn a_bad_byte_never_gives_a_wrong_or_outdated_record() {
    for (profile, blocks) in Profile::ALL
        .into_iter()
        .flat_map(|profile| [(profile, 2), (profile, 4)])
    {
        let mut chip = record_chip(profile, blocks);
        let mut settings = Settings::churned(&mut chip);
        boot_records(&mut chip, 8, |records| records.delete(3).unwrap());
        settings.values.remove(&3);
        for (mut damaged, offset) in flips(&chip) {
            let place = format!("byte {offset} of {:?}", chip.geometry());
            let (mut settings, index) = (settings.clone(), offset % 3 * 4);
            boot_records(&mut damaged, index, |records| {
                let outcomes =
                    (0..5).map(|key| (get(records, key), settings.values.get(&key).cloned()));
                let wrong = outcomes
                    .filter(|(found, value)| *found != value.clone().ok_or(Error::NotFound));
                let wrong: Vec<_> = wrong.map(|(found, _)| found).collect();
                assert!(
                    wrong.is_empty() || wrong == [Err(Error::Damaged)],
                    "{place}: {wrong:?}"
                );
                (0..5).for_each(|key| settings.update(records, key).expect(&place));
            });
            boot_records(&mut damaged, index, |records| {
                settings.assert_intact(records, None)
            });
        }
    }
}
