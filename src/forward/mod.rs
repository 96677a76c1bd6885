//! Store and forward: queries, days, upload cursors, backfill, the clock guard and device health.
//!
//! Whatever only reads takes a [`Log`](crate::log::Log) and works on a dump.
//!
//! A `scratch` argument is codec state for reading: as many channels as the log was written with.

mod calendar;
mod condition;
mod json;
mod number;
mod page;
mod query;
mod search;
mod summary;
mod upload;

pub use calendar::{DAY_MS, Date, DateStyle, day_end, day_of, day_start};
pub use condition::{Compare, Condition, FieldName, Subject};
pub use number::parse_number;
pub use page::PageToken;
pub use query::{Kind, MAX_CONDITIONS, Query};
pub use search::Search;
pub use summary::{Summary, summarize};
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
