//! A store of the engine, run on a simulated copy of its part of an image.

use flashkeep::Error;
use flashkeep::log::{ChannelState, Log};
use flashkeep::records::{IndexEntry, Records};
use flashkeep_sim::SimMedium;

use super::Image;
use super::locate::Place;
use crate::failure::{About, Result};
use crate::meter::Meter;

pub type HostLog<'a> = Log<'a, SimMedium>;
pub type HostRecords<'a> = Records<'a, SimMedium>;

/// Codec state for every channel that there can be.
pub const SCRATCH: [ChannelState; 256] = [ChannelState::NEW; 256];

fn record_index() -> Vec<IndexEntry> {
    vec![IndexEntry::NEW; 4096]
}

/// Books what the medium did as mounting.
fn count_mount(medium: &mut SimMedium, meter: &mut Meter) {
    meter.mount = medium.counters();
    medium.reset_counters();
}

impl Image {
    /// Mounts the log and works on it. `meter` gets the counts.
    pub fn with_log<T>(
        &mut self,
        meter: &mut Meter,
        work: impl FnOnce(&mut HostLog) -> Result<T>,
    ) -> Result<T> {
        self.with_log_at(self.log_place()?, meter, work)
    }

    pub fn with_log_at<T>(
        &mut self,
        place: Place,
        meter: &mut Meter,
        work: impl FnOnce(&mut HostLog) -> Result<T>,
    ) -> Result<T> {
        self.lend_log(place, meter, |_, log| work(log))
    }

    /// Mounts both stores and works on them. `meter` gets the log's counts.
    pub fn with_stores<T>(
        &mut self,
        meter: &mut Meter,
        work: impl FnOnce(&mut HostLog, &mut HostRecords) -> Result<T>,
    ) -> Result<T> {
        self.lend_log(self.log_place()?, meter, |image, log| {
            image.with_records(&mut Meter::default(), |records| work(log, records))
        })
    }

    fn lend_log<T>(
        &mut self,
        place: Place,
        meter: &mut Meter,
        work: impl FnOnce(&mut Self, &mut HostLog) -> Result<T>,
    ) -> Result<T> {
        let mut channels = SCRATCH;
        let mut log = HostLog::new(self.medium(&place), &mut channels);
        let mounted = log.mount();
        count_mount(log.medium_mut(), meter);
        let result = self.mounted(&place, mounted, || log.format());
        let result = result.and_then(|()| work(self, &mut log));
        self.put_back(&place, log.into_medium(), meter);
        result
    }

    /// Mounts the record store and works on it. A blank settings area is an empty one.
    pub fn with_records<T>(
        &mut self,
        meter: &mut Meter,
        work: impl FnOnce(&mut HostRecords) -> Result<T>,
    ) -> Result<T> {
        self.with_records_at(self.records_place()?, meter, work)
    }

    pub fn with_records_at<T>(
        &mut self,
        place: Place,
        meter: &mut Meter,
        work: impl FnOnce(&mut HostRecords) -> Result<T>,
    ) -> Result<T> {
        let mut index = record_index();
        let mut records = HostRecords::new(self.medium(&place), &mut index);
        let mounted = records.mount();
        count_mount(records.medium_mut(), meter);
        let result = self.mounted(&place, mounted, || records.format());
        let result = result.and_then(|()| work(&mut records));
        self.put_back(&place, records.into_medium(), meter);
        result
    }

    fn medium(&self, place: &Place) -> SimMedium {
        let mut medium = SimMedium::from_bytes(place.geometry, self.copy(place));
        // A real chip does not refuse to program over stray bits, and a dump may have some.
        medium.allow_overprogram();
        medium
    }

    fn mounted(
        &self,
        place: &Place,
        mounted: std::result::Result<(), Error>,
        format: impl FnOnce() -> std::result::Result<(), Error>,
    ) -> Result {
        match mounted {
            Err(Error::Blank) => format(),
            other => other,
        }
        .about(format_args!("{}: {place}", self.name))
    }

    fn put_back(&mut self, place: &Place, medium: SimMedium, meter: &mut Meter) {
        meter.work = medium.counters();
        if meter.work.programs + meter.work.erases > 0 {
            self.dump.write(place.start, medium.bytes());
        }
    }
}
