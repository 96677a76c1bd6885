//! `flashkeep demo`

use std::f64::consts::TAU;
use std::io::Write;
use std::ops::Range;
use std::path::PathBuf;

use flashkeep::forward::Query;
use flashkeep::log::Sample;
use flashkeep_sim::{Profile, Rng};

use crate::entries::{self, Tally};
use crate::failure::{Failure, Result};
use crate::file;
use crate::image::layout::DeviceArgs;
use crate::image::{HostLog, Image};
use crate::meter::Meter;
use crate::names::Names;
use crate::output::{self, Float, Size};
use crate::time::{DAY, HOUR, MINUTE, iso};

const LABELS: [&str; 4] = [
    "temperature (°C)",
    "humidity (%)",
    "pressure (hPa)",
    "co2 (ppm)",
];
/// 2025-03-01
const START: i64 = 20_148 * DAY;
const PERIOD: i64 = 10 * MINUTE;
const OUTAGE: Range<i64> = START + 8 * DAY + 3 * HOUR..START + 8 * DAY + 21 * HOUR;
const END: i64 = START + 14 * DAY;

type Row = (i64, Vec<Sample>);

/// Log generated readings to a simulated EEPROM, cut the power, and read them back
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  flashkeep demo
  flashkeep demo --save demo.img && flashkeep info demo.img")]
pub struct Args {
    /// Keep the EEPROM's contents, to try the other commands on
    #[arg(long, value_name = "IMAGE")]
    save: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long, requires = "save")]
    force: bool,
}

pub fn run(args: &Args, meter: &mut Meter) -> Result {
    let mut out = output::stdout();
    let mut image = Image::format(&DeviceArgs::usual(Profile::Br24g1m), meter)?;
    Names::default().assign(&mut image, &LABELS, &[])?;
    writeln!(
        out,
        "The readings are generated, not measured. The chip is a simulated 128 KiB I2C EEPROM.\n"
    )?;
    image.with_log(meter, |log| {
        let rows = log_through_a_cut(log, &mut out)?;
        verify(log, &rows, &mut out)?;
        show_query(log, &mut out)?;
        show_space(log, &rows, &mut out)
    })?;
    if let Some(path) = &args.save {
        file::create(path, &image.into_bytes()?, args.force)?;
        writeln!(
            out,
            "\nSaved as {}; try `flashkeep info`, `export` and `plot` on it.",
            path.display()
        )?;
    }
    Ok(out.flush()?)
}

/// A room through the day, with weather and sensor noise.
fn generate(time: i64, rng: &mut Rng) -> Row {
    let days = (time - START) as f64 / DAY as f64;
    let (daily, weather) = (
        (TAU * (days - 0.35)).sin(),
        (TAU * days / 5.3).sin() + (TAU * days / 2.9).cos() / 2.0,
    );
    let mut reading = |channel, value: f64, steps_per_unit: f64| {
        let noise = rng.below(5) as f64 - 2.0;
        Sample::new(
            channel,
            (((value * steps_per_unit).round() + noise) / steps_per_unit) as f32,
        )
    };
    let samples = vec![
        reading(0, 20.5 + 2.2 * daily + 0.9 * weather, 100.0),
        reading(1, 46.0 - 6.0 * daily - 4.0 * weather, 10.0),
        reading(
            2,
            1009.0 + 7.0 * weather + 0.4 * (2.0 * TAU * days).sin(),
            10.0,
        ),
        reading(
            3,
            425.0 + (480.0 + 90.0 * weather) * daily.max(0.0).powi(2),
            1.0,
        ),
    ];
    (time, samples)
}

/// Returns the rows that were acknowledged.
fn log_through_a_cut(log: &mut HostLog, out: &mut impl Write) -> Result<Vec<Row>> {
    let (mut rng, mut rows) = (Rng::new(1), Vec::new());
    let mut log_during = |log: &mut HostLog, times: Range<i64>| {
        for time in times.step_by(PERIOD as usize) {
            let row = generate(time, &mut rng);
            log.append(time, &row.1)?;
            rows.push(row);
        }
        Result::Ok(rows.len())
    };
    let before = log_during(log, START..OUTAGE.start)?;
    writeln!(
        out,
        "1. Logged {before} groups of {} channels, ten minutes apart, each committed by itself.",
        LABELS.len()
    )?;

    log.medium_mut().cut_after(0, 1);
    let Err(error) = log_during(log, OUTAGE) else {
        return Err(Failure::data("an append was acknowledged without power"));
    };
    writeln!(
        out,
        "2. Cut the power in the middle of the next write: {error}."
    )?;

    log.medium_mut().power_on();
    let counted = log.medium_mut().counters();
    log.mount()?;
    let read = log.medium_mut().counters().read_bytes - counted.read_bytes;
    let after = log_during(log, OUTAGE.end..END)? - before;
    let hours = (OUTAGE.end - OUTAGE.start) / HOUR;
    writeln!(
        out,
        "3. Mounted again {hours} hours later, reading {read} bytes, and logged {after} more groups."
    )?;
    Ok(rows)
}

fn verify(log: &mut HostLog, rows: &[Row], out: &mut impl Write) -> Result {
    let mut found = Vec::new();
    entries::walk(log, &Query::ALL, |entry| {
        // The write that was cut may have got through.
        if entry.stamp.time != OUTAGE.start {
            found.push((entry.stamp.time, entry.samples().to_vec()));
        }
        Ok(())
    })?;
    if found != rows {
        return Err(Failure::data("the log does not hold what was acknowledged"));
    }
    Ok(writeln!(
        out,
        "4. Read back all {} acknowledged groups, bit for bit.",
        rows.len()
    )?)
}

fn show_query(log: &mut HostLog, out: &mut impl Write) -> Result {
    let mut query = Query::ALL;
    (query.selection.from, query.selection.to) =
        (OUTAGE.start - 2 * PERIOD, OUTAGE.end + 2 * PERIOD);
    writeln!(
        out,
        "5. Queried the time around the cut:\n\n   {:20}  {}",
        "time",
        LABELS.join("  ")
    )?;
    entries::walk(log, &query, |entry| {
        write!(out, "   {}", iso(entry.stamp.time))?;
        for (sample, label) in entry.samples().iter().zip(LABELS) {
            write!(
                out,
                "  {:>1$}",
                Float(sample.value).to_string(),
                label.chars().count()
            )?;
        }
        Ok(writeln!(out)?)
    })?;
    Ok(())
}

fn show_space(log: &mut HostLog, rows: &[Row], out: &mut impl Write) -> Result {
    let measurements = Tally::of(log, &Query::ALL)?.0.measurements();
    let stored = u64::from(log.status()?.used_bytes);
    let plain = 8 * rows.len() as u64 + 4 * measurements;
    writeln!(out, "\n6. Space for {measurements} measurements:\n")?;
    for (name, bytes) in [
        ("64-bit times and 32-bit floats, no checksums", plain),
        ("flashkeep, with checksums and headers", stored),
    ] {
        let each = bytes as f64 / measurements as f64;
        writeln!(
            out,
            "   {name:46}{:>9}  {each:.2} bytes each",
            Size(bytes).to_string()
        )?;
    }
    Ok(writeln!(
        out,
        "   saved: {:.0}%",
        100.0 * (1.0 - stored as f64 / plain as f64)
    )?)
}
