//! An old store of any system, opened for reading.

use super::by_key::ByKey;
use super::by_time::ByTime;
use super::item::{Cursor, Item, Kind, Place};
use super::source::Dump;
use super::{Findings, LegacyError, Options, Source, System};
use super::{flashlogger, fruitymesh, mumo, nrfmesh};
use crate::Error;
use crate::crc::Crc;
use crate::log::Sample;

#[derive(Clone, Copy, Debug)]
enum Layout {
    Mumo(mumo::Groups),
    NrfMesh(nrfmesh::Area),
    FruityMesh(fruitymesh::Pages),
    FlashLogger(flashlogger::Sectors),
}

/// An old store, opened for reading. After [`LegacyError::Read`], open it again.
pub struct Store<'a> {
    dump: Dump<'a>,
    system: System,
    layout: Layout,
    findings: Findings,
    fingerprint: u32,
}

impl<'a> Store<'a> {
    /// Works out the layout of `source` and reads it through, to count what is skipped or guessed.
    pub fn open(
        source: &'a mut dyn Source,
        system: System,
        options: &Options,
    ) -> Result<Self, LegacyError> {
        let mut dump = Dump::new(source);
        let mut findings = Findings::default();
        let layout = match Layout::open(&mut dump, system, options, &mut findings) {
            Err(LegacyError::Unrecognised) => Err(diagnose(&mut dump, system)),
            other => other,
        };
        dump.check()?;
        let mut store = Self {
            dump,
            system,
            layout: layout?,
            findings,
            fingerprint: 0,
        };
        store.survey()?;
        Ok(store)
    }

    fn survey(&mut self) -> Result<(), LegacyError> {
        let mut crc = Crc::new().with(&[self.system as u8]);
        let mut cursor = Cursor::default();
        let layout = self.layout;
        while let Some(item) = layout.step(&mut self.dump, &mut cursor, &mut self.findings) {
            crc = crc.with(&item.place.rank.to_le_bytes());
            crc = crc.with(&item.place.position.to_le_bytes());
            crc.push(item.kind as u8);
            for index in 0..item.length {
                if let Layout::Mumo(groups) = layout {
                    let sample = groups.sample(&mut self.dump, &item, index);
                    crc = crc.with(&sample.value.to_le_bytes());
                    crc.push(sample.channel.0);
                } else {
                    crc.push(self.dump.byte(item.place.position + u32::from(index)));
                }
            }
        }
        self.fingerprint = crc.value();
        self.dump.check()
    }

    /// The system that wrote it.
    pub fn system(&self) -> System {
        self.system
    }

    /// MuMo's format: 1 or 2.
    pub fn format(&self) -> Option<u8> {
        match self.layout {
            Layout::Mumo(mumo::Groups::Format1) => Some(1),
            Layout::Mumo(mumo::Groups::Format2(_)) => Some(2),
            _ => None,
        }
    }

    /// The page size of nRF5 Mesh or FruityMesh, as given or detected.
    pub fn page_size(&self) -> Option<u32> {
        match self.layout {
            Layout::NrfMesh(area) => Some(area.page_size),
            Layout::FruityMesh(pages) => Some(pages.page_size),
            _ => None,
        }
    }

    /// What is skipped or guessed in reading it.
    pub fn findings(&self) -> &Findings {
        &self.findings
    }

    /// A checksum of its items, which tells one dump from another.
    pub fn fingerprint(&self) -> u32 {
        self.fingerprint
    }

    /// Its entries by time, equal times in stored order, or its live values by key.
    pub fn items(&self) -> Items {
        self.items_after(None)
    }

    /// Its items in the order that the old system listed them.
    ///
    /// That is [`items`](Self::items) for the systems that had no usable listing of their own.
    pub fn items_as_stored(&self) -> Items {
        match self.layout {
            Layout::Mumo(mumo::Groups::Format2(_)) | Layout::FlashLogger(_) => {
                Items(Walk::Stored(Cursor::default()))
            }
            _ => self.items(),
        }
    }

