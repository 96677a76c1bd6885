//! The limits of transfers, frames and counters, which ordinary use does not reach.

use flashkeep::log::{ChannelState, Log, Sample, Selection, Stamp};
use flashkeep::medium::{Geometry, Medium};
use flashkeep::{Error, StoreKind};
use flashkeep_sim::{Profile, Rng, SimMedium};

use crate::hostile::forge::mend_checksums;
use crate::support::*;

/// Changes a flash image, and gives it valid checksums again.
fn forge(chip: &mut SimMedium, offset: usize, bytes: &[u8]) {
    let geometry = chip.geometry();
    chip.bytes_mut()[offset..][..bytes.len()].copy_from_slice(bytes);
    mend_checksums(chip.bytes_mut(), &geometry, StoreKind::Log);
}

#[test]
fn no_transfer_is_longer_than_the_medium_allows() {
    for (profile, max_transfer) in each_profile([16, 32, 64]) {
        // The simulated chip panics at a longer one.
        let mut chip = SimMedium::new(Geometry {
            max_transfer,
            ..real_chip(profile, 2).geometry()
        });
        with_records(&mut chip, 0, |records| {
            records.format().unwrap();
            records.put(1, &[7; 300]).unwrap();
            assert_eq!(get(records, 1).unwrap(), [7; 300]);
        });
    }
}

#[test]
fn an_unreadable_unit_that_is_longer_than_a_transfer_costs_at_most_its_block() {
    let mut chip = SimMedium::new(Geometry {
        max_transfer: 16,
        ..Geometry::eeprom(4096, 64, 64)
    });
    let history = History::wrapped(&mut chip);
    let starts = boot_log(&mut chip, block_starts);
    chip.make_unreadable(starts[0].1 * 1024 + 512);
    boot_log(&mut chip, |log| {
        assert_ne!(history.lost(log, starts[0].0), []);
        assert_eq!(history.lost(log, starts[1].0), []);
    });
}

#[test]
fn a_wipe_finds_stray_bytes_anywhere_in_a_block() {
    for (profile, length) in each_profile(1..=4) {
        let mut chip = small_chip(profile, 3);
        with_log(&mut chip, |log| log.format().unwrap());
        for offset in 512..=768 - length {
            chip.bytes_mut()[offset..][..length].fill(0);
            boot_log(&mut chip, |log| log.wipe().unwrap());
            assert_eq!(chip.bytes()[512..], [0xFF; 256], "{profile}, {offset}");
        }
    }
}

#[test]
fn frames_follow_each_other_at_every_length() {
    let mut chip = SimMedium::new(Geometry::flash(1 << 17, 1 << 16, 1));
    with_records(&mut chip, 300, |records| {
        records.format().unwrap();
        (0..300).for_each(|length| records.put(length, &vec![1; length as usize]).unwrap());
    });
    boot_records(&mut chip, 300, |records| {
        assert_eq!(records.status().unwrap().damaged, 0);
        for length in 0..300 {
            assert_eq!(get(records, length).unwrap(), vec![1; length as usize]);
        }
    });
}

#[test]
fn a_commit_beyond_what_a_length_field_holds_is_refused_although_its_block_has_room() {
    let mut rng = Rng::new(1);
    let noise = |_| [Sample::new(0, f32::from_bits(rng.next_u64() as u32))];
    let groups: Vec<_> = (0..20_000).map(noise).collect();
    let mut channels = [ChannelState::NEW; 1];
    let chip = SimMedium::new(Geometry::flash(1 << 18, 1 << 17, 4));
    let mut log = Log::new(chip, &mut channels);
    log.format().unwrap();
    let first = |count| groups[..count].iter().map(|it| (Stamp::from(0), &it[..]));
    assert_eq!(log.commit(first(20_000)), Err(Error::TooLarge));
    assert_eq!(log.commit(first(10_000)), Ok(1..10_001));
}

