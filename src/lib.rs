//! Power-fail-safe storage for sensor nodes, on EEPROM and flash, with no heap.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[cfg(any(test, feature = "std"))]
extern crate std;

mod block;
mod bytes;
mod crc;
mod error;

pub mod medium;

pub mod log;

pub mod records;

pub mod packet;

pub mod legacy;

pub mod forward;

#[cfg(feature = "queue")]
pub mod queue;

pub mod settings;

pub mod text;

pub mod archive;

pub use block::{HEADER_SIZE, StoreBlock, StoreKind, identify};
pub use error::Error;
