//! The simulator produces every fault that it promises, and no other.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use flashkeep::medium::{Geometry, Medium, MediumError};
use flashkeep_sim::{Counters, Faults, Profile, SimMedium, Worn};

const FLASH: Geometry = Geometry::flash(1024, 256, 4);
const EEPROM: Geometry = Geometry::eeprom(2048, 64, 32);
const SEEDS: std::ops::Range<u64> = 0..1000;

fn read(medium: &mut SimMedium, offset: u32) -> Result<[u8; 16], MediumError> {
    let mut bytes = [0; 16];
    medium.read(offset, &mut bytes).map(|()| bytes)
}

fn torn(geometry: Geometry, faults: Faults, seed: u64) -> SimMedium {
    let mut medium = SimMedium::new(geometry);
    medium.set_faults(faults);
    medium.cut_after(0, seed);
    let _ = medium.program(0, &[0x0F; 16]);
    assert!(medium.is_cut());
    assert_eq!(read(&mut medium, 0), Err(MediumError::Io));
    medium.power_on();
    medium
}

fn readings(medium: &mut SimMedium) -> HashSet<Option<[u8; 16]>> {
    let boot_and_read = |_| {
        medium.power_on();
        read(medium, 0).ok()
    };
    (0..40).map(boot_and_read).collect()
}

fn panics<T>(mut medium: SimMedium, call: impl FnOnce(&mut SimMedium) -> T) -> bool {
    catch_unwind(AssertUnwindSafe(|| call(&mut medium))).is_err()
}

#[test]
fn calls_and_wear_are_counted() {
    let mut flash = SimMedium::new(FLASH);
    flash.program(0, &[0; 8]).unwrap();
    flash.erase(256, 512).unwrap();
    read(&mut flash, 3).unwrap();
    let expected = Counters {
        reads: 1,
        read_bytes: 16,
        programs: 1,
        program_bytes: 8,
        erases: 2,
    };
    assert_eq!(flash.counters(), expected);
    assert_eq!(flash.wear(), [0, 1, 1, 0]);

    let mut eeprom = SimMedium::new(EEPROM);
    for offset in [1024, 1040, 1056] {
        eeprom.program(offset, &[0; 16]).unwrap();
    }
    assert_eq!(eeprom.wear(), [0, 2]);
}

#[test]
fn broken_chip_rules_panic() {
    let mut flash = SimMedium::new(FLASH);
    flash
        .program(0, &[0, 0, 0, 0, 0xFF, 0xFF, 0xFF, 0xFF])
        .unwrap();
    assert!(panics(flash.clone(), |chip| chip.program(4, &[0; 4])));
    assert!(panics(flash.clone(), |chip| chip.program(10, &[0; 4])));
    assert!(panics(flash.clone(), |chip| chip.program(8, &[0; 132])));
    assert!(panics(flash.clone(), |chip| chip.erase(128, 256)));
    assert!(panics(flash, |chip| read(chip, 1020)));
    assert!(panics(SimMedium::new(EEPROM), |chip| chip.program(48, &[0; 32])));
    assert!(panics(SimMedium::new(EEPROM), |chip| chip.erase(0, 1024)));
}

#[test]
fn a_torn_flash_program_changes_any_subset_of_its_own_bits() {
    let outcomes: HashSet<_> = SEEDS
        .map(|seed| read(&mut torn(FLASH, Faults::default(), seed), 0).unwrap())
        .collect();
    assert!(outcomes.iter().flatten().all(|byte| byte & 0x0F == 0x0F));
    assert!(outcomes.contains(&[0xFF; 16]) && outcomes.contains(&[0x0F; 16]));
    assert!(
        outcomes
            .iter()
            .any(|bytes| bytes[0] == 0xFF && bytes[15] == 0x0F)
    );
    assert!(outcomes.len() > 200);
}

#[test]
fn weak_bits_read_well_and_badly_but_a_started_program_never_reads_blank() {
    let mut wavering = 0;
    for seed in SEEDS {
        let mut flash = torn(FLASH, Faults::all(false), seed);
        let seen = readings(&mut flash);
        assert!(seen.len() == 1 || !seen.contains(&Some([0xFF; 16])));
        wavering += usize::from(seen.len() > 1 && seen.contains(&Some([0x0F; 16])));
        flash.erase(0, 256).unwrap();
        assert_eq!(readings(&mut flash), [Some([0xFF; 16])].into());
    }
    assert!(wavering > 50);
}

