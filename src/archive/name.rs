//! The names of tables, days and files.

use super::ArchiveError;
use super::hour::Hour;
use crate::forward::{Date, DateStyle};

/// The longest name of a device or a table, in bytes.
pub const MAX_NAME: usize = 32;

/// The longest path within a database, in bytes.
pub const MAX_PATH: usize = 2 * MAX_NAME + "//YYYYMMDD/HH.mpd".len();

/// A device and one of its tables.
///
/// Each name is 1 to 32 ASCII letters, digits, `-`, `_` and `.`, and neither starts nor ends with a
/// dot. So it is one directory on every file system, and cannot lead out of the database.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TableName {
    path: Path,
    device_length: u8,
}

impl TableName {
    /// Checks and copies the names.
    pub fn new(device: impl AsRef<[u8]>, table: impl AsRef<[u8]>) -> Result<Self, ArchiveError> {
        let (device, table) = (device.as_ref(), table.as_ref());
        if !is_name(device) || !is_name(table) {
            return Err(ArchiveError::BadName);
        }
        Ok(Self {
            path: Path::EMPTY.with(device).with(b"/").with(table),
            device_length: device.len() as u8,
        })
    }

    /// `DEVICE/TABLE`.
    pub fn as_str(&self) -> &str {
        self.path.as_str()
    }

    pub(super) fn device(&self) -> &str {
        let length = self.device_length.into();
        self.as_str().get(..length).unwrap_or_default()
    }

    pub(super) fn day(&self, day: u32) -> Path {
        let [y0, y1, y2, y3, _, m0, m1, _, d0, d1] = Date::of_day(day as i32).text(DateStyle::Iso);
        self.path.with(&[b'/', y0, y1, y2, y3, m0, m1, d0, d1])
    }

    pub(super) fn file(&self, stem: Stem, stage: Stage) -> Path {
        let path = match stem {
            Stem::Description => self.path.with(b"/table."),
            Stem::Hour(hour) => {
                let of_day = (hour.0 % 24) as u8;
                let name = [b'/', b'0' + of_day / 10, b'0' + of_day % 10, b'.'];
                self.day(hour.day()).with(&name)
            }
        };
        path.with(match (stem, stage) {
            (Stem::Description, Stage::Current) => b"hdr",
            _ => stage.extension(),
        })
    }
}

impl core::str::FromStr for TableName {
    type Err = ArchiveError;

    /// Reads `DEVICE/TABLE`.
    fn from_str(text: &str) -> Result<Self, ArchiveError> {
        let (device, table) = text.split_once('/').ok_or(ArchiveError::BadName)?;
        Self::new(device, table)
    }
}

fn is_name(name: &[u8]) -> bool {
    let allowed = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_' | b'.');
    !matches!(name, [] | [b'.', ..] | [.., b'.'])
        && name.len() <= MAX_NAME
        && name.iter().all(allowed)
}

/// Which of a table's files.
#[derive(Clone, Copy)]
pub(super) enum Stem {
    Description,
    Hour(Hour),
}

/// A file is replaced by writing a draft, which is then renamed twice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Draft,
    /// Complete. It counts only while there is no current file, as after a cut rename on FAT.
    Ready,
    Current,
}

impl Stage {
    /// In the order of removal, so that no older contents come back.
    pub(super) const ALL: [Self; 3] = [Self::Draft, Self::Ready, Self::Current];

    const fn extension(self) -> &'static [u8; 3] {
        match self {
            Self::Draft => b"tmp",
            Self::Ready => b"new",
            Self::Current => b"mpd",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Path {
    bytes: [u8; MAX_PATH],
    length: u8,
}

impl Path {
    const EMPTY: Self = Self {
        bytes: [0; MAX_PATH],
        length: 0,
    };

    fn with(mut self, text: &[u8]) -> Self {
        for (place, &byte) in self.bytes.iter_mut().skip(self.length.into()).zip(text) {
            *place = byte;
            self.length += 1;
        }
        self
    }

    pub(super) fn as_str(&self) -> &str {
        let bytes = self.bytes.get(..self.length.into()).unwrap_or_default();
        str_or_empty(bytes)
    }
}

pub(super) fn str_or_empty(bytes: &[u8]) -> &str {
    core::str::from_utf8(bytes).unwrap_or_default()
}

/// The day of a directory's name.
pub(super) fn parse_day(name: &[u8]) -> Option<u32> {
    let &[y0, y1, y2, y3, m0, m1, d0, d1] = name else {
        return None;
    };
    let date = Date::parse(
        &[y0, y1, y2, y3, b'-', m0, m1, b'-', d0, d1],
        DateStyle::Iso,
    )?;
    let day = u32::try_from(date.to_day()?).ok()?;
    (day <= Hour::LAST.day()).then_some(day)
}

/// The hour of the day and the stage of a file's name. FAT lists names in upper case.
pub(super) fn parse_file(name: &[u8]) -> Option<(u32, Stage)> {
    let [tens @ b'0'..=b'2', ones @ b'0'..=b'9', b'.', extension @ ..] = name else {
        return None;
    };
    let of_day = u32::from((tens - b'0') * 10 + (ones - b'0'));
    let matches = |stage: &Stage| extension.eq_ignore_ascii_case(stage.extension());
    let stage = Stage::ALL.into_iter().find(matches)?;
    (of_day < 24).then_some((of_day, stage))
}
