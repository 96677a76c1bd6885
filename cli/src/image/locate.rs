//! Finds the stores in a dump by their block headers.

use std::array;
use std::fmt::{self, Display, Formatter};

use crc::{CRC_32_ISO_HDLC, Crc};
use flashkeep::medium::Geometry;
use flashkeep::{HEADER_SIZE, StoreKind, identify};

use crate::dump::{Dump, MAX_SIZE};
use crate::output::Size;

/// No partition starts off a word boundary.
const ALIGNMENT: usize = 4;
/// More stores than any device has; bounds the work on a file that is made of headers.
const MAX_STORES: usize = 64;

/// Where a store lies. The start is negative in a raw dump that begins inside the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub kind: StoreKind,
    pub start: i64,
    pub geometry: Geometry,
}

impl Place {
    pub fn end(&self) -> i64 {
        self.start + i64::from(self.geometry.size)
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.start < other.end() && other.start < self.end()
    }
}

impl Display for Place {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let (noun, size) = (noun(self.kind), Size(self.geometry.size));
        let sign = if self.start < 0 { "-" } else { "" };
        write!(
            formatter,
            "{noun} of {size} at {sign}{:#x}",
            self.start.abs()
        )
    }
}

pub fn noun(kind: StoreKind) -> &'static str {
    match kind {
        StoreKind::Log => "log",
        _ => "record store",
    }
}

/// Every store that a header names, by address.
///
/// The correction of a byte is a guess, which can make nonsense of a torn header. So a corrected
/// header counts only where the sound ones name no store.
pub fn stores(dump: &Dump) -> Vec<Place> {
    let (sound, corrected): (Vec<_>, Vec<_>) = headers(dump).partition(|header| header.is_sound);
    let mut places = newest(&sound);
    let is_alone = |header: &Header| !places.iter().any(|it| it.overlaps(&header.place));
    let guesses: Vec<_> = corrected.into_iter().filter(is_alone).collect();
    places.extend(newest(&guesses));
    places.sort_by_key(|place| place.start);
    places
}

/// Whether `bytes` start with a header that needs no correction.
pub fn has_sound_header(bytes: &[u8]) -> bool {
    const CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);
    identify(bytes).is_some_and(|block| {
        let plain: [u8; HEADER_SIZE] = array::from_fn(|at| bytes[at] ^ !block.geometry.blank);
        let (body, stored) = plain.split_at(HEADER_SIZE - 4);
        CRC.checksum(body).to_le_bytes() == stored
    })
}

struct Header {
    place: Place,
    lap: u32,
    is_sound: bool,
}

/// The stores that `headers` name, but for those that another has replaced.
fn newest(headers: &[Header]) -> Vec<Place> {
    let mut found: Vec<(Place, u32)> = Vec::new();
    for &Header { place, lap, .. } in headers {
        let has_room = found.len() < MAX_STORES;
        match found.iter_mut().find(|(known, _)| *known == place) {
            Some((_, newest)) => *newest = lap.max(*newest),
            None if has_room => found.push((place, lap)),
            None => {}
        }
    }
    // A format with another geometry leaves old headers behind, with lower laps.
    let is_stale = |(place, lap): &(Place, u32)| {
        found
            .iter()
            .any(|(other, newer)| other.overlaps(place) && newer > lap)
    };
    let current = found.iter().filter(|store| !is_stale(store));
    current.map(|store| store.0).collect()
}

fn headers(dump: &Dump) -> impl Iterator<Item = Header> {
    dump.runs().flat_map(|(start, run)| {
        let windows = run.windows(HEADER_SIZE).enumerate();
        let aligned = windows
            .skip((-start).rem_euclid(ALIGNMENT as i64) as usize)
            .step_by(ALIGNMENT);
        aligned.filter_map(move |(offset, header)| {
            // Spares most offsets the full test. One byte of the magic may be wrong, or both inverted.
            let has_magic = header
                .iter()
                .zip(b"fk")
                .any(|(&byte, &magic)| byte == magic || byte == !magic);
            let block = has_magic.then(|| identify(header))??;
            let (kind, geometry) = (block.kind, block.geometry);
            let start =
                start + offset as i64 - i64::from(block.index) * i64::from(geometry.block_size);
            let is_possible =
                u64::from(geometry.size) <= MAX_SIZE && block.index < geometry.blocks();
            is_possible.then(|| Header {
                place: Place {
                    kind,
                    start,
                    geometry,
                },
                lap: block.lap,
                is_sound: has_sound_header(header),
            })
        })
    })
}
