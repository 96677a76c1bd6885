use flashkeep::Error;
use flashkeep::log::Log;
use flashkeep::medium::Geometry;
use flashkeep_sim::SimMedium;

use crate::support::*;

/// The outcome of `mount_or_format`, after checking that a refusal wrote nothing.
fn refusal(geometry: Geometry, bytes: &[u8]) -> Error {
    let mut store = unmounted(SimMedium::from_bytes(geometry, bytes.to_vec()), 0);
    let error = store.mount_or_format().unwrap_err();
    assert_eq!(writes(&mut store), 0);
    assert_eq!(store.put(1, b"x"), Err(Error::NotMounted));
    store.format().unwrap();
    store.put(1, b"x").unwrap();
    assert_eq!(value(&mut reboot(store, 0), 1).unwrap(), b"x");
    error
}

#[test]
fn mount_tells_its_failures_apart() {
    let geometry = Geometry::flash(4096, 1024, 4);
    let mut blank = unmounted(SimMedium::new(geometry), 0);
    assert_eq!(blank.mount(), Err(Error::Blank));
    blank.medium_mut().fail_read_after(1);
    assert_eq!(blank.mount_or_format(), Err(Error::Io));
    assert_eq!(refusal(geometry, &[0x5A; 4096]), Error::Foreign);

    let mut log = Log::new(SimMedium::new(geometry), &mut []);
    log.format().unwrap();
    assert_eq!(refusal(geometry, log.into_medium().bytes()), Error::Foreign);

    let mut bytes = fresh(geometry).into_medium().into_bytes();
    for block_size in [512, 2048] {
        let other = Geometry::flash(4096, block_size, 4);
        assert_eq!(refusal(other, &bytes), Error::OtherGeometry);
    }
    let header = &mut bytes[1024..1064];
    header[2] += 1;
    let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&header[..36]);
    header[36..].copy_from_slice(&checksum.to_le_bytes());
    assert_eq!(refusal(geometry, &bytes), Error::NewerFormat);
}

#[test]
fn a_node_that_mounts_before_every_write_fills_its_blocks() {
    for geometry in geometries(3) {
        let mut store = fresh(geometry);
        for count in 0..200u32 {
            let before = writes(&mut store);
            store = reboot(store, 4);
            assert_eq!(writes(&mut store), before);
            store.put(1, &count.to_le_bytes()).unwrap();
        }
        assert!(opened(&mut store) <= 16);
    }
}

#[test]
fn a_first_format_that_is_cut_is_simply_repeated() {
    for geometry in geometries(2) {
        for seed in 0..200 {
            let mut store = unmounted(SimMedium::new(geometry), 0);
            for boot in 0..4 {
                store
                    .medium_mut()
                    .cut_after((seed + boot) % 5, seed * 4 + boot);
                let outcome = store.mount_or_format();
                assert!(matches!(outcome, Ok(()) | Err(Error::Io)), "seed {seed}");
                store.medium_mut().power_on();
            }
            store.medium_mut().disarm();
            store.mount_or_format().unwrap();
        }
    }
}

#[test]
fn a_corrected_header_counts_only_if_its_seals_bear_it_out() {
    for geometry in geometries(4) {
        let mut store = fresh(geometry);
        churn(&mut store, 1, 1);
        store.put(2, b"kept").unwrap();
        let status = store.status().unwrap();
        // Block 0 is unused. It gets a header that one wrong byte separates from a valid one.
        for lap in [0, u32::MAX - 1] {
            let (mut chip, inversion) = (store.medium_mut().clone(), !geometry.blank);
            let source = &chip.bytes()[geometry.block_size as usize..][..40];
            let mut header: Vec<u8> = source.iter().map(|byte| byte ^ inversion).collect();
            header[7] = 0;
            header[9..13].copy_from_slice(&lap.to_le_bytes());
            let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&header[..36]);
            header[36..].copy_from_slice(&checksum.to_le_bytes());
            header[20] ^= 0x55;
            (header.iter().zip(chip.bytes_mut())).for_each(|(byte, to)| *to = byte ^ inversion);

            let mut store = reboot(unmounted(chip, 0), 4);
            assert_eq!(store.status(), Ok(status));
            let before = writes(&mut store);
            store.put(2, b"kept").unwrap();
            assert_eq!(writes(&mut store), before);
            store.format().unwrap();
            churn(&mut store, 1, 8);
        }
    }
}
