//! Reading entries, oldest first.

use core::ops::Range;

use super::anchor::{Anchor, Mark};
use super::backward::Chunk;
use super::codec::Codec;
use super::walk::{Step, Walk};
use super::{ChannelState, Content, Entry, Gap, GapCause, Item, Log, Sample, Selection};
use crate::Error;
use crate::block::{BlockId, Input, Window};
use crate::bytes::{ByteSource, head_mut};
use crate::crc::Crc;
use crate::medium::Medium;

/// Reads a log. It borrows the log for each call only, so it stays valid across appends, and any
/// number of readers can be open.
pub struct Reader<'a> {
    pub(super) codec: Codec<'a>,
    pub(super) window: Window,
    /// Its sequence range shrinks to what has not been given yet.
    pub(super) selection: Selection,
    started: bool,
    /// Changes with the log's layout, after which places have to be found again.
    epoch: u32,
    pub(super) place: Option<Place>,
    pub(super) chunk: Option<Chunk>,
    /// The ordinal at the start of the selection, if known.
    ordinal: Option<u32>,
    last: Last,
}

/// Where in the log a reader is.
#[derive(Clone, Copy)]
pub(super) struct Place {
    walk: Walk,
    /// Where the next block starts, and its depth.
    limit: Mark,
    next_depth: u32,
    in_order: bool,
    /// The rest of this run is later than the selection.
    past_times: bool,
}

impl Place {
    pub(super) fn check_again(&mut self) {
        self.walk.check_again();
    }
}

/// What the last call gave.
#[derive(Clone, Copy)]
enum Last {
    Nothing,
    Group,
    Blob {
        block: BlockId,
        /// Where its bytes start, and the checksum up to there.
        start: (u32, Crc),
        length: u32,
        may_waver: bool,
    },
}

impl<'a> Reader<'a> {
    /// `channels` needs as many places as the log that wrote the entries had in use.
    pub fn new(channels: &'a mut [ChannelState], selection: Selection) -> Self {
        Self {
            codec: Codec::new(channels),
            window: Window::EMPTY,
            selection,
            started: false,
            epoch: 0,
            place: None,
            chunk: None,
            ordinal: None,
            last: Last::Nothing,
        }
    }

    /// The next entry or gap, or `None` if there is no more. An oldest-first reader then goes on
    /// with whatever is appended later. After an error the same call can be made again.
    pub fn next<M: Medium>(&mut self, log: &mut Log<'_, M>) -> Result<Option<Item>, Error> {
        self.last = Last::Nothing;
        log.ready()?;
        let layout = u32::from(log.head.slots) << 16 | u32::from(log.head.anchor.span);
        let epoch = log.head.run.seed.wrapping_add(layout);
        if core::mem::replace(&mut self.epoch, epoch) != epoch {
            (self.place, self.chunk) = (None, None);
        }
        let before = (self.selection, self.started, self.ordinal);
        let outcome = self.next_item(log);
        let outcome = log.device.unless_failed(outcome);
        if outcome.is_err() {
            (self.selection, self.started, self.ordinal) = before;
            (self.place, self.chunk) = (None, None);
        }
        if let (Ok(Some(Item::Entry(entry))), Some(Place { walk, .. })) = (&outcome, &self.place) {
            self.last = match entry.content {
                Content::Group => Last::Group,
                Content::Blob { length, .. } => Last::Blob {
                    block: log.before(log.head.id, walk.anchor.depth - 1),
                    start: walk.blob_start(),
                    length,
                    may_waver: log.may_waver(walk.anchor.depth),
                },
            };
        }
        outcome
    }

