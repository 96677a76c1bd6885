//! Finds the stores in a dump by their block headers.

use std::fmt::{self, Display, Formatter};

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
        let (noun, size) = (noun(self.kind), Size(self.geometry.size.into()));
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

/// Every store that has at least one sound header, by address.
pub fn stores(dump: &Dump) -> Vec<Place> {
    let mut found: Vec<(Place, u32)> = Vec::new();
    for (place, lap) in headers(dump) {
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
    let mut places: Vec<_> = found
        .iter()
        .filter(|store| !is_stale(store))
        .map(|store| store.0)
        .collect();
    places.sort_by_key(|place| place.start);
    places
}

/// The store and the lap that each header names.
fn headers(dump: &Dump) -> impl Iterator<Item = (Place, u32)> {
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
            (u64::from(geometry.size) <= MAX_SIZE).then_some((
                Place {
                    kind,
                    start,
                    geometry,
                },
                block.lap,
            ))
        })
    })
}
