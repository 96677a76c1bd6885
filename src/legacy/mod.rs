//! Reads the media of the stores that flashkeep replaces, and migrates them.
//!
//! A [`Store`] is an old medium, opened read-only. [`Items`] walks what it holds, and [`Findings`]
//! counts whatever had to be skipped or guessed.

mod by_key;
mod by_time;
mod error;
mod findings;
mod flashlogger;
mod fruitymesh;
mod item;
mod migration;
mod mumo;
mod nrfmesh;
mod source;
mod store;
mod system;

pub use error::LegacyError;
pub use findings::{Findings, Note};
pub use item::{Content, Item};
pub use migration::{Migration, Report};
pub use source::Source;
pub use store::{Items, Store};
pub use system::{Options, System};
