//! `flashkeep plan`

use std::io::Write;

use flashkeep::log::{Channel, Sample};
use flashkeep_sim::{Counters, Profile};

use crate::failure::{Failure, Result};
use crate::image::layout::DeviceArgs;
use crate::image::{HostLog, Image};
use crate::ingest::{CsvArgs, Table};
use crate::meter::Meter;
use crate::output::{self, Count, Size};
use crate::time::{self, DAY, SECOND, Span};
use crate::writer::Writer;

/// How much of a long file is kept in memory to stand for all of it.
const MAX_SAMPLES: usize = 1 << 19;

/// From a sample of your data: days of history, years until wear-out, and mount time
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  flashkeep plan trial.csv --device br24g1m --size 512K
  flashkeep plan trial.csv --device nrf52 --batch 16 --period 10m --json

The sample is logged over and over to a simulated device, until the log has gone round twice.")]
pub struct Args {
    #[command(flatten)]
    csv: CsvArgs,
    #[command(flatten)]
    device: DeviceArgs,
    /// Commit this many rows together
    #[arg(long, value_name = "GROUPS", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    batch: u32,
    /// The time between rows in the field, such as 10m [default: the sample's mean]
    #[arg(long, value_name = "INTERVAL", value_parser = time::parse_interval)]
    period: Option<i64>,
    /// The erase or write cycles that the datasheet promises [default: usual for the device]
    #[arg(long, value_name = "CYCLES", value_parser = clap::value_parser!(u32).range(1..))]
    endurance: Option<u32>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// How fast a device is read.
struct Bus {
    name: &'static str,
    bytes_per_second: f64,
    /// Address and command bytes.
    overhead_per_read: u64,
}

impl Bus {
    fn of(device: Profile) -> Self {
        let (name, bytes_per_second, overhead_per_read) = match device {
            Profile::Br24g1m => ("I2C at 400 kHz", 400e3 / 9.0, 4),
            Profile::SpiNor => ("SPI at 8 MHz", 1e6, 4),
            _ => ("internal memory at 16 MB/s", 16e6, 0),
        };
        Self {
            name,
            bytes_per_second,
            overhead_per_read,
        }
    }

    fn milliseconds(&self, work: &Counters) -> f64 {
        (work.read_bytes + work.reads * self.overhead_per_read) as f64 / self.bytes_per_second
            * SECOND as f64
    }
}

/// The cycles that a device is taken to stand.
pub fn usual_endurance(device: Profile) -> u32 {
    match device {
        Profile::Br24g1m => 1_000_000,
        Profile::SpiNor => 100_000,
        _ => 10_000,
    }
}

struct Recording {
    rows: Vec<(i64, Vec<Sample>)>,
    /// The mean time between rows, in milliseconds.
    period: f64,
}

impl Recording {
    fn read(args: &Args) -> Result<Self> {
        let mut table = Table::open(&args.csv)?;
        let channels: Vec<_> = (0..=u8::MAX)
            .map(Channel)
            .take(table.labels().len())
            .collect();
        let (mut rows, mut samples_seen, mut count) = (Vec::new(), 0, 0_u64);
        let (mut earliest, mut latest) = (i64::MAX, i64::MIN);
        table.read(&channels, |time, samples| {
            if samples_seen < MAX_SAMPLES {
                rows.push((time, samples.to_vec()));
                samples_seen += samples.len();
            }
            (earliest, latest, count) = (earliest.min(time), latest.max(time), count + 1);
            Ok(())
        })?;
        let period = match args.period {
            _ if count == 0 => return Err(Failure::data("the sample has no values")),
            Some(period) => period as f64,
            None if latest > earliest => (latest - earliest) as f64 / (count - 1) as f64,
            None => {
                return Err(Failure::data(
                    "the sample spans no time; --period gives the time between rows",
                ));
            }
        };
        if count < 100 {
            output::warn(format!(
                "only {}: the density is a rough guess",
                Count(count, "row")
            ));
        }
        Ok(Self { rows, period })
    }

