//! Store and forward: guarded appends, upload cursors, days and health.

pub mod logger;

pub mod append;

pub mod cursor;

pub mod upload;

pub mod uplink;

pub mod day;

pub mod identity;

pub mod health;
