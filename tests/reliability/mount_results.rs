//! What a mount makes of a medium that is not simply its store.

use flashkeep::medium::{Geometry, Medium};
use flashkeep::{Error, StoreKind, identify};
use flashkeep_sim::{Profile, SimMedium};

use crate::support::*;

fn mounts(chip: &mut SimMedium) -> [Result<(), Error>; 2] {
    [
        with_log(chip, |log| log.mount()),
        with_records(chip, 0, |records| records.mount()),
    ]
}

fn formatted(geometry: Geometry, kind: StoreKind) -> SimMedium {
    let mut chip = SimMedium::new(geometry);
    match kind {
        StoreKind::Log => with_log(&mut chip, |log| log.format().unwrap()),
        _ => with_records(&mut chip, 0, |records| records.format().unwrap()),
    }
    chip
}

#[test]
fn one_foreign_byte_counts_unless_a_first_format_could_have_left_it() {
    let blank = small_chip(Profile::Nrf52, 3);
    for offset in 0..768 {
        let mut chip = blank.clone();
        chip.bytes_mut()[offset] = 0x7F;
        let error = if (256..256 + 48).contains(&offset) {
            Error::Blank
        } else {
            Error::Foreign
        };
        assert_eq!(mounts(&mut chip), [Err(error); 2], "byte {offset}");
    }
}

#[test]
fn each_store_takes_the_other_for_foreign() {
    let geometry = Geometry::flash(1024, 256, 4);
    assert_eq!(
        mounts(&mut formatted(geometry, StoreKind::Log)),
        [Ok(()), Err(Error::Foreign)]
    );
    assert_eq!(
        mounts(&mut formatted(geometry, StoreKind::Records)),
        [Err(Error::Foreign), Ok(())]
    );
}

#[test]
fn a_header_gives_its_whole_geometry() {
    for (profile, kind) in each_profile([StoreKind::Log, StoreKind::Records]) {
        let shape = real_chip(profile, 3).geometry();
        for geometry in [shape, Geometry { blank: 0, ..shape }] {
            let chip = formatted(geometry, kind);
            let block = identify(&chip.bytes()[geometry.block_size as usize..]).unwrap();
            assert_eq!(
                (block.kind, block.geometry, block.index, block.lap),
                (kind, geometry, 1, 0)
            );
        }
    }
}

#[test]
fn a_format_outdoes_the_headers_of_another_geometry() {
    let mut chip = small_chip(Profile::Nrf52, 4);
    History::wrapped(&mut chip);
    for other in [
        Geometry::flash(1024, 256, 8),
        Geometry {
            block_size: 256,
            ..Geometry::eeprom(1024, 0, 4)
        },
    ] {
        let mut chip = SimMedium::from_bytes(other, chip.bytes().to_vec());
        assert_eq!(
            with_log(&mut chip, |log| log.mount()),
            Err(Error::OtherGeometry)
        );
        with_log(&mut chip, |log| log.format().unwrap());
        assert_eq!(
            boot_log(&mut chip, |log| log.status().unwrap().entries()),
            0
        );
    }
}

#[test]
fn a_store_is_not_mounted_after_a_first_mount_that_failed_or_a_later_one_that_was_refused() {
    let geometry = Geometry::flash(1024, 256, 4);
    with_log(&mut formatted(geometry, StoreKind::Log), |log| {
        log.medium_mut().fail_read_after(0);
        assert_eq!(log.mount(), Err(Error::Io));
        assert_eq!(log.tip(), Err(Error::NotMounted));
        log.mount().unwrap();
        log.medium_mut().bytes_mut().fill(0);
        assert_eq!(log.mount(), Err(Error::Foreign));
        assert_eq!(log.tip(), Err(Error::NotMounted));
    });
    with_records(&mut formatted(geometry, StoreKind::Records), 0, |records| {
        records.medium_mut().fail_read_after(0);
        assert_eq!(records.mount(), Err(Error::Io));
        assert_eq!(records.put(1, &[]), Err(Error::NotMounted));
        records.mount().unwrap();
        records.medium_mut().bytes_mut().fill(0);
        assert_eq!(records.mount(), Err(Error::Foreign));
        assert_eq!(records.put(1, &[]), Err(Error::NotMounted));
    });
}
