//! Sorts entries by time, with no heap.
//!
//! A medium holds a few runs that are each in order: one per boot, lap or clock correction. One
//! scan finds the earliest runs and they are merged. Only more runs than fit need further scans.

use super::item::{Cursor, Item, Place, Step};

const RUNS: usize = 12;

#[derive(Clone, Copy, Debug)]
struct Run {
    head: Item,
    rest: Cursor,
}

#[derive(Clone, Debug)]
pub(super) struct ByTime {
    runs: [Option<Run>; RUNS],
    /// The earliest entry that is in none of `runs`.
    horizon: Option<Place>,
    last: Option<Place>,
    scanned: bool,
}

impl ByTime {
    pub(super) fn after(last: Option<Place>) -> Self {
        Self {
            runs: [None; RUNS],
            horizon: None,
            last,
            scanned: false,
        }
    }

    pub(super) fn next(&mut self, step: &mut Step) -> Option<Item> {
        let horizon = self.horizon;
        let earliest = self.earliest().and_then(|slot| head_of(slot));
        let passed = horizon.is_some() && (earliest.is_none() || earliest > horizon);
        if passed || !self.scanned {
            self.scan(step);
        }
        let slot = self.earliest()?;
        let Run { head, mut rest } = slot.take()?;
        let follower = step(&mut rest).filter(|item| item.place > head.place);
        *slot = follower.map(|head| Run { head, rest });
        self.last = Some(head.place);
        Some(head)
    }

    fn earliest(&mut self) -> Option<&mut Option<Run>> {
        let used = self.runs.iter_mut().filter(|slot| slot.is_some());
        used.min_by_key(|slot| head_of(slot))
    }

    fn scan(&mut self, step: &mut Step) {
        self.runs = [None; RUNS];
        self.horizon = None;
        self.scanned = true;
        let mut rest = Cursor::default();
        let mut previous = None;
        while let Some(head) = step(&mut rest) {
            let place = Some(head.place);
            let continues_a_run = previous > self.last && place > previous;
            if place > self.last && !continues_a_run {
                self.offer(Run { head, rest });
            }
            previous = place;
        }
    }

    /// Keeps the runs that start earliest.
    fn offer(&mut self, mut run: Run) {
        for slot in &mut self.runs {
            match slot {
                None => return *slot = Some(run),
                Some(held) if run.head.place < held.head.place => core::mem::swap(held, &mut run),
                Some(_) => {}
            }
        }
        let left_out = run.head.place;
        self.horizon = Some(self.horizon.map_or(left_out, |place| place.min(left_out)));
    }
}

fn head_of(slot: &Option<Run>) -> Option<Place> {
    slot.as_ref().map(|run| run.head.place)
}
