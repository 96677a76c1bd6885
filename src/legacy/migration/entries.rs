//! Copies groups and events into a log.
//!
//! The log and the state cannot change in one step. So the state is only a checkpoint: a resumed
//! migration compares the log's later entries with the source, and goes on after the last match.
//! Entries that the application added meanwhile match nothing, and are passed over.

use super::state::{Phase, State};
use crate::Error;
use crate::legacy::item::{Item, Kind};
use crate::legacy::{Content, Items, LegacyError, Store};
use crate::log::{self, ChannelState, Entry, Log, Reader, Sample, Selection, Stamp};
use crate::medium::Medium;
use crate::records::Records;

const BLOB_TAG: u8 = 0;
const BATCH_GROUPS: usize = 16;
/// More than the largest group.
const BATCH_SAMPLES: usize = 64;

type Result<T = ()> = core::result::Result<T, LegacyError>;

pub(super) struct Copier<'c, 's, 'l, 'r, L: Medium, R: Medium> {
    store: &'c mut Store<'s>,
    log: &'c mut Log<'l, L>,
    records: &'c mut Records<'r, R>,
    state: &'c mut State,
    buffer: &'c mut [u8],
    items: Items,
    current: Option<Item>,
    /// The samples or bytes of `current` that are in the log.
    done: usize,
}

impl<'c, 's, 'l, 'r, L: Medium, R: Medium> Copier<'c, 's, 'l, 'r, L, R> {
    pub(super) fn new(
        store: &'c mut Store<'s>,
        log: &'c mut Log<'l, L>,
        records: &'c mut Records<'r, R>,
        state: &'c mut State,
        buffer: &'c mut [u8],
    ) -> Self {
        Self {
            items: store.items_after(state.last()),
            store,
            log,
            records,
            state,
            buffer,
            current: None,
            done: 0,
        }
    }

    pub(super) fn run(&mut self, channels: &mut [ChannelState]) -> Result {
        // An entry that a later boot finds, and does not copy again, has to stay.
        let sealed_before = core::mem::replace(&mut self.log.seal_all, true);
        let outcome = self.copy(channels);
        self.log.seal_all = sealed_before;
        outcome
    }

    fn copy(&mut self, channels: &mut [ChannelState]) -> Result {
        self.current = self.items.next(self.store)?;
        if self.state.phase == Phase::New {
            self.log.settle()?;
            let status = self.log.status()?;
            self.state.next_seq = status.next_seq;
            self.state.first_ordinal = status.first_ordinal;
        } else {
            self.log.confirm()?;
            self.catch_up(channels)?;
        }
        while self.current.is_some() {
            self.state.advance(self.records, Phase::Copying)?;
            self.copy_part_of_a_lap()?;
        }
        let first_ordinal = self.log.status()?.first_ordinal;
        self.state.report.overwritten = first_ordinal.wrapping_sub(self.state.first_ordinal);
        Ok(())
    }

    /// Stops long before the log could overwrite what follows the checkpoint.
    fn copy_part_of_a_lap(&mut self) -> Result {
        let status = self.log.status()?;
        let end = status.blocks_opened + u64::from((status.blocks / 8).clamp(1, 32));
        while let Some(item) = self.current {
            if item.kind == Kind::Group && self.done == 0 {
                self.copy_batch()?;
            } else {
                self.copy_in_pieces(&item)?;
                self.current = self.items.next(self.store)?;
            }
            if self.log.status()?.blocks_opened >= end {
                break;
            }
        }
        Ok(())
    }

    /// Notes that entry `seq` holds the next `length` samples or bytes. True if none remain.
    fn passed(&mut self, item: &Item, length: usize, seq: u64) -> bool {
        let is_split = self.done > 0;
        self.done += length;
        if self.done < item.length() {
            return false;
        }
        self.done = 0;
        self.state.count(item);
        self.state.report.split = self.state.report.split.saturating_add(is_split.into());
        self.state.next_seq = seq.saturating_add(1);
        true
    }

    #[inline(never)]
    fn catch_up(&mut self, channels: &mut [ChannelState]) -> Result {
        let selection = Selection {
            first_seq: self.state.next_seq,
            ..Selection::ALL
        };
        let mut reader = Reader::new(channels, selection);
        while let Some(item) = self.current {
            match reader.next(self.log)? {
                None => break,
                Some(log::Item::Entry(entry)) if entry.time == stamp(&item).time => {
                    let length = self.matching_length(&mut reader, &entry, &item)?;
                    if length.is_some_and(|length| self.passed(&item, length, entry.seq)) {
                        self.current = self.items.next(self.store)?;
                    }
                }
                Some(_) => {}
            }
        }
        Ok(())
    }

