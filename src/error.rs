//! What can go wrong in a store.

use core::fmt;

use crate::medium::MediumError;

/// Why a call on a log or a record store failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The driver failed. A write may or may not have taken effect; the next call finds out.
    Io,
    /// Mount found nothing on the medium.
    Blank,
    /// Mount found data that is not this kind of store.
    Foreign,
    /// Mount found a store that was formatted with another geometry.
    OtherGeometry,
    /// The store was written by a later release.
    NewerFormat,
    /// No store can live on this geometry.
    InvalidGeometry,
    /// The store is neither mounted nor formatted.
    NotMounted,
    /// An argument is outside its documented range.
    InvalidArgument,
    /// The data does not fit one block.
    TooLarge,
    /// The caller's buffer is too small.
    BufferTooSmall,
    /// There is no room, and nothing may be reclaimed.
    Full,
    /// A group has more channels than the codec state.
    TooManyChannels,
    /// A group names one channel twice.
    DuplicateChannel,
    /// There is no such record or entry.
    NotFound,
    /// The key is already in use.
    AlreadyExists,
    /// Stored data fails its checksum.
    Damaged,
    /// A block fails to erase or to keep what is written, and no other can take its place.
    WornOut,
    /// A factory reset locked the store until the next boot.
    Locked,
    /// The write needs a compaction, and compaction is paused.
    Paused,
    /// The queue has no room.
    QueueFull,
    /// The entry is dated before the last good time.
    ClockBackwards,
    /// The entry is dated too far after the last good time.
    ClockJump,
    /// The day's byte cap is reached.
    DailyCap,
    /// The factory reset code is wrong or not configured.
    WrongCode,
}

impl Error {
    /// The cause, as a short phrase.
    pub const fn text(self) -> &'static str {
        match self {
            Self::Io => "the medium's driver reported an I/O error",
            Self::Blank => "the medium is blank",
            Self::Foreign => "the medium holds data that is not this kind of store",
            Self::OtherGeometry => "the store was formatted with another geometry",
            Self::NewerFormat => "the store was written by a newer release",
            Self::InvalidGeometry => "no store can live on this geometry",
            Self::NotMounted => "the store is not mounted",
            Self::InvalidArgument => "an argument is out of range",
            Self::TooLarge => "the data does not fit one block",
            Self::BufferTooSmall => "the buffer is too small",
            Self::Full => "the store is full",
            Self::TooManyChannels => "more channels than the codec state has room for",
            Self::DuplicateChannel => "a group names one channel twice",
            Self::NotFound => "not found",
            Self::AlreadyExists => "the key already exists",
            Self::Damaged => "stored data fails its checksum",
            Self::WornOut => "the medium is worn out",
            Self::Locked => "the store is locked until the next boot",
            Self::Paused => "the write needs a compaction, which is paused",
            Self::QueueFull => "the queue is full",
            Self::ClockBackwards => "the time is before the last good time",
            Self::ClockJump => "the time is too far after the last good time",
            Self::DailyCap => "the day's byte cap is reached",
            Self::WrongCode => "the factory reset code is wrong or not configured",
        }
    }
}

impl From<MediumError> for Error {
    fn from(error: MediumError) -> Self {
        match error {
            MediumError::Io => Self::Io,
            MediumError::Unreadable => Self::Damaged,
            MediumError::Worn => Self::WornOut,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.text())
    }
}

impl core::error::Error for Error {}
