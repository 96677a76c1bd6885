//! Finds the newest value of each key, in key order, with no heap.
//!
//! Each scan of the medium settles the next few keys.

use super::item::{Cursor, Item, Kind, Step};

const WINDOW: usize = 24;

#[derive(Clone, Debug)]
pub(super) struct ByKey {
    /// Sorted by key. Slots are emptied as they are handed out.
    window: [Option<Item>; WINDOW],
    last: Option<u32>,
    more: bool,
}

impl ByKey {
    pub(super) fn after(last: Option<u32>) -> Self {
        Self {
            window: [None; WINDOW],
            last,
            more: true,
        }
    }

    pub(super) fn next(&mut self, step: &mut Step) -> Option<Item> {
        loop {
            match self.window.iter_mut().find_map(Option::take) {
                Some(item) => {
                    self.last = Some(item.place.rank);
                    if item.kind != Kind::Deleted {
                        return Some(item);
                    }
                }
                None if self.more => self.scan(step),
                None => return None,
            }
        }
    }

    fn scan(&mut self, step: &mut Step) {
        self.more = false;
        let mut cursor = Cursor::default();
        while let Some(item) = step(&mut cursor) {
            if Some(item.place.rank) > self.last {
                self.offer(item);
            }
        }
    }

    fn offer(&mut self, mut item: Item) {
        for slot in &mut self.window {
            let Some(held) = slot else {
                return *slot = Some(item);
            };
            if item.place.rank == held.place.rank {
                if item.serial > held.serial {
                    *held = item;
                }
                return;
            }
            if item.place.rank < held.place.rank {
                core::mem::swap(held, &mut item);
            }
        }
        self.more = true;
    }
}
