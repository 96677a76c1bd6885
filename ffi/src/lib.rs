//! The C ABI of flashkeep: it checks what C hands over and passes it to the engine.
//!
//! cbindgen turns the comments on public items into those of `include/flashkeep/flashkeep.h`.
//!
//! # Safety
//!
//! Every function has the same contract. A pointer is null, misaligned, or valid for the length
//! given. What an `_init` function is given stays valid, and is left alone, while the handle is in
//! use. No two threads use one handle at once.

#![no_std]
#![warn(missing_docs)]
#![expect(clippy::missing_safety_doc, reason = "the contract is stated above")]

// A build that unwinds, such as a plain `cargo build`, cannot do without the standard library.
#[cfg(panic = "unwind")]
extern crate std;

mod handle;
mod pointer;
mod runtime;

pub mod error;

pub mod medium;

pub mod chain;

pub mod sample;

pub mod text;

pub mod log;

pub mod batch;

pub mod log_status;

pub mod reader;

pub mod packet;

pub mod packet_reader;

pub mod records;

pub mod records_read;

pub mod records_write;

pub mod settings;

#[cfg(feature = "legacy")]
pub mod legacy;

#[cfg(feature = "forward")]
pub mod forward;

#[cfg(feature = "queue")]
pub mod queue;

#[cfg(feature = "archive")]
pub mod archive;