#[test]
fn only_ecc_flash_fails_to_read_a_torn_unit() {
    let fails = |ecc, seed| readings(&mut torn(FLASH, Faults::all(ecc), seed)).contains(&None);
    assert!(SEEDS.take(50).any(|seed| fails(true, seed)));
    assert!(!SEEDS.take(50).any(|seed| fails(false, seed)));
}

#[test]
fn a_half_erased_block_can_look_blank_or_whole_and_takes_no_program() {
    let mut zeros_left = HashSet::new();
    for seed in SEEDS {
        let mut flash = SimMedium::from_bytes(FLASH, vec![0; 1024]);
        flash.cut_after(0, seed);
        assert_eq!(flash.erase(0, 256), Err(MediumError::Io));
        flash.power_on();
        let zeros: u32 = flash.bytes()[..256]
            .iter()
            .map(|byte| byte.count_zeros())
            .sum();
        if zeros_left.insert(zeros) && zeros == 0 {
            assert!(panics(flash, |chip| chip.program(0, &[0; 4])));
        }
    }
    assert!(
        [0, 2, 2046, 2048]
            .iter()
            .all(|zeros| zeros_left.contains(zeros))
    );
}

#[test]
fn a_torn_eeprom_write_garbles_its_whole_damage_unit_and_no_other() {
    let images: Vec<_> = SEEDS
        .map(|seed| torn(EEPROM, Faults::default(), seed).into_bytes())
        .collect();
    assert!(images.iter().any(|image| image[31] != 0xFF));
    assert!(
        images
            .iter()
            .all(|image| image[32..].iter().all(|&byte| byte == 0xFF))
    );
}

#[test]
fn a_torn_eeprom_write_can_report_success_and_only_its_own_chip_tells() {
    let reports_success = |seed| {
        let mut chain = SimMedium::new(EEPROM);
        chain.set_chip_size(1024);
        chain.cut_after(0, seed);
        let unnoticed = chain.program(0, &[0; 16]).is_ok();
        assert_eq!(read(&mut chain, 1024).is_ok(), unnoticed);
        assert_eq!(read(&mut chain, 512), Err(MediumError::Io));
        unnoticed
    };
    assert!(SEEDS.filter(|&seed| reports_success(seed)).count() > 100);
}

#[test]
fn a_failed_write_has_an_unknown_outcome_and_leaves_the_power_on() {
    let outcome = |seed| {
        let mut flash = SimMedium::new(FLASH);
        flash.fail_write_after(0, seed);
        assert_eq!(flash.program(0, &[0; 16]), Err(MediumError::Io));
        read(&mut flash, 0).unwrap()
    };
    let outcomes: HashSet<_> = SEEDS.map(outcome).collect();
    assert!(outcomes.len() > 2 && outcomes.contains(&[0; 16]) && outcomes.contains(&[0xFF; 16]));
}

#[test]
fn ignored_writes_worn_blocks_and_missing_chips() {
    let mut flash = SimMedium::new(FLASH);
    flash.ignore_write_after(0);
    flash.wear_out(1, Worn::Reported);
    flash.wear_out(2, Worn::Frozen);
    flash.wear_out(3, Worn::DropsBits);
    let outcomes = [0, 256, 512, 768].map(|offset| flash.program(offset, &[0; 16]));
    assert_eq!(outcomes, [Ok(()), Err(MediumError::Worn), Ok(()), Ok(())]);
    let zeros = |block: &[u8]| block.iter().map(|byte| byte.count_zeros()).sum::<u32>();
    assert_eq!(
        flash.bytes().chunks(256).map(zeros).collect::<Vec<_>>(),
        [0, 0, 0, 127]
    );

    let mut chain = SimMedium::new(EEPROM);
    chain.set_chip_size(1024);
    chain.set_missing_chip(Some(1));
    assert!(read(&mut chain, 1008).is_ok());
    assert_eq!(read(&mut chain, 1009), Err(MediumError::Io));
}

#[test]
fn profiles_parse_by_name() {
    for profile in Profile::ALL {
        assert_eq!(profile.name().parse(), Ok(profile));
    }
    let message = "nand".parse::<Profile>().unwrap_err().to_string();
    assert!(message.contains("'nand'") && message.contains("spi-nor"));
}
