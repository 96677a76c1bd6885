//! How far a migration has come, as one protected record.
//!
//! It is protected so that a factory reset does not bring the old data back. The value is 13
//! little-endian words; `docs/migrating.md` lists them.

use crate::Error;
use crate::bytes::set_field;
use crate::legacy::item::{Item, Place};
use crate::legacy::{LegacyError, Store, System};
use crate::medium::Medium;
use crate::records::Records;

const FIRST_KEY: u32 = 0xFFFD_0000;
const VERSION: u8 = 1;
const WORDS: usize = 13;

/// What a migration has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// Nothing is left to do, and the source may be erased.
    pub finished: bool,
    /// The source's [`Store::fingerprint`].
    pub fingerprint: u32,
    /// Groups, events or values taken from the source.
    pub items: u32,
    /// Of those, values left out because their key already had another.
    pub conflicts: u32,
    /// Of those, groups or events that became several log entries.
    pub split: u32,
    /// Log entries, migrated or older, that the full log dropped to make room.
    pub overwritten: u32,
    /// The source's [`Findings::skipped`](crate::legacy::Findings::skipped).
    pub skipped: u32,
    /// The source's [`Findings::guessed`](crate::legacy::Findings::guessed).
    pub guessed: u32,
}

/// A torn record may read well at one boot and be gone at the next. So the end is written twice,
/// and whoever sees `Finished` can rely on `Copied`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Phase {
    New,
    Copying,
    Copied,
    Finished,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    id: u8,
    pub(super) system: u8,
    pub(super) phase: Phase,
    pub(super) report: Report,
    last: Place,
    /// What was migrated after `last` is in the log from this number on.
    pub(super) next_seq: u64,
    /// The log's oldest entry when the migration began.
    pub(super) first_ordinal: u32,
}

impl State {
    pub(super) fn new(id: u8, system: System) -> Self {
        Self {
            id,
            system: system as u8,
            phase: Phase::New,
            report: Report::default(),
            last: Place::default(),
            next_seq: 0,
            first_ordinal: 0,
        }
    }

    /// Ties a new migration to its source, and checks that a resumed one still has it.
    pub(super) fn bind(&mut self, store: &Store) -> Result<(), LegacyError> {
        if self.phase > Phase::New && self.report.fingerprint != store.fingerprint() {
            return Err(LegacyError::SourceChanged);
        }
        self.report.fingerprint = store.fingerprint();
        self.report.skipped = store.findings().skipped();
        self.report.guessed = store.findings().guessed();
        Ok(())
    }

    pub(super) fn last(&self) -> Option<Place> {
        (self.report.items > 0).then_some(self.last)
    }

    pub(super) fn count(&mut self, item: &Item) {
        self.last = item.place;
        self.report.items = self.report.items.saturating_add(1);
    }

    pub(super) fn advance<R: Medium>(
        &mut self,
        records: &mut Records<R>,
        phase: Phase,
    ) -> Result<(), Error> {
        self.phase = phase;
        self.report.finished = phase == Phase::Finished;
        let mut bytes = [0; 4 * WORDS];
        for (chunk, word) in bytes.chunks_exact_mut(4).zip(self.words()) {
            set_field(chunk, 0..4, word.into());
        }
        records.put_protected(FIRST_KEY | u32::from(self.id), &bytes)
    }

    pub(super) fn load<R: Medium>(records: &mut Records<R>, id: u8) -> Result<Option<Self>, Error> {
        let mut bytes = [0; 4 * WORDS];
        let record = match records.read(FIRST_KEY | u32::from(id), 0, &mut bytes) {
            Err(Error::NotFound) => return Ok(None),
            other => other?,
        };
        let [version, system, phase, ..] = bytes;
        if version > VERSION {
            return Err(Error::NewerFormat);
        }
        let phases = [Phase::Copying, Phase::Copied, Phase::Finished];
        let phase = phases.into_iter().find(|&known| known as u8 == phase);
        let is_whole = version == VERSION && record.length as usize >= bytes.len();
        let phase = phase.filter(|_| is_whole).ok_or(Error::Damaged)?;
        let mut words = [0; WORDS];
        for (word, chunk) in words.iter_mut().zip(bytes.chunks_exact(4)) {
            *word = u32::from_le_bytes([chunk[0], chunk[1], chunk[2], chunk[3]]);
        }
        Ok(Some(Self::from_words(id, system, phase, words)))
    }

    fn words(&self) -> [u32; WORDS] {
        [
            u32::from_le_bytes([VERSION, self.system, self.phase as u8, 0]),
            self.report.fingerprint,
            self.report.items,
            self.report.conflicts,
            self.report.split,
            self.report.overwritten,
            self.report.skipped,
            self.report.guessed,
            self.last.rank,
            self.last.position,
            self.next_seq as u32,
            (self.next_seq >> 32) as u32,
            self.first_ordinal,
        ]
    }

    fn from_words(id: u8, system: u8, phase: Phase, words: [u32; WORDS]) -> Self {
        Self {
            id,
            system,
            phase,
            report: Report {
                finished: phase == Phase::Finished,
                fingerprint: words[1],
                items: words[2],
                conflicts: words[3],
                split: words[4],
                overwritten: words[5],
                skipped: words[6],
                guessed: words[7],
            },
            last: Place {
                rank: words[8],
                position: words[9],
            },
            next_seq: u64::from(words[10]) | u64::from(words[11]) << 32,
            first_ordinal: words[12],
        }
    }
}
