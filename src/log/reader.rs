//! Reading entries, oldest first.

use core::ops::Range;

use super::anchor::{Anchor, Mark};
use super::codec::Codec;
use super::walk::{Cursor, Step, Walk};
use super::{ChannelState, Content, Gap, GapCause, Item, Log, Sample, Selection};
use crate::Error;
use crate::block::{Input, Kind, Window};
use crate::bytes::{ByteSource, head_mut};
use crate::medium::Medium;

/// Reads a log. It borrows the log for each call only, so it stays valid across appends, and any
/// number of readers can be open.
#[repr(C)]
pub struct Reader<'a> {
    /// Whether `place` is of use.
    pub(super) placed: bool,
    /// The rest of a batch is still to come from the window. A torn one may not read well again,
    /// so until then the reader keeps its place whatever becomes of the log.
    pub(super) finishing: bool,
    /// Changes with the log's layout, after which places have to be found again.
    epoch: u32,
    /// What [`Self::advance`] has yet to search, and what it found last.
    pub(super) numbers: Range<u64>,
    pub(super) item: Option<Item>,
    pub(super) progress: Progress,
    pub(super) place: Place,
    pub(super) codec: Codec<'a>,
    pub(super) window: Window,
    /// To go back to if a call fails.
    before_call: Progress,
    #[cfg(feature = "newest-first")]
    pub(super) chunk: super::backward::Chunk,
}

/// How far a reader has come.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    /// Its sequence range shrinks to what has not been given yet.
    pub(super) selection: Selection,
    /// The ordinal at the start of the selection, if known.
    pub(super) ordinal: Option<u32>,
    started: bool,
}

/// Where in the log a reader is.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Place {
    pub(super) walk: Walk,
    pub(super) at: Cursor,
    /// The rest of this run is later than the selection.
    past_times: bool,
    /// Where this run ends.
    limit: Mark,
    next_block: Anchor,
}

impl<'a> Reader<'a> {
    /// `channels` needs as many places as the log has. Entries that firmware with more wrote, and
    /// that cannot be decoded with these, come as a [`GapCause::Damaged`] gap.
    #[inline(always)]
    pub fn new(channels: &'a mut [ChannelState], selection: Selection) -> Self {
        let progress = Progress {
            selection,
            ordinal: None,
            started: false,
        };
        Self {
            placed: false,
            finishing: false,
            epoch: 0,
            numbers: 0..0,
            item: None,
            progress,
            place: Place::default(),
            codec: Codec::new(channels),
            window: Window::EMPTY,
            before_call: progress,
            #[cfg(feature = "newest-first")]
            chunk: Default::default(),
        }
    }

    /// The next entry or gap, or `None` if there is no more. An oldest-first reader then goes on
    /// with whatever is appended later. After an error the same call can be made again.
    #[inline(always)]
    pub fn next<M: Medium>(&mut self, log: &mut Log<'_, M>) -> Result<Option<Item>, Error> {
        self.item = None;
        log.ready()?;
        self.find_next(log)?;
        Ok(self.item)
    }

    #[inline(never)]
    fn find_next<M: Medium>(&mut self, log: &mut Log<'_, M>) -> Result<(), Error> {
        self.notice_changes(log);
        self.before_call = self.progress;
        let outcome = self.next_item(log);
        let outcome = log.device.unless_failed(outcome);
        if outcome.is_err() {
            (self.progress, self.item) = (self.before_call, None);
            self.forget_places();
        }
        outcome
    }

    fn notice_changes<M: Medium>(&mut self, log: &Log<'_, M>) {
        let head = &log.head.at;
        let layout = head.slots << 16 | u32::from(head.anchor.span);
        let epoch = head.run.seed.wrapping_add(layout);
        if !self.finishing && core::mem::replace(&mut self.epoch, epoch) != epoch {
            self.forget_places();
        }
    }

