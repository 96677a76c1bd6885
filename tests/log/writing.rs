use flashkeep::Error;
use flashkeep::log::{Batch, Content, GapCause, Item, Sample, Selection, StagedGroup, Stamp};
use flashkeep::medium::Geometry;

use crate::support::*;

#[test]
fn keeps_the_newest_rows_over_many_laps_and_reboots() {
    for geometry in geometries() {
        let mut log = fresh(geometry);
        let mut next = 0;
        for burst in (1..60).map(|round| round * 7 % 31 + 1) {
            append_rows(&mut log, next..next + burst);
            next += burst;
            log = reboot(log);
            let all = read(&mut log, Selection::ALL);
            let first = all.rows()[0];
            assert_eq!(
                all.rows(),
                (first..next).collect::<Vec<_>>(),
                "{geometry:?}"
            );
            assert_eq!(all.seqs(), (first + 1..=next).collect::<Vec<_>>());
            assert_eq!(all.gaps, []);
            assert_eq!(u64::from(log.status().unwrap().entries()), next - first);
        }
        assert!(log.status().unwrap().lap >= 2);
    }
}

#[test]
fn a_cut_at_any_write_loses_nothing_acknowledged() {
    for geometry in geometries() {
        for cut in 0..450 {
            let mut log = fresh(geometry);
            log.medium_mut().cut_after(cut, cut);
            let acknowledged = (0..).take_while(|&it| log.append(row(it).0, &row(it).1).is_ok());
            let acknowledged = acknowledged.count() as u64;
            log = reboot(log);
            append_rows(&mut log, 1000..1001);
            let all = read(&mut reboot(log), Selection::ALL);
            let mut rows = all.rows();
            assert_eq!(rows.pop(), Some(1000));
            rows.retain(|&index| index != acknowledged);
            let first = acknowledged - rows.len() as u64;
            assert_eq!(
                rows,
                (first..acknowledged).collect::<Vec<_>>(),
                "{geometry:?} {cut}"
            );
            assert!(rows.len() as u64 >= acknowledged.min(8));
            assert!(
                all.gaps
                    .iter()
                    .all(|gap| gap.cause == GapCause::Interrupted)
            );
        }
    }
}

#[test]
fn a_batch_gets_consecutive_numbers() {
    let mut log = fresh(geometries()[0]);
    let (mut groups, mut samples) = ([StagedGroup::NEW; 3], [Sample::default(); 8]);
    let mut batch = Batch::new(&mut groups, &mut samples);
    for (time, samples) in (0..3).map(row) {
        batch.push(time, &samples).unwrap();
    }
    assert_eq!(batch.push(0, &[]), Err(Error::BufferTooSmall));
    assert_eq!(log.commit(batch.groups()), Ok(1..4));
    batch.clear();
    assert_eq!(
        batch.push(0, &[Sample::new(1, 0.0); 2]),
        Err(Error::DuplicateChannel)
    );
    assert_eq!(log.commit(batch.groups()), Ok(4..4));
    assert_eq!(read(&mut reboot(log), Selection::ALL).rows(), [0, 1, 2]);
}

#[test]
fn refused_commits_write_nothing() {
    let mut log = fresh(geometries()[0]);
    append_rows(&mut log, 0..10);
    log = reboot(log);
    log.medium_mut().reset_counters();
    let wide: Vec<_> = (0..33).map(|channel| Sample::new(channel, 1.0)).collect();
    assert_eq!(log.append(0, &wide), Err(Error::TooManyChannels));
    assert_eq!(log.append(0, &[wide[0]; 2]), Err(Error::DuplicateChannel));
    assert_eq!(
        log.append_blob(0, 0, &vec![0; log.max_blob() + 1]),
        Err(Error::TooLarge)
    );
    let noise: Vec<_> = (0..300u32)
        .map(|it| {
            [Sample::new(
                0,
                f32::from_bits(it.pow(3).wrapping_mul(0x9E37_79B9)),
            )]
        })
        .collect();
    let groups = noise.iter().map(|samples| (Stamp::from(0), &samples[..]));
    assert_eq!(log.commit(groups), Err(Error::TooLarge));
    assert_eq!(log.medium_mut().counters().writes(), 0);
    append_rows(&mut log, 10..11);
    assert_eq!(
        read(&mut reboot(log), Selection::ALL).rows(),
        (0..11).collect::<Vec<_>>()
    );
}

#[test]
fn blobs_of_every_length_come_back() {
    for geometry in geometries() {
        let mut log = fresh(geometry);
        for length in (0..300).chain([log.max_blob()]) {
            let blob: Vec<u8> = (0..length)
                .map(|it| if it % 200 < 140 { 0xFF } else { it as u8 })
                .collect();
            let stamp = Stamp {
                time: i64::MAX - length as i64 * 977,
                flagged: length % 2 == 0,
            };
            let first_seq = log.append_blob(stamp, 7, &blob).unwrap();
            if length % 5 == 0 {
                log = reboot(log);
            }
            let mut reader = reader(Selection {
                first_seq,
                ..Selection::ALL
            });
            let Some(Item::Entry(entry)) = reader.next(&mut log).unwrap() else {
                panic!("{length}")
            };
            assert_eq!((entry.time, entry.flagged), (stamp.time, stamp.flagged));
            assert_eq!(
                entry.content,
                Content::Blob {
                    tag: 7,
                    length: length as u32
                }
            );
            let mut bytes = vec![0; length + 1];
            assert_eq!(reader.read_blob(&mut log, 0, &mut bytes), Ok(length));
            assert_eq!(bytes[..length], blob);
            assert_eq!(reader.read_blob(&mut log, u32::MAX, &mut bytes), Ok(0));
        }
    }
}

#[test]
fn a_node_that_mounts_before_every_sample_stays_in_its_block() {
    for geometry in [
        Geometry::flash(16384, 4096, 4),
        Geometry::eeprom(4096, 256, 4),
    ] {
        let mut log = fresh(geometry);
        for index in 0..50 {
            log = reboot(log);
            append_rows(&mut log, index..index + 1);
        }
        let status = log.status().unwrap();
        assert_eq!((status.used_blocks, status.next_seq), (1, 51));
        assert!(status.used_bytes < 100 + 50 * 14, "{}", status.used_bytes);
    }
}