    pub(super) fn items_after(&self, last: Option<Place>) -> Items {
        Items(if self.system.is_keyed() {
            Walk::ByKey(ByKey::after(last.map(|place| place.rank)))
        } else {
            Walk::ByTime(ByTime::after(last))
        })
    }

    /// One measurement of a group.
    pub fn sample(&mut self, group: &Item, index: usize) -> Result<Sample, LegacyError> {
        match self.layout {
            Layout::Mumo(groups) if group.kind == Kind::Group && index < group.length() => {
                let sample = groups.sample(&mut self.dump, group, index as u16);
                self.dump.check().map(|()| sample)
            }
            _ => Err(Error::InvalidArgument.into()),
        }
    }

    /// Fills `bytes` from `offset` in the data of an event or a value.
    pub fn read(
        &mut self,
        item: &Item,
        offset: usize,
        bytes: &mut [u8],
    ) -> Result<(), LegacyError> {
        let is_inside = offset.saturating_add(bytes.len()) <= item.length();
        if !is_inside || item.kind == Kind::Group || self.system == System::Mumo {
            return Err(Error::InvalidArgument.into());
        }
        for (byte, at) in bytes.iter_mut().zip(item.place.position + offset as u32..) {
            *byte = self.dump.byte(at);
        }
        self.dump.check()
    }
}

/// A walk over the items of one [`Store`]. It holds no borrow of the store.
#[derive(Clone, Debug)]
pub struct Items(Walk);

#[derive(Clone, Debug)]
enum Walk {
    Stored(Cursor),
    ByTime(ByTime),
    ByKey(ByKey),
}

impl Items {
    /// The next item, or `None` after the last.
    pub fn next(&mut self, store: &mut Store) -> Result<Option<Item>, LegacyError> {
        let Store { dump, layout, .. } = store;
        let mut step = |cursor: &mut Cursor| layout.step(dump, cursor, &mut Findings::default());
        let item = match &mut self.0 {
            Walk::Stored(cursor) => step(cursor),
            Walk::ByTime(walk) => walk.next(&mut step),
            Walk::ByKey(walk) => walk.next(&mut step),
        };
        dump.check().map(|()| item)
    }
}

impl Layout {
    fn open(
        dump: &mut Dump,
        system: System,
        options: &Options,
        findings: &mut Findings,
    ) -> Result<Self, LegacyError> {
        Ok(match system {
            System::Mumo => Self::Mumo(mumo::Groups::open(dump, options, findings)?),
            System::NrfMesh => Self::NrfMesh(nrfmesh::Area::open(dump, options, findings)?),
            System::FruityMesh => {
                Self::FruityMesh(fruitymesh::Pages::open(dump, options, findings)?)
            }
            System::FlashLogger => {
                Self::FlashLogger(flashlogger::Sectors::open(dump, options, findings)?)
            }
        })
    }

    fn step(&self, dump: &mut Dump, cursor: &mut Cursor, findings: &mut Findings) -> Option<Item> {
        match self {
            Self::Mumo(groups) => groups.step(dump, cursor, findings),
            Self::NrfMesh(area) => area.step(dump, cursor, findings),
            Self::FruityMesh(pages) => pages.step(dump, cursor, findings),
            Self::FlashLogger(sectors) => sectors.step(dump, cursor, findings),
        }
    }
}

/// Says what a dump is, given that it is not a store of the `expected` system.
fn diagnose(dump: &mut Dump, expected: System) -> LegacyError {
    match identify(dump) {
        Some(system) if system != expected => LegacyError::WrongSystem(system),
        _ if dump.size() < expected.smallest_store() => LegacyError::Truncated,
        _ if dump.is_blank(0..dump.size()) => LegacyError::Blank,
        _ => LegacyError::Unrecognised,
    }
}

/// Tries the most telling signatures first.
fn identify(dump: &mut Dump) -> Option<System> {
    if flashlogger::resembles(dump) {
        Some(System::FlashLogger)
    } else if nrfmesh::resembles(dump) {
        Some(System::NrfMesh)
    } else if fruitymesh::resembles(dump) {
        Some(System::FruityMesh)
    } else {
        mumo::resembles(dump).then_some(System::Mumo)
    }
}
