//! What only flashkeep is measured at.

use flashkeep::forward::{Query, Search};
use flashkeep::log::{ChannelState, Selection};
use flashkeep::medium::Geometry;
use flashkeep::packet::{Builder, Place};
use flashkeep_sim::Profile;

use super::log::{fill, targets, verify};
use crate::chip::{Chip, MIB, Tally};
use crate::data::{Data, MINUTE};
use crate::stores::MountedLog;
use crate::stores::flashkeep::{Mounted, Volume};

/// How rows reach the log.
#[derive(Clone, Copy)]
pub enum Pace {
    /// So many rows in a commit.
    Batch(usize),
    /// A mount before each row.
    Remount,
}

/// The bytes of the medium that a measurement takes, with every header, checksum and unused end.
pub fn density(profile: Profile, data: &Data, pace: Pace) -> f64 {
    let mut volume = Volume::log(Chip::blank(profile.geometry(MIB)), data.channels);
    let rows = data.rows(data.once());
    let empty = volume.mount().log.status().expect("status");
    let start = empty.written_bytes - u64::from(empty.used_bytes);
    match pace {
        Pace::Batch(batch) => {
            let mut log = volume.mount();
            rows.chunks(batch).for_each(|rows| log.commit(rows));
        }
        Pace::Remount => rows.chunks(1).for_each(|row| volume.mount().commit(row)),
    }
    let mut mounted = volume.mount();
    verify(&mut mounted, data, rows.len());
    let end = mounted.log.status().expect("status").written_bytes;
    (end - start) as f64 / data.measurements(data.once()) as f64
}

/// The mean number of rows in a packet of `size` bytes.
pub fn rows_per_packet(data: &Data, size: usize) -> f64 {
    // A number of three bytes, as in a log that has run for a while.
    const FIRST_SEQ: u64 = 100_000;
    let (mut buffer, mut channels) = (vec![0; size], vec![ChannelState::NEW; data.channels]);
    let mut rows = data.rows(data.once()).into_iter().peekable();
    let (mut place, mut packets) = (Place::at(FIRST_SEQ), 0);
    while rows.peek().is_some() {
        let mut builder = Builder::new(&mut buffer, &mut channels, place);
        while rows
            .next_if(|row| builder.group(row.time.into(), row.samples).expect("pack"))
            .is_some()
        {}
        (place, packets) = (builder.finish().next, packets + 1);
    }
    data.once().len() as f64 / f64::from(packets)
}

/// Fills a log, and tallies `look_up` for some of its rows. It also gets the number of rows written.
fn on_full_log(
    geometry: Geometry,
    data: &Data,
    batch: usize,
    look_up: impl Fn(&mut Mounted, usize, usize),
) -> Tally {
    let chip = Chip::blank(geometry);
    let mut volume = Volume::log(chip.clone(), data.channels);
    let (mut mounted, mut tally) = (volume.mount(), Tally::default());
    let written = fill(&mut mounted, data, batch);
    let kept = mounted.log.status().expect("status").entries() as usize;
    for number in targets(written - kept..written) {
        chip.measure(&mut tally, || look_up(&mut mounted, number, written));
    }
    tally
}

pub fn seek_by_number(geometry: Geometry, data: &Data, batch: usize) -> Tally {
    on_full_log(geometry, data, batch, |mounted, number, _| {
        let selection = Selection {
            first_seq: number as u64 + 1,
            ..Selection::ALL
        };
        assert_eq!(mounted.read(selection, 1), [data.row(number).record()]);
    })
}

/// All that a query for one hour reads, with the rows that it returns. They are a minute apart.
pub fn hour_query(geometry: Geometry, data: &Data) -> Tally {
    on_full_log(
        geometry,
        data,
        1,
        |Mounted { log, scratch }, number, written| {
            let (mut query, from) = (Query::ALL, data.row(number).time);
            (query.selection.from, query.selection.to) = (from, from + 60 * MINUTE);
            let mut search = Search::new(log, scratch, &query).expect("query");
            let found = std::iter::from_fn(|| search.next(log).expect("next")).count();
            assert_eq!(found, (written - number).min(60));
        },
    )
}
