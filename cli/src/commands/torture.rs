//! `flashkeep torture`

use std::collections::BTreeMap;
use std::io::{self, Write};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use flashkeep::medium::Geometry;
use flashkeep_sim::Profile;
use flashkeep_sim::torture::{self, Config, Device, Report, Subject};

use crate::failure::{Failure, Result};
use crate::image::layout::{device_parser, parse_size};
use crate::output::{self, Count};

/// Cut the power under the stores on simulated chips, and check that nothing is lost or wrong
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  flashkeep torture
  flashkeep torture --cuts 10000000 --seed 7
  flashkeep torture --device stm32-ecc --only records
  flashkeep torture --block-size 8K --write-unit 16 --ecc --size 64K")]
pub struct Args {
    /// Stop after this many cuts
    #[arg(long, value_name = "N", default_value_t = 100_000, value_parser = clap::value_parser!(u64).range(1..))]
    cuts: u64,
    /// Picks the cases
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Only this kind of chip and its relatives [default: all]
    #[arg(long, value_parser = device_parser(), conflicts_with = "block_size")]
    device: Option<Profile>,
    /// Only this store [default: all]
    #[arg(long, value_name = "STORE", value_parser = PossibleValuesParser::new(Subject::ALL.map(Subject::name)).try_map(|name| name.parse::<Subject>()))]
    only: Option<Subject>,
    /// Run the one case that a failure names, with a trace
    #[arg(long, value_name = "SEED")]
    replay: Option<u64>,
    #[command(flatten)]
    chip: Chip,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Your own geometry")]
struct Chip {
    /// What is erased or reclaimed at once
    #[arg(long, value_name = "BYTES", value_parser = parse_size, requires = "write_unit")]
    block_size: Option<u32>,
    /// The smallest program; with --no-erase, what one cut write can garble
    #[arg(long, value_name = "BYTES", requires = "block_size")]
    write_unit: Option<u16>,
    /// The whole store [default: 8 blocks]
    #[arg(long, value_name = "BYTES", value_parser = parse_size, requires = "block_size")]
    size: Option<u32>,
    /// No program crosses a multiple of this [default: no pages]
    #[arg(long, value_name = "BYTES", requires = "block_size")]
    page_size: Option<u16>,
    /// EEPROM or RRAM, which is rewritten in place
    #[arg(long, requires = "block_size")]
    no_erase: bool,
    /// Reading a torn unit can fail
    #[arg(long, requires = "block_size", conflicts_with = "no_erase")]
    ecc: bool,
    /// Unwritten bytes read as 0x00, not 0xFF
    #[arg(long, requires = "block_size")]
    blank_zero: bool,
}

impl Chip {
    fn device(&self) -> Result<Option<Device>> {
        let (Some(block_size), Some(write_unit)) = (self.block_size, self.write_unit) else {
            return Ok(None);
        };
        let geometry = Geometry {
            page_size: self.page_size.unwrap_or(0),
            needs_erase: !self.no_erase,
            blank: if self.blank_zero { 0x00 } else { 0xFF },
            ..Geometry::flash(
                self.size.unwrap_or(block_size.saturating_mul(8)),
                block_size,
                write_unit,
            )
        };
        if geometry.validate().is_err() || u64::from(geometry.size) > crate::dump::MAX_SIZE {
            return Err(Failure::usage(
                "no store can live on this geometry\n\
                 --block-size: a power of two from 256 to 128K (16K with --no-erase), at least 8 write units\n\
                 --write-unit: a power of two up to 32 (256 with --no-erase)\n\
                 --page-size: a power of two, at least a write unit\n\
                 --size: 2 to 65535 whole blocks, up to 256M",
            ));
        }
        Ok(Some(Device::Custom {
            geometry,
            ecc: self.ecc,
        }))
    }
}

pub fn run(args: &Args) -> Result {
    let mut config = Config::default();
    (config.seed, config.cuts, config.subject) = (args.seed, args.cuts, args.only);
    config.device = args.chip.device()?.or(args.device.map(Device::Profile));
    let outcome = match args.replay {
        Some(seed) => torture::replay(&config, seed),
        None => {
            let progress = output::progress("cutting", args.cuts);
            torture::run(&config, &mut |report| progress.set_position(report.cuts))
        }
    };
    match outcome {
        Ok(report) => Ok(print(&report)?),
        Err(failure) => {
            // A closed pipe must not turn a failure into success.
            let _ = failure
                .trace
                .iter()
                .try_for_each(|line| writeln!(io::stdout(), "{line}"));
            let (message, seed) = (failure.message, failure.seed);
            Err(Failure::data(format!(
                "{message}\nthe same command with --replay {seed} runs this case alone"
            )))
        }
    }
}

fn print(report: &Report) -> io::Result<()> {
    let list = |counts: &BTreeMap<&str, u64>| {
        let items: Vec<_> = counts
            .iter()
            .map(|(name, count)| format!("{name} {count}"))
            .collect();
        items.join(", ")
    };
    let mut out = output::stdout();
    let (cuts, cases) = (report.cuts, Count(report.cases, "case"));
    writeln!(
        out,
        "passed: {cuts} power cuts in {cases}, nothing lost and nothing wrong"
    )?;
    writeln!(out, "boots         {}", report.boots)?;
    writeln!(out, "I/O errors    {}", report.io_errors)?;
    writeln!(out, "acknowledged  {}", report.acknowledged)?;
    writeln!(out, "by device     {}", list(&report.cuts_by_device))?;
    writeln!(out, "by operation  {}", list(&report.cuts_by_operation))?;
    out.flush()
}
