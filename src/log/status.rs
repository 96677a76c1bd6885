//! How full and how worn a log is.

use super::Log;
use super::anchor::{Anchor, NO_TIME};
use super::walk::{Cursor, Walk};
use crate::Error;
use crate::block::{Header, Input, Place};
use crate::medium::Medium;

/// A log's extent and wear.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LogStatus {
    /// The number of the oldest entry.
    pub first_seq: u64,
    /// The number that the next entry gets.
    pub next_seq: u64,
    /// The ordinal of the oldest entry.
    pub first_ordinal: u32,
    /// The ordinal that the next entry gets.
    pub next_ordinal: u32,
    /// The time of the newest entry since the log was formatted.
    pub last_time: Option<i64>,
    /// Blocks on the medium.
    pub blocks: u32,
    /// Blocks in the log, with the one being filled.
    pub used_blocks: u32,
    /// The older blocks whole, and the newest as far as it is filled.
    pub used_bytes: u32,
    /// How far writing has come since the medium was first formatted.
    pub written_bytes: u64,
    /// Blocks opened since then, which on flash is an erase each. Erases repeated after a cut are
    /// not counted, and bad blocks that were skipped are.
    pub blocks_opened: u64,
    /// How often writing has gone around the medium.
    pub lap: u32,
}

impl LogStatus {
    /// How many entries the log holds, damaged ones included.
    pub const fn entries(&self) -> u32 {
        self.next_ordinal.wrapping_sub(self.first_ordinal)
    }
}

/// Whether a block is part of the log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BlockState {
    /// Outside the log, whatever its bytes are.
    #[default]
    Free,
    /// In the log. A reader tells whether its entries are whole.
    Used,
    /// Within the log, but without its header: destroyed, or skipped as bad.
    Damaged,
}

/// One block of a log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LogBlock {
    /// Whether it is part of the log. The other fields are 0 unless it is `Used`.
    pub state: BlockState,
    /// The lap in which it was opened.
    pub lap: u32,
    /// The number of its first entry.
    pub first_seq: u64,
    /// Up to the end of its last frame.
    pub used_bytes: u32,
    /// Its header or a slot has a wrong byte, which is corrected at each read.
    pub repaired: bool,
}

impl<M: Medium> Log<'_, M> {
    /// Reads at most a few headers.
    pub fn status(&mut self) -> Result<LogStatus, Error> {
        self.ready()?;
        let oldest = &mut Anchor::default();
        self.find_oldest(oldest);
        let head = &self.head;
        let (blocks, block_size) = (self.device.blocks(), self.device.geometry.block_size);
        let in_head = head.at.position - self.device.block_start(head.at.id.index);
        let blocks_opened =
            u64::from(head.at.id.lap) * u64::from(blocks) + u64::from(head.at.id.index);
        self.device.unless_failed(Ok(LogStatus {
            first_seq: oldest.first.seq,
            next_seq: head.at.next.seq,
            first_ordinal: oldest.first.ordinal,
            next_ordinal: head.at.next.ordinal,
            last_time: Some(head.last_time).filter(|&time| time != NO_TIME),
            blocks,
            used_blocks: oldest.depth,
            used_bytes: (oldest.depth - 1) * block_size + in_head,
            written_bytes: blocks_opened * u64::from(block_size) + u64::from(in_head),
            blocks_opened,
            lap: head.at.id.lap,
        }))
    }

    /// The number that the next entry gets, and the time of the newest. It reads nothing.
    pub fn tip(&mut self) -> Result<(u64, Option<i64>), Error> {
        self.ready()?;
        let last_time = Some(self.head.last_time).filter(|&time| time != NO_TIME);
        Ok((self.head.at.next.seq, last_time))
    }

    /// How many numbers past the tip a full log has skipped, and hides from readers.
    pub(crate) fn withheld(&self) -> u64 {
        u64::from(self.head.withheld) * u64::from(self.head.skipped)
    }

    /// Describes block `index`, for a map of the medium.
    pub fn block(&mut self, index: u32) -> Result<LogBlock, Error> {
        self.ready()?;
        if index >= self.device.blocks() {
            return Err(Error::InvalidArgument);
        }
        self.describe(index)
    }

    #[inline(never)]
    fn describe(&mut self, index: u32) -> Result<LogBlock, Error> {
        let (head, blocks) = (self.head.at.id, self.device.blocks());
        let age = head.index + if index > head.index { blocks } else { 0 } - index;
        let mut block = LogBlock::default();
        if age <= self.head.at.anchor.span.into() {
            let (id, mut header) = (self.before(age), Header::EMPTY);
            block.state = BlockState::Damaged;
            if self.device.read_header_of(id, &mut header) {
                let at = &mut Cursor::default();
                at.anchor.load(&header, age + 1);
                let (frames_end, slot_repaired) = self.inspect_slots(at);
                block = LogBlock {
                    state: BlockState::Used,
                    lap: id.lap,
                    first_seq: at.anchor.first.seq,
                    used_bytes: frames_end,
                    repaired: header.repaired || slot_repaired,
                };
            }
        }
        self.device.unless_failed(Ok(block))
    }

    /// The offset at which a block's frames end, and whether a slot in use needed repair.
    fn inspect_slots(&mut self, at: &mut Cursor) -> (u32, bool) {
        self.aim(at);
        self.window.scratch();
        let input = &mut Input::new(&mut self.device, &mut self.window, 0);
        let (walk, codec) = (&mut Walk::default(), &mut self.codec);
        let (mut end, mut repaired) = (input.device.geometry.block_size, false);
        codec.checkpoint();
        walk.begin_run(at, input, codec);
        while walk.has_slot {
            let address = input.device.slot_address(at.id.index, at.slots - 1);
            let place = input
                .device
                .read_slot(address, at.anchor.run, &mut walk.slot);
            repaired |= place == Place::Repaired;
            walk.begin_run(at, input, codec);
        }
        codec.rollback();
        if walk.closed {
            end = walk.slot.end();
        }
        if at.anchor.depth == 1 {
            end = self.head.frames_end - self.device.block_start(at.id.index);
        }
        (end, repaired)
    }
}
