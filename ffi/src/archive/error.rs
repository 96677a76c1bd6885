//! The archive's results and their texts.

use core::ffi::{c_char, c_int};

use flashkeep::archive::ArchiveError;

use crate::error::{Code, terminated};

/// The file system failed. A change may or may not have taken effect.
pub const FK_ERR_FILE_SYSTEM: c_int = -1301;
/// The file system has no room. What was stored before is intact.
pub const FK_ERR_DISK_FULL: c_int = -1302;
/// A device or table name breaks the rule of #fk_archive_path_t.
pub const FK_ERR_BAD_NAME: c_int = -1303;
/// The product name is not at most 100 bytes of UTF-8.
pub const FK_ERR_BAD_PRODUCT: c_int = -1304;
/// The table was never created.
pub const FK_ERR_NO_TABLE: c_int = -1305;
/// The table exists with another kind of id.
pub const FK_ERR_OTHER_ID: c_int = -1306;
/// The table's description fails its checksum. Creating the table again mends it.
pub const FK_ERR_BAD_DESCRIPTION: c_int = -1307;
/// A file that flashkeep did not write for this hour has the hour's name.
pub const FK_ERR_FOREIGN_FILE: c_int = -1308;
/// An archive holds only times from 1970 to 2106.
pub const FK_ERR_TIME_RANGE: c_int = -1309;
/// The payload is longer than 65,535 bytes, or the hour's file would pass 2 GiB.
pub const FK_ERR_RECORD_SIZE: c_int = -1310;
/// Days cannot be moved to where they are.
pub const FK_ERR_SAME_DIRECTORY: c_int = -1311;

macro_rules! archive_errors {
    ($($name:ident = $variant:ident,)*) => {
        impl From<ArchiveError> for Code {
            fn from(error: ArchiveError) -> Self {
                match error {
                    $(ArchiveError::$variant => Self::new($name),)*
                    ArchiveError::Store(error) => error.into(),
                    _ => Self::new(FK_ERR_FILE_SYSTEM),
                }
            }
        }

        pub(crate) fn text(result: c_int) -> Option<*const c_char> {
            match result {
                $($name => {
                    const TEXT: &str = ArchiveError::$variant.text();
                    static BYTES: [u8; TEXT.len() + 1] = terminated(TEXT);
                    Some(BYTES.as_ptr().cast())
                })*
                _ => None,
            }
        }
    };
}

archive_errors! {
    FK_ERR_FILE_SYSTEM = FileSystem,
    FK_ERR_DISK_FULL = DiskFull,
    FK_ERR_BAD_NAME = BadName,
    FK_ERR_BAD_PRODUCT = BadProduct,
    FK_ERR_NO_TABLE = NoTable,
    FK_ERR_OTHER_ID = OtherId,
    FK_ERR_BAD_DESCRIPTION = BadDescription,
    FK_ERR_FOREIGN_FILE = ForeignFile,
    FK_ERR_TIME_RANGE = TimeRange,
    FK_ERR_RECORD_SIZE = RecordSize,
    FK_ERR_SAME_DIRECTORY = SameDirectory,
}
