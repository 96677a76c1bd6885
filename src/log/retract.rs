//! Taking back a commit that failed, so that it can be made again without being doubled.

use super::{Log, Tail};
use crate::Error;
use crate::block::BlockId;
use crate::medium::Medium;

/// Where a log ended before a commit.
pub(crate) struct End {
    id: BlockId,
    frames_end: u32,
    ordinal: u32,
    last_time: i64,
}

impl<M: Medium> Log<'_, M> {
    /// Settles the log, so that a mount finds this end or one commit more.
    pub(crate) fn firm_end(&mut self) -> Result<End, Error> {
        self.settle()?;
        Ok(End {
            id: self.head.at.id,
            frames_end: self.head.frames_end,
            ordinal: self.head.at.next.ordinal,
            last_time: self.head.last_time,
        })
    }

    /// Treats the one commit after `end`, if it is there, as interrupted: the next write shuts it
    /// out. Nobody may have read it.
    pub(crate) fn retract(&mut self, end: &End) -> Result<(), Error> {
        self.ready()?;
        let head = &mut self.head;
        if { head.at.next.ordinal } == end.ordinal {
            return Ok(());
        }
        head.frames_end = match head.at.id == end.id {
            true => end.frames_end,
            false => self.device.frames_start(head.at.id.index),
        };
        (head.at.next.ordinal, head.last_time) = (end.ordinal, end.last_time);
        if head.tail != Tail::Closed {
            head.tail = Tail::Doubtful;
        }
        Ok(())
    }
}
