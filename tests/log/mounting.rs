use flashkeep::log::Selection;
use flashkeep::medium::Geometry;
use flashkeep::{Error, StoreKind, identify};
use flashkeep_sim::SimMedium;

use crate::support::*;

fn image(geometry: Geometry, rows: u64) -> Vec<u8> {
    let mut log = fresh(geometry);
    append_rows(&mut log, 0..rows);
    log.into_medium().into_bytes()
}

fn on(geometry: Geometry, bytes: Vec<u8>) -> TestLog {
    unmounted(SimMedium::from_bytes(geometry, bytes))
}

#[test]
fn five_failures_are_told_apart_and_only_blank_is_formatted() {
    let geometry = Geometry::flash(8192, 1024, 4);
    assert_eq!(
        unmounted(SimMedium::new(geometry)).mount(),
        Err(Error::Blank)
    );
    let mut foreign = vec![0xFF; 8192];
    foreign[8191] = 1;
    let mut newer = image(geometry, 3);
    newer[1026] = 2;
    let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&newer[1024..1060]);
    newer[1060..1064].copy_from_slice(&checksum.to_le_bytes());
    let cases = [
        (foreign, Error::Foreign),
        (newer, Error::NewerFormat),
        (
            image(Geometry::flash(8192, 1024, 8), 3),
            Error::OtherGeometry,
        ),
        (
            image(Geometry::flash(8192, 256, 4), 3),
            Error::OtherGeometry,
        ),
        (
            image(Geometry::flash(8192, 2048, 4), 2000),
            Error::OtherGeometry,
        ),
        (
            image(Geometry::flash(16384, 1024, 4), 3)[..8192].to_vec(),
            Error::OtherGeometry,
        ),
    ];
    for (bytes, error) in cases {
        let mut log = on(geometry, bytes);
        assert_eq!(log.mount_or_format(), Err(error));
        assert_eq!(log.append(0, &[]), Err(Error::NotMounted));
        assert_eq!(log.medium_mut().counters().writes(), 0);
        log.format().unwrap();
        for first in (0..900).step_by(100) {
            append_rows(&mut log, first..first + 100);
            log = reboot(log);
            assert_eq!(
                read(&mut log, Selection::ALL).rows().last(),
                Some(&(first + 99))
            );
        }
    }
    let mut log = unmounted(SimMedium::new(geometry));
    log.medium_mut().fail_read_after(20);
    assert_eq!(log.mount_or_format(), Err(Error::Io));
    assert_eq!(log.medium_mut().counters().writes(), 0);
}

#[test]
fn a_cut_first_format_still_boots() {
    for (geometry, seed) in geometries()
        .into_iter()
        .flat_map(|it| (0..100).map(move |seed| (it, seed)))
    {
        let mut log = unmounted(SimMedium::new(geometry));
        for round in 0..2 {
            log.medium_mut().cut_after((seed >> round) % 5, seed);
            assert!(matches!(log.mount_or_format(), Ok(()) | Err(Error::Io)));
            log.medium_mut().power_on();
        }
        log.mount_or_format().unwrap();
        append_rows(&mut log, 0..1);
        assert_eq!(read(&mut reboot(log), Selection::ALL).rows(), [0]);
    }
}

#[test]
fn a_header_describes_its_store() {
    for geometry in geometries() {
        let bytes = image(geometry, 1);
        let block = identify(&bytes[geometry.block_size as usize..]).unwrap();
        assert_eq!(
            (block.kind, block.index, block.version),
            (StoreKind::Log, 1, 1)
        );
        assert_eq!(
            block.geometry,
            Geometry {
                max_transfer: 128,
                ..geometry
            }
        );
        assert_eq!(identify(&bytes), None);
    }
}
