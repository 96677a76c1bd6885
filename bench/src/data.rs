//! Endless supplies of measurements.

use std::ops::Range;

use flashkeep::log::Sample;
use flashkeep_sim::Rng;

const GENERATED_ROWS: i64 = 20_000;
const GENERATED_START: i64 = 1_700_000_000_000;
pub const MINUTE: i64 = 60_000;

/// A row as the peers store it: 32-bit seconds, a count, and a channel and an f32 for each sample.
pub type Record = Vec<u8>;
pub const RECORD_HEADER: usize = 5;

/// One group of measurements.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    /// Unix milliseconds.
    pub time: i64,
    pub samples: &'a [Sample],
}

impl Row<'_> {
    pub fn record(&self) -> Record {
        let mut record = seconds(self.time).to_le_bytes().to_vec();
        record.push(self.samples.len() as u8);
        for sample in self.samples {
            record.push(sample.channel.0);
            record.extend(sample.value.to_le_bytes());
        }
        record
    }
}

pub fn seconds(time: i64) -> u32 {
    time.div_euclid(1000) as u32
}

pub fn record_seconds(record: &[u8]) -> u32 {
    u32::from_le_bytes(*record.first_chunk().expect("a whole record"))
}

pub fn record_length(header: &[u8]) -> usize {
    RECORD_HEADER + 5 * usize::from(header[RECORD_HEADER - 1])
}

/// Takes apart records that lie end to end.
pub fn split_records(mut bytes: &[u8]) -> impl Iterator<Item = Record> {
    std::iter::from_fn(move || {
        let record;
        (record, bytes) = (!bytes.is_empty()).then(|| bytes.split_at(record_length(bytes)))?;
        Some(record.to_vec())
    })
}

/// Rows that start again, later in time, when they run out.
pub struct Data {
    pub name: String,
    pub channels: usize,
    rows: Vec<(i64, Vec<Sample>)>,
    /// How much later each repetition is.
    period: i64,
    /// Each time is later than the one before, so a time names one row.
    pub times_rise: bool,
}

impl Data {
    /// `rows` must not be empty.
    pub fn new(name: &str, channels: usize, rows: Vec<(i64, Vec<Sample>)>) -> Self {
        let times = rows.iter().map(|row| row.0);
        let span = times.clone().max().unwrap_or(0) - times.min().unwrap_or(0);
        let interval = span / (rows.len() as i64 - 1).max(1);
        Self {
            name: name.to_owned(),
            channels,
            // In whole seconds, or a recording in seconds would gain milliseconds when it repeats.
            period: ((span + interval + 999) / 1000).max(1) * 1000,
            times_rise: rows.is_sorted_by(|earlier, later| earlier.0 < later.0),
            rows,
        }
    }

    /// Temperature, humidity, pressure and CO2 that wander, to two decimals, a minute apart.
    pub fn generated() -> Self {
        // Each channel's start, resolution and largest step, in hundredths.
        let mut walks = [
            (2150, 1, 8),
            (4500, 1, 30),
            (101_325, 1, 12),
            (60_000, 100, 9),
        ];
        Self::generate("generated readings", |rng, channel| {
            let (hundredths, resolution, most) = &mut walks[channel];
            *hundredths += *resolution * (rng.below(2 * *most as u64 + 1) as i32 - *most);
            *hundredths as f32 / 100.0
        })
    }

    /// Four channels of random bits, a minute apart.
    pub fn random_floats() -> Self {
        Self::generate("random floats", |rng, _| f32::from_bits(rng.next_u32()))
    }

    fn generate(name: &str, mut value: impl FnMut(&mut Rng, usize) -> f32) -> Self {
        let mut rng = Rng::new(1);
        let row = |number| {
            let sample = |channel| Sample::new(channel as u8, value(&mut rng, channel));
            (
                GENERATED_START + number * MINUTE,
                (0..4).map(sample).collect(),
            )
        };
        Self::new(name, 4, (0..GENERATED_ROWS).map(row).collect())
    }

    /// The numbers of the rows before the first repetition.
    pub fn once(&self) -> Range<usize> {
        0..self.rows.len()
    }

    pub fn row(&self, number: usize) -> Row<'_> {
        let (time, samples) = &self.rows[number % self.rows.len()];
        let time = time + (number / self.rows.len()) as i64 * self.period;
        Row { time, samples }
    }

    pub fn rows(&self, numbers: Range<usize>) -> Vec<Row<'_>> {
        numbers.map(|number| self.row(number)).collect()
    }

    pub fn measurements(&self, numbers: Range<usize>) -> usize {
        numbers.map(|number| self.row(number).samples.len()).sum()
    }
}
