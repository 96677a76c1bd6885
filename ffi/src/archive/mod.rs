//! Hourly MessagePack files.

pub mod files;

pub mod table;

pub mod reader;

pub mod upkeep;

#[cfg(feature = "forward")]
pub mod drain;
