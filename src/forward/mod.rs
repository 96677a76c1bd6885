//! Store and forward: queries, days, upload cursors, backfill, the clock guard and device health.

mod calendar;
mod condition;
mod number;

pub use calendar::{DAY_MS, Date, DateStyle, day_end, day_of, day_start};
pub use condition::{Compare, Condition, FieldName, Subject};
pub use number::parse_number;