    /// The rows over and over, with the time running on.
    fn endless(&self) -> impl Iterator<Item = (i64, &[Sample])> {
        let (first, last) = (self.rows[0].0, self.rows[self.rows.len() - 1].0);
        let step = self
            .rows
            .get(1)
            .map_or(self.period as i64, |(second, _)| second - first);
        (0_i64..).flat_map(move |round| {
            let shift = round.wrapping_mul(last - first + step);
            self.rows
                .iter()
                .map(move |(time, samples)| (time.wrapping_add(shift), &samples[..]))
        })
    }
}

/// What one lap of a full log took.
struct Lap {
    rows: u64,
    measurements: u64,
    fewest_rows_held: u32,
    /// Of the most worn block or damage unit.
    cycles: u32,
    slowest_mount: Counters,
}

fn simulate(log: &mut HostLog, recording: &Recording, batch: u32) -> Result<Lap> {
    let blocks = u64::from(log.geometry().blocks());
    let progress = output::progress("simulating", 2 * blocks + 3);
    let (mut rows, mut writer) = (recording.endless(), Writer::new(batch));
    let mut fill_to = |log: &mut HostLog, opened, watch: &mut dyn FnMut(&mut HostLog) -> Result| {
        while let Some((time, samples)) = rows
            .next()
            .filter(|_| log.status().is_ok_and(|now| now.blocks_opened < opened))
        {
            writer.push(log, time, samples)?;
            progress.set_position(log.status()?.blocks_opened);
            watch(log)?;
        }
        Result::Ok((writer.rows, writer.measurements, log.medium_mut().wear()))
    };
    let before = fill_to(log, blocks + 1, &mut |_| Ok(()))?;
    let mut fewest_rows_held = u32::MAX;
    let after = fill_to(log, 2 * blocks + 1, &mut |log| {
        let status = log.status()?;
        fewest_rows_held =
            fewest_rows_held.min(status.next_ordinal.wrapping_sub(status.first_ordinal));
        Ok(())
    })?;
    // A mount reads the open block, so try it at every level of one. The first mount in a block can
    // cost more, so the next is left alone until it is nearly full.
    let block_size = u64::from(log.geometry().block_size);
    let mut slowest_mount = Counters::default();
    fill_to(log, 2 * blocks + 3, &mut |log| {
        let status = log.status()?;
        let has_room = status.written_bytes % block_size < block_size * 7 / 8;
        if status.blocks_opened == 2 * blocks + 2 && has_room {
            return Ok(());
        }
        log.medium_mut().reset_counters();
        log.mount()?;
        slowest_mount = std::cmp::max_by_key(slowest_mount, log.medium_mut().counters(), |mount| {
            mount.read_bytes
        });
        Ok(())
    })?;
    progress.finish_and_clear();
    writer.warn_of_split(log);
    let cycles = after
        .2
        .iter()
        .zip(&before.2)
        .map(|(after, before)| after - before)
        .max();
    Ok(Lap {
        rows: after.0 - before.0,
        measurements: after.1 - before.1,
        fewest_rows_held,
        cycles: cycles.unwrap_or(0).max(1),
        slowest_mount,
    })
}

pub fn run(args: &Args) -> Result {
    let mut image = Image::format(&args.device, &mut Meter::default())?;
    let (device, size) = (args.device.device, image.log_place()?.end() as u64);
    let recording = Recording::read(args)?;
    let lap = image.with_log(&mut Meter::default(), |log| {
        simulate(log, &recording, args.batch)
    })?;

    let (log_size, bus, mount) = (
        image.log_place()?.geometry.size,
        Bus::of(device),
        lap.slowest_mount,
    );
    let endurance = args.endurance.unwrap_or(usual_endurance(device));
    let density = f64::from(log_size) / lap.measurements as f64;
    let history = f64::from(lap.fewest_rows_held) * recording.period;
    let lap_time = lap.rows as f64 * recording.period;
    let life = lap_time * f64::from(endurance) / f64::from(lap.cycles);
    let (years, mount_ms) = (life / (365.25 * DAY as f64), bus.milliseconds(&mount));

    let mut out = output::stdout();
    if args.json {
        let plan = serde_json::json!({
            "device": device.name(),
            "size": size,
            "period_ms": recording.period,
            "bytes_per_measurement": density,
            "history_rows": lap.fewest_rows_held,
            "history_days": history / DAY as f64,
            "endurance_cycles": endurance,
            "wear_out_years": years,
            "mount": {
                "reads": mount.reads,
                "read_bytes": mount.read_bytes,
                "ms": mount_ms,
                "bus": bus.name,
            },
        });
        writeln!(out, "{plan:#}")?;
    } else {
        let life = if years >= 2.0 {
            format!("{years:.0} years")
        } else {
            format!("{years:.2} years ({})", Span(life))
        };
        writeln!(
            out,
            "device    {device}, {}, with a log of {}",
            Size(size),
            Size(log_size)
        )?;
        writeln!(
            out,
            "load      a row every {}, {density:.2} bytes a measurement",
            Span(recording.period)
        )?;
        writeln!(
            out,
            "history   {} ({} rows)",
            Span(history),
            lap.fewest_rows_held
        )?;
        writeln!(
            out,
            "wear-out  {life}, at {} every {} out of {endurance}",
            Count(lap.cycles, "cycle"),
            Span(lap_time)
        )?;
        writeln!(
            out,
            "mount     {mount_ms:.1} ms for {} reads of {} bytes in all, over {}, without CPU time",
            mount.reads, mount.read_bytes, bus.name
        )?;
    }
    Ok(out.flush()?)
}
