//! What to look for in a log, and the test of one entry against it.

use core::ops::RangeInclusive;

use super::number::Text;
use super::{Condition, PageToken, Subject, day_end, day_start, json, tag};
use crate::Error;
use crate::log::{Channel, ChannelState, Content, Entry, Item, Log, Reader, Selection};
use crate::medium::Medium;

/// The most conditions in a query.
pub const MAX_CONDITIONS: usize = 4;

/// Which sort of entries a query wants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Groups and blobs.
    #[default]
    Any,
    /// Groups of measurements.
    Groups,
    /// Blobs with any tag.
    Blobs,
    /// Blobs with this tag.
    Tagged(u8),
}

/// A [`Selection`] with further tests. Start from [`Query::ALL`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Query {
    /// Range, channel and order. Its `latest` counts entries that pass `kind` and `conditions`.
    pub selection: Selection,
    /// Groups, blobs or both.
    pub kind: Kind,
    /// All of them must hold.
    pub conditions: [Option<Condition>; MAX_CONDITIONS],
    /// Keeps the first match and every Nth after it. 0 and 1 keep all.
    pub every: u32,
    /// The most entries to return: the size of a page.
    pub limit: Option<u32>,
    /// Which page, from an earlier search that differed at most in `limit`.
    pub page: Option<PageToken>,
}

impl Query {
    /// Everything, oldest first.
    pub const ALL: Self = Self {
        selection: Selection::ALL,
        kind: Kind::Any,
        conditions: [None; MAX_CONDITIONS],
        every: 1,
        limit: None,
        page: None,
    };

    /// Sets the time range to these UTC days.
    #[must_use]
    pub fn on_days(mut self, days: RangeInclusive<i32>) -> Self {
        self.selection.from = day_start(*days.start());
        self.selection.to = day_end(*days.end());
        self
    }

    /// Adds a condition, or fails with [`Error::InvalidArgument`] if there are four already.
    pub fn require(&mut self, condition: Condition) -> Result<(), Error> {
        let vacant = self.conditions.iter_mut().find(|place| place.is_none());
        *vacant.ok_or(Error::InvalidArgument)? = Some(condition);
        Ok(())
    }
}

impl Default for Query {
    fn default() -> Self {
        Self::ALL
    }
}

/// The part of a query that a [`Reader`] cannot test by itself.
#[derive(Clone, Copy)]
pub(super) struct Filter {
    kind: Kind,
    conditions: [Option<Condition>; MAX_CONDITIONS],
    pub(super) channel: Option<Channel>,
}

impl Filter {
    pub(super) fn of(query: &Query) -> Self {
        Self {
            kind: query.kind,
            conditions: query.conditions,
            channel: query.selection.channel,
        }
    }

    pub(super) fn has_conditions(&self) -> bool {
        self.conditions.iter().any(Option::is_some)
    }

    pub(super) fn passes<M: Medium>(
        &self,
        log: &mut Log<'_, M>,
        reader: &mut Reader<'_>,
        entry: &Entry,
    ) -> Result<bool, Error> {
        let right_kind = match (self.kind, entry.content) {
            (Kind::Tagged(wanted), Content::Blob { tag, .. }) => tag == wanted,
            (Kind::Any, _) | (Kind::Groups, Content::Group) => true,
            (kind, content) => kind == Kind::Blobs && content != Content::Group,
        };
        let lacks = |channel| sample_of(reader, entry.content, channel).is_none();
        if !right_kind || self.channel.is_some_and(lacks) {
            return Ok(false);
        }
        for condition in self.conditions.iter().flatten() {
            let value = value_of(log, reader, entry.content, &condition.subject)?;
            if !value.is_some_and(|value| condition.holds(value)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn sample_of(reader: &Reader<'_>, content: Content, channel: Channel) -> Option<f32> {
    let sample = reader.samples().find(|sample| sample.channel == channel)?;
    (content == Content::Group).then_some(sample.value)
}

/// The subject's number in the entry that `reader` gave last.
pub(super) fn value_of<M: Medium>(
    log: &mut Log<'_, M>,
    reader: &mut Reader<'_>,
    content: Content,
    subject: &Subject,
) -> Result<Option<f32>, Error> {
    match (subject, content) {
        (Subject::Channel(channel), _) => Ok(sample_of(reader, content, *channel)),
        (Subject::Field(name), Content::Blob { tag: tag::JSON, .. }) => {
            let mut text = BlobText {
                read: &mut |offset, window| reader.read_blob(log, offset, window),
                window: [0; 64],
                filled: Ok(0),
                start: 0,
                at: 0,
            };
            let value = json::number_field(&mut text, name.as_bytes());
            text.filled.map(|_| value)
        }
        _ => Ok(None),
    }
}

type ReadBlob<'r> = &'r mut dyn FnMut(u32, &mut [u8]) -> Result<usize, Error>;

/// A blob seen through a small window. After an error it gives zeros.
struct BlobText<'r> {
    read: ReadBlob<'r>,
    window: [u8; 64],
    filled: Result<usize, Error>,
    start: u32,
    at: usize,
}

impl Text for BlobText<'_> {
    fn peek(&mut self) -> u8 {
        if self.filled == Ok(self.at) {
            self.start = self.start.saturating_add(self.at as u32);
            self.at = 0;
            self.filled = (self.read)(self.start, &mut self.window);
        }
        let filled = self.window.get(..self.filled.unwrap_or(0));
        filled
            .and_then(|bytes| bytes.get(self.at))
            .map_or(0, |&byte| byte)
    }

    fn skip(&mut self) {
        self.at += usize::from(self.peek() != 0);
    }
}

/// The next entry of a reader, past any gaps.
pub(super) fn next_entry<M: Medium>(
    log: &mut Log<'_, M>,
    reader: &mut Reader<'_>,
) -> Result<Option<Entry>, Error> {
    while let Some(item) = reader.next(log)? {
        if let Item::Entry(entry) = item {
            return Ok(Some(entry));
        }
    }
    Ok(None)
}

/// Out of line, so that its reader is on the stack no longer than needed.
#[inline(never)]
pub(super) fn first_entry<M: Medium>(
    log: &mut Log<'_, M>,
    scratch: &mut [ChannelState],
    selection: Selection,
) -> Result<Option<Entry>, Error> {
    if selection.from >= selection.to || selection.first_seq >= selection.end_seq {
        return Ok(None);
    }
    next_entry(log, &mut Reader::new(scratch, selection))
}
