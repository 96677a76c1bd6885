//! What can go wrong in an archive.

use core::fmt;

use super::FileError;
use crate::Error;

/// Why a call on an archive failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ArchiveError {
    /// The file system failed. A change may or may not have taken effect.
    FileSystem,
    /// The file system has no room. What was stored before is intact.
    DiskFull,
    /// A device or table name breaks the rule of [`TableName`](super::TableName).
    BadName,
    /// The product name is longer than 100 bytes, or has a zero byte.
    BadProduct,
    /// The table was never created.
    NoTable,
    /// The table exists with another kind of id.
    OtherId,
    /// The table's description fails its checksum. Creating the table again mends it.
    BadDescription,
    /// A file that flashkeep did not write for this hour has the hour's name.
    ForeignFile,
    /// The time is outside [`TIMES`](super::TIMES).
    TimeRange,
    /// The payload is longer than 65,535 bytes, or the hour's file would pass 2 GiB.
    RecordSize,
    /// Days cannot be moved to where they are.
    SameDirectory,
    /// A cause that the stores have too, or a failure of the stores in a drain.
    Store(Error),
}

impl ArchiveError {
    /// The cause, as a short phrase.
    pub const fn text(self) -> &'static str {
        match self {
            Self::FileSystem => "the file system reported an error",
            Self::DiskFull => "the disk is full",
            Self::BadName => "a name is 1 to 32 letters, digits, '-', '_' or inner dots",
            Self::BadProduct => "a product name is at most 100 bytes of UTF-8",
            Self::NoTable => "there is no such table",
            Self::OtherId => "the table exists with another kind of id",
            Self::BadDescription => "the table's description is damaged: create the table again",
            Self::ForeignFile => "the hour's file was not written by flashkeep for that hour",
            Self::TimeRange => "an archive holds only times from 1970 to 2106",
            Self::RecordSize => "a payload is at most 65535 bytes, and an hour 2 GiB",
            Self::SameDirectory => "the destination is the database itself",
            Self::Store(error) => error.text(),
        }
    }
}

/// Passes on only a failure of the file system. No call writes after one: littlefs keeps the page
/// that it could not program, and asserts on the next.
pub(super) fn unless_broken(result: Result<(), ArchiveError>) -> Result<(), ArchiveError> {
    match result {
        Err(ArchiveError::FileSystem) => result,
        _ => Ok(()),
    }
}

impl From<Error> for ArchiveError {
    fn from(error: Error) -> Self {
        Self::Store(error)
    }
}

impl From<FileError> for ArchiveError {
    fn from(error: FileError) -> Self {
        match error {
            FileError::Full => Self::DiskFull,
            FileError::NotFound | FileError::Io => Self::FileSystem,
        }
    }
}

impl fmt::Display for ArchiveError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.text())
    }
}

impl core::error::Error for ArchiveError {}
