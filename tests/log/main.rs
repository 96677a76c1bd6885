//! The log through its public API.

mod figures;
mod mounting;
mod reading;
mod reclaiming;
mod support;
mod writing;
