//! Firmware with fewer channel states than the firmware that wrote the log.

use flashkeep::Error;
use flashkeep::forward::{Position, Upload};
use flashkeep::log::{ChannelState, GapCause, Item, Log, Reader, Sample, Selection};
use flashkeep::packet::{Place, pack};
use flashkeep_sim::{Profile, SimMedium};

use crate::support::*;

const GROUPS: u8 = 20;

fn with_states<T>(chip: &mut SimMedium, states: usize, work: impl FnOnce(&mut TestLog) -> T) -> T {
    let mut channels = vec![ChannelState::NEW; states];
    let log = &mut Log::new(chip, &mut channels);
    log.mount_or_format().unwrap();
    work(log)
}

/// Groups of one sample, each on another channel, in the head or in the block before it.
fn written_with_32_states(profile: Profile, in_head: bool) -> SimMedium {
    let mut chip = real_chip(profile, 4);
    with_states(&mut chip, 32, |log| {
        for channel in 0..GROUPS {
            log.append(i64::from(channel), &[Sample::new(channel, 1.5)])
                .unwrap();
        }
        if !in_head {
            log.append_blob(30, 0, &vec![0; log.max_blob()]).unwrap();
        }
    });
    chip
}

fn items(log: &mut TestLog, states: usize, selection: Selection) -> Result<Vec<Item>, Error> {
    let mut channels = vec![ChannelState::NEW; states];
    let mut reader = Reader::new(&mut channels, selection);
    std::iter::from_fn(|| reader.next(log).transpose()).collect()
}

#[test]
fn the_log_stays_writable_and_an_upload_tells_what_it_could_not_read() {
    for (profile, in_head) in each_profile([true, false]) {
        let mut chip = written_with_32_states(profile, in_head);
        let last = with_states(&mut chip, 16, |log| {
            log.append(40, &samples_at(40)).unwrap()
        });
        assert_eq!(last, u64::from(GROUPS) + 1 + u64::from(!in_head));
        with_states(&mut chip, 16, |log| {
            let (mut scratch, mut read, mut unread) = ([ChannelState::NEW; 16], vec![], vec![]);
            let mut upload = Upload::new(&mut scratch, Position::oldest(&log.status().unwrap()));
            while let Some(item) = upload.next(log).unwrap() {
                match item {
                    Item::Entry(entry) => read.push(entry.seq),
                    Item::Gap(gap) => unread.push((gap.first_seq, gap.entries, gap.cause)),
                }
            }
            assert_eq!(read, (1..=16).chain(21..=last).collect::<Vec<_>>());
            assert_eq!(unread, [(17, Some(4), GapCause::Damaged)]);

            let [mut one, mut other] = [[ChannelState::NEW; 16]; 2];
            let packed = pack(log, &mut one, &mut other, Place::at(17), 21, &mut [0; 51]);
            assert_eq!(packed.unwrap().next.seq, 21);
        });
    }
}

#[test]
fn both_directions_give_the_same_and_the_newer_firmware_reads_it_all_again() {
    for (profile, in_head) in each_profile([true, false]) {
        let mut chip = written_with_32_states(profile, in_head);
        let last = with_states(&mut chip, 16, |log| {
            let last = log.append(5, &samples_at(5)).unwrap();
            let newest_first = Selection {
                newest_first: true,
                ..Selection::ALL
            };
            let mut backwards = items(log, 16, newest_first).unwrap();
            backwards.reverse();
            assert_eq!(backwards, items(log, 16, Selection::ALL).unwrap());
            log.append_blob(6, 0, &vec![0; log.max_blob()]).unwrap();
            last + 1
        });
        with_states(&mut chip, 32, |log| {
            let all = items(log, 32, Selection::ALL).unwrap();
            assert_eq!(all.len() as u64, last);
            assert!(all.iter().all(|item| matches!(item, Item::Entry(_))));
            // The older firmware could not know these times, so it must not have ruled them out.
            let late = Selection {
                from: 17,
                to: 20,
                ..Selection::ALL
            };
            assert_eq!(items(log, 32, late).unwrap().len(), 3);
        });
    }
}

#[test]
fn a_reader_with_fewer_states_than_its_log_is_told_so() {
    let mut chip = written_with_32_states(Profile::Nrf52, true);
    let outcome = with_states(&mut chip, 32, |log| items(log, 16, Selection::ALL));
    assert_eq!(outcome, Err(Error::TooManyChannels));
}
