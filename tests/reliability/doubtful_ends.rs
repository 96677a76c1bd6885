//! How a mount judges torn seals and slots at the end of the newest block. The images are edited,
//! because cuts seldom tear exactly these bytes.

use std::ops::Range;

use flashkeep::log::{ChannelState, Log};
use flashkeep::medium::{Geometry, Medium, MediumError};
use flashkeep_sim::{Profile, SimMedium};

use crate::support::*;

const SEAL: usize = 4;

/// Slot `number` of the block that a first format writes.
fn slot(chip: &SimMedium, number: usize) -> Range<usize> {
    let end = 2 * chip.geometry().block_size as usize - 16 * number;
    end - 16..end
}

fn is_blank(chip: &SimMedium, number: usize) -> bool {
    chip.bytes()[slot(chip, number)] == [0xFF; 16]
}

/// Where the last frame ends.
fn end(log: &mut TestLog) -> usize {
    log.status().unwrap().written_bytes as usize
}

/// A log whose last frame is sealed, and the only one after slot 0. Also gives that frame's place.
fn one_frame_after_a_slot(profile: Profile) -> (SimMedium, History, Range<usize>) {
    let (mut chip, mut history) = (real_chip(profile, 3), History::default());
    with_log(&mut chip, |log| {
        log.format().unwrap();
        history.append_many(log, 6);
    });
    let frame = boot_log(&mut chip, |log| {
        let start = end(log);
        log.append(7, &samples_at(7)).unwrap();
        start..end(log)
    });
    assert!(!is_blank(&chip, 0) && is_blank(&chip, 1));
    (chip, history, frame)
}

#[test]
fn a_garbled_last_seal_counts_on_flash_but_not_where_it_may_be_stale_bytes() {
    for (profile, entries) in [(Profile::Nrf52, 7), (Profile::Br24g1m, 6)] {
        let (mut chip, _, frame) = one_frame_after_a_slot(profile);
        chip.bytes_mut()[frame.end - SEAL] ^= 1;
        let status = boot_log(&mut chip, |log| log.status().unwrap());
        assert_eq!(status.next_ordinal, entries, "{profile}");
    }
}

#[test]
fn a_slot_that_a_whole_frame_follows_is_not_written_over() {
    let (mut chip, mut history, frame) = one_frame_after_a_slot(Profile::Br24g1m);
    chip.bytes_mut()[frame.end - SEAL..frame.end].fill(0xFF);
    let before = chip.bytes()[slot(&chip, 0)].to_vec();
    boot_log(&mut chip, |log| history.append_many(log, 1));
    assert_eq!(chip.bytes()[slot(&chip, 0)], before);
    assert!(!is_blank(&chip, 1));
    assert_eq!(boot_log(&mut chip, |log| history.lost(log, 0)), []);
}

#[test]
fn a_slot_that_nothing_follows_is_replaced_along_with_a_torn_one_after_it() {
    let (mut chip, mut history, frame) = one_frame_after_a_slot(Profile::Br24g1m);
    let torn = slot(&chip, 1);
    chip.bytes_mut()[frame].fill(0xFF);
    chip.bytes_mut()[torn].fill(0x5A);
    boot_log(&mut chip, |log| history.append_many(log, 1));
    assert!(is_blank(&chip, 1));
    assert_eq!(boot_log(&mut chip, |log| history.lost(log, 0)), []);
}

#[test]
fn a_torn_flash_slot_skips_every_number_that_it_could_claim() {
    let (mut chip, mut history, _) = one_frame_after_a_slot(Profile::Nrf52);
    let torn = slot(&chip, 1);
    chip.bytes_mut()[torn].fill(0x5A);
    let seq = boot_log(&mut chip, |log| history.append(log).unwrap());
    // Each of the two slots may skip eight numbers for each byte of the block.
    assert!(seq > 2 * 8 * u64::from(chip.geometry().block_size), "{seq}");
}

#[test]
fn a_flash_block_whose_only_frame_lacks_its_seal_is_not_in_use() {
    let mut chip = real_chip(Profile::Nrf52, 3);
    let frame_end = with_log(&mut chip, |log| {
        log.format().unwrap();
        log.append_blob(0, 0, &vec![0; log.max_blob()]).unwrap();
        assert_eq!(log.status().unwrap().used_blocks, 2);
        end(log)
    });
    chip.bytes_mut()[frame_end - SEAL..frame_end].fill(0xFF);
    let status = boot_log(&mut chip, |log| log.status().unwrap());
    assert_eq!(status.used_blocks, 1);
}

/// An EEPROM whose bytes at `place` read as `other` in the `nth` read that reaches them.
struct TwoFaced<'a> {
    chip: &'a mut SimMedium,
    place: Range<usize>,
    other: Vec<u8>,
    nth: i32,
}

impl Medium for TwoFaced<'_> {
    fn geometry(&self) -> Geometry {
        self.chip.geometry()
    }

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        self.chip.read(offset, bytes)?;
        let read = offset as usize..offset as usize + bytes.len();
        self.nth -= i32::from(read.contains(&self.place.start));
        for (at, &byte) in self.place.clone().zip(&self.other) {
            if self.nth == 0 && read.contains(&at) {
                bytes[at - read.start] = byte;
            }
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

/// Blanks `place`, and appends after a mount to which it once reads as before. Returns the ordinal
/// that the mount found next.
fn append_after_a_glimpse(chip: &mut SimMedium, place: Range<usize>, nth: i32) -> u32 {
    let other = chip.bytes()[place.clone()].to_vec();
    chip.bytes_mut()[place.clone()].fill(0xFF);
    let mut channels = [ChannelState::NEW; 4];
    let mut log = Log::new(
        TwoFaced {
            chip,
            place,
            other,
            nth,
        },
        &mut channels,
    );
    log.mount().unwrap();
    let ordinal = log.status().unwrap().next_ordinal;
    log.medium_mut().nth = -1;
    log.append(8, &samples_at(8)).unwrap();
    ordinal
}

#[test]
fn a_frame_that_wavers_to_blank_never_gets_two_equal_slots() {
    for nth in 1..8 {
        let (mut chip, _, frame) = one_frame_after_a_slot(Profile::Br24g1m);
        append_after_a_glimpse(&mut chip, frame, nth);
        let contents = |number| &chip.bytes()[slot(&chip, number)][..12];
        assert_ne!(contents(0), contents(1), "read {nth}");
    }
}

#[test]
fn a_seal_that_wavers_is_not_taken_for_a_lost_entry() {
    for nth in 1..8 {
        let mut chip = real_chip(Profile::Br24g1m, 3);
        let end = with_log(&mut chip, |log| {
            log.format().and_then(|()| log.confirm()).unwrap();
            end(log)
        });
        assert_eq!(
            append_after_a_glimpse(&mut chip, end - SEAL..end, nth),
            0,
            "read {nth}"
        );
    }
}
