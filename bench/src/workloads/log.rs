//! Appending, seeking and mounting, for any store.

use std::ops::Range;

use flashkeep::medium::Geometry;
use flashkeep_sim::Rng;

use crate::chip::{Chip, MIB, Tally, nor_flash};
use crate::data::Data;
use crate::stores::{MountedLog, Store};

pub const SEEKS: usize = 100;
/// Enough for the newest block to pass through every level of filling.
pub const BOOTS: usize = 700;
/// The rows between two looks at whether the log has begun to drop its oldest.
const STRIDE: usize = 64;

#[derive(Clone, Copy)]
pub struct Plan {
    pub geometry: Geometry,
    /// Fill the log before the commits that are counted.
    pub starts_full: bool,
    pub commits: usize,
    /// The rows in a commit.
    pub batch: usize,
}

impl Plan {
    /// Several laps of 1 MiB.
    pub fn usual() -> Self {
        Self {
            geometry: nor_flash(MIB),
            starts_full: false,
            commits: 200_000,
            batch: 1,
        }
    }

    pub fn on_full(geometry: Geometry) -> Self {
        Self {
            geometry,
            starts_full: true,
            commits: 20_000,
            batch: 1,
        }
    }
}

#[derive(Default)]
pub struct Figures {
    /// The rows that the log holds after the commits.
    pub kept: usize,
    pub bytes_per_measurement: f64,
    pub wear_spread: f64,
    pub commit: Tally,
    pub seek: Tally,
    pub mount: Tally,
    /// A mount and one commit.
    pub wake: Tally,
}

/// Writes until the first row is gone. Returns the number of rows written.
pub fn fill(log: &mut dyn MountedLog, data: &Data, batch: usize) -> usize {
    let first = [data.row(0).record()];
    let mut written = 0;
    while written == 0 || log.oldest(1) == first {
        let rows = data.rows(written..written + STRIDE);
        match batch {
            1 => log.preload(&rows),
            _ => rows.chunks(batch).for_each(|rows| log.commit(rows)),
        }
        written += STRIDE;
    }
    written
}

/// Checks that the log holds the newest of the rows written, and returns which.
pub fn verify(log: &mut dyn MountedLog, data: &Data, written: usize) -> Range<usize> {
    let records = log.oldest(usize::MAX);
    let kept = written - records.len()..written;
    let expected = kept.clone().map(|number| data.row(number).record());
    assert!(!kept.is_empty() && expected.eq(records), "wrong rows");
    kept
}

/// Rows to seek, the same in each run.
pub fn targets(kept: Range<usize>) -> impl Iterator<Item = usize> {
    let mut rng = Rng::new(2);
    (0..SEEKS).map(move |_| kept.start + rng.index(kept.len()))
}

pub fn run(store: Store, data: &Data, plan: Plan) -> Figures {
    let chip = Chip::blank(plan.geometry);
    let mut volume = store.log(&chip, data.channels);
    let (mut figures, mut written) = (Figures::default(), 0);
    let next_rows = |written: &mut usize| {
        *written += plan.batch;
        data.rows(*written - plan.batch..*written)
    };
    volume.boot(&mut |log| {
        if plan.starts_full {
            written = fill(log, data, plan.batch);
        }
        for _ in 0..plan.commits {
            chip.measure(&mut figures.commit, || log.commit(&next_rows(&mut written)));
        }
        let kept = verify(log, data, written);
        figures.kept = kept.len();
        figures.bytes_per_measurement =
            f64::from(chip.size()) / data.measurements(kept.clone()) as f64;
        figures.wear_spread = chip.wear_spread();
        for row in targets(kept).map(|number| data.row(number)) {
            let found = chip
                .measure(&mut figures.seek, || log.seek(row.time))
                .expect("a row");
            assert!(found == row.record() || !data.times_rise, "wrong row");
        }
    });
    for _ in 0..BOOTS {
        chip.take_cost();
        volume.boot(&mut |log| {
            let mount = chip.take_cost();
            log.commit(&next_rows(&mut written));
            figures.mount.add(mount);
            figures
                .wake
                .add(mount.merge(chip.take_cost(), |mount, commit| mount + commit));
        });
    }
    volume.boot(&mut |log| _ = verify(log, data, written));
    figures
}

/// The rows that 1 MiB holds just before it first drops some.
pub fn history(store: Store, data: &Data, batch: usize) -> usize {
    let mut most = 0;
    store
        .log(&Chip::blank(nor_flash(MIB)), data.channels)
        .boot(&mut |log| {
            let written = fill(log, data, batch);
            verify(log, data, written);
            most = written - STRIDE;
        });
    most
}
