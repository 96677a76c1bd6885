//! Hourly MessagePack files.

pub mod error;
pub mod files;
pub mod reader;
pub mod table;
pub mod upkeep;
