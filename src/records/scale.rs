//! Weighing blocks: the charge of what a compaction would keep of each.

use super::call::Call;
use super::entry::State;
use crate::medium::Medium;

/// An index that lacks keys has to go round them all, so this many blocks are weighed together.
const GROUP: u32 = 32;

/// The loads of the blocks, as far as they were asked for.
#[derive(Default)]
pub(super) struct Scale {
    /// The only block whose deletes are not kept.
    pub(super) oldest: u32,
    pub(super) has_deletes: bool,
    /// The charge of the smallest record, and the room in all blocks.
    pub(super) smallest: u32,
    pub(super) free: u32,
    /// The number of the group, and a bit for each block in it that was weighed.
    group: u32,
    weighed: u32,
    loads: [u32; GROUP as usize],
}

#[derive(Clone, Copy)]
pub(super) struct Weighed {
    pub(super) index: u32,
    pub(super) load: u32,
}

impl<M: Medium> Call<'_, '_, M> {
    /// The lightest block, or the next `after` one. Equals come in ring order from the spare, which
    /// keeps wear even, and the search ends at a load below `enough`.
    #[inline(always)]
    pub(super) fn lightest(
        &mut self,
        scale: &mut Scale,
        after: Option<Weighed>,
        enough: u32,
    ) -> Weighed {
        let (blocks, mut index) = (self.io.device.blocks(), self.store.census.spare.into());
        let mut best = Weighed {
            index,
            load: u32::MAX,
        };
        let mut floor = after.map_or(0, |it| it.load + 1);
        for _ in 1..blocks {
            index = if index + 1 < blocks { index + 1 } else { 0 };
            let load = self.weigh(scale, index);
            if (floor..best.load).contains(&load) {
                best = Weighed { index, load };
            }
            floor -= u32::from(after.is_some_and(|it| it.index == index));
            scale.free = scale
                .free
                .saturating_add(self.io.device.records_capacity().saturating_sub(load));
            if load < enough {
                break;
            }
        }
        best
    }

    /// The load of block `index`, without the records that the commit changes.
    #[inline(never)]
    pub(super) fn weigh(&mut self, scale: &mut Scale, index: u32) -> u32 {
        if index / GROUP != scale.group {
            (scale.group, scale.weighed) = (index / GROUP, 0);
        }
        let (first, span) = (self.store.index.first, self.store.index.span);
        let mut wanted = 1 << (index % GROUP) & !scale.weighed;
        if wanted != 0 {
            if !self.member(index) {
                return 0;
            } else if span != u32::MAX {
                wanted = !scale.weighed;
            }
            scale.weighed |= wanted;
            // One reading of the blocks gives the deletes, and the records of the index's range.
            for slot in (0..GROUP).filter(|slot| wanted >> slot & 1 != 0) {
                let other = scale.group * GROUP + slot;
                scale.loads[slot as usize] = 0;
                let member = other < self.io.device.blocks() && self.enter(other);
                while member && self.step() {
                    let label = self.entry.label;
                    if label.state == State::Deleted
                        || self.store.index.frame_of(label.key) == self.frame.start
                    {
                        self.add_entry(scale, other);
                    }
                }
            }
            self.start_walk(
                first.wrapping_add(span).wrapping_add(1),
                first.wrapping_sub(1),
            );
            while span != u32::MAX && self.walk_on() {
                let other = self.found_in();
                if other / GROUP == scale.group && wanted >> (other % GROUP) & 1 != 0 {
                    self.fetch();
                    self.add_entry(scale, other);
                }
            }
        }
        scale.loads[(index % GROUP) as usize]
    }

    /// Deletes always count, since one that is superseded now may be kept later.
    #[inline(never)]
    fn add_entry(&self, scale: &mut Scale, index: u32) {
        let (entry, load) = (&self.entry, &mut scale.loads[(index % GROUP) as usize]);
        let charge = self.io.device.charge_of(entry);
        if entry.is_record() && self.commit.changes(entry.label.key) {
            return;
        }
        if entry.has_value() {
            (*load, scale.smallest) = (*load + charge, scale.smallest.min(charge));
        } else if index != scale.oldest {
            (*load, scale.has_deletes) = (*load + charge, true);
        }
    }

    /// The charge of as many of a block's records as `room` takes: of those that the commit has
    /// `changed`, or of the others.
    #[inline(never)]
    pub(super) fn fitting(&mut self, index: u32, changed: bool, room: u32) -> u32 {
        let mut taken = 0;
        self.start_walk(0, u32::MAX);
        while self.walk_on() {
            if self.found_in() == index
                && self.commit.changes(self.entry.label.key) == changed
                && (self.fetch().has_value() || changed)
            {
                let more = taken + self.io.device.charge_of(&self.entry);
                taken = if more <= room { more } else { taken };
            }
        }
        taken
    }
}
