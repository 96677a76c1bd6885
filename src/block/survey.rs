//! What a medium holds, before anything is known about a store on it.

use super::{BLANK, BlockId, Device, HEADER_SIZE, Header, StoreKind, WINDOW};
use crate::Error;
use crate::medium::Medium;

/// A first format writes here, and a medium with a torn header here still counts as blank. Foreign
/// data nearly always starts in block 0, where nothing is forgiven.
const FIRST_BLOCK: u32 = 1;
/// Room for the frame that a format writes after the header.
const FIRST_FRAME: u32 = 8;

impl BlockId {
    /// No chip lasts that long, so a higher lap is not to be outdone but removed.
    pub(crate) const MOST_LAPS: u32 = u32::MAX - (1 << 24);

    /// Where a store starts on a medium without headers.
    pub(crate) const FIRST: Self = Self {
        lap: 0,
        index: FIRST_BLOCK,
    };
}

impl<M: Medium> Device<M> {
    /// The header of block `index`. Another store's header is an error unless it is older than
    /// `newest`: formatting leaves such blocks behind.
    pub(crate) fn survey(
        &mut self,
        kind: StoreKind,
        index: u32,
        newest: Option<BlockId>,
    ) -> Result<Option<Header>, Error> {
        let Some(header) = self.header_at(self.block_start(index)) else {
            return Ok(None);
        };
        match header.check(&self.geometry, kind, index) {
            Ok(()) => Ok(Some(header)),
            Err(_) if header.repaired => Ok(None),
            Err(_) if newest.is_some_and(|newest| header.id().lap < newest.lap) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Why a medium on which no format was completed does not mount.
    pub(crate) fn why_no_store(&mut self, kind: StoreKind, scratch: &mut [u8; WINDOW]) -> Error {
        let frames = self.frames_start(FIRST_BLOCK);
        let forgiven = self.block_start(FIRST_BLOCK)..match kind {
            // The two birth seals.
            StoreKind::Records => frames + 2 * self.seal_size() + self.terminator_size(),
            _ if self.header(kind, FIRST_BLOCK).is_some() => self.block_start(FIRST_BLOCK + 1),
            _ => frames + self.padded(FIRST_FRAME),
        };
        for part in 0..self.geometry.size / WINDOW as u32 {
            let address = part * WINDOW as u32;
            self.read(address, scratch);
            // A store with smaller blocks has its first header between ours.
            let mut bytes = (address..).zip(scratch.iter());
            if bytes.any(|(at, &byte)| byte != BLANK && !forgiven.contains(&at)) {
                const { assert!(HEADER_SIZE <= WINDOW) };
                let header = self.header_at(address);
                let mismatch = header.and_then(|it| it.check(&self.geometry, kind, 0).err());
                return mismatch.unwrap_or(Error::Foreign);
            }
        }
        Error::Blank
    }

    /// Where a store starts on a medium that does not mount: newer than any header on it, and in
    /// block 0 if there is one, so that a mount meets the new store first.
    pub(crate) fn fresh_start(&mut self) -> Result<BlockId, Error> {
        let mut start = BlockId::FIRST;
        for index in 0..self.blocks() {
            if let Some(header) = self.header_at(self.block_start(index)) {
                let lap = header.id().lap;
                if lap > BlockId::MOST_LAPS {
                    self.wipe(index, &mut [0; WINDOW]);
                } else {
                    start = start.max(BlockId {
                        lap: lap + 1,
                        index: 0,
                    });
                }
            }
        }
        self.written().map(|()| start)
    }
}
