//! Why an old store cannot be read or migrated.

use core::fmt;

use super::System;
use crate::Error;

/// Why an old store cannot be read or migrated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LegacyError {
    /// The source's driver failed.
    Read,
    /// Every byte of the source is 0xFF.
    Blank,
    /// The source was written by this other system.
    WrongSystem(System),
    /// The source is not a store of any known system.
    Unrecognised,
    /// The source ends before the store does.
    Truncated,
    /// The source has pages of this size, not of the size given.
    PageSize(u32),
    /// The source was written by FlashLogger before 1.6, which stored bare text.
    BareText,
    /// The source is not the one that the unfinished migration began with.
    SourceChanged,
    /// The destination failed, or an argument is out of range.
    Store(Error),
}

impl LegacyError {
    /// The cause, as a short phrase.
    pub const fn text(self) -> &'static str {
        match self {
            Self::Read => "the old store could not be read",
            Self::Blank => "the dump is blank: it holds no store, or is truncated before it",
            Self::WrongSystem(_) => "the dump is from the wrong system",
            Self::Unrecognised => "the dump is not a store of this system",
            Self::Truncated => "the dump is truncated",
            Self::PageSize(_) => "the dump has another page size",
            Self::BareText => "FlashLogger before 1.6 stored bare text, which has no records",
            Self::SourceChanged => "the old store changed during its migration",
            Self::Store(error) => error.text(),
        }
    }
}

impl From<Error> for LegacyError {
    fn from(error: Error) -> Self {
        Self::Store(error)
    }
}

impl fmt::Display for LegacyError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.text())?;
        match self {
            Self::WrongSystem(system) => write!(formatter, ": it looks like {}", system.name()),
            Self::PageSize(size) => write!(formatter, ": {size} bytes"),
            _ => Ok(()),
        }
    }
}

impl core::error::Error for LegacyError {}
