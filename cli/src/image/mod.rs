//! An image or a dump in memory, and the stores in it. Nothing reaches the file before `save`.

pub mod layout;
pub mod locate;
mod store;

use std::path::{Path, PathBuf};

use flashkeep::StoreKind;

use self::locate::Place;
pub use self::store::{HostLog, HostRecords, SCRATCH};
use crate::dump::Dump;
use crate::failure::{Failure, Result};
use crate::file::Lock;
use crate::meter::Meter;
use crate::output::{self, Size};

/// The arguments that name an image.
#[derive(clap::Args)]
pub struct ImageArgs {
    /// An image or a dump: raw bytes, or for reading also Intel HEX or a capture of `fk dump`
    #[arg(value_name = "IMAGE")]
    pub path: PathBuf,
    /// Which store, where a dump has several of a kind; give it twice for a log and its records
    #[arg(long, value_name = "ADDRESS", value_parser = layout::parse_number, display_order = 99)]
    pub store: Vec<u32>,
}

impl From<&Path> for ImageArgs {
    fn from(path: &Path) -> Self {
        Self {
            path: path.into(),
            store: Vec::new(),
        }
    }
}

pub struct Image {
    name: String,
    dump: Dump,
    places: Vec<Place>,
    lock: Option<Lock>,
}

impl Image {
    /// Opens an image to read it.
    pub fn open(args: &ImageArgs) -> Result<Self> {
        let dump = Dump::read(&args.path)?;
        let mut image = Self {
            name: args.path.display().to_string(),
            places: locate::stores(&dump),
            dump,
            lock: None,
        };
        if image.places.is_empty() {
            return Err(image.failure(image.why_no_store()));
        }
        image.choose(&args.store)?;
        image.note_truncation();
        Ok(image)
    }

    /// Opens a raw image to change it, once no other writer has it.
    pub fn edit(args: &ImageArgs) -> Result<Self> {
        let lock = Lock::take(&args.path)?;
        let mut image = Self::open(args)?;
        if image.dump.is_text {
            return Err(
                image.failure("Intel HEX is only read; `flashkeep extract` makes an image of it")
            );
        }
        if !image.dump.flaws.is_empty() {
            return Err(image.failure("a part of a store is missing, so it cannot be written"));
        }
        image.lock = Some(lock);
        Ok(image)
    }

    /// A freshly formatted device, in memory only.
    pub fn format(device: &layout::DeviceArgs, meter: &mut Meter) -> Result<Self> {
        let [settings, log] = device.places()?;
        let mut image = Self {
            name: "the simulated device".into(),
            dump: Dump::raw(vec![log.geometry.blank; log.end() as usize]),
            places: vec![settings, log],
            lock: None,
        };
        image.with_records(&mut Meter::default(), |_| Ok(()))?;
        image.with_log(meter, |_| Ok(()))?;
        Ok(image)
    }

    /// Replaces the file that `edit` opened, in one step.
    pub fn save(self) -> Result {
        let lock = self.lock.expect("only an edited image is saved");
        lock.replace(&self.dump.into_bytes()?)
    }

    pub fn into_bytes(self) -> Result<Vec<u8>> {
        self.dump.into_bytes()
    }

    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// What is wrong with the file, as against the stores in it.
    pub fn flaws(&self) -> &[String] {
        &self.dump.flaws
    }

    pub fn log_place(&self) -> Result<Place> {
        self.only(StoreKind::Log)
    }

    /// The record store in front of the log, else the only one, else a blank settings area.
    pub fn records_place(&self) -> Result<Place> {
        let Ok(log) = self.log_place() else {
            return self.only(StoreKind::Records);
        };
        let found = self.of_kind(StoreKind::Records);
        if let Some(adjacent) = found.iter().find(|place| place.end() == log.start) {
            return Ok(*adjacent);
        }
        let settings = layout::settings_before(&log);
        // Further into a dump, blank bytes in front of a log may belong to anything.
        if found.is_empty() && settings.start == 0 {
            return Ok(settings);
        }
        self.only(StoreKind::Records)
    }

    /// The bytes of a store.
    pub fn copy(&self, place: &Place) -> Vec<u8> {
        let geometry = place.geometry;
        self.dump.copy(place.start, geometry.size, geometry.blank)
    }

    fn of_kind(&self, kind: StoreKind) -> Vec<Place> {
        let places = self.places.iter().copied();
        places.filter(|place| place.kind == kind).collect()
    }

    fn only(&self, kind: StoreKind) -> Result<Place> {
        match self.of_kind(kind)[..] {
            [place] => Ok(place),
            [] => Err(self.failure(format!("holds no {}", locate::noun(kind)))),
            ref several => Err(self.failure(format!(
                "choose a store with --store ADDRESS:{}",
                list(several)
            ))),
        }
    }

    /// Forgets the stores of a kind other than the chosen one.
    fn choose(&mut self, addresses: &[u32]) -> Result {
        for &address in addresses {
            let found = self
                .places
                .iter()
                .find(|place| place.start == i64::from(address));
            let Some(&chosen) = found else {
                let places = list(&self.places);
                return Err(self.failure(format!("no store at {address:#x}; there are:{places}")));
            };
            let is_rival = |place: &Place| place.kind == chosen.kind && *place != chosen;
            let rivals: Vec<_> = self.places.iter().copied().filter(is_rival).collect();
            // The settings of another log would give this one the wrong names.
            let serves_rival = |place: &Place| {
                let is_named = addresses
                    .iter()
                    .any(|&address| place.start == i64::from(address));
                let is_in_front =
                    |rival: &Place| rival.kind == StoreKind::Log && place.end() == rival.start;
                place.kind == StoreKind::Records && !is_named && rivals.iter().any(is_in_front)
            };
            self.places
                .retain(|place| !is_rival(place) && !serves_rival(place));
        }
        Ok(())
    }

    fn note_truncation(&mut self) {
        if self.dump.is_text {
            return;
        }
        for place in &self.places {
            let missing = (-place.start).max(0) + (place.end() - self.dump.end()).max(0);
            if missing > 0 {
                let missing = Size(missing as u64);
                let flaw = format!("truncated: {missing} of the {place} missing, read as blank");
                output::warn(format!("{}: {flaw}", self.name));
                self.dump.flaws.push(flaw);
            }
        }
    }

    fn why_no_store(&self) -> &'static str {
        let is_all = |blank| {
            self.dump
                .runs()
                .all(|(_, run)| run.iter().all(|&byte| byte == blank))
        };
        if self.dump.end() == 0 {
            "the file is empty"
        } else if is_all(0xFF) || is_all(0) {
            "the medium is blank: it was never formatted, or it was erased"
        } else {
            "no flashkeep store found: foreign data (`flashkeep legacy` reads older formats)"
        }
    }

    fn failure(&self, message: impl std::fmt::Display) -> Failure {
        Failure::data(format!("{}: {message}", self.name))
    }
}

fn list(places: &[Place]) -> String {
    places.iter().map(|place| format!("\n{place}")).collect()
}
