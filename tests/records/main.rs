//! The record store through its public API.

mod compacting;
mod damage;
mod figures;
mod listing;
mod model;
mod mounting;
mod resetting;
mod support;
mod writing;
