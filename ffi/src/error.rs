//! Results and their texts.

use core::ffi::{CStr, c_char, c_int};
use core::num::NonZero;

use flashkeep::Error;
use flashkeep::archive::ArchiveError;

/// Success.
pub const FK_OK: c_int = 0;
/// The driver failed. A write may or may not have taken effect; the next call finds out.
pub const FK_ERR_IO: c_int = -1001;
/// Mount found nothing on the medium.
pub const FK_ERR_BLANK: c_int = -1002;
/// Mount found data that is not this kind of store.
pub const FK_ERR_FOREIGN: c_int = -1003;
/// Mount found a store that was formatted with another geometry.
pub const FK_ERR_OTHER_GEOMETRY: c_int = -1004;
/// The store was written by a later release.
pub const FK_ERR_NEWER_FORMAT: c_int = -1005;
/// No store can live on this geometry.
pub const FK_ERR_INVALID_GEOMETRY: c_int = -1006;
/// The store is neither mounted nor formatted.
pub const FK_ERR_NOT_MOUNTED: c_int = -1007;
/// An argument is outside its documented range.
pub const FK_ERR_INVALID_ARGUMENT: c_int = -1008;
/// The data does not fit one block.
pub const FK_ERR_TOO_LARGE: c_int = -1009;
/// The caller's buffer is too small.
pub const FK_ERR_BUFFER_TOO_SMALL: c_int = -1010;
/// There is no room, and nothing may be reclaimed.
pub const FK_ERR_FULL: c_int = -1011;
/// A group has more channels than the codec state.
pub const FK_ERR_TOO_MANY_CHANNELS: c_int = -1012;
/// A group names one channel twice.
pub const FK_ERR_DUPLICATE_CHANNEL: c_int = -1013;
/// There is no such record or entry.
pub const FK_ERR_NOT_FOUND: c_int = -1014;
/// The key is already in use.
pub const FK_ERR_ALREADY_EXISTS: c_int = -1015;
/// Stored data fails its checksum.
pub const FK_ERR_DAMAGED: c_int = -1016;
/// A block fails to erase or to keep what is written, and no other can take its place.
pub const FK_ERR_WORN_OUT: c_int = -1017;
/// A factory reset locked the store until the next boot.
pub const FK_ERR_LOCKED: c_int = -1018;
/// The write needs a compaction, and compaction is paused.
pub const FK_ERR_PAUSED: c_int = -1019;
/// The queue has no room.
pub const FK_ERR_QUEUE_FULL: c_int = -1020;
/// The entry is dated before the last good time.
pub const FK_ERR_CLOCK_BACKWARDS: c_int = -1021;
/// The entry is dated too far after the last good time.
pub const FK_ERR_CLOCK_JUMP: c_int = -1022;
/// The day's byte cap is reached.
pub const FK_ERR_DAILY_CAP: c_int = -1023;
/// The factory reset code is wrong or not configured.
pub const FK_ERR_WRONG_CODE: c_int = -1024;
/// A pointer is null or misaligned.
pub const FK_ERR_BAD_POINTER: c_int = -1101;
/// The handle was not initialised, or was copied or moved since.
pub const FK_ERR_NOT_INITIALIZED: c_int = -1102;
/// Another call is using the handle, as when a driver callback calls its own store.
pub const FK_ERR_BUSY: c_int = -1103;
/// An iteration has nothing more to give for now.
pub const FK_ERR_END: c_int = -1104;
/// The source of a migration was not written by the system named.
pub const FK_ERR_WRONG_SYSTEM: c_int = -1201;
/// The source of a migration is cut short.
pub const FK_ERR_TRUNCATED: c_int = -1202;
/// The source of a migration is not the one that it began with.
pub const FK_ERR_SOURCE_CHANGED: c_int = -1203;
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

/// One of the `FK_ERR_*` values. A `Result<(), Code>` has the bits of the C result.
#[derive(Clone, Copy)]
pub(crate) struct Code(NonZero<c_int>);

impl Code {
    pub(crate) const BAD_POINTER: Self = Self::new(FK_ERR_BAD_POINTER);
    pub(crate) const END: Self = Self::new(FK_ERR_END);

    #[inline(always)]
    pub(crate) const fn new(value: c_int) -> Self {
        match NonZero::new(value) {
            Some(value) => Self(value),
            None => Self(NonZero::<c_int>::MIN),
        }
    }
}