    /// The samples of the group that [`next`](Self::next) just gave, in the order appended.
    pub fn samples(&self) -> impl Iterator<Item = Sample> {
        let mut samples = self.codec.samples();
        samples.only = self.selection.channel;
        if !matches!(self.last, Last::Group) {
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
        let Last::Blob {
            block,
            start: (address, crc),
            length,
            may_waver,
        } = self.last
        else {
            return Err(Error::NotFound);
        };
        let oldest = log.before(log.head.id, log.head.anchor.span.into());
        if block < oldest && oldest <= log.head.id {
            return Err(Error::NotFound);
        }
        let bytes = head_mut(bytes, length.saturating_sub(offset));
        let (first, end) = (address + offset.min(length), address + length);
        let mut input = Input::new(&mut log.device, &mut self.window, end + 4);
        (input.address, input.crc) = (if may_waver { address } else { first }, crc);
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
            (self.place, self.chunk) = (None, None);
        }
        log.device.unless_failed(outcome)
    }

    fn next_item<M: Medium>(&mut self, log: &mut Log<'_, M>) -> Result<Option<Item>, Error> {
        if !core::mem::replace(&mut self.started, true) {
            self.start(log)?;
        }
        if self.selection.newest_first {
            return self.previous_item(log);
        }
        let numbers = self.selection.first_seq..self.selection.end_seq.min(log.head.next.seq);
        let item = self.advance(log, &numbers)?;
        self.ordinal = match &item {
            Some(Item::Entry(entry)) => Some(entry.ordinal.wrapping_add(1)),
            Some(Item::Gap(gap)) => Some(gap.end_ordinal),
            None => (numbers.start <= numbers.end && numbers.end == log.head.next.seq)
                .then_some(log.head.next.ordinal),
        };
        let reached = item.as_ref().map_or(numbers.end, Item::end_seq);
        self.selection.first_seq = reached.max(numbers.start);
        Ok(item)
    }

