//! Reduces a channel to what a plot can show: its extremes in each column of pixels, and its gaps.

use std::ops::Range;

use flashkeep::forward::Query;
use flashkeep::log::{Channel, GapCause};

use crate::entries::{self, Entry};
use crate::failure::Result;
use crate::image::HostLog;

const COLUMNS: usize = 900;
/// A silence of more than this many usual intervals is a gap.
const GAP_FACTOR: f64 = 3.0;
/// Intervals are sorted into this many classes for each doubling.
const CLASSES_PER_OCTAVE: f64 = 4.0;

#[derive(Clone, Copy)]
struct Point {
    time: i64,
    value: f32,
}

#[derive(Clone, Copy)]
struct Column {
    first: Point,
    min: Point,
    max: Point,
    last: Point,
    follows_gap: bool,
}

pub struct Series {
    span: (i64, i64),
    columns: Vec<Option<Column>>,
    /// How many intervals fall in each class.
    intervals: Vec<u64>,
    longest_interval: f64,
    /// The sequence number and time of the sample before.
    previous: Option<(u64, i64)>,
}

/// A series for each channel. It takes two passes, since a gap depends on the usual interval.
pub fn collect(
    log: &mut HostLog,
    query: &Query,
    channels: &[Channel],
    span: (i64, i64),
) -> Result<Vec<Series>> {
    let mut all: Vec<_> = channels.iter().map(|_| Series::new(span)).collect();
    let mut pass = |all: &mut [Series], take: &dyn Fn(&mut Series, &Entry, f32)| {
        entries::walk(log, query, |entry| {
            for (series, &channel) in all.iter_mut().zip(channels) {
                let sample = entry
                    .samples()
                    .iter()
                    .find(|sample| sample.channel == channel);
                if let Some(sample) = sample.filter(|sample| sample.value.is_finite()) {
                    take(series, entry, sample.value);
                    series.previous = Some((entry.seq, entry.stamp.time));
                }
            }
            Ok(())
        })
    };
    let gaps = pass(&mut all, &|series, entry, _| {
        series.count_interval(entry.stamp.time)
    })?
    .gaps;
    let losses = gaps.iter().filter(|gap| gap.cause == GapCause::Damaged);
    let losses: Vec<_> = losses.map(|gap| gap.first_seq).collect();
    all.iter_mut().for_each(Series::settle_interval);
    pass(&mut all, &|series, entry, value| {
        series.add(entry, value, &losses)
    })?;
    Ok(all)
}

impl Series {
    fn new(span: (i64, i64)) -> Self {
        Self {
            span,
            columns: vec![None; COLUMNS],
            intervals: vec![0; 65 * CLASSES_PER_OCTAVE as usize],
            longest_interval: f64::INFINITY,
            previous: None,
        }
    }

    fn count_interval(&mut self, time: i64) {
        if let Some((_, before)) = self.previous.filter(|&(_, before)| before < time) {
            self.intervals
                [((time.abs_diff(before) as f64).log2() * CLASSES_PER_OCTAVE) as usize] += 1;
        }
    }

    /// Takes the median for the usual interval.
    fn settle_interval(&mut self) {
        let (total, mut below) = (self.intervals.iter().sum::<u64>(), 0);
        let median = self.intervals.iter().position(|count| {
            below += count;
            2 * below >= total
        });
        self.longest_interval =
            GAP_FACTOR * ((median.unwrap_or(0) + 1) as f64 / CLASSES_PER_OCTAVE).exp2();
        self.previous = None;
    }

    fn add(&mut self, entry: &Entry, value: f32, losses: &[u64]) {
        let point = Point {
            time: entry.stamp.time,
            value,
        };
        let follows_gap = self.previous.is_none_or(|(seq, before)| {
            let next_loss = losses.get(losses.partition_point(|&lost| lost <= seq));
            point.time.abs_diff(before) as f64 > self.longest_interval
                || next_loss.is_some_and(|&lost| lost < entry.seq)
        });
        let share =
            point.time.abs_diff(self.span.0) as f64 / self.span.1.abs_diff(self.span.0) as f64;
        let column = self.columns[((share * COLUMNS as f64) as usize).min(COLUMNS - 1)]
            .get_or_insert(Column {
                first: point,
                min: point,
                max: point,
                last: point,
                follows_gap,
            });
        if value < column.min.value {
            column.min = point;
        }
        if value > column.max.value {
            column.max = point;
        }
        if point.time >= column.last.time {
            column.last = point;
        }
    }

    /// The unbroken stretches, as times and values in order of time.
    pub fn lines(&self) -> Vec<Vec<(i64, f64)>> {
        let mut lines: Vec<Vec<_>> = Vec::new();
        let mut before = None;
        for column in self.columns.iter().flatten() {
            let mut points = [column.first, column.min, column.max, column.last];
            points.sort_by_key(|point| point.time);
            // After a clock was set back, the neighbour in time is not the sample before.
            let is_far = before
                .is_none_or(|time| points[0].time.abs_diff(time) as f64 > self.longest_interval);
            let mut line = if column.follows_gap || is_far {
                Vec::new()
            } else {
                lines.pop().unwrap_or_default()
            };
            let mut points = points
                .map(|point| (point.time, f64::from(point.value)))
                .to_vec();
            points.dedup();
            line.extend(points);
            lines.push(line);
            before = Some(column.last.time);
        }
        lines
    }
}

/// The times between the stretches.
pub fn gaps(lines: &[Vec<(i64, f64)>]) -> impl Iterator<Item = Range<i64>> {
    lines
        .windows(2)
        .filter_map(|pair| Some(pair[0].last()?.0..pair[1].first()?.0))
}
