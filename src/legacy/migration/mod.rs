//! Copies an old store into a log or a record store, once, across any number of power cuts.

mod entries;
mod state;
mod values;

pub use state::Report;

use super::{LegacyError, Options, Source, Store, System};
use crate::Error;
use crate::log::{ChannelState, Log};
use crate::medium::Medium;
use crate::records::Records;
use entries::Copier;
use state::{Phase, State};

/// The highest base that keeps every 16-bit key below the reserved ones.
const HIGHEST_KEY_BASE: u32 = 0xFFFC_0000;

/// The migration of one old store. Run it at every boot: once it is finished, that costs one
/// look-up, and the source is never read again.
///
/// The source must not overlap the destination. A blank source counts as an empty store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Migration {
    /// The system that wrote the source.
    pub system: System,
    /// How to read the source.
    pub options: Options,
    /// Tells migrations apart that keep their state in one record store.
    pub id: u8,
    /// Added to each old key, up to 0xFFFC_0000.
    pub key_base: u32,
}

impl Migration {
    /// Migration 0, with keys unchanged and everything else detected.
    pub fn new(system: System) -> Self {
        Self {
            system,
            options: Options::default(),
            id: 0,
            key_base: 0,
        }
    }

    /// How far migration `id` has come, or `None` if it never began.
    pub fn report<R: Medium>(records: &mut Records<R>, id: u8) -> Result<Option<Report>, Error> {
        Ok(State::load(records, id)?.map(|state| state.report))
    }

    /// Appends MuMo groups, or FlashLogger payloads as blobs of tag 0, in time order.
    ///
    /// `channels` is for reading the log, and as large as the log's own table. A payload that is
    /// longer than `buffer` or than the log's largest blob becomes several blobs.
    pub fn to_log<L: Medium, R: Medium>(
        &self,
        source: &mut dyn Source,
        log: &mut Log<L>,
        records: &mut Records<R>,
        channels: &mut [ChannelState],
        buffer: &mut [u8],
    ) -> Result<Report, LegacyError> {
        if self.system.is_keyed() {
            return Err(Error::InvalidArgument.into());
        }
        self.run(source, records, &mut |store, records, state| {
            Copier::new(store, log, records, state, buffer).run(channels)
        })
    }

    /// Stores nRF5 Mesh or FruityMesh values, which pass through `buffer`. A key that already has
    /// another value keeps it.
    pub fn to_records<R: Medium>(
        &self,
        source: &mut dyn Source,
        records: &mut Records<R>,
        buffer: &mut [u8],
    ) -> Result<Report, LegacyError> {
        if !self.system.is_keyed() || self.key_base > HIGHEST_KEY_BASE {
            return Err(Error::InvalidArgument.into());
        }
        self.run(source, records, &mut |store, records, state| {
            values::copy(store, records, state, self.key_base, buffer)
        })
    }

    fn run<'r, R: Medium>(
        &self,
        source: &mut dyn Source,
        records: &mut Records<'r, R>,
        copy: &mut Copy<'_, 'r, R>,
    ) -> Result<Report, LegacyError> {
        let fresh = State::new(self.id, self.system);
        let mut state = State::load(records, self.id)?.unwrap_or(fresh);
        if state.system != fresh.system {
            return Err(LegacyError::SourceChanged);
        }
        if state.phase < Phase::Copied {
            match Store::open(source, self.system, &self.options) {
                Ok(mut store) => {
                    state.bind(&store)?;
                    copy(&mut store, records, &mut state)?;
                }
                Err(LegacyError::Blank) if state.phase == Phase::New => {}
                Err(error) => return Err(error),
            }
            state.advance(records, Phase::Copied)?;
        }
        if state.phase < Phase::Finished {
            state.advance(records, Phase::Finished)?;
        }
        Ok(state.report)
    }
}

type Copy<'c, 'r, R> =
    dyn FnMut(&mut Store, &mut Records<'r, R>, &mut State) -> Result<(), LegacyError> + 'c;
