//! Reading from the newest end. The codec only runs forward, so this repeats short forward reads.

use core::ops::Range;

use super::reader::Place;
use super::{Item, Log, Reader};
use crate::Error;
use crate::medium::Medium;

/// How many numbers one forward read covers. Longer ones start over from the block's start less
/// often, and cost more for each entry.
const CHUNK: u64 = 16;

/// A torn commit can count in one pass and not in the next, so a block is counted until two agree.
const MOST_RECOUNTS: u32 = 64;

/// A saved place to read forward from. The codec's checkpoint belongs to it.
#[derive(Clone, Copy, Default)]
pub(super) struct Chunk {
    /// `None` while nothing is saved.
    first_seq: Option<u64>,
    placed: bool,
    place: Place,
    /// What a pass keeps while it reads on. It is here to spare the stack.
    last: Option<Item>,
}

impl Chunk {
    pub(super) fn forget(&mut self) {
        self.first_seq = None;
    }
}

impl Reader<'_> {
    /// Pins the ends of the selection, which depend on when reading starts.
    pub(super) fn start_from_end<M: Medium>(&mut self, log: &mut Log<'_, M>) -> Result<(), Error> {
        let selection = &mut self.progress.selection;
        selection.end_seq = selection.end_seq.min(log.head.at.next.seq);
        match selection.latest {
            Some(count) if !selection.newest_first => self.narrow_to_latest(log, count),
            _ => Ok(()),
        }
    }

    #[inline(never)]
    pub(super) fn previous_item<M: Medium>(&mut self, log: &mut Log<'_, M>) -> Result<(), Error> {
        let mut whole_block = false;
        loop {
            let selection = &self.progress.selection;
            self.item = None;
            if selection.first_seq >= selection.end_seq || selection.latest == Some(0) {
                return Ok(());
            }
            let Some(first_seq) = self.chunk.first_seq.filter(|&it| it < selection.end_seq) else {
                if !self.start_chunk(log, whole_block)? {
                    self.offer_overwritten_rest(log);
                    return Ok(());
                }
                continue;
            };
            self.find_last(log, first_seq)?;
            let selection = &mut self.progress.selection;
            match &self.item {
                Some(Item::Entry(entry)) => {
                    (selection.end_seq, self.numbers) = (entry.seq, entry.seq..entry.seq + 1);
                    self.rewind();
                    // Decoded once more, to leave its samples in the codec.
                    self.advance(log)?;
                    let left = &mut self.progress.selection.latest;
                    if let (Some(Item::Entry(_)), Some(left)) = (&self.item, left) {
                        *left -= 1;
                    }
                    if self.item.is_some() {
                        return Ok(());
                    }
                }
                // The gap may start earlier, so a longer read has to find its other edge.
                Some(Item::Gap(gap)) if gap.first_seq == first_seq && !whole_block => {
                    (selection.end_seq, whole_block) = (gap.end_seq, true);
                    self.chunk.forget();
                }
                Some(Item::Gap(gap)) => {
                    selection.end_seq = gap.first_seq;
                    self.chunk.forget();
                    return Ok(());
                }
                // Matches are sparse, so the rest of the block is read in one go.
                None => (selection.end_seq, whole_block) = (first_seq, true),
            }
        }
    }

    /// Saves a place before the selection's end, within one block. Returns false if the log has no
    /// such block.
    fn start_chunk<M: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        whole_block: bool,
    ) -> Result<bool, Error> {
        if !self.aim_before(log, self.progress.selection.end_seq) {
            return Ok(false);
        }
        let Range { start, end } = self.numbers;
        self.numbers.end = match whole_block {
            true => start,
            false => end.saturating_sub(CHUNK).max(start),
        };
        (self.progress.selection.end_seq, self.chunk.first_seq) = (end, Some(self.numbers.end));
        self.count_matches(log, 0)?;
        self.codec.checkpoint();
        (self.chunk.placed, self.chunk.place) = (self.placed, self.place);
        Ok(true)
    }

    /// Sets `numbers` to the selected ones of the newest block before `end` that can hold a
    /// selected time, if there is one.
    #[inline(never)]
    fn aim_before<M: Medium>(&mut self, log: &mut Log<'_, M>, mut end: u64) -> bool {
        let Some(first) = log.skip_backward(&mut end, &self.times()) else {
            return false;
        };
        self.numbers = first.max(self.progress.selection.first_seq)..end;
        !self.numbers.is_empty()
    }

    /// Ends a newest-first read, with a gap if the log's oldest entry is now past its start.
    #[inline(never)]
    fn offer_overwritten_rest<M: Medium>(&mut self, log: &mut Log<'_, M>) {
        let selection = &mut self.progress.selection;
        self.numbers = selection.first_seq..selection.end_seq;
        selection.end_seq = selection.first_seq;
        self.offer_overwritten(&log.first());
    }

    fn rewind(&mut self) {
        (self.placed, self.place) = (self.chunk.placed, self.chunk.place);
        self.codec.rollback();
        // The window has moved on, so bytes that were checked once are read anew.
        self.place.walk.check_again();
    }

    /// Makes the chunk's last item the reader's.
    #[inline(never)]
    fn find_last<M: Medium>(&mut self, log: &mut Log<'_, M>, first_seq: u64) -> Result<(), Error> {
        self.rewind();
        self.numbers = first_seq..self.progress.selection.end_seq;
        loop {
            self.chunk.last = self.item;
            self.advance(log)?;
            if self.item.is_none() {
                self.item = self.chunk.last;
                return Ok(());
            }
        }
    }

    /// Counts the matches in `numbers` from a new place. The chunk's last item is then the one that
    /// has `skipped` before it.
    fn count_matches<M: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        skipped: u32,
    ) -> Result<u32, Error> {
        let mut count = 0;
        (self.placed, self.chunk.last) = (false, None);
        loop {
            self.advance(log)?;
            match self.item {
                Some(Item::Entry(_)) if count == skipped => self.chunk.last = self.item,
                Some(Item::Entry(_)) => {}
                Some(Item::Gap(_)) => continue,
                None => return Ok(count),
            }
            count += 1;
        }
    }

    /// Raises the selection's start to the first of its newest `wanted` matches.
    #[inline(never)]
    fn narrow_to_latest<M: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        mut wanted: u32,
    ) -> Result<(), Error> {
        let (mut end, mut skipped, mut recounts) = (self.progress.selection.end_seq, 0, 0);
        self.progress.ordinal = None;
        while self.aim_before(log, end) {
            let block_start = self.numbers.start;
            let count = self.count_matches(log, skipped)?;
            match count.checked_sub(wanted) {
                None => (wanted, end, skipped) = (wanted - count, block_start, 0),
                Some(surplus) if surplus != skipped && recounts < MOST_RECOUNTS => {
                    (skipped, recounts) = (surplus, recounts + 1);
                }
                Some(_) => {
                    self.progress.selection.first_seq = match &self.chunk.last {
                        Some(Item::Entry(entry)) => entry.seq,
                        _ => self.numbers.end,
                    };
                    break;
                }
            }
        }
        self.placed = false;
        Ok(())
    }
}