    /// Pins the ends of the selection that depend on when reading starts.
    fn start<M: Medium>(&mut self, log: &mut Log<'_, M>) -> Result<(), Error> {
        let selection = &mut self.selection;
        if selection.first_seq == 0 {
            let first = log.oldest().first;
            (selection.first_seq, self.ordinal) = (first.seq, Some(first.ordinal));
        }
        if selection.newest_first || selection.latest.is_some() {
            selection.end_seq = selection.end_seq.min(log.head.next.seq);
        }
        match selection.latest {
            Some(count) if !selection.newest_first => {
                self.ordinal = None;
                self.narrow_to_latest(log, count)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn times(&self) -> Range<i64> {
        self.selection.from..self.selection.to
    }

    /// The first match or gap in `numbers`. The place, if any, must not be past their start.
    pub(super) fn advance<M: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        numbers: &Range<u64>,
    ) -> Result<Option<Item>, Error> {
        if numbers.is_empty() {
            return Ok(None);
        }
        if self.place.is_none() {
            let block = log.block_of(numbers.start);
            if block.first.seq > numbers.start {
                return Ok(Some(Item::Gap(self.overwritten(numbers, block.first))));
            }
            self.enter(log, block);
        }
        while let Some(place) = &mut self.place {
            let (walk, codec) = (&mut place.walk, &mut self.codec);
            if log.may_waver(walk.anchor.depth) {
                walk.check_again();
            }
            if walk.run.seed == log.head.run.seed && walk.anchor.depth == 1 {
                // A torn slot that the mount did not see may read well now.
                walk.following = None;
            }
            let limit = match walk.following {
                Some(slot) => walk.anchor.first.plus_note(slot.note),
                None if walk.anchor.depth == 1 => {
                    walk.end = log.head.frames_end;
                    log.head.next
                }
                None => place.limit,
            };
            let input = &mut Input::new(&mut log.device, &mut self.window, walk.end);
            if walk.next_seq() >= numbers.end && walk.verify(input, true) {
                break;
            }
            // What lies beyond the limit was shut out as doubtful, even if it reads well now.
            let run_over = walk.between_frames() && walk.mark.entries_to(limit) == 0;
            let step = if run_over || place.past_times {
                Step::Stop
            } else {
                walk.step(input, codec)?
            };
            match step {
                Step::Entry(entry) if numbers.contains(&entry.seq) => {
                    let (matches, late) = judge(&self.selection, &entry, codec);
                    if matches && walk.verify(input, true) {
                        return Ok(Some(Item::Entry(entry)));
                    }
                    place.past_times = late && place.in_order && walk.verify(input, false);
                }
                Step::Stop => {
                    let gap = gap_between(walk.mark, limit, numbers).filter(|_| !place.past_times);
                    // A later call may ask for the rest of the gap.
                    let moved = limit.seq <= numbers.end && self.leave_run(log);
                    if gap.is_some() || !moved {
                        return Ok(gap.map(Item::Gap));
                    }
                }
                _ => {}
            }
        }
        Ok(None)
    }

    /// Returns false at the end of the head.
    fn leave_run<M: Medium>(&mut self, log: &mut Log<'_, M>) -> bool {
        let Some(place) = &mut self.place else {
            return false;
        };
        if let Some(slot) = place.walk.following {
            let input = &mut Input::new(&mut log.device, &mut self.window, 0);
            place.walk.next_run(input, &mut self.codec, &slot);
            place.past_times = false;
            // The window may reach past the head's last frame, where more is written later.
            self.window.scratch();
        } else if place.next_depth > 0 {
            let next = log.anchor_from(place.next_depth);
            self.enter(log, next);
        } else {
            self.place = None;
            return false;
        }
        true
    }

    /// Goes to the start of `block`, or of the first after it that can hold a selected time.
    fn enter<M: Medium>(&mut self, log: &mut Log<'_, M>, mut block: Anchor) {
        self.place = None;
        if let Some(next) = log.skip_forward(&mut block, &self.times()) {
            let index = log.index_at(block.depth);
            self.window.scratch();
            let input = &mut Input::new(&mut log.device, &mut self.window, 0);
            self.place = Some(Place {
                walk: Walk::new(input, &mut self.codec, index, &block),
                limit: next.first,
                next_depth: next.depth,
                in_order: block.ordered_until(&next),
                past_times: false,
            });
            self.window.scratch();
        }
    }

    pub(super) fn overwritten(&self, numbers: &Range<u64>, first: Mark) -> Gap {
        let whole = first.seq <= numbers.end && !self.selection.newest_first;
        let ordinal = self.ordinal.filter(|_| whole);
        Gap {
            first_seq: numbers.start,
            end_seq: first.seq.min(numbers.end),
            end_ordinal: first.ordinal,
            entries: ordinal.map(|ordinal| first.ordinal.wrapping_sub(ordinal)),
            cause: GapCause::Overwritten,
        }
    }
}

/// Whether an entry is selected, and whether it is later than the selection.
fn judge(selection: &Selection, entry: &Entry, codec: &Codec<'_>) -> (bool, bool) {
    let late = entry.time >= selection.to && selection.to != i64::MAX;
    let has_channel = selection.channel.is_none_or(|channel| {
        entry.content == Content::Group && codec.samples().any(|it| it.channel == channel)
    });
    (entry.time >= selection.from && !late && has_channel, late)
}

/// The part within `numbers` of what lies between the end of a run and its limit.
fn gap_between(reached: Mark, limit: Mark, numbers: &Range<u64>) -> Option<Gap> {
    let (first_seq, end_seq) = (numbers.start.max(reached.seq), numbers.end.min(limit.seq));
    let entries = reached.entries_to(limit);
    let whole = first_seq == reached.seq && end_seq == limit.seq;
    (first_seq < end_seq).then_some(Gap {
        first_seq,
        end_seq,
        end_ordinal: limit.ordinal,
        entries: (whole || entries == 0).then_some(entries),
        cause: if entries == 0 {
            GapCause::Interrupted
        } else {
            GapCause::Damaged
        },
    })
}
