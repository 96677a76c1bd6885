//! The entries of a log, one after another, and what they add up to.

use flashkeep::Error;
use flashkeep::forward::{PageToken, Query, Search};
use flashkeep::log::{Channel, Content, Gap, GapCause, Item, Sample, Stamp};

use crate::failure::{Failure, Result};
use crate::image::{HostLog, SCRATCH};
use crate::output::Count;

pub struct Entry<'a> {
    pub seq: u64,
    pub stamp: Stamp,
    pub body: Body<'a>,
}

pub enum Body<'a> {
    Group(&'a [Sample]),
    Blob { tag: u8, bytes: &'a [u8] },
}

impl Entry<'_> {
    pub fn samples(&self) -> &[Sample] {
        match self.body {
            Body::Group(samples) => samples,
            Body::Blob { .. } => &[],
        }
    }
}

/// How a walk ended.
pub struct Walked {
    pub gaps: Vec<Gap>,
    pub next_page: Option<PageToken>,
    pub previous_page: Option<PageToken>,
}

/// Gives `take` each entry that the query finds.
pub fn walk(
    log: &mut HostLog,
    query: &Query,
    mut take: impl FnMut(&Entry) -> Result,
) -> Result<Walked> {
    let mut scratch = SCRATCH;
    let mut search = Search::new(log, &mut scratch, query).map_err(|error| match error {
        Error::InvalidArgument => Failure::usage("--page is mistyped, or belongs to another query"),
        other => other.into(),
    })?;
    let (mut samples, mut bytes, mut gaps) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(item) = search.next(log)? {
        let entry = match item {
            Item::Entry(entry) => entry,
            Item::Gap(gap) => {
                gaps.push(gap);
                continue;
            }
        };
        let body = match entry.content {
            Content::Blob { tag, length } => {
                bytes.resize(length as usize, 0);
                search.read_blob(log, 0, &mut bytes)?;
                Body::Blob { tag, bytes: &bytes }
            }
            _ => {
                samples.clear();
                samples.extend(search.samples());
                Body::Group(&samples)
            }
        };
        let stamp = Stamp {
            time: entry.time,
            flagged: entry.flagged,
        };
        take(&Entry {
            seq: entry.seq,
            stamp,
            body,
        })?;
    }
    Ok(Walked {
        gaps,
        next_page: search.next_page(),
        previous_page: search.previous_page(),
    })
}

/// Gives every match of an oldest-first query in reverse. To go backwards in little memory the
/// engine decodes each block many times; this reverses stretches in RAM instead.
pub fn walk_reversed(
    log: &mut HostLog,
    query: &Query,
    mut take: impl FnMut(&Entry) -> Result,
) -> Result {
    const STRETCH: u64 = 4096;
    let (status, mut stretch) = (log.status()?, *query);
    let first = query.selection.first_seq.max(status.first_seq);
    let mut end = query.selection.end_seq.min(status.next_seq);
    while first < end {
        let start = end.saturating_sub(STRETCH).max(first);
        (stretch.selection.first_seq, stretch.selection.end_seq) = (start, end);
        let mut held = Vec::new();
        walk(log, &stretch, |entry| {
            let (tag, bytes) = match entry.body {
                Body::Blob { tag, bytes } => (Some(tag), bytes.to_vec()),
                Body::Group(_) => (None, Vec::new()),
            };
            held.push((entry.seq, entry.stamp, entry.samples().to_vec(), tag, bytes));
            Ok(())
        })?;
        for &(seq, stamp, ref samples, tag, ref bytes) in held.iter().rev() {
            let body = tag.map_or(Body::Group(samples), |tag| Body::Blob { tag, bytes });
            take(&Entry { seq, stamp, body })?;
        }
        end = start;
    }
    Ok(())
}

pub fn describe_gap(gap: &Gap) -> String {
    describe_missing(gap.first_seq, gap.end_seq, gap.entries, gap.cause)
}

/// Says which numbers are missing and why. `end_seq` is exclusive.
pub fn describe_missing(
    first_seq: u64,
    end_seq: u64,
    entries: Option<u32>,
    cause: GapCause,
) -> String {
    let numbers = numbers(first_seq, end_seq);
    let entries = entries.map_or_else(String::new, |count| format!(" ({})", Count(count, "entry")));
    match cause {
        GapCause::Interrupted => {
            format!("{numbers} skipped after a write that did not complete")
        }
        GapCause::Overwritten => format!("{numbers}{entries} overwritten"),
        _ => format!("{numbers}{entries} lost to damage"),
    }
}

pub fn numbers(first_seq: u64, end_seq: u64) -> String {
    match end_seq.saturating_sub(1) {
        last if last > first_seq => format!("sequence numbers {first_seq} to {last}"),
        _ => format!("sequence number {first_seq}"),
    }
}

#[derive(Clone, Copy)]
pub struct ChannelTally {
    pub channel: Channel,
    pub count: u64,
    pub min: f32,
    pub max: f32,
    pub last: f32,
}

/// What a run of entries holds.
#[derive(Default)]
pub struct Tally {
    pub groups: u64,
    pub blobs: u64,
    pub flagged: u64,
    /// The earliest and the latest time.
    pub span: Option<(i64, i64)>,
    /// In the order first seen.
    pub channels: Vec<ChannelTally>,
    /// Where each channel is in `channels`.
    positions: Vec<Option<usize>>,
}

impl Tally {
    pub fn of(log: &mut HostLog, query: &Query) -> Result<(Self, Walked)> {
        let mut tally = Self::default();
        let walked = walk(log, query, |entry| {
            tally.add(entry);
            Ok(())
        })?;
        Ok((tally, walked))
    }

    pub fn add(&mut self, entry: &Entry) {
        let time = entry.stamp.time;
        let (earliest, latest) = self.span.unwrap_or((time, time));
        self.span = Some((earliest.min(time), latest.max(time)));
        self.flagged += u64::from(entry.stamp.flagged);
        match entry.body {
            Body::Group(_) => self.groups += 1,
            Body::Blob { .. } => self.blobs += 1,
        }
        self.positions.resize(256, None);
        for &Sample { channel, value } in entry.samples() {
            let position = *self.positions[usize::from(channel.0)].get_or_insert_with(|| {
                self.channels.push(ChannelTally {
                    channel,
                    count: 0,
                    min: value,
                    max: value,
                    last: value,
                });
                self.channels.len() - 1
            });
            let tally = &mut self.channels[position];
            tally.count += 1;
            (tally.min, tally.max, tally.last) =
                (tally.min.min(value), tally.max.max(value), value);
        }
    }

    pub fn entries(&self) -> u64 {
        self.groups + self.blobs
    }

    pub fn measurements(&self) -> u64 {
        self.channels.iter().map(|channel| channel.count).sum()
    }

    /// The channels of `first`, then the others in the order first seen.
    pub fn channels_after(&self, first: impl Iterator<Item = Channel>) -> Vec<Channel> {
        let mut channels: Vec<_> = first.collect();
        for tally in &self.channels {
            if !channels.contains(&tally.channel) {
                channels.push(tally.channel);
            }
        }
        channels
    }
}
