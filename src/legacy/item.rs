//! What the readers find.

/// Seconds from 1970 to 2000, where FlashLogger's clock starts.
const YEAR_2000: i64 = 946_684_800;

/// One group, event or value of an old store. Its data is read through the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Item {
    pub(super) kind: Kind,
    pub(super) place: Place,
    /// Samples of a group; otherwise bytes.
    pub(super) length: u16,
    /// An event's sequence number. Among values of one key the highest wins.
    pub(super) serial: u32,
}

/// What an [`Item`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// MuMo measurements.
    Group {
        /// Unix seconds.
        time: i64,
    },
    /// A FlashLogger payload.
    Event {
        /// Unix seconds, on the node's clock.
        time: i64,
        /// FlashLogger's own number, which restarts at every boot.
        seq: u32,
    },
    /// An nRF5 Mesh entry or a FruityMesh record.
    Value {
        /// The handle or record id.
        key: u32,
        /// The record is immortal.
        protected: bool,
    },
}

impl Item {
    /// What it is.
    pub fn content(&self) -> Content {
        let rank = self.place.rank;
        match self.kind {
            Kind::Group => Content::Group { time: rank.into() },
            Kind::Event => Content::Event {
                time: i64::from(rank) + YEAR_2000,
                seq: self.serial,
            },
            Kind::Value | Kind::Immortal | Kind::Deleted => Content::Value {
                key: rank,
                protected: self.kind == Kind::Immortal,
            },
        }
    }

    /// The number of samples in a group, or of bytes in an event or a value.
    pub fn length(&self) -> usize {
        self.length.into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Group,
    Event,
    Value,
    Immortal,
    /// Hides older values of its key, and is never handed out.
    Deleted,
}

/// Identifies an item, and sorts in the order of migration.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    /// The stored time, or the key.
    pub(super) rank: u32,
    /// Where the format finds the item's data.
    pub(super) position: u32,
}

/// How far a walk in stored order has come.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cursor {
    pub(super) offset: u32,
    /// MuMo format 1: the time of the first group of the run that the walk is in.
    pub(super) run_start: Option<u32>,
}

/// Gives the item at a cursor, in stored order, and moves the cursor on.
pub(super) type Step<'a> = dyn FnMut(&mut Cursor) -> Option<Item> + 'a;
