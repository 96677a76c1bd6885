//! Reading from the newest end. The codec only runs forward, so this repeats short forward reads.

use super::reader::Place;
use super::{Item, Log, Reader};
use crate::Error;
use crate::block::Input;
use crate::medium::Medium;

/// A torn commit can count in one pass and not in the next, so a block is counted until two agree.
const MOST_RECOUNTS: u32 = 64;

/// The place before the first frame in the window. The codec's checkpoint belongs to it.
///
/// Reading on from there touches no medium, so a torn batch reads the same for each of its entries.
#[derive(Clone, Copy, Default)]
pub(super) struct Chunk {
    saved: bool,
    place: Place,
    /// What a pass keeps while it reads on. It is here to spare the stack.
    last: Option<Item>,
}

impl Chunk {
    pub(super) fn forget(&mut self) {
        self.saved = false;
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
        loop {
            let (selection, chunk) = (&self.progress.selection, &self.chunk);
            let (end, chunk_start) = (selection.end_seq, chunk.place.at.next.seq);
            self.item = None;
            if selection.first_seq >= end || selection.latest == Some(0) {
                return Ok(());
            }
            if chunk.saved && chunk_start < end {
                self.numbers = chunk_start.max(selection.first_seq)..end;
                (self.placed, self.place) = (true, chunk.place);
                self.codec.rollback();
            } else if self.aim_before(log, end) {
                self.forget_places();
            } else {
                self.offer_overwritten_rest(log);
                return Ok(());
            }
            let start = self.numbers.start;
            self.find_last(log)?;
            let selection = &mut self.progress.selection;
            match &self.item {
                None => selection.end_seq = start,
                // The codec has read past it, so the next round ends with it.
                Some(Item::Entry(entry)) if entry.seq + 1 < self.numbers.end => {
                    selection.end_seq = entry.seq + 1
                }
                Some(Item::Entry(entry)) => {
                    selection.end_seq = entry.seq;
                    selection.latest = selection.latest.map(|left| left - 1);
                    self.finishing = self.place.walk.is_within_short_batch(true);
                    return Ok(());
                }
                Some(Item::Gap(gap)) => {
                    (selection.end_seq, self.finishing) = (gap.first_seq, false);
                    return Ok(());
                }
            }
        }
    }

    /// Brings the next frame into the window, and starts a chunk with it if the window has moved.
    #[inline(never)]
    pub(super) fn hold_next_frame<M: Medium>(&mut self, log: &mut Log<'_, M>) {
        let (at, end) = (&self.place.at, self.place.walk.end);
        let input = &mut Input::new(&mut log.device, &mut self.window, end);
        // The prefix first, so that no byte is read twice.
        input.address = at.position;
        input.hold(end.min(at.position + 3));
        if let Some(frame) = at.run.open(input, at.position) {
            input.address = at.position;
            input.hold(frame.payload_end + 4);
        }
        if !self.chunk.saved || self.window.start() != self.chunk.place.at.position {
            (self.chunk.saved, self.chunk.place) = (true, self.place);
            self.codec.checkpoint();
        }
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

    /// Makes the last item in `numbers` the reader's.
    #[inline(never)]
    fn find_last<M: Medium>(&mut self, log: &mut Log<'_, M>) -> Result<(), Error> {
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
