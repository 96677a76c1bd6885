//! Store and forward: queries, days, upload cursors, uplinks, the clock guard and device health.
//!
//! Whatever only reads takes a [`Log`](crate::log::Log) and works on a dump. Whatever must be
//! remembered goes through a [`Logger`], which keeps it in a record store.
//!
//! A `scratch` argument is codec state for reading: as many channels as the log was written with.

mod calendar;
mod clock;
mod condition;
mod config;
mod cursors;
mod daily_cap;
mod days;
mod delivery;
mod health;
mod identity;
mod json;
mod logger;
mod marks;
mod number;
mod page;
mod plan;
mod query;
mod search;
mod statistics;
mod stored;
mod summary;
mod uplinks;
mod upload;

pub use calendar::{DAY_MS, Date, DateStyle, day_end, day_of, day_start};
pub use condition::{Compare, Condition, FieldName, Subject};
pub use config::{ClockPolicy, Config, WhenFull};
pub use cursors::{Cursor, MAX_CURSORS};
pub use days::{Day, next_day};
pub use delivery::Delivery;
pub use health::Health;
pub use identity::Identity;
pub use logger::Logger;
pub use number::parse_number;
pub use page::PageToken;
pub use plan::Plan;
pub use query::{Kind, MAX_CONDITIONS, Query};
pub use search::Search;
pub use statistics::Statistics;
pub use summary::{Summary, summarize};
pub use uplinks::Uplink;
pub use upload::{Position, Upload};

/// Type tags of blobs. Those from 128 up are the application's.
pub mod tag {
    /// Bytes of no stated form.
    pub const BYTES: u8 = 0;
    /// JSON text. Conditions and summaries can look at the top-level fields of an object.
    pub const JSON: u8 = 1;
    /// MessagePack.
    pub const MESSAGE_PACK: u8 = 2;
    /// CBOR.
    pub const CBOR: u8 = 3;
    /// UTF-8 text.
    pub const TEXT: u8 = 4;
}