    pub(super) fn forget_places(&mut self) {
        (self.placed, self.finishing) = (false, false);
        #[cfg(feature = "newest-first")]
        self.chunk.forget();
    }

    fn content(&self) -> Option<Content> {
        match &self.item {
            Some(Item::Entry(entry)) => Some(entry.content),
            _ => None,
        }
    }

    /// The samples of the group that [`next`](Self::next) just gave, in the order appended.
    pub fn samples(&self) -> impl Iterator<Item = Sample> {
        let mut samples = self.codec.samples();
        samples.only = self.progress.selection.channel;
        if !matches!(self.content(), Some(Content::Group)) {
            samples.left = 0;
        }
        samples
    }

    /// Copies bytes from `offset` of the blob that [`next`](Self::next) just gave, and returns how
    /// many. Fails with [`Error::NotFound`] if there is none, or if it was overwritten since, and
    /// with [`Error::Damaged`] if its block is being reclaimed and no longer reads the same.
    pub fn read_blob<M: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        offset: u32,
        bytes: &mut [u8],
    ) -> Result<usize, Error> {
        log.ready()?;
        self.copy_blob(log, offset, bytes)
    }

    #[inline(never)]
    fn copy_blob<M: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        offset: u32,
        bytes: &mut [u8],
    ) -> Result<usize, Error> {
        let Some(Content::Blob { length, .. }) = self.content() else {
            return Err(Error::NotFound);
        };
        let Place { at, walk, .. } = &self.place;
        let oldest = log.before(log.head.at.anchor.span.into());
        if at.id < oldest && oldest <= log.head.at.id {
            return Err(Error::NotFound);
        }
        let may_waver = log.may_waver(at.anchor.depth);
        let bytes = head_mut(bytes, length.saturating_sub(offset));
        let (first, end) = (walk.address + offset.min(length), walk.address + length);
        let mut input = Input::new(&mut log.device, &mut self.window, end + 4);
        (input.address, input.crc) = (if may_waver { walk.address } else { first }, walk.crc);
        input.skip_to(first);
        bytes.fill_with(|| input.take());
        let mut outcome = Ok(bytes.len());
        if may_waver {
            input.skip_to(end);
            if input.crc.value() != input.word_at(end) {
                outcome = Err(Error::Damaged);
            }
        }
        if log.device.failed {
            self.window.scratch();
            self.forget_places();
        }
        log.device.unless_failed(outcome)
    }

    fn next_item<M: Medium>(&mut self, log: &mut Log<'_, M>) -> Result<(), Error> {
        let starts = !core::mem::replace(&mut self.progress.started, true);
        if starts && self.progress.selection.first_seq == 0 {
            let (first, progress) = (log.first(), &mut self.progress);
            (progress.selection.first_seq, progress.ordinal) = (first.seq, Some(first.ordinal));
        }
        let selection = &self.progress.selection;
        if selection.newest_first || selection.latest.is_some() {
            #[cfg(not(feature = "newest-first"))]
            return Err(Error::InvalidArgument);
            #[cfg(feature = "newest-first")]
            {
                if starts {
                    self.start_from_end(log)?;
                }
                if self.progress.selection.newest_first {
                    return self.previous_item(log);
                }
            }
        }
        let selection = &self.progress.selection;
        self.numbers = selection.first_seq..selection.end_seq.min(log.head.at.next.seq);
        self.advance(log)?;
        self.finishing = self.content().is_some() && self.place.walk.is_within_short_batch(false);
        let (numbers, tip) = (&mut self.numbers, &log.head.at.next);
        self.progress.ordinal = None;
        if let Some(item) = &self.item {
            self.progress.ordinal = Some(item.end().ordinal);
        } else if numbers.start <= numbers.end {
            numbers.start = numbers.end;
            self.progress.ordinal = (numbers.end == tip.seq).then_some(tip.ordinal);
        }
        self.progress.selection.first_seq = numbers.start;
        Ok(())
    }

    pub(super) fn times(&self) -> Range<i64> {
        self.progress.selection.from..self.progress.selection.to
    }

    /// Makes the first match or gap in `numbers` the item, and moves their start past it. The
    /// place, if any, must not be past that start.
    pub(super) fn advance<M: Medium>(&mut self, log: &mut Log<'_, M>) -> Result<(), Error> {
        self.item = None;
        if self.numbers.is_empty() {
            return Ok(());
        }
        if !self.placed {
            self.seek(log);
        }
        while self.placed && self.item.is_none() {
            if !self.finishing {
                self.place.find_limit(log);
            }
            let (walk, at) = (&mut self.place.walk, &self.place.at);
            let input = &mut Input::new(&mut log.device, &mut self.window, walk.end);
            if walk.next_seq(at) >= self.numbers.end && walk.verify(input, true) {
                break;
            }
            match self.step(log)? {
                Step::Entry => self.offer_entry(log),
                Step::Frame => self.pass_frame(log),
                Step::Stop if self.end_run(log) => {}
                Step::Stop => break,
            }
        }
        if let Some(item) = &self.item {
            self.numbers.start = item.end().seq;
        }
        Ok(())
    }

    #[inline(always)]
    fn step<M: Medium>(&mut self, log: &mut Log<'_, M>) -> Result<Step, Error> {
        let Place { walk, at, .. } = &self.place;
        // What lies beyond the limit was shut out as doubtful, even if it reads well now.
        let run_over = walk.between_frames() && at.next.entries_to(self.place.limit) == 0;
        if run_over || self.place.past_times || walk.blind {
            return Ok(Step::Stop);
        }
        #[cfg(feature = "newest-first")]
        if self.progress.selection.newest_first && walk.between_frames() {
            self.hold_next_frame(log);
        }
        let input = &mut Input::new(&mut log.device, &mut self.window, 0);
        match self.place.walk.step(&self.place.at, input, &mut self.codec) {
            // Firmware with more channel states wrote this, and no reader here will ever have them.
            Err(Error::TooManyChannels) if self.codec.capacity() >= log.codec.capacity() => {
                Ok(Step::Stop)
            }
            outcome => outcome,
        }
    }

    fn pass_frame<M: Medium>(&mut self, log: &mut Log<'_, M>) {
        self.place.walk.pass(&mut self.place.at);
        if !self.progress.selection.newest_first && core::mem::take(&mut self.finishing) {
            self.notice_changes(log);
            if !self.placed {
                self.seek(log);
            }
        }
    }

    /// Makes the entry just decoded the item, if it is selected and its frame is valid.
    #[inline(never)]
    fn offer_entry<M: Medium>(&mut self, log: &mut Log<'_, M>) {
        let (selection, walk, at) = (
            &self.progress.selection,
            &mut self.place.walk,
            &self.place.at,
        );
        if !self.numbers.contains(&(walk.next_seq(at) - 1)) {
            return;
        }
        let (time, mut samples) = (self.codec.time(), self.codec.samples());
        samples.only = selection.channel;
        let has_channel = selection.channel.is_none()
            || walk.frame.kind == Kind::Plain && samples.next().is_some();
        let input = &mut Input::new(&mut log.device, &mut self.window, 0);
        if time >= selection.to && selection.to != i64::MAX {
            let in_order = at.anchor.ordered_until(&self.place.next_block);
            self.place.past_times = in_order && walk.verify(input, false);
        } else if time >= selection.from && has_channel && walk.verify(input, true) {
            self.item = Some(Item::Entry(walk.entry(at, &self.codec)));
        }
    }

    /// Makes what lies between the end of the run and its limit the item, and goes to the next run.
    /// Returns false if that would be past `numbers`.
    #[inline(never)]
    fn end_run<M: Medium>(&mut self, log: &mut Log<'_, M>) -> bool {
        let (reached, limit) = (self.place.at.next, self.place.limit);
        if !self.place.past_times {
            let entries = reached.entries_to(limit);
            let whole = self.numbers.start <= reached.seq && limit.seq <= self.numbers.end;
            let cause = match entries {
                0 => GapCause::Interrupted,
                _ => GapCause::Damaged,
            };
            let entries = (whole || entries == 0).then_some(entries);
            self.offer_gap(self.numbers.start.max(reached.seq), &limit, entries, cause);
        }
        // A later call may ask for the rest of the gap.
        if limit.seq > self.numbers.end {
            return false;
        }
        let place = &mut self.place;
        if place.walk.has_slot {
            place.walk.pass_slot(&mut place.at, &log.device);
            self.begin_run(log);
        } else {
            log.find_from(place.next_block.depth, &mut place.at.anchor);
            self.enter(log);
        }
        true
    }

    /// Finds the block in which `numbers` start, or else the gap before the oldest.
    #[inline(never)]
    fn seek<M: Medium>(&mut self, log: &mut Log<'_, M>) {
        let block = &mut self.place.at.anchor;
        log.find_block_of(self.numbers.start, block);
        let first = block.first;
        self.offer_overwritten(&first);
        if self.item.is_none() {
            self.enter(log);
        }
    }

    /// Goes to the start of the place's block, or of the first after it that can hold a selected
    /// time.
    fn enter<M: Medium>(&mut self, log: &mut Log<'_, M>) {
        let (times, place) = (self.times(), &mut self.place);
        self.placed = log.skip_forward(&mut place.at.anchor, &mut place.next_block, &times);
        if self.placed {
            log.aim(&mut place.at);
            self.window.scratch();
            self.begin_run(log);
        }
    }

    fn begin_run<M: Medium>(&mut self, log: &mut Log<'_, M>) {
        let (place, codec) = (&mut self.place, &mut self.codec);
        let input = &mut Input::new(&mut log.device, &mut self.window, 0);
        place.walk.begin_run(&mut place.at, input, codec);
        (place.past_times, self.finishing) = (false, false);
        #[cfg(feature = "newest-first")]
        self.chunk.forget();
        // The window may reach past the head's last frame, where more is written later.
        self.window.scratch();
    }

    /// Makes the part of `numbers` before the log's `first` entry the item, if there is any.
    pub(super) fn offer_overwritten(&mut self, first: &Mark) {
        let whole = first.seq <= self.numbers.end && !self.progress.selection.newest_first;
        let ordinal = self.progress.ordinal.filter(|_| whole);
        let entries = ordinal.map(|ordinal| first.ordinal.wrapping_sub(ordinal));
        self.offer_gap(self.numbers.start, first, entries, GapCause::Overwritten);
    }

    /// Makes the part of `numbers` from `first_seq` up to `end` the item, if there is any.
    #[inline(never)]
    fn offer_gap(&mut self, first_seq: u64, end: &Mark, entries: Option<u32>, cause: GapCause) {
        let end_seq = self.numbers.end.min(end.seq);
        if first_seq < end_seq {
            self.item = Some(Item::Gap(Gap {
                first_seq,
                end_seq,
                end_ordinal: end.ordinal,
                entries,
                cause,
            }));
        }
    }
}

impl Place {
    /// Brings the limit up to date with what was appended.
    #[inline(never)]
    fn find_limit<M: Medium>(&mut self, log: &Log<'_, M>) {
        let (walk, at) = (&mut self.walk, &self.at);
        if log.may_waver(at.anchor.depth) {
            walk.check_again();
        }
        let in_head = at.anchor.depth == 1;
        if in_head && at.run.seed == log.head.at.run.seed {
            // A torn slot that the mount did not see may read well now.
            walk.has_slot = false;
        }
        self.limit = if walk.has_slot {
            at.anchor.first.after_slot(&walk.slot)
        } else if in_head {
            walk.end = log.head.frames_end;
            log.head.at.next
        } else {
            self.next_block.first
        };
    }
}
