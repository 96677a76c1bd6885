//! What a medium holds, before anything is known about a store on it.

use super::{BLANK, BlockId, Device, HEADER_SIZE, Header, WINDOW};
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
    /// Says whether block `index` has a header of this store. Another store's header is an error
    /// unless it is older than `newest_lap`: formatting leaves such blocks behind.
    pub(crate) fn survey(
        &mut self,
        index: u32,
        newest_lap: u32,
        header: &mut Header,
    ) -> Result<bool, Error> {
        if !self.read_any_header(self.block_start(index), header) {
            return Ok(false);
        }
        match self.check(header, index) {
            Err(_) if header.repaired || header.id().lap < newest_lap => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }

    /// [`Self::why_no_store`] for a log. Without erase, recovery may have touched the frame's seal.
    #[inline(never)]
    pub(crate) fn why_no_log(&mut self, scratch: &mut [u8; WINDOW]) -> Error {
        let frame = self.padded(FIRST_FRAME) + self.terminator_size();
        self.why_no_store(self.frames_start(0) + frame, scratch)
    }

    /// Why a medium on which no format was completed does not mount. So many bytes of the first
    /// block are `forgiven`, as what a first format that was cut may leave. Without erase,
    /// so is its first slot.
    #[inline(never)]
    pub(crate) fn why_no_store(&mut self, forgiven: u32, scratch: &mut [u8; WINDOW]) -> Error {
        let (mut header, mut slot) = (Header::EMPTY, self.geometry.block_size);
        if !self.geometry.needs_erase {
            slot = self.slot_address(0, 0);
        }
        for address in 0..self.geometry.size() {
            let offset = address % WINDOW as u32;
            let place = address.wrapping_sub(self.block_start(FIRST_BLOCK));
            let in_first = place < self.geometry.block_size;
            if offset == 0 {
                // A first erase that was cut can break the ECC of blank units.
                self.unreadable = if in_first { BLANK } else { !BLANK };
                self.read(address, scratch);
                self.unreadable = !BLANK;
            }
            if scratch[offset as usize] != BLANK && (!in_first || (forgiven..slot).contains(&place))
            {
                // A store with smaller blocks has its first header between ours.
                const { assert!(HEADER_SIZE <= WINDOW) };
                let found = self.read_any_header(address - offset, &mut header);
                return match self.check(&header, 0) {
                    Err(mismatch) if found && !header.repaired => mismatch,
                    _ => Error::Foreign,
                };
            }
        }
        Error::Blank
    }

    /// Where a store starts on a medium that does not mount: newer than any header on it, and in
    /// block 0 if there is one, so that a mount meets the new store first.
    #[inline(never)]
    pub(crate) fn fresh_start(&mut self, scratch: &mut [u8; WINDOW]) -> Result<BlockId, Error> {
        let (mut start, mut header) = (BlockId::FIRST, Header::EMPTY);
        for index in 0..self.blocks() {
            if self.read_any_header(self.block_start(index), &mut header) {
                let lap = header.id().lap;
                if lap > BlockId::MOST_LAPS || header.repaired {
                    self.wipe(index, scratch);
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