#[test]
fn a_slot_that_points_outside_its_block_or_between_units_is_ignored() {
    let mut chip = small_chip(Profile::Nrf52, 4);
    let mut history = History::default();
    with_log(&mut chip, |log| {
        log.format().unwrap();
        history.append_many(log, 4);
    });
    let end = boot_log(&mut chip, |log| log.status().unwrap().used_bytes);
    for (end, start) in [(end, end + 1), (end, 256), (256, end), (256, 256)] {
        // One wrong byte more makes it a slot that needs repair.
        for wrong_bits in [0, 1] {
            let (mut chip, mut history) = (chip.clone(), history.clone());
            let fields = u64::from(end) | u64::from(start) << 24;
            forge(&mut chip, 512 - 16, &u128::from(fields).to_le_bytes());
            chip.bytes_mut()[511] ^= wrong_bits;
            boot_log(&mut chip, |log| history.append_many(log, 1));
            let lost = boot_log(&mut chip, |log| history.lost(log, 0));
            assert_eq!(lost, [], "from {end} to {start}");
        }
    }
}

#[test]
fn a_block_is_left_early_only_if_its_slots_cannot_count_much_further() {
    let mut chip = small_chip(Profile::Nrf52, 4);
    with_log(&mut chip, |log| log.format().unwrap());
    forge(&mut chip, 256 + 13, &(1u64 << 40).to_le_bytes()[..7]);
    let end = u128::from(boot_log(&mut chip, |log| log.status().unwrap().used_bytes));
    for (skipped, used_blocks) in [(1 << 20, 1), ((1 << 28) - 2, 2)] {
        let (mut chip, mut history) = (chip.clone(), History::default());
        let slot = end | end << 24 | skipped << 48;
        forge(&mut chip, 512 - 16, &slot.to_le_bytes());
        boot_log(&mut chip, |log| {
            history.append_many(log, 3);
            assert_eq!(log.status().unwrap().used_blocks, used_blocks);
        });
        assert_eq!(boot_log(&mut chip, |log| history.lost(log, 0)), []);
    }
}

#[test]
fn a_header_that_torn_writes_have_mixed_hides_no_later_block() {
    let crc = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    for (profile, wrong_bits) in each_profile([0, 1]) {
        let mut chip = small_chip(profile, 4);
        let history = History::wrapped(&mut chip);
        let starts = boot_log(&mut chip, block_starts);
        // On flash a torn write only lacks bits, so a mixture takes a wrong repair to pass.
        let wrong_bits = wrong_bits | u8::from(chip.geometry().needs_erase);
        let header = &mut chip.bytes_mut()[256 * starts[0].1 as usize..];
        header[15] ^= 1;
        let checksum = crc.checksum(&header[..36]);
        header[36..40].copy_from_slice(&checksum.to_le_bytes());
        header[20] ^= wrong_bits;
        let lost = boot_log(&mut chip, |log| history.lost(log, starts[1].0));
        assert_eq!(lost, [], "{profile}");
    }
}

#[test]
fn a_format_removes_a_header_only_if_its_lap_leaves_no_room_to_count() {
    let last_kept = u32::MAX - (1 << 24);
    for (lap, erases) in [(1000, 1), (last_kept, 1), (last_kept + 1, 2), (u32::MAX, 2)] {
        let mut chip = SimMedium::new(Geometry::flash(1024, 256, 8));
        with_log(&mut chip, |log| log.format().unwrap());
        forge(&mut chip, 256 + 9, &lap.to_le_bytes());
        let mut chip = SimMedium::from_bytes(Geometry::flash(1024, 256, 4), chip.into_bytes());
        with_log(&mut chip, |log| log.format().unwrap());
        assert_eq!(chip.counters().erases, erases, "lap {lap}");
        let mut history = History::default();
        boot_log(&mut chip, |log| history.append_many(log, 200));
        let newest = boot_log(&mut chip, |log| read(log, Selection::ALL).entries.pop());
        assert_eq!(newest, history.entries.pop_last(), "lap {lap}");
    }
}
