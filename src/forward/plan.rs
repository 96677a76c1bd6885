//! Works out where a search starts, from its page token and its `latest`.
//!
//! A reader is most of a kilobyte, so the functions that hold one are kept out of line: no two are
//! on the stack at once.

use super::page::{Place, fingerprint};
use super::query::{Filter, first_entry, next_entry};
use super::{Kind, Query};
use crate::Error;
use crate::log::{ChannelState, Log, Reader, Selection};
use crate::medium::Medium;

/// The first half of [`Search::new`](super::Search::new): what the search will read.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub(super) selection: Selection,
    pub(super) pace: Pace,
    pub(super) window: Option<u64>,
    pub(super) fingerprint: u32,
}

/// Which of the matches are returned.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    between: u32,
    skip: u32,
    pub(super) left: Option<u32>,
}

impl Pace {
    pub(super) fn takes_match(&mut self) -> bool {
        if let Some(fewer) = self.skip.checked_sub(1) {
            self.skip = fewer;
            return false;
        }
        self.skip = self.between;
        self.left = self.left.map(|left| left.saturating_sub(1));
        true
    }
}

impl Plan {
    /// Reads the log only for `latest`, and for the page before a token.
    #[inline(never)]
    pub fn new<M: Medium>(
        log: &mut Log<'_, M>,
        scratch: &mut [ChannelState],
        query: &Query,
    ) -> Result<Self, Error> {
        let (filter, fingerprint) = (&Filter::of(query), fingerprint(query));
        let place = query.page.map(|token| Place::of(token, fingerprint));
        let place = place.transpose()?;
        let mut selection = query.selection;
        if filter.has_conditions() {
            // They may be about other channels than the one selected.
            selection.channel = None;
        }
        let window = match place.and_then(|place| place.window) {
            None => start_of_latest(log, scratch, selection, filter, query.kind)?,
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
            selection,
            pace,
            window,
            fingerprint,
        })
    }
}

/// The sequence number of the oldest match that `latest` lets in.
fn start_of_latest<M: Medium>(
    log: &mut Log<'_, M>,
    scratch: &mut [ChannelState],
    mut selection: Selection,
    filter: &Filter,
    kind: Kind,
) -> Result<Option<u64>, Error> {
    if selection.latest.is_none() {
        return Ok(None);
    }
    selection.newest_first = filter.has_conditions() || kind != Kind::Any;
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

#[inline(never)]
fn last_match<M: Medium>(
    log: &mut Log<'_, M>,
    scratch: &mut [ChannelState],
    selection: Selection,
    filter: &Filter,
    mut pace: Pace,
) -> Result<Option<u64>, Error> {
    let (mut reader, mut last) = (Reader::new(scratch, selection), None);
    while pace.left != Some(0) {
        let Some(entry) = next_entry(log, &mut reader)? else {
            break;
        };
        if filter.passes(log, &mut reader, &entry)? && pace.takes_match() {
            last = Some(entry.seq);
        }
    }
    Ok(last)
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
