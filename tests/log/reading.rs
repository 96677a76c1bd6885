use flashkeep::Error;
use flashkeep::log::{Channel, GapCause, Item, Sample, Selection};
use flashkeep::medium::Geometry;
use flashkeep_sim::Rng;

use crate::support::*;

/// A wrapped log with batches, cuts, reboots and, if asked, a clock that steps back.
fn eventful_log(geometry: Geometry, rng: &mut Rng, steps_back: bool) -> TestLog {
    let mut log = fresh(geometry);
    let mut index = 1000;
    for _ in 0..400 {
        if steps_back && rng.one_in(60) {
            index -= rng.below(100);
        }
        let count = if rng.one_in(8) { 1 + rng.below(40) } else { 1 };
        let rows: Vec<_> = (index..index + count).map(row).collect();
        index += count;
        if rng.one_in(40) {
            log.medium_mut().cut_after(0, rng.next_u64());
        }
        let groups = rows
            .iter()
            .map(|(time, samples)| ((*time).into(), &samples[..]));
        if log.commit(groups).is_err() || rng.one_in(20) {
            log = reboot(log);
        }
    }
    log
}

fn random_selection(rng: &mut Rng, all: &Read) -> Selection {
    let mut pick = || all.entries[rng.index(all.entries.len())].0;
    let (a, b, c, d) = (pick(), pick(), pick(), pick());
    Selection {
        first_seq: if rng.one_in(2) { 0 } else { a.seq.min(b.seq) },
        end_seq: if rng.one_in(2) {
            u64::MAX
        } else {
            a.seq.max(b.seq)
        },
        from: if rng.one_in(3) {
            i64::MIN
        } else {
            c.time.min(d.time)
        },
        to: if rng.one_in(3) {
            i64::MAX
        } else {
            c.time.max(d.time) + rng.below(2) as i64
        },
        channel: rng.one_in(3).then_some(Channel(9)),
        latest: rng.one_in(3).then(|| rng.below(60) as u32),
        newest_first: rng.one_in(2),
    }
}

#[test]
fn every_selection_equals_a_filter_over_everything() {
    for seed in 0..36 {
        let rng = &mut Rng::new(seed);
        let mut log = eventful_log(geometries()[seed as usize % 6], rng, seed >= 12);
        let all = read(&mut log, Selection::ALL);
        for _ in 0..60 {
            let selection = random_selection(rng, &all);
            let mut expected = all.entries.clone();
            expected.retain_mut(|(entry, samples)| {
                samples
                    .retain(|it: &Sample| selection.channel.is_none_or(|only| only == it.channel));
                (selection.first_seq..selection.end_seq).contains(&entry.seq)
                    && (selection.from..selection.to).contains(&entry.time)
                    && !samples.is_empty()
            });
            let latest = selection.latest.map_or(usize::MAX, |count| count as usize);
            expected.drain(..expected.len().saturating_sub(latest));
            if selection.newest_first {
                expected.reverse();
            }
            assert_eq!(
                read(&mut log, selection).entries,
                expected,
                "{seed} {selection:?}"
            );
        }
    }
}

#[test]
fn entries_and_gaps_cover_every_number_in_both_directions() {
    for seed in 0..24 {
        let mut log = eventful_log(geometries()[seed as usize % 6], &mut Rng::new(seed), false);
        let status = log.status().unwrap();
        let forward = read(&mut log, Selection::ALL);
        let skipped: u64 = forward
            .gaps
            .iter()
            .map(|gap| gap.end_seq - gap.first_seq)
            .sum();
        assert_eq!(
            forward.entries.len() as u64 + skipped,
            status.next_seq - status.first_seq
        );
        let mut backward = read(
            &mut log,
            Selection {
                newest_first: true,
                ..Selection::ALL
            },
        );
        backward.entries.reverse();
        backward.gaps.reverse();
        assert_eq!(backward.gaps, forward.gaps, "{seed}");
        assert_eq!(backward.entries, forward.entries, "{seed}");
    }
}

#[test]
fn a_reader_follows_appends_and_remounts() {
    for geometry in geometries() {
        let mut log = fresh(geometry);
        let mut reader = reader(Selection::ALL);
        for first in (0..900).step_by(3) {
            assert_eq!(reader.next(&mut log), Ok(None));
            append_rows(&mut log, first..first + 3);
            if first % 30 == 0 {
                log = reboot(log);
            }
            let read = drain(&mut log, &mut reader);
            assert_eq!(
                (read.rows(), read.gaps),
                (vec![first, first + 1, first + 2], vec![])
            );
        }
    }
}

#[test]
fn an_overtaken_reader_learns_how_many_entries_it_lost() {
    let mut log = fresh(geometries()[0]);
    append_rows(&mut log, 0..20);
    let mut forward = reader(Selection::ALL);
    let mut backward = reader(Selection {
        newest_first: true,
        ..Selection::ALL
    });
    forward.next(&mut log).unwrap();
    backward.next(&mut log).unwrap();
    append_rows(&mut log, 20..1000);
    let first_seq = log.status().unwrap().first_seq;
    let rest = drain(&mut log, &mut forward);
    let [gap] = rest.gaps[..] else {
        panic!("{:?}", rest.gaps)
    };
    assert_eq!(
        (gap.first_seq, gap.end_seq, gap.cause),
        (2, first_seq, GapCause::Overwritten)
    );
    assert_eq!(gap.entries, Some(first_seq as u32 - 2));
    assert_eq!(rest.seqs(), (first_seq..=1000).collect::<Vec<_>>());
    let rest = drain(&mut log, &mut backward);
    let [gap] = rest.gaps[..] else {
        panic!("{:?}", rest.gaps)
    };
    assert_eq!(
        (gap.first_seq, gap.end_seq, gap.cause),
        (1, 20, GapCause::Overwritten)
    );
}

#[test]
fn an_overwritten_blob_is_not_read() {
    let mut log = fresh(geometries()[0]);
    log.append_blob(0, 0, &[5; 300]).unwrap();
    let mut reader = reader(Selection::ALL);
    assert!(matches!(reader.next(&mut log), Ok(Some(Item::Entry(_)))));
    append_rows(&mut log, 0..1000);
    assert_eq!(
        reader.read_blob(&mut log, 0, &mut [0; 300]),
        Err(Error::NotFound)
    );
}

#[test]
fn a_read_that_failed_can_be_repeated() {
    for (failing_read, newest_first) in (0..80).map(|it| (it / 2, it % 2 == 0)) {
        let mut log = fresh(geometries()[0]);
        append_rows(&mut log, 0..500);
        let selection = Selection {
            newest_first,
            ..Selection::ALL
        };
        let expected = read(&mut log, selection).seqs();
        log.medium_mut().fail_read_after(failing_read);
        let (mut reader, mut seqs, mut errors) = (reader(selection), vec![], 0);
        loop {
            match reader.next(&mut log) {
                Ok(Some(Item::Entry(entry))) => seqs.push(entry.seq),
                Ok(None) => break,
                other => {
                    assert_eq!(other, Err(Error::Io));
                    errors += 1;
                }
            }
        }
        assert_eq!((seqs, errors), (expected, 1));
    }
}
