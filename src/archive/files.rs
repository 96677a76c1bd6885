//! What the archive needs of a file system.

/// Why a call on a file system failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileError {
    /// The path does not exist.
    NotFound,
    /// There is no room.
    Full,
    /// Anything else. A change may or may not have taken effect.
    Io,
}

/// What a file is opened for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Reading an existing file.
    Read,
    /// Reading and writing an existing file.
    Write,
    /// Reading and writing a new file. The archive has removed any other of that name.
    Create,
}

/// The directory of a database.
///
/// Paths are relative to it, with `/` between their parts and at most [`MAX_PATH`](super::MAX_PATH)
/// bytes. The empty path is the directory itself. At most two files are open at once, and none
/// while it is renamed or removed by the same caller.
///
/// A change to a directory is durable when its call returns. If it is cut, it is whole or absent,
/// except that a rename may have removed its target only.
pub trait Directory {
    /// An open file. Dropping it closes it.
    type File: File;

    /// Opens a file.
    fn open(&mut self, path: &str, access: Access) -> Result<Self::File, FileError>;

    /// Makes a directory in one that exists. It is no error if it is there already.
    fn create_directory(&mut self, path: &str) -> Result<(), FileError>;

    /// Gives the name and size of each entry, in any order. A directory's size does not matter.
    fn list(&mut self, path: &str, visit: &mut dyn FnMut(&[u8], u64)) -> Result<(), FileError>;

    /// Renames a file, replacing any that has the new name.
    fn rename(&mut self, from: &str, to: &str) -> Result<(), FileError>;

    /// Removes a file or an empty directory.
    fn remove(&mut self, path: &str) -> Result<(), FileError>;

    /// Renames a file to the same path in `other`, where it does not exist.
    ///
    /// Returns false if that takes a copy, which the archive then makes.
    fn move_to(&mut self, _other: &mut Self, _path: &str) -> Result<bool, FileError> {
        Ok(false)
    }
}

/// An open file.
///
/// A cut may leave anything in the bytes that were written since the last [`sync`](Self::sync), and
/// any length that the file has had since then or between those. It must spare all other bytes.
pub trait File {
    /// The length now, or `u32::MAX` if that is less.
    fn length(&mut self) -> Result<u32, FileError>;

    /// Returns how many bytes were read, which is fewer than asked only at the end of the file.
    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<usize, FileError>;

    /// Writes all of `bytes`. `offset` is never beyond the end.
    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), FileError>;

    /// Shortens the file.
    fn truncate(&mut self, length: u32) -> Result<(), FileError>;

    /// Makes the contents and the length durable.
    fn sync(&mut self) -> Result<(), FileError>;
}

/// Turns a missing path into `None`.
pub(super) fn if_found<T>(result: Result<T, FileError>) -> Result<Option<T>, FileError> {
    match result {
        Err(FileError::NotFound) => Ok(None),
        other => other.map(Some),
    }
}
