//! Hourly MessagePack files.

#[cfg(feature = "forward")]
pub mod drain;
pub mod error;
pub mod files;
pub mod reader;
pub mod table;
pub mod upkeep;
