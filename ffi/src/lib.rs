//! Power-fail-safe storage of measurements, events and settings on EEPROM and flash.
//!
//! - A function returns 0 or a negative FK_ERR_* value, which fk_strerror() describes.
//! - The handle comes first and outputs last. A failed call leaves its outputs alone, except for
//!   byte buffers that it was reading into.
//! - All memory is the caller's. A handle must not be copied or moved, and needs no closing.
//! - Pointers are checked for null and alignment. An empty array may be NULL.
//! - Nothing here locks: make one call at a time on a store and its readers.
//! - After #FK_ERR_IO a write may or may not have taken effect. The next call finds out.
//!
//! # This crate
//!
//! It checks what C hands over and passes it to the engine. `scripts/header` turns each public
//! module into the header of the same name, comments included.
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

pub mod log;

pub mod reader;

pub mod records;

pub mod settings;

pub mod text;

pub mod packet;

#[cfg(feature = "forward")]
pub mod forward;

#[cfg(feature = "forward")]
pub mod query;

#[cfg(feature = "queue")]
pub mod queue;

#[cfg(feature = "archive")]
pub mod archive;

#[cfg(feature = "legacy")]
pub mod legacy;
