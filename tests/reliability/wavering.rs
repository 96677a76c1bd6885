//! A half-written bit that reads wrong just once, between a frame's check and its decoding.

use flashkeep::log::{ChannelState, Item, Log, Reader, Selection, Stamp};
use flashkeep::medium::{Geometry, Medium, MediumError};
use flashkeep_sim::{Profile, SimMedium};

use crate::support::*;

/// Flips a bit at `address` in the read of it that follows `good_reads` others.
struct Wavering<'a> {
    chip: &'a mut SimMedium,
    address: u32,
    good_reads: i32,
}

impl Medium for Wavering<'_> {
    fn geometry(&self) -> Geometry {
        self.chip.geometry()
    }

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        self.chip.read(offset, bytes)?;
        if let Some(byte) = bytes.get_mut(self.address.wrapping_sub(offset) as usize) {
            *byte ^= u8::from(self.good_reads == 0);
            self.good_reads -= 1;
        }
        Ok(())
    }

    fn program(&mut self, offset: u32, bytes: &[u8]) -> Result<(), MediumError> {
        self.chip.program(offset, bytes)
    }

    fn erase(&mut self, offset: u32, length: u32) -> Result<(), MediumError> {
        self.chip.erase(offset, length)
    }
}

/// Reads the whole log, and counts the entries that it returns.
fn read_checked(medium: Wavering) -> usize {
    let (mut for_log, mut for_reader) = ([ChannelState::NEW; 4], [ChannelState::NEW; 4]);
    let case = (medium.address, medium.good_reads);
    let mut log = Log::new(medium, &mut for_log);
    log.mount().unwrap();
    let (mut reader, mut entries) = (Reader::new(&mut for_reader, Selection::ALL), 0);
    while let Some(item) = reader.next(&mut log).unwrap() {
        if let Item::Entry(entry) = item {
            assert!(reader.samples().eq(samples_at(entry.time)), "{case:?}");
            entries += 1;
        }
    }
    entries
}

#[test]
fn what_is_decoded_is_what_was_checked_wherever_a_frame_lies() {
    for earlier in 4..8 {
        let mut chip = real_chip(Profile::SpiNor, 2);
        let frames = with_log(&mut chip, |log| {
            log.format().unwrap();
            History::default().append_many(log, earlier);
            let start = log.status().unwrap().written_bytes as u32;
            // Each commit fits a read, but the two together do not.
            let times = [
                1, 20, 300, 41, 520, 67, 700, 8, 950, 33, 811, 5, 640, 99, 410,
            ];
            let groups = times.map(|time| (Stamp::from(time), samples_at(time)));
            for _ in 0..2 {
                log.commit(groups.iter().map(|(stamp, group)| (*stamp, &group[..])))
                    .unwrap();
            }
            start..log.status().unwrap().written_bytes as u32
        });
        assert!((160..240).contains(&frames.len()), "{frames:?}");
        for (address, good_reads) in frames.flat_map(|address| (0..5).map(move |n| (address, n))) {
            let chip = &mut chip;
            let entries = read_checked(Wavering {
                chip,
                address,
                good_reads,
            });
            assert!(entries >= earlier);
        }
    }
}

/// A log that ends in a batch without a seal, and the address of a byte in that batch.
fn ending_in_a_batch(profile: Profile, groups: i64) -> (SimMedium, u32) {
    let mut chip = real_chip(profile, 3);
    let address = with_log(&mut chip, |log| {
        log.format().unwrap();
        History::default().append_many(log, 20);
        let start = log.status().unwrap().written_bytes as u32;
        let groups: Vec<_> = (0..groups)
            .map(|time| (Stamp::from(time), samples_at(time)))
            .collect();
        log.commit(groups.iter().map(|(stamp, group)| (*stamp, &group[..])))
            .unwrap();
        start + 9
    });
    (chip, address)
}

#[test]
fn a_batch_comes_whole_or_not_at_all_in_both_directions_also_while_the_log_grows() {
    for (profile, groups) in each_profile(2..=5) {
        let (chip, address) = ending_in_a_batch(profile, groups);
        let batch = 21..21 + groups as u64;
        for (good_reads, case) in (0..16).flat_map(|reads| (0..4).map(move |case| (reads, case))) {
            let (newest_first, grows) = (case & 1 == 1, case & 2 == 2);
            let (mut for_log, mut for_reader) = ([ChannelState::NEW; 4], [ChannelState::NEW; 4]);
            let chip = &mut chip.clone();
            let mut log = Log::new(
                Wavering {
                    chip,
                    address,
                    good_reads,
                },
                &mut for_log,
            );
            log.mount().unwrap();
            let selection = Selection {
                newest_first,
                end_seq: batch.end,
                ..Selection::ALL
            };
            let (mut reader, mut returned) = (Reader::new(&mut for_reader, selection), 0);
            while let Some(item) = reader.next(&mut log).unwrap() {
                if matches!(item, Item::Entry(entry) if batch.contains(&entry.seq)) {
                    returned += 1;
                    if grows {
                        log.append(0, &samples_at(0)).unwrap();
                    }
                }
            }
            assert!(
                returned == 0 || returned == groups,
                "{profile}, {good_reads} reads, case {case}"
            );
        }
    }
}
