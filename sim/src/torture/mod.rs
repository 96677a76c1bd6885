//! Cuts the power under the stores and checks them against what they acknowledged.
//!
//! A run is a series of cases. A case's seed picks a device, a store and a schedule of cuts, so
//! that seed alone replays it.

mod device;
mod log;
mod logger;
mod records;
mod rig;
mod schedule;

use std::collections::BTreeMap;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::str::FromStr;

use flashkeep::medium::Geometry;

use crate::oracle::panic_text;
use crate::{Profile, Rng};
pub use device::Device;
use rig::Rig;

/// What is tortured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// The log: appends, batches, blobs, format, release, prepare, settle, wipe and readers.
    Log,
    /// The record store: puts, deletes, transactions, compaction, reset and format.
    Records,
    /// The logger on both stores: cursors, pushed days, garbage collection and factory reset.
    Logger,
}

impl Subject {
    /// Every subject.
    pub const ALL: [Self; 3] = [Self::Log, Self::Records, Self::Logger];

    /// The name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Log => "log",
            Self::Records => "records",
            Self::Logger => "logger",
        }
    }
}

impl FromStr for Subject {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let known = || Self::ALL.map(Self::name).join(", ");
        Self::ALL
            .into_iter()
            .find(|subject| subject.name() == name)
            .ok_or_else(|| format!("unknown subject '{name}'; choose from {}", known()))
    }
}

/// What to run. Start from `Config::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// Picks the cases. Different seeds give different cases.
    pub seed: u64,
    /// The run ends with the case that reaches this many cuts.
    pub cuts: u64,
    /// `None` spreads the cases over all profiles, or takes the one shape of a build that has one.
    pub device: Option<Device>,
    /// `None` spreads the cases over all subjects.
    pub subject: Option<Subject>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            seed: 1,
            cuts: 100_000,
            device: None,
            subject: None,
        }
    }
}

/// What a run has done so far.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// Cases passed.
    pub cases: u64,
    /// Programs and erases that a power cut interrupted.
    pub cuts: u64,
    /// Calls that failed with the power on.
    pub io_errors: u64,
    /// Boots, each with a mount.
    pub boots: u64,
    /// Writing calls that returned success.
    pub acknowledged: u64,
    /// The cuts by profile name, or `custom`.
    pub cuts_by_device: BTreeMap<&'static str, u64>,
    /// The cuts by the call that they interrupted.
    pub cuts_by_operation: BTreeMap<&'static str, u64>,
}

/// A broken guarantee.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// Give this to [`replay`], with the same device and subject settings.
    pub seed: u64,
    /// The case, and what went wrong in it.
    pub message: String,
    /// The boots, calls and writes that led to it. Only [`replay`] fills it.
    pub trace: Vec<String>,
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{} (replay with seed {})",
            self.message, self.seed
        )
    }
}

impl std::error::Error for Failure {}

/// Runs cases until `config.cuts` is reached or one fails, and calls `progress` after each.
pub fn run(config: &Config, progress: &mut dyn FnMut(&Report)) -> Result<Report, Failure> {
    let mut report = Report::default();
    let mut seeds = Rng::new(config.seed);
    while report.cuts < config.cuts {
        report = run_case(config, seeds.next_u64(), report, false)?;
        progress(&report);
    }
    Ok(report)
}

/// Runs the one case that a [`Failure`] names, with a trace.
pub fn replay(config: &Config, seed: u64) -> Result<Report, Failure> {
    run_case(config, seed, Report::default(), true)
}

fn run_case(config: &Config, seed: u64, report: Report, traced: bool) -> Result<Report, Failure> {
    let mut rng = Rng::new(seed);
    let fixed = Geometry::FIXED.map(|shape| Device::Custom {
        geometry: Geometry {
            size: 8 * shape.block_size,
            ..shape
        },
        ecc: false,
    });
    let device = config
        .device
        .or(fixed)
        .unwrap_or(Device::Profile(rng.pick(&Profile::ALL)));
    let often = [
        Subject::Log,
        Subject::Log,
        Subject::Records,
        Subject::Records,
        Subject::Logger,
    ];
    let subject = config.subject.unwrap_or(rng.pick(&often));
    let failure = |message, trace| Failure {
        seed,
        message,
        trace,
    };
    let chip = device
        .chip(subject, &mut rng)
        .map_err(|message| failure(message, Vec::new()))?;

    let rig = Rig::new(chip, device.name(), report, traced);
    let verdict = catch_unwind(AssertUnwindSafe(|| match subject {
        Subject::Log => schedule::run::<log::LogOracle>(&rig, &mut rng),
        Subject::Records => schedule::run::<records::RecordsOracle>(&rig, &mut rng),
        Subject::Logger => schedule::run::<logger::LoggerOracle>(&rig, &mut rng),
    }));
    let Err(cause) = verdict.unwrap_or_else(|panic| Err(panic_text(&*panic))) else {
        let mut report = rig.into_report();
        report.cases += 1;
        return Ok(report);
    };
    let (subject, device, geometry) = (subject.name(), device.name(), rig.geometry);
    Err(failure(
        format!("{cause}; {subject} on {device}, {geometry:?}"),
        rig.into_trace(),
    ))
}
