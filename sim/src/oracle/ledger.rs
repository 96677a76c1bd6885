//! What a log must hold, may hold and must not hold.

use std::collections::VecDeque;
use std::rc::Rc;

use super::{Verdict, Written, ensure};

/// An entry whose commit returned success.
#[derive(Clone, Debug, Hash)]
pub struct Acknowledged {
    pub seq: u64,
    pub ordinal: u32,
    /// The log's count of opened blocks just after the commit.
    block: u64,
    pub written: Rc<Written>,
}

/// A commit that never returned. It may be there, whole, or not.
#[derive(Clone, Debug, Hash, PartialEq)]
struct Doubt {
    least_seq: u64,
    block: u64,
    entries: Rc<[Written]>,
}

#[derive(Clone, Debug, Hash)]
pub struct Ledger {
    blocks: u64,
    bad_blocks: u64,
    blocks_opened: u64,
    pub acknowledged: VecDeque<Acknowledged>,
    doubts: Vec<Doubt>,
    /// No later commit may take a number below this.
    unused_from: u64,
    /// Entries below this were given up to a release or a format.
    released_below: u64,
    /// Entries below this were formatted away for certain.
    formatted_below: u64,
    /// Entries from here on outlast the ring's wish to overwrite them.
    pub held_from: Option<u64>,
}

impl Ledger {
    pub fn new(blocks: u32, bad_blocks: u32) -> Self {
        Self {
            blocks: blocks.into(),
            bad_blocks: bad_blocks.into(),
            blocks_opened: 0,
            acknowledged: VecDeque::new(),
            doubts: Vec::new(),
            unused_from: 1,
            released_below: 0,
            formatted_below: 0,
            held_from: None,
        }
    }

    /// Forgets what the ring overwrote long ago: that must never return.
    pub fn advance(&mut self, blocks_opened: u64) {
        if blocks_opened <= self.blocks_opened {
            return;
        }
        self.blocks_opened = blocks_opened;
        let oldest = blocks_opened.saturating_sub(self.blocks + self.bad_blocks + 1);
        while self
            .acknowledged
            .front()
            .is_some_and(|entry| entry.block < oldest)
        {
            self.acknowledged.pop_front();
        }
        self.doubts.retain(|doubt| doubt.block >= oldest);
    }

    /// The ring may take the one block that it needs next, a bad one before it, and no other.
    pub fn must_keep(&self, entry: &Acknowledged) -> bool {
        let in_ring = self.blocks_opened + self.bad_blocks + 1 < entry.block + self.blocks;
        let held = self.held_from.is_some_and(|seq| entry.seq >= seq);
        (in_ring || held) && entry.seq >= self.released_below
    }

    /// The acknowledged entries that no reader may miss.
    pub fn kept(&self) -> impl Iterator<Item = &Acknowledged> {
        let first = self
            .acknowledged
            .partition_point(|entry| !self.must_keep(entry));
        self.acknowledged.range(first..)
    }

    /// How many entries the log can hold from `seq` on, if every commit in doubt is there.
    pub fn most_entries_from(&self, seq: u64) -> usize {
        let acknowledged = self.acknowledged.iter().filter(|entry| entry.seq >= seq);
        let in_doubt = self.doubts.iter().map(|doubt| doubt.entries.len());
        acknowledged.count() + in_doubt.sum::<usize>()
    }

    pub fn find(&self, seq: u64) -> Option<&Acknowledged> {
        let index = self
            .acknowledged
            .binary_search_by_key(&seq, |entry| entry.seq);
        self.acknowledged.get(index.ok()?)
    }

    pub fn acknowledge(
        &mut self,
        first_seq: u64,
        first_ordinal: u32,
        entries: Vec<Written>,
    ) -> Verdict {
        let unused = self.unused_from;
        ensure!(
            first_seq >= unused,
            "number {first_seq} was used again; all below {unused} are taken"
        );
        self.unused_from = first_seq + entries.len() as u64;
        for (index, written) in entries.into_iter().enumerate() {
            self.acknowledged.push_back(Acknowledged {
                seq: first_seq + index as u64,
                ordinal: first_ordinal.wrapping_add(index as u32),
                block: self.blocks_opened,
                written: Rc::new(written),
            });
        }
        Ok(())
    }

    pub fn doubt(&mut self, entries: Vec<Written>) {
        let (least_seq, block) = (self.unused_from, self.blocks_opened + 1);
        self.doubts.push(Doubt {
            least_seq,
            block,
            entries: entries.into(),
        });
    }

    pub fn unused_from(&self) -> u64 {
        self.unused_from
    }

    /// The numbers below `seq` were handed to a consumer.
    pub fn settle(&mut self, seq: u64) {
        self.unused_from = self.unused_from.max(seq);
    }

    /// Gives up the oldest entries, as far as they are below both limits.
    pub fn release(&mut self, before_seq: u64, before_time: i64) {
        let stays = |entry: &&Acknowledged| {
            entry.seq >= before_seq || entry.written.stamp.time >= before_time
        };
        let first_kept = self
            .kept()
            .find(stays)
            .map_or(self.unused_from, |entry| entry.seq);
        self.released_below = self.released_below.max(first_kept);
    }

    pub fn format(&mut self, returned: bool) {
        self.released_below = self.unused_from;
        if returned {
            self.formatted_below = self.unused_from;
            self.acknowledged.clear();
            self.doubts.clear();
        }
    }

    /// The commits in doubt that could start at `seq`.
    pub fn doubts_at(&self, seq: u64) -> impl Iterator<Item = &[Written]> {
        let possible = move |doubt: &&Doubt| seq >= doubt.least_seq.max(self.formatted_below);
        self.doubts
            .iter()
            .filter(possible)
            .map(|doubt| &*doubt.entries)
    }
}
