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
#[derive(Clone, Copy)]
pub(super) struct Chunk {
    place: Option<Place>,
    first_seq: u64,
}

impl Reader<'_> {
    pub(super) fn previous_item<M: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
    ) -> Result<Option<Item>, Error> {
        let mut length = CHUNK;
        while self.selection.first_seq < self.selection.end_seq && self.selection.latest != Some(0)
        {
            let end = self.selection.end_seq;
            let Some(chunk) = self.chunk.filter(|chunk| chunk.first_seq < end) else {
                if !self.start_chunk(log, length)? {
                    return Ok(self.overwritten_rest(log));
                }
                continue;
            };
            match self.last_in(log, &chunk)? {
                Some(Item::Entry(entry)) => {
                    self.selection.end_seq = entry.seq;
                    self.rewind(&chunk);
                    // Decoded once more, to leave its samples in the codec.
                    let item = self.advance(log, &(entry.seq..entry.seq + 1))?;
                    if let (Some(Item::Entry(_)), Some(left)) = (item, &mut self.selection.latest) {
                        *left -= 1;
                    }
                    if item.is_some() {
                        return Ok(item);
                    }
                }
                // The gap may start earlier, so a longer read has to find its other edge.
                Some(Item::Gap(gap)) if gap.first_seq == chunk.first_seq && length == CHUNK => {
                    (self.selection.end_seq, self.chunk, length) = (gap.end_seq, None, u64::MAX);
                }
                Some(Item::Gap(gap)) => {
                    (self.selection.end_seq, self.chunk) = (gap.first_seq, None);
                    return Ok(Some(Item::Gap(gap)));
                }
                // Matches are sparse, so the rest of the block is read in one go.
                None => (self.selection.end_seq, length) = (chunk.first_seq, u64::MAX),
            }
        }
        Ok(None)
    }

    /// Saves a place up to `length` numbers before the selection's end, within one block. Returns
    /// false if the log has no such block.
    fn start_chunk<M: Medium>(&mut self, log: &mut Log<'_, M>, length: u64) -> Result<bool, Error> {
        let Some(block) = self.previous_block(log, self.selection.end_seq) else {
            return Ok(false);
        };
        let first_seq = block.end.saturating_sub(length).max(block.start);
        self.count_in(log, block.start..first_seq, 0)?;
        self.codec.checkpoint();
        self.selection.end_seq = block.end;
        let place = self.place;
        self.chunk = Some(Chunk { place, first_seq });
        Ok(true)
    }

    /// The selected numbers of the newest block before `end` that can hold a selected time.
    fn previous_block<M: Medium>(&self, log: &mut Log<'_, M>, mut end: u64) -> Option<Range<u64>> {
        let first = log.skip_backward(&mut end, &self.times())?;
        Some(first.max(self.selection.first_seq)..end).filter(|numbers| !numbers.is_empty())
    }

    /// Ends a newest-first read, with a gap if the log's oldest entry is now past its start.
    fn overwritten_rest<M: Medium>(&mut self, log: &mut Log<'_, M>) -> Option<Item> {
        let numbers = self.selection.first_seq..self.selection.end_seq;
        let first = log.oldest().first;
        self.selection.end_seq = numbers.start;
        (first.seq > numbers.start).then(|| Item::Gap(self.overwritten(&numbers, first)))
    }

    fn rewind(&mut self, chunk: &Chunk) {
        self.place = chunk.place;
        self.codec.rollback();
        // The window has moved on, so bytes that were checked once are read anew.
        if let Some(place) = &mut self.place {
            place.check_again();
        }
    }

    fn last_in<M: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        chunk: &Chunk,
    ) -> Result<Option<Item>, Error> {
        self.rewind(chunk);
        let (mut numbers, mut last) = (chunk.first_seq..self.selection.end_seq, None);
        while let Some(item) = self.advance(log, &numbers)? {
            (numbers.start, last) = (item.end_seq(), Some(item));
        }
        Ok(last)
    }

    /// Counts the matches in `numbers` from a new place, and finds the number of the one that has
    /// `skipped` before it.
    fn count_in<M: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        mut numbers: Range<u64>,
        skipped: u32,
    ) -> Result<(u32, u64), Error> {
        let (mut count, mut found) = (0, numbers.end);
        self.place = None;
        while let Some(item) = self.advance(log, &numbers)? {
            if let Item::Entry(entry) = &item {
                if count == skipped {
                    found = entry.seq;
                }
                count += 1;
            }
            numbers.start = item.end_seq();
        }
        Ok((count, found))
    }

    /// Raises the selection's start to the first of its newest `wanted` matches.
    pub(super) fn narrow_to_latest<M: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        mut wanted: u32,
    ) -> Result<(), Error> {
        let (mut end, mut skipped, mut recounts) = (self.selection.end_seq, 0, 0);
        while let Some(block) = self.previous_block(log, end) {
            let (count, first) = self.count_in(log, block.clone(), skipped)?;
            match count.checked_sub(wanted) {
                None => (wanted, end, skipped) = (wanted - count, block.start, 0),
                Some(surplus) if surplus != skipped && recounts < MOST_RECOUNTS => {
                    (skipped, recounts) = (surplus, recounts + 1);
                }
                Some(_) => {
                    self.selection.first_seq = first;
                    break;
                }
            }
        }
        self.place = None;
        Ok(())
    }
}
