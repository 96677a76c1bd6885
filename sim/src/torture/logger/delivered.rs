//! Where the cursors and the pushed marks may stand, given what was acknowledged.

use std::ops::RangeInclusive;

use flashkeep::forward::day_of;

use crate::oracle::{Ledger, Verdict, ensure};

pub const CURSORS: u8 = 2;

/// The numbers that a cursor may stand at, or `None` for closed.
pub type Place = Option<RangeInclusive<u64>>;

#[derive(Clone, Debug)]
pub struct Mark {
    pub days: RangeInclusive<i32>,
    pub end_seq: u64,
    pub acknowledged: bool,
}

#[derive(Clone, Debug)]
pub struct Delivered {
    /// For each cursor its acknowledged place, and those of the interrupted calls since.
    cursors: [Vec<Place>; CURSORS as usize],
    pub marks: Vec<Mark>,
    /// No entry from here on has ever counted as delivered.
    pub below: u64,
}

fn furthest(places: &[Place]) -> Option<u64> {
    places.iter().flatten().map(|place| *place.end()).max()
}

impl Delivered {
    pub fn new() -> Self {
        Self {
            cursors: std::array::from_fn(|_| vec![None]),
            marks: Vec::new(),
            below: 0,
        }
    }

    pub fn move_cursor(&mut self, id: u8, place: Place, acknowledged: bool) {
        let places = &mut self.cursors[usize::from(id)];
        if acknowledged {
            places.clear();
        }
        places.push(place);
        let all = || self.cursors.iter().map(Vec::as_slice);
        let surely_open = all().filter(|places| !places.contains(&None));
        let slowest = surely_open.filter_map(furthest).min();
        let bound = slowest.or(all().filter_map(furthest).max());
        self.below = self.below.max(bound.unwrap_or(0));
    }

    pub fn furthest(&self, id: u8) -> u64 {
        furthest(&self.cursors[usize::from(id)]).unwrap_or(0)
    }

    pub fn check_cursor(&self, id: u8, seq: Option<u64>) -> Verdict {
        let places = &self.cursors[usize::from(id)];
        let explains = |place: &Place| match (place, seq) {
            (Some(place), Some(seq)) => place.contains(&seq),
            (place, seq) => place.is_none() && seq.is_none(),
        };
        ensure!(
            places.iter().any(explains),
            "cursor {id} is at {seq:?}, not at one of {places:?}"
        );
        Ok(())
    }

    pub fn mark(&mut self, mark: Mark, ledger: &Ledger) {
        let (end_seq, oldest) = (
            mark.end_seq,
            ledger.acknowledged.front().map_or(0, |it| it.seq),
        );
        self.marks.retain(|mark| mark.end_seq > oldest);
        self.marks.push(mark);
        let mut kept = ledger.kept();
        let unmarked = kept.find(|it| {
            self.marks_on(it.seq, it.written.stamp.time)
                .next()
                .is_none()
        });
        self.below = self.below.max(unmarked.map_or(end_seq, |entry| entry.seq));
    }

    pub fn marks_on(&self, seq: u64, time: i64) -> impl Iterator<Item = &Mark> {
        let covers = move |mark: &&Mark| seq < mark.end_seq && mark.days.contains(&day_of(time));
        self.marks.iter().filter(covers)
    }
}
