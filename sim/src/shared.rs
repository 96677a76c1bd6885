//! For this project's tests: the recordings and images kept in `shared` beside the checkout.

use std::io::Write;
use std::path::{Path, PathBuf};

use flashkeep::log::Sample;

/// The names of the recordings.
pub const SETS: [&str; 5] = ["occupancy", "jena", "beijing", "bme280", "imu"];

/// A recording. Column `n` after the time is channel `n`.
#[derive(Clone, Debug)]
pub struct DataSet {
    /// One of [`SETS`].
    pub name: &'static str,
    /// The names of the channels.
    pub columns: Vec<String>,
    /// The time in milliseconds and the samples of the cells that are not empty.
    pub rows: Vec<(i64, Vec<Sample>)>,
}

impl DataSet {
    /// How many samples all rows hold.
    pub fn measurements(&self) -> usize {
        self.rows.iter().map(|(_, samples)| samples.len()).sum()
    }
}

/// Finds a file or folder such as `data/imu.csv`, or says that the test is skipped.
///
/// # Panics
/// If it is absent and `CI=true`.
pub fn path(relative: &str) -> Option<PathBuf> {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).parent()?;
    let path = checkout.with_file_name("shared").join(relative);
    if path.exists() {
        return Some(path);
    }
    let required = std::env::var("CI").is_ok_and(|value| value == "true");
    assert!(!required, "{} is missing and CI=true", path.display());
    // The test harness would swallow `eprintln!` of a test that passes.
    let _ = writeln!(std::io::stderr(), "skipped: {} is absent", path.display());
    None
}

/// Loads one of [`SETS`]. See [`path`] for when it is absent.
pub fn data_set(name: &'static str) -> Option<DataSet> {
    let text = std::fs::read_to_string(path(&format!("data/{name}.csv"))?).expect("readable set");
    let mut lines = text.lines();
    let mut header = lines.next().expect("a header line").split(',');
    let milliseconds = if header.next() == Some("time_ms") {
        1
    } else {
        1000
    };
    Some(DataSet {
        name,
        columns: header.map(str::to_owned).collect(),
        rows: lines.map(|line| parse_row(line, milliseconds)).collect(),
    })
}

/// Loads all of [`SETS`]. See [`path`] for when they are absent.
pub fn data_sets() -> Option<Vec<DataSet>> {
    SETS.into_iter().map(data_set).collect()
}

fn parse_row(line: &str, milliseconds: i64) -> (i64, Vec<Sample>) {
    let (time, cells) = line.split_once(',').expect("a time and values");
    let samples = cells
        .split(',')
        .zip(0..=u8::MAX)
        .filter(|(cell, _)| !cell.is_empty())
        .map(|(cell, channel)| Sample::new(channel, cell.parse().expect("a number")))
        .collect();
    let time: i64 = time.parse().expect("a whole time");
    (time * milliseconds, samples)
}
