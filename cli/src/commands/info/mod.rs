//! `flashkeep info`

mod json;
mod text;

use std::collections::BTreeMap;
use std::io::Write;

use flashkeep::forward::{Delivery, Health, Identity, MAX_CURSORS, Query, Statistics, day_of};
use flashkeep::log::LogStatus;
use flashkeep::records::RecordsStatus;

use crate::block_map::BlockMap;
use crate::damage::Damage;
use crate::entries::{self, Tally};
use crate::failure::Result;
use crate::image::locate::Place;
use crate::image::{HostLog, Image, ImageArgs, SCRATCH};
use crate::meter::Meter;
use crate::names::Names;
use crate::output;

/// Show an image's geometry, time span, channels, density, days, backlog, wear and blocks
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  flashkeep info node.img
  flashkeep info whole-flash.hex --json")]
pub struct Args {
    #[command(flatten)]
    image: ImageArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// List every day, not only the last week
    #[arg(long)]
    days: bool,
}

struct Info {
    stores: Vec<Place>,
    settings: Option<Settings>,
    log: Option<LogInfo>,
}

struct Settings {
    place: Place,
    status: RecordsStatus,
    identity: Identity,
    delivery: Delivery,
}

struct LogInfo {
    place: Place,
    status: LogStatus,
    tally: Tally,
    names: Names,
    losses: usize,
    days: BTreeMap<i32, DayTally>,
    statistics: Statistics,
    /// The id of each open cursor, and the next sequence number that it will deliver.
    cursors: Vec<(u8, u64)>,
    health: Option<Health>,
    map: BlockMap,
}

#[derive(Default)]
struct DayTally {
    entries: u64,
    pushed: u64,
}

pub fn run(args: &Args, meter: &mut Meter) -> Result {
    let info = Info::gather(&mut Image::open(&args.image)?, meter)?;
    let mut out = output::stdout();
    match args.json {
        true => writeln!(out, "{:#}", json::describe(&info))?,
        false => text::print(&mut out, &info, args.days)?,
    }
    Ok(out.flush()?)
}

impl Info {
    fn gather(image: &mut Image, meter: &mut Meter) -> Result<Self> {
        let stores = image.places().to_vec();
        let (log_place, mut uncounted) = (image.log_place().ok(), Meter::default());
        let settings = image
            .records_place()
            .ok()
            .filter(|place| stores.contains(place));
        let settings_meter = if log_place.is_some() {
            &mut uncounted
        } else {
            &mut *meter
        };
        let settings = settings
            .map(|_| Settings::gather(image, settings_meter))
            .transpose();
        let Some(place) = log_place else {
            return Ok(Self {
                stores,
                settings: settings?,
                log: None,
            });
        };
        let settings = settings
            .inspect_err(|failure| output::warn(failure))
            .ok()
            .flatten();
        let delivery = settings
            .as_ref()
            .map_or(Delivery::NONE, |settings| settings.delivery);
        let mut log = image.with_log(meter, |log| LogInfo::gather(log, place, &delivery))?;
        if settings.is_some() {
            log.names = Names::of(image);
            log.health = image
                .with_stores(&mut Meter::default(), |log, records| {
                    Ok(Health::load(log, records)?)
                })
                .ok();
        }
        Ok(Self {
            stores,
            settings,
            log: Some(log),
        })
    }
}

impl Settings {
    fn gather(image: &mut Image, meter: &mut Meter) -> Result<Self> {
        let place = image.records_place()?;
        image.with_records(meter, |records| {
            let (identity, delivery) = (Identity::load(records)?, Delivery::load(records)?);
            Ok(Self {
                place,
                status: records.status()?,
                identity,
                delivery,
            })
        })
    }

    /// The fields of the identity that are set.
    fn identity(&self) -> Vec<(&'static str, String)> {
        let Identity {
            model,
            flash_model,
            device_id,
            ..
        } = &self.identity;
        let text = |bytes: &[u8]| {
            String::from_utf8_lossy(bytes)
                .trim_end_matches('\0')
                .to_owned()
        };
        let fields = [
            ("model", text(model)),
            ("flash_model", text(flash_model)),
            ("device_id", text(device_id)),
        ];
        fields
            .into_iter()
            .filter(|(_, value)| !value.is_empty())
            .collect()
    }
}

impl LogInfo {
    fn gather(log: &mut HostLog, place: Place, delivery: &Delivery) -> Result<Self> {
        let (mut tally, mut days) = (Tally::default(), BTreeMap::<_, DayTally>::new());
        let walked = entries::walk(log, &Query::ALL, |entry| {
            tally.add(entry);
            let number = day_of(entry.stamp.time);
            let day = days.entry(number).or_default();
            day.entries += 1;
            day.pushed += u64::from(entry.seq < delivery.pushed_below(number));
            Ok(())
        })?;
        let (damage, mut scratch) = (Damage::of(log, &walked.gaps)?, SCRATCH);
        Ok(Self {
            place,
            status: log.status()?,
            tally,
            names: Names::default(),
            losses: damage.losses.len(),
            days,
            statistics: Statistics::measure(log, &mut scratch, delivery)?,
            cursors: (0..MAX_CURSORS)
                .filter_map(|id| Some((id, delivery.cursor(id)?.seq)))
                .collect(),
            health: None,
            map: BlockMap::of(&damage),
        })
    }

    /// Headers, checksums and padding included. Blobs would blur it.
    fn bytes_per_measurement(&self) -> Option<f64> {
        let measurements = self.tally.measurements();
        (measurements > 0 && self.tally.blobs == 0)
            .then(|| f64::from(self.status.used_bytes) / measurements as f64)
    }

    fn cycles_per_block(&self) -> f64 {
        self.status.blocks_opened as f64 / f64::from(self.status.blocks)
    }
}

fn date(day: i32) -> String {
    let start = crate::time::iso(flashkeep::forward::day_start(day)).to_string();
    start.split('T').next().unwrap_or_default().into()
}