    /// How much of `item` the entry holds, if that is what it holds.
    fn matching_length(
        &mut self,
        reader: &mut Reader,
        entry: &Entry,
        item: &Item,
    ) -> Result<Option<usize>> {
        let length = match (entry.content, item.kind) {
            (log::Content::Group, Kind::Group) => reader.samples().count(),
            (log::Content::Blob { tag, length }, Kind::Event) if tag == BLOB_TAG => length as usize,
            _ => 0,
        };
        if length == 0 || length > item.length() - self.done {
            return Ok(None);
        }
        let is_same = match item.kind {
            Kind::Group => self.has_samples(reader, item, length)?,
            _ => self.has_bytes(reader, item, length)?,
        };
        Ok(is_same.then_some(length))
    }

    fn has_samples(&mut self, reader: &Reader, item: &Item, length: usize) -> Result<bool> {
        for index in self.done..self.done + length {
            let sample = self.store.sample(item, index)?;
            if !reader.samples().any(|logged| logged == sample) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn has_bytes(&mut self, reader: &mut Reader, item: &Item, length: usize) -> Result<bool> {
        const CHUNK: usize = 64;
        for offset in (0..length).step_by(CHUNK) {
            let (mut logged, mut old) = ([0; CHUNK], [0; CHUNK]);
            let part = (length - offset).min(CHUNK);
            reader.read_blob(self.log, offset as u32, &mut logged[..part])?;
            self.store
                .read(item, self.done + offset, &mut old[..part])?;
            if logged != old {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Commits several groups at once, about an eighth of a block: smaller commits spend more on
    /// framing, and larger ones leave more of each block unused.
    #[inline(never)]
    fn copy_batch(&mut self) -> Result {
        let limit = (self.log.geometry().block_size as usize / 32).min(BATCH_SAMPLES);
        let mut samples = [Sample::default(); BATCH_SAMPLES];
        let mut staged = heapless::Vec::<Item, BATCH_GROUPS>::new();
        let mut used = 0;
        while let Some(item) = self.current {
            let end = used + item.length();
            let room = samples.get_mut(used..end);
            let fits = used == 0 || end <= limit;
            let Some(room) = room.filter(|_| fits && staged.push(item).is_ok()) else {
                break;
            };
            self.fill(&item, room)?;
            used = end;
            self.current = self.items.next(self.store)?;
        }
        let groups = staged.iter().scan(&samples[..], |rest, item| {
            let group;
            (group, *rest) = rest.split_at_checked(item.length())?;
            Some((stamp(item), group))
        });
        match self.log.commit(groups) {
            Ok(numbers) => {
                staged.iter().for_each(|item| self.state.count(item));
                self.state.next_seq = numbers.end;
                Ok(())
            }
            Err(error) if calls_for_splitting(error) => {
                staged.iter().try_for_each(|item| self.copy_in_pieces(item))
            }
            Err(error) => Err(error.into()),
        }
    }

    fn copy_in_pieces(&mut self, item: &Item) -> Result {
        loop {
            let (length, seq) = match item.kind {
                Kind::Group => self.append_samples(item)?,
                _ => self.append_bytes(item)?,
            };
            if self.passed(item, length, seq) {
                return Ok(());
            }
        }
    }

    /// Appends as many of the remaining samples as make a valid group.
    #[inline(never)]
    fn append_samples(&mut self, item: &Item) -> Result<(usize, u64)> {
        let mut samples = [Sample::default(); BATCH_SAMPLES];
        let mut length = (item.length() - self.done).min(BATCH_SAMPLES);
        self.fill(item, &mut samples[..length])?;
        loop {
            match self.log.append(stamp(item), &samples[..length]) {
                Err(error) if calls_for_splitting(error) && length > 1 => length -= 1,
                seq => return Ok((length, seq?)),
            }
        }
    }

    /// Appends as many of the remaining bytes as make a blob.
    fn append_bytes(&mut self, item: &Item) -> Result<(usize, u64)> {
        let length = (item.length() - self.done).min(self.log.max_blob());
        let length = length.min(self.buffer.len());
        let piece = self.buffer.get_mut(..length).filter(|_| length > 0);
        let piece = piece.ok_or(Error::BufferTooSmall)?;
        self.store.read(item, self.done, piece)?;
        let seq = self.log.append_blob(stamp(item), BLOB_TAG, piece)?;
        Ok((length, seq))
    }

    fn fill(&mut self, item: &Item, samples: &mut [Sample]) -> Result {
        for (index, sample) in (self.done..).zip(samples) {
            *sample = self.store.sample(item, index)?;
        }
        Ok(())
    }
}

fn calls_for_splitting(error: Error) -> bool {
    matches!(
        error,
        Error::DuplicateChannel | Error::TooManyChannels | Error::TooLarge
    )
}

fn stamp(item: &Item) -> Stamp {
    match item.content() {
        Content::Group { time } | Content::Event { time, .. } => (time * 1000).into(),
        Content::Value { .. } => Stamp::default(),
    }
}
