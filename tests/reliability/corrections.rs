//! Headers that are torn, corrected or destroyed, and formats that cannot mount the old log.

use flashkeep::log::{GapCause, Selection};
use flashkeep::medium::{Geometry, Medium, Region};
use flashkeep::{HEADER_SIZE, identify};
use flashkeep_sim::{Profile, Rng, SimMedium};

use crate::support::*;

/// Appends until a new block holds `entries`, and returns its address and first number.
fn open_a_block(chip: &mut SimMedium, history: &mut History, entries: usize) -> (usize, u64) {
    let size = chip.geometry().block_size as usize;
    boot_log(chip, |log| {
        let opened = log.status().unwrap().blocks_opened;
        while log.status().unwrap().blocks_opened == opened {
            history.append_many(log, 1);
        }
        history.append_many(log, entries - 1);
        let (first_seq, index) = block_starts(log).pop().unwrap();
        (index as usize * size, first_seq)
    })
}

fn formatted(mut chip: SimMedium) -> SimMedium {
    with_log(&mut chip, |log| log.format().unwrap());
    chip
}

#[test]
fn a_torn_header_that_passes_for_a_corrected_one_does_not_count() {
    let mut chip = formatted(SimMedium::new(Geometry::flash(3072, 1024, 4)));
    let mut history = History::default();
    let (start, first_seq) = open_a_block(&mut chip, &mut history, 1);
    history.entries.remove(&first_seq);
    let (header, mut rng) = (chip.bytes()[start..][..HEADER_SIZE].to_vec(), Rng::new(2));
    let torn = std::iter::repeat_with(|| {
        let mut torn = header.clone();
        torn[16..]
            .iter_mut()
            .for_each(|byte| *byte |= rng.byte() | 0x80);
        torn
    })
    .find(|torn| identify(torn).is_some());
    chip.bytes_mut()[start..][..1024].fill(0xFF);
    chip.bytes_mut()[start..][..HEADER_SIZE].copy_from_slice(&torn.unwrap());

    let seq = boot_log(&mut chip.clone(), |log| {
        log.format().and_then(|()| log.wipe()).unwrap();
        log.append(0, &[]).unwrap()
    });
    assert!((first_seq..1 << 16).contains(&seq), "{seq}");
    let seq = boot_log(&mut chip, |log| history.append(log).unwrap());
    assert!(seq < 1 << 16, "{seq}");
    assert_eq!(boot_log(&mut chip, |log| history.lost(log, 0)), []);
}

#[test]
fn a_format_succeeds_whatever_count_a_valid_header_has_reached() {
    for (profile, counter) in each_profile([(9, 13), (13, 20)]) {
        let mut chip = formatted(small_chip(profile, 3));
        let header = &mut chip.bytes_mut()[256..][..HEADER_SIZE];
        header[counter.0..counter.1].fill(0xFF);
        let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&header[..36]);
        header[36..].copy_from_slice(&checksum.to_le_bytes());
        let mut history = History::default();
        with_log(&mut chip, |log| log.format().unwrap());
        let newest = boot_log(&mut chip, |log| {
            history.append_many(log, 200);
            history.append(log).unwrap()
        });
        assert_eq!(boot_log(&mut chip, |log| history.lost(log, newest)), []);
    }
}

#[test]
fn a_newest_block_with_a_destroyed_header_is_a_gap_and_keeps_its_numbers() {
    for (profile, (destroyed, value)) in
        each_profile([((10, 14), 0x5A), ((0, 40), 0xFF), ((0, 56), 0)])
    {
        let (mut chip, mut history) = (formatted(real_chip(profile, 4)), History::default());
        let (start, first_seq) = open_a_block(&mut chip, &mut history, 3);
        // Each cut skips numbers, soon more than a block can hold.
        for seed in 0..3 {
            boot_log(&mut chip, |log| {
                log.medium_mut().cut_after(1, seed);
                let _ = history.append(log);
            });
            boot_log(&mut chip, |log| history.append_many(log, 2));
        }
        let newest = *history.entries.keys().next_back().unwrap();
        assert_eq!(boot_log(&mut chip, block_starts).len(), 2, "{profile}");
        chip.bytes_mut()[start..][destroyed.0..destroyed.1].fill(value);
        boot_log(&mut chip, |log| history.append_many(log, 1));
        let contents = boot_log(&mut chip, |log| read(log, Selection::ALL));
        let lost = history.missing_from(&contents, 0);
        assert_eq!(
            (lost[0], lost.last()),
            (first_seq, Some(&newest)),
            "{profile}"
        );
        let gap = contents.gaps.last().unwrap();
        assert_eq!(
            (gap.cause, gap.first_seq),
            (GapCause::Damaged, first_seq),
            "{profile}"
        );
        assert!(gap.entries >= Some(lost.len() as u32), "{profile}");
    }
}

#[test]
fn a_block_that_was_never_used_does_not_count_once_its_header_is_erased() {
    let (mut chip, mut history) = (formatted(small_chip(Profile::Nrf52, 2)), History::default());
    let (start, first_seq) = open_a_block(&mut chip, &mut history, 1);
    history.entries.remove(&first_seq);
    let end = boot_log(&mut chip, |log| log.status().unwrap().written_bytes) as usize % 512;
    chip.bytes_mut()[end - 4..end].fill(0xFF);
    chip.bytes_mut()[start..][..HEADER_SIZE].fill(0xFF);
    boot_log(&mut chip, |log| history.append_many(log, 1));
    assert_eq!(boot_log(&mut chip, |log| history.lost(log, 0)), []);
}

/// The first `size` bytes of a chip, in blocks of `block_size`.
fn reshaped(chip: &SimMedium, size: u32, block_size: u32) -> SimMedium {
    let geometry = Geometry {
        size,
        block_size,
        ..chip.geometry()
    };
    let mut bytes = chip.bytes().to_vec();
    bytes.resize(size as usize, geometry.blank);
    SimMedium::from_bytes(geometry, bytes)
}

#[test]
fn numbers_go_on_after_a_format_with_another_geometry_also_if_it_is_cut() {
    let shapes = [(6144, 512), (1024, 512), (4096, 256), (8192, 2048)];
    for (profile, (size, block_size)) in each_profile(shapes) {
        for (entries, wiped) in [(3, false), (150, false), (700, false), (150, true)] {
            let mut old = formatted(reshaped(&small_chip(profile, 2), 4096, 512));
            let mut history = History::default();
            boot_log(&mut old, |log| {
                history.append_many(log, entries);
                if wiped {
                    log.format().and_then(|()| log.wipe()).unwrap();
                    history.append_many(log, 1);
                }
            });
            let chip = reshaped(&old, size, block_size);
            let goes_on = |chip: &mut SimMedium, _| {
                with_log(chip, |log| log.mount().or_else(|_| log.format()).unwrap());
                boot_log(chip, |log| history.clone().append_many(log, 1));
            };
            goes_on(&mut chip.clone(), Ok(()));
            cut_each_write(&chip, 4, |chip| with_log(chip, |log| log.format()), goes_on);
        }
    }
}

#[test]
fn numbers_go_on_after_a_format_at_another_offset() {
    let (mut chip, mut history) = (
        formatted(small_chip(Profile::Br24g1m, 8)),
        History::default(),
    );
    boot_log(&mut chip, |log| history.append_many(log, 300));
    let mut log = flashkeep::log::Log::new(Region::new(&mut chip, 512, 1024).unwrap(), &mut []);
    log.format().unwrap();
    assert!(log.append(0, &[]).unwrap() > 300);
}
