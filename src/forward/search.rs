//! Runs a query.

use super::page::{Place, fingerprint};
use super::query::{Filter, first_entry, value_of};
use super::{Kind, PageToken, Query, Subject};
use crate::Error;
use crate::log::{ChannelState, Content, Entry, Item, Log, Reader, Sample, Selection};
use crate::medium::Medium;

/// A query being answered. Like a [`Reader`], it holds no borrow of the log and never writes.
pub struct Search<'a> {
    reader: Reader<'a>,
    filter: Filter,
    pace: Pace,
    content: Option<Content>,
    /// The entry whose test ended in an error.
    untested: Option<Entry>,
    /// The sequence numbers of the first and the last entry returned.
    returned: Option<(u64, u64)>,
    window: Option<u64>,
    fingerprint: u32,
}

/// Which of the matches are returned.
#[derive(Clone, Copy)]
struct Pace {
    between: u32,
    skip: u32,
    left: Option<u32>,
}

impl Pace {
    fn takes_match(&mut self) -> bool {
        if let Some(fewer) = self.skip.checked_sub(1) {
            self.skip = fewer;
            return false;
        }
        self.skip = self.between;
        self.left = self.left.map(|left| left.saturating_sub(1));
        true
    }
}

impl<'a> Search<'a> {
    /// Starts a search. A page token of another query, or a mistyped one, is an
    /// [`Error::InvalidArgument`].
    pub fn new<M: Medium>(
        log: &mut Log<'_, M>,
        scratch: &'a mut [ChannelState],
        query: &Query,
    ) -> Result<Self, Error> {
        let (filter, fingerprint) = (Filter::of(query), fingerprint(query));
        let place = query.page.map(|token| Place::of(token, fingerprint));
        let place = place.transpose()?;
        let mut selection = query.selection;
        if filter.has_conditions() {
            // They may be about other channels than the one selected.
            selection.channel = None;
        }
        let window = match place.and_then(|place| place.window) {
            None => start_of_latest(log, scratch, query, selection)?,
            known => known,
        };
        selection.latest = None;
        selection.first_seq = window.unwrap_or(selection.first_seq);
        let mut pace = Pace {
            between: query.every.saturating_sub(1),
            skip: 0,
            left: query.selection.latest.filter(|&n| n == 0).or(query.limit),
        };
        if let Some(place) = place {
            pace.skip = pace.between;
            if place.before {
                let back = beyond(reversed(selection), place.seq);
                let far = last_match(log, scratch, back, filter, pace)?;
                selection = starting_at(reversed(back), far.unwrap_or(place.seq));
                pace.skip = 0;
            } else {
                selection = beyond(selection, place.seq);
            }
        }
        Ok(Self {
            window,
            fingerprint,
            ..Self::over(scratch, selection, filter, pace)
        })
    }

    fn over(
        scratch: &'a mut [ChannelState],
        selection: Selection,
        filter: Filter,
        pace: Pace,
    ) -> Self {
        Self {
            reader: Reader::new(scratch, selection),
            filter,
            pace,
            content: None,
            untested: None,
            returned: None,
            window: None,
            fingerprint: 0,
        }
    }

    /// The next result, or a gap that may have held some. Gaps do not count towards the limit.
    ///
    /// After an error the same call can be made again.
    pub fn next<M: Medium>(&mut self, log: &mut Log<'_, M>) -> Result<Option<Item>, Error> {
        self.content = None;
        while self.pace.left != Some(0) {
            let entry = match self.untested.take() {
                Some(entry) => entry,
                None => match self.reader.next(log)? {
                    Some(Item::Entry(entry)) => entry,
                    other => return Ok(other),
                },
            };
            let passes = match self.filter.passes(log, &mut self.reader, &entry) {
                // It was overwritten since the error.
                Err(Error::NotFound) => false,
                outcome => outcome.inspect_err(|_| self.untested = Some(entry))?,
            };
            if passes && self.pace.takes_match() {
                let first = self.returned.map_or(entry.seq, |(first, _)| first);
                self.returned = Some((first, entry.seq));
                self.content = Some(entry.content);
                return Ok(Some(Item::Entry(entry)));
            }
        }
        Ok(None)
    }

    /// The samples of the last group; only the selected channel if there is one.
    pub fn samples(&self) -> impl Iterator<Item = Sample> {
        let (is_group, only) = (self.content == Some(Content::Group), self.filter.channel);
        self.reader
            .samples()
            .filter(move |sample| is_group && only.is_none_or(|only| only == sample.channel))
    }

    /// Copies a part of the last blob, and returns its length.
    pub fn read_blob<M: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        offset: u32,
        bytes: &mut [u8],
    ) -> Result<usize, Error> {
        self.content.ok_or(Error::NotFound)?;
        self.reader.read_blob(log, offset, bytes)
    }

    /// A number from the last entry: the selected channel, or a field of a JSON blob.
    pub fn value<M: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        subject: &Subject,
    ) -> Result<Option<f32>, Error> {
        match self.content {
            Some(content) => value_of(log, &mut self.reader, content, subject),
            None => Ok(None),
        }
    }

    /// The page after the last entry returned, if any was. That page may be empty.
    pub fn next_page(&self) -> Option<PageToken> {
        self.returned.map(|(_, last)| self.token(last, false))
    }

    /// The page before the first entry returned, if any was. It comes in the query's order.
    pub fn previous_page(&self) -> Option<PageToken> {
        self.returned.map(|(first, _)| self.token(first, true))
    }

    fn token(&self, seq: u64, before: bool) -> PageToken {
        let place = Place {
            seq,
            before,
            window: self.window,
        };
        place.token(self.fingerprint)
    }
}

/// The sequence number of the oldest match that `latest` lets in.
fn start_of_latest<M: Medium>(
    log: &mut Log<'_, M>,
    scratch: &mut [ChannelState],
    query: &Query,
    mut selection: Selection,
) -> Result<Option<u64>, Error> {
    let filter = Filter::of(query);
    if selection.latest.is_none() {
        return Ok(None);
    }
    selection.newest_first = filter.has_conditions() || query.kind != Kind::Any;
    if !selection.newest_first {
        return Ok(first_entry(log, scratch, selection)?.map(|entry| entry.seq));
    }
    let pace = Pace {
        between: 0,
        skip: 0,
        left: selection.latest.take(),
    };
    last_match(log, scratch, selection, filter, pace)
}

/// Out of line, so that its search is off the stack before the caller's is built.
#[inline(never)]
fn last_match<M: Medium>(
    log: &mut Log<'_, M>,
    scratch: &mut [ChannelState],
    selection: Selection,
    filter: Filter,
    pace: Pace,
) -> Result<Option<u64>, Error> {
    let mut search = Search::over(scratch, selection, filter, pace);
    while search.next(log)?.is_some() {}
    Ok(search.returned.map(|(_, last)| last))
}

fn reversed(mut selection: Selection) -> Selection {
    selection.newest_first = !selection.newest_first;
    selection
}

/// The part of a selection that is read after `seq`.
fn beyond(selection: Selection, seq: u64) -> Selection {
    let step = if selection.newest_first { -1 } else { 1 };
    starting_at(selection, seq.saturating_add_signed(step))
}

fn starting_at(mut selection: Selection, seq: u64) -> Selection {
    if selection.newest_first {
        selection.end_seq = selection.end_seq.min(seq.saturating_add(1));
    } else {
        selection.first_seq = selection.first_seq.max(seq);
    }
    selection
}
