//! The hourly archive.

mod bytes;
mod cuts;
mod damage;
mod disk;
mod drain_cuts;
mod draining;
mod hostile;
mod retention;
#[cfg(feature = "std")]
mod std_files;
mod support;
mod tables;
