//! One record as it is stored, and the room that it is charged.

use super::Record;
use crate::block::Device;
use crate::bytes::{ByteSink, put_varint};
use crate::medium::Medium;

/// The most that a version with its state takes, an order, and a key.
pub(super) const LEAD_SIZE: u32 = 5;
const ORDER_SIZE: u32 = 7;
const KEY_SIZE: u32 = 5;
/// The most that a frame's prefix and checksum take.
const FRAMING: u32 = 7;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum State {
    #[default]
    Plain,
    Protected,
    Deleted,
    /// Plain, but from before a reset. It is never stored.
    Wiped,
}

/// What comes before the value.
#[derive(Clone, Copy, Default)]
pub(super) struct Label {
    pub(super) key: u32,
    pub(super) version: u32,
    pub(super) state: State,
}

/// A record that was met on the medium.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Entry {
    pub(super) damaged: bool,
    pub(super) label: Label,
    pub(super) order: u64,
    /// The address of its value.
    pub(super) value: u32,
    pub(super) length: u32,
}

pub(super) fn varint_size(mut value: u64) -> u32 {
    let mut size = 1;
    while value > 0x7F {
        (size, value) = (size + 1, value >> 7);
    }
    size
}

impl Label {
    pub(super) const fn deleted(key: u32) -> Self {
        Self {
            key,
            version: 0,
            state: State::Deleted,
        }
    }

    fn lead(&self) -> u64 {
        u64::from(self.version) << 2 | self.state as u64
    }

    pub(super) fn size(&self) -> u32 {
        varint_size(self.lead()) + varint_size(self.key.into())
    }

    pub(super) fn put(&self, sink: &mut dyn ByteSink) {
        put_varint(sink, self.lead());
        put_varint(sink, self.key.into());
    }

    /// Always [`LEAD_SIZE`] bytes and the key, so that a transaction's length needs no look-ups.
    pub(super) fn put_padded(&self, sink: &mut dyn ByteSink) {
        let mut lead = self.lead();
        for _ in 1..LEAD_SIZE {
            sink.put(lead as u8 | 0x80);
            lead >>= 7;
        }
        sink.put(lead as u8);
        put_varint(sink, self.key.into());
    }
}

impl Entry {
    pub(super) const LAST_ORDER: u64 = (1 << (7 * ORDER_SIZE)) - 1;

    /// Whether its key exists while this is the key's last entry.
    pub(super) fn is_record(&self) -> bool {
        matches!(self.label.state, State::Plain | State::Protected)
    }

    /// Whether a copy of it has a value. A damaged record is copied as a delete.
    pub(super) fn has_value(&self) -> bool {
        self.is_record() && !self.damaged
    }

    pub(super) fn record(&self) -> Record {
        Record {
            key: self.label.key,
            length: self.length,
            version: self.label.version,
            protected: self.label.state == State::Protected,
            damaged: self.damaged,
            order: self.order,
        }
    }
}

impl<M: Medium> Device<M> {
    /// The most room that a value of `length`, or a delete, can ever need. A copy is longer than
    /// its original and versions grow, so this is what lets a full block be compacted or updated.
    pub(super) fn charge(&self, key: u32, length: Option<u32>) -> u32 {
        let rest = length.map_or(1, |length| LEAD_SIZE + ORDER_SIZE + length);
        self.frame_size(varint_size(key.into()) + rest, false)
    }

    pub(super) fn charge_of(&self, entry: &Entry) -> u32 {
        self.charge(entry.label.key, entry.has_value().then_some(entry.length))
    }

    pub(super) fn longest_value(&self) -> u32 {
        let payload = self.records_capacity().saturating_sub(FRAMING).min(0xFFFF);
        payload.saturating_sub(LEAD_SIZE + ORDER_SIZE + KEY_SIZE)
    }
}
