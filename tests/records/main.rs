//! The record store through its public API.

mod cliffs;
mod compacting;
mod damage;
mod figures;
mod listing;
mod model;
mod mounting;
mod resetting;
mod skipped_writes;
mod support;
mod wavering;
mod writing;
