//! Turns any bytes into an image of a store.

use std::sync::OnceLock;

use flashkeep::StoreKind;
use flashkeep::log::{ChannelState, Log, Sample, Stamp};
use flashkeep::medium::Geometry;
use flashkeep::records::{Change, Records};
use flashkeep_sim::SimMedium;

use super::forge::mend_checksums;

const fn eeprom(size: u32, page_size: u16, unit: u16) -> Geometry {
    Geometry {
        block_size: 256,
        ..Geometry::eeprom(size, page_size, unit)
    }
}

pub const SHAPES: [Geometry; 6] = [
    Geometry::flash(1024, 256, 4),
    Geometry::flash(1024, 512, 1),
    Geometry::flash(1536, 512, 16),
    Geometry::flash(2048, 256, 2),
    eeprom(1024, 32, 4),
    eeprom(768, 0, 16),
];

/// The first byte picks the shape and how the rest is used: as the image itself or as edits of a
/// genuine one (three bytes each), and with the checksums mended or not.
pub fn chip(kind: StoreKind, input: &[u8]) -> SimMedium {
    let (&choice, rest) = input.split_first().unwrap_or((&0, &[]));
    let shape = usize::from(choice >> 2) % SHAPES.len();
    let (geometry, mut image) = (SHAPES[shape], genuine(kind, shape).to_vec());
    let size = image.len();
    if choice & 1 == 0 {
        image = rest.to_vec();
        image.resize(size, 0xFF);
    } else {
        for edit in rest.chunks_exact(3) {
            image[usize::from(u16::from_le_bytes([edit[0], edit[1]])) % size] = edit[2];
        }
    }
    if choice & 2 != 0 {
        mend_checksums(&mut image, &geometry, kind);
    }
    let mut chip = SimMedium::from_bytes(geometry, image);
    chip.allow_overprogram();
    chip
}

/// A store that has gone round its medium and holds every kind of frame.
pub fn genuine(kind: StoreKind, shape: usize) -> &'static [u8] {
    static IMAGES: [OnceLock<Vec<u8>>; 12] = [const { OnceLock::new() }; 12];
    let is_log = kind == StoreKind::Log;
    IMAGES[2 * shape + usize::from(is_log)].get_or_init(|| {
        let mut chip = SimMedium::new(SHAPES[shape]);
        for boot in 0..30 {
            if is_log {
                log_boot(&mut chip, boot)
            } else {
                records_boot(&mut chip, boot)
            }
        }
        chip.into_bytes()
    })
}

fn log_boot(chip: &mut SimMedium, boot: u8) {
    let mut channels = [ChannelState::NEW; 4];
    let mut log = Log::new(chip, &mut channels);
    log.mount_or_format().unwrap();
    let time = 1000 * i64::from(boot);
    let samples = [1, 9].map(|channel| Sample::new(channel, f32::from(boot + channel) / 10.0));
    log.append_blob(time, 1, &b"{\"level\":17}"[..usize::from(boot) % 13])
        .unwrap();
    log.commit(
        [time, time + 7]
            .map(|time| (Stamp::from(time), &samples[..]))
            .into_iter(),
    )
    .unwrap();
    for _ in 0..boot % 5 {
        log.append(time + 9, &samples[1..]).unwrap();
    }
}

fn records_boot(chip: &mut SimMedium, boot: u8) {
    let mut records = Records::new(chip, &mut []);
    records.mount_or_format().unwrap();
    let (key, value) = (u32::from(boot % 3), &[boot; 5][..usize::from(boot % 6)]);
    records.put_protected(u32::MAX, &[1]).unwrap();
    records.put(key, value).unwrap();
    let changes = [
        Change::Put {
            key: 3,
            value,
            protected: false,
        },
        Change::Delete { key: key ^ 1 },
    ];
    records
        .transact(&changes[..2 - usize::from(key == 2)])
        .unwrap();
}