/// The engine's errors are numbered in their order, which saves a table in firmware.
const fn number(error: Error) -> c_int {
    FK_ERR_IO - error as c_int
}

impl From<Error> for Code {
    #[inline(always)]
    fn from(error: Error) -> Self {
        Self::new(number(error))
    }
}

/// Runs `work` and gives its result as C sees it.
#[inline(always)]
pub(crate) fn code(work: impl FnOnce() -> Result<(), Code>) -> c_int {
    match work() {
        Ok(()) => FK_OK,
        Err(Code(value)) => value.get(),
    }
}

const fn terminated<const SIZE: usize>(text: &str) -> [u8; SIZE] {
    let mut bytes = [0; SIZE];
    let (start, _) = bytes.split_at_mut(text.len());
    let mut index = 0;
    while index < start.len() {
        start[index] = text.as_bytes()[index];
        index += 1;
    }
    bytes
}

/// The text of an error, as a static C string.
macro_rules! text_of {
    ($error:expr) => {{
        static BYTES: [u8; $error.text().len() + 1] = terminated($error.text());
        BYTES.as_ptr().cast()
    }};
}

/// Pairs the C results with the engine's errors, and fails the build if one changes its number.
macro_rules! errors {
    ($($name:ident = $error:ident,)*; $($file_name:ident = $file_error:ident,)*) => {
        $(const _: () = assert!(number(Error::$error) == $name, "add errors at the end");)*

        impl From<ArchiveError> for Code {
            fn from(error: ArchiveError) -> Self {
                match error {
                    $(ArchiveError::$file_error => Self::new($file_name),)*
                    ArchiveError::Store(error) => error.into(),
                    _ => Self::new(FK_ERR_FILE_SYSTEM),
                }
            }
        }

        fn text(result: c_int) -> *const c_char {
            match result {
                $($name => text_of!(Error::$error),)*
                $(
                    #[cfg(feature = "archive")]
                    $file_name => text_of!(ArchiveError::$file_error),
                )*
                _ => boundary_text(result).as_ptr(),
            }
        }
    };
}

errors! {
    FK_ERR_IO = Io,
    FK_ERR_BLANK = Blank,
    FK_ERR_FOREIGN = Foreign,
    FK_ERR_OTHER_GEOMETRY = OtherGeometry,
    FK_ERR_NEWER_FORMAT = NewerFormat,
    FK_ERR_INVALID_GEOMETRY = InvalidGeometry,
    FK_ERR_NOT_MOUNTED = NotMounted,
    FK_ERR_INVALID_ARGUMENT = InvalidArgument,
    FK_ERR_TOO_LARGE = TooLarge,
    FK_ERR_BUFFER_TOO_SMALL = BufferTooSmall,
    FK_ERR_FULL = Full,
    FK_ERR_TOO_MANY_CHANNELS = TooManyChannels,
    FK_ERR_DUPLICATE_CHANNEL = DuplicateChannel,
    FK_ERR_NOT_FOUND = NotFound,
    FK_ERR_ALREADY_EXISTS = AlreadyExists,
    FK_ERR_DAMAGED = Damaged,
    FK_ERR_WORN_OUT = WornOut,
    FK_ERR_LOCKED = Locked,
    FK_ERR_PAUSED = Paused,
    FK_ERR_QUEUE_FULL = QueueFull,
    FK_ERR_CLOCK_BACKWARDS = ClockBackwards,
    FK_ERR_CLOCK_JUMP = ClockJump,
    FK_ERR_DAILY_CAP = DailyCap,
    FK_ERR_WRONG_CODE = WrongCode,
    ;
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

fn boundary_text(result: c_int) -> &'static CStr {
    match result {
        FK_OK => c"success",
        FK_ERR_BAD_POINTER => c"a pointer is null or misaligned",
        FK_ERR_NOT_INITIALIZED => c"the handle is not initialised, or was copied or moved",
        FK_ERR_BUSY => c"another call is using the handle",
        FK_ERR_END => c"there is nothing more to read",
        #[cfg(feature = "legacy")]
        FK_ERR_WRONG_SYSTEM => c"the old store was not written by that system",
        #[cfg(feature = "legacy")]
        FK_ERR_TRUNCATED => c"the old store is cut short",
        #[cfg(feature = "legacy")]
        FK_ERR_SOURCE_CHANGED => c"the old store has changed since the migration began",
        _ => c"unknown error",
    }
}

/// Describes a result.
///
/// @return A static text, never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn fk_strerror(result: c_int) -> *const c_char {
    text(result)
}
