//! Which entries recent uplinks carried, so that a missing frame count can be answered.

use super::Logger;
use super::stored::{Fields, UPLINKS};
use crate::Error;
use crate::log::Log;
use crate::medium::Medium;
use crate::packet::{Packed, Place};
use crate::records::Records;

const SIZE: usize = 21;

/// The entries of one uplink. To send them again, [`pack`](crate::packet::pack) this range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Uplink {
    /// The radio's frame count.
    pub frame_count: u32,
    /// Where its entries start.
    pub first: Place,
    /// One past the last entry that it carried, whole or in part.
    pub end_seq: u64,
}

impl Uplink {
    /// The uplink that carries a packet.
    pub fn of(frame_count: u32, packed: &Packed) -> Self {
        let Place { seq, offset } = packed.next;
        Self {
            frame_count,
            first: packed.first,
            end_seq: seq.saturating_add((offset != 0).into()),
        }
    }
}

impl Logger<'_> {
    /// Remembers an uplink, in place of the one [`Config::uplinks`](super::Config) frame counts
    /// before it. Call it before sending, so that no reboot comes between the two.
    pub fn note_uplink<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        uplink: Uplink,
    ) -> Result<(), Error> {
        self.ensure_started(log, records)?;
        let key = self.uplink_key(uplink.frame_count);
        let count = uplink.end_seq.checked_sub(uplink.first.seq);
        let count = count.filter(|&count| count != 0 && count >> 32 == 0);
        let (Some(key), Some(count), true) = (key, count, uplink.end_seq <= log.tip()?.0) else {
            return Err(Error::InvalidArgument);
        };
        let mut buffer = [0; SIZE];
        let mut fields = Fields::new(&mut buffer);
        fields
            .put(uplink.frame_count.into(), 4)
            .put(uplink.first.seq, 8);
        fields.put(uplink.first.offset.into(), 4).put(count, 4);
        fields.save(records, key)
    }

    /// The uplink with this frame count, or [`Error::NotFound`] if it is not remembered.
    pub fn uplink<M: Medium, R: Medium>(
        &mut self,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        frame_count: u32,
    ) -> Result<Uplink, Error> {
        self.ensure_started(log, records)?;
        let (key, mut buffer) = (self.uplink_key(frame_count), [0; SIZE]);
        let fields = Fields::load(records, key.ok_or(Error::NotFound)?, &mut buffer)?;
        let mut fields = fields.ok_or(Error::NotFound)?;
        let stored_count = fields.take(4) as u32;
        let (seq, offset) = (fields.take(8), fields.take(4) as u32);
        let end_seq = seq.saturating_add(fields.take(4));
        // A range beyond the end is left from another log.
        if stored_count != frame_count || end_seq > log.tip()?.0 {
            return Err(Error::NotFound);
        }
        Ok(Uplink {
            frame_count,
            first: Place { seq, offset },
            end_seq,
        })
    }

    fn uplink_key(&self, frame_count: u32) -> Option<u32> {
        Some(UPLINKS + frame_count.checked_rem(self.config.uplinks.into())?)
    }
}
