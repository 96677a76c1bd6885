//! Store and forward, through the public API on simulated media.

mod clock;
mod cursors;
mod days;
mod device;
mod figures;
mod queries;
mod reclaiming;
mod support;
mod year;
