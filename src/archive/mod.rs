//! Hourly MessagePack files on a file system: `DEVICE/TABLE/YYYYMMDD/HH.mpd`, in UTC.
//!
//! A [`Table`] writes and a [`Reader`] selects. They share nothing but the files, and keep none
//! open between calls, so readers may run in other threads or processes than the one writer.

mod check;
mod drain;
mod edit;
mod entry;
mod error;
mod files;
mod folder;
mod header;
mod hour;
mod name;
mod output;
mod reader;
mod record;
mod retire;
mod scan;
#[cfg(feature = "std")]
mod std_files;
mod table;
mod tail;

pub use check::Condition;
pub use drain::Drained;
pub use error::ArchiveError;
pub use files::{Access, Directory, File, FileError};
pub use header::{Description, MAX_PRODUCT};
pub use hour::TIMES;
pub use name::{MAX_NAME, MAX_PATH, TableName};
pub use reader::{Damage, Item, Reader, Record};
pub use record::{IdKind, Key, MAX_PAYLOAD};
pub use retire::{Retention, Usage};
#[cfg(feature = "std")]
pub use std_files::{StdDirectory, StdFile};
pub use table::Table;
