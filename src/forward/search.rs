//! Runs a query.

use super::page::Place;
use super::plan::{Pace, Plan};
use super::query::{Filter, value_of};
use super::{PageToken, Query, Subject};
use crate::Error;
use crate::log::{ChannelState, Content, Entry, Item, Log, Reader, Sample};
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

impl<'a> Search<'a> {
    /// Starts a search. A page token of another query, or a mistyped one, is an
    /// [`Error::InvalidArgument`].
    pub fn new<M: Medium>(
        log: &mut Log<'_, M>,
        scratch: &'a mut [ChannelState],
        query: &Query,
    ) -> Result<Self, Error> {
        let plan = Plan::new(log, scratch, query)?;
        Ok(Self::planned(scratch, query, plan))
    }

    /// The second half of [`Self::new`], for a caller that builds the search where it will stay
    /// and so keeps it off the stack. `plan` must have been made for `query`.
    #[inline(always)]
    pub fn planned(scratch: &'a mut [ChannelState], query: &Query, plan: Plan) -> Self {
        Self {
            filter: Filter::of(query),
            pace: plan.pace,
            content: None,
            untested: None,
            returned: None,
            window: plan.window,
            fingerprint: plan.fingerprint,
            reader: Reader::new(scratch, plan.selection),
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
