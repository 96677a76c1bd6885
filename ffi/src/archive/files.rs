//! A file system written in C, as the directory of a database.

use core::ffi::{c_char, c_int, c_void};
use core::ptr;

use flashkeep::Error;
use flashkeep::archive::{Access, Directory, File, FileError, MAX_PATH, TableName};

use crate::error::{Code, FK_ERR_DISK_FULL, FK_ERR_NOT_FOUND, FK_OK};
use crate::pointer::input;
use crate::text::string;

/// The longest path of a database directory, in bytes.
pub const FK_ARCHIVE_MAX_DATABASE: usize = 100;
/// The longest name of a device or a table, in bytes.
pub const FK_ARCHIVE_MAX_NAME: usize = 32;

/// Open an existing file to read it.
pub const FK_FILE_READ: u8 = 1;
/// Open an existing file to read and write it.
pub const FK_FILE_WRITE: u8 = 2;
/// Make a file that does not exist, to read and write it.
pub const FK_FILE_CREATE: u8 = 3;

/// From fk_files_t::rename: the paths are on different volumes, and nothing was done.
pub const FK_FILE_OTHER_VOLUME: c_int = 1;

const PATH_SIZE: usize = FK_ARCHIVE_MAX_DATABASE + MAX_PATH + "/\0".len();

/// Takes an entry of a directory. The size of a subdirectory does not matter.
#[expect(non_camel_case_types)]
pub type fk_files_visit_t =
    unsafe extern "C" fn(visitor: *mut c_void, name: *const c_char, size: u64);

/// A file system for the archive. It may be const, and needs every callback.
///
/// A callback returns 0, #FK_ERR_NOT_FOUND for a missing path, #FK_ERR_DISK_FULL, or any other
/// negative value for any other failure. A call on the archive has at most two files open at once,
/// and closes them before it returns. A change to a directory must be durable when it returns.
#[repr(C)]
pub struct fk_files_t {
    /// Opens a file for #FK_FILE_READ, #FK_FILE_WRITE or #FK_FILE_CREATE, and sets @p file.
    pub open: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            path: *const c_char,
            access: u8,
            file: *mut *mut c_void,
        ) -> c_int,
    >,
    /// Closes a file. What matters has been synced.
    pub close: Option<unsafe extern "C" fn(context: *mut c_void, file: *mut c_void)>,
    /// Sets the length that the file has now.
    pub length: Option<
        unsafe extern "C" fn(context: *mut c_void, file: *mut c_void, length: *mut u32) -> c_int,
    >,
    /// Reads @p length bytes, or fewer at the end of the file, and sets @p count.
    pub read: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            file: *mut c_void,
            offset: u32,
            data: *mut c_void,
            length: usize,
            count: *mut usize,
        ) -> c_int,
    >,
    /// Writes all of @p data, at most at the end of the file. A cut must spare all other bytes.
    pub write: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            file: *mut c_void,
            offset: u32,
            data: *const c_void,
            length: usize,
        ) -> c_int,
    >,
    /// Shortens a file.
    pub truncate:
        Option<unsafe extern "C" fn(context: *mut c_void, file: *mut c_void, length: u32) -> c_int>,
    /// Makes a file's contents and length durable.
    pub sync: Option<unsafe extern "C" fn(context: *mut c_void, file: *mut c_void) -> c_int>,
    /// Makes a directory in one that exists. It returns 0 if it is there already.
    pub create_directory:
        Option<unsafe extern "C" fn(context: *mut c_void, path: *const c_char) -> c_int>,
    /// Calls @p visit with @p visitor for each entry of a directory, in any order.
    pub list: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            path: *const c_char,
            visit: fk_files_visit_t,
            visitor: *mut c_void,
        ) -> c_int,
    >,
    /// Renames a file, replacing any at @p to, or returns #FK_FILE_OTHER_VOLUME.
    pub rename: Option<
        unsafe extern "C" fn(context: *mut c_void, from: *const c_char, to: *const c_char) -> c_int,
    >,
    /// Removes a file or an empty directory.
    pub remove: Option<unsafe extern "C" fn(context: *mut c_void, path: *const c_char) -> c_int>,
    /// Passed to each callback.
    pub context: *mut c_void,
    /// Must be zero.
    pub reserved: [usize; 2],
}

/// Where a table is: `database/device/table` on a file system.
///
/// The device and table names are 1 to #FK_ARCHIVE_MAX_NAME ASCII letters, digits, `-`, `_` and
/// `.`, and neither start nor end with a dot, so they cannot lead out of the database.
#[repr(C)]
pub struct fk_archive_path_t {
    /// Kept by pointer.
    pub files: *const fk_files_t,
    /// Kept by pointer. A directory whose parent exists, in 1 to #FK_ARCHIVE_MAX_DATABASE bytes.
    pub database: *const c_char,
    /// Copied.
    pub device: *const c_char,
    /// Copied.
    pub table: *const c_char,
}

impl fk_archive_path_t {
    pub(crate) unsafe fn read(path: *const Self) -> Result<(Database, TableName), Code> {
        unsafe {
            let path = input(path)?;
            let name = TableName::new(string(path.device)?, string(path.table)?)?;
            Ok((Database::new(path.files, path.database)?, name))
        }
    }
}

/// A checked [`fk_files_t`], and a directory on it.
pub(crate) struct Database {
    files: &'static fk_files_t,
    root: &'static [u8],
}

impl Database {
    pub(crate) unsafe fn new(files: *const fk_files_t, root: *const c_char) -> Result<Self, Code> {
        let (files, mut root) = unsafe { (input(files)?, string(root)?) };
        let given = [
            files.open.is_some(),
            files.close.is_some(),
            files.length.is_some(),
            files.read.is_some(),
            files.write.is_some(),
            files.truncate.is_some(),
            files.sync.is_some(),
            files.create_directory.is_some(),
            files.list.is_some(),
            files.rename.is_some(),
            files.remove.is_some(),
        ];
        if given.contains(&false) {
            return Err(Code::BAD_POINTER);
        }
        while let Some(shorter @ [_, ..]) = root.strip_suffix(b"/") {
            root = shorter;
        }
        if !matches!(
            (files.reserved, root.len()),
            ([0, 0], 1..=FK_ARCHIVE_MAX_DATABASE)
        ) {
            return Err(Error::InvalidArgument.into());
        }
        Ok(Self { files, root })
    }

    fn path(&self, path: &str) -> [c_char; PATH_SIZE] {
        let slash = b"/"
            .iter()
            .filter(|_| !path.is_empty() && self.root != b"/");
        let mut bytes = self.root.iter().chain(slash).chain(path.as_bytes());
        core::array::from_fn(|_| bytes.next().map_or(0, |&byte| byte as c_char))
    }

    fn rename_to(&self, from: &str, other: &Self, to: &str) -> Result<bool, FileError> {
        let rename = self.files.rename.ok_or(FileError::Io)?;
        let (from, to) = (self.path(from), other.path(to));
        match unsafe { rename(self.files.context, from.as_ptr(), to.as_ptr()) } {
            FK_FILE_OTHER_VOLUME => Ok(false),
            result => outcome(result).map(|()| true),
        }
    }
}

fn outcome(result: c_int) -> Result<(), FileError> {
    match result {
        FK_OK => Ok(()),
        FK_ERR_NOT_FOUND => Err(FileError::NotFound),
        FK_ERR_DISK_FULL => Err(FileError::Full),
        _ => Err(FileError::Io),
    }
}

// SAFETY of each call: the callbacks are given the context and the files that came from them.
macro_rules! callback {
    ($owner:ident.$name:ident($($argument:expr),*)) => {{
        let callback = $owner.files.$name.ok_or(FileError::Io)?;
        outcome(unsafe { callback($owner.files.context, $($argument),*) })
    }};
}

type Visit<'a> = &'a mut dyn FnMut(&[u8], u64);

unsafe extern "C" fn visit_entry(visitor: *mut c_void, name: *const c_char, size: u64) {
    match unsafe { string(name) } {
        Ok(b"." | b"..") | Err(_) => {}
        Ok(name) => unsafe { (*visitor.cast::<Visit<'_>>())(name, size) },
    }
}

impl Directory for Database {
    type File = OpenFile;

    fn open(&mut self, path: &str, access: Access) -> Result<OpenFile, FileError> {
        let access = match access {
            Access::Read => FK_FILE_READ,
            Access::Write => FK_FILE_WRITE,
            Access::Create => FK_FILE_CREATE,
        };
        let (files, mut file) = (self.files, ptr::null_mut());
        callback!(self.open(self.path(path).as_ptr(), access, &mut file))?;
        Ok(OpenFile { files, file })
    }

    fn create_directory(&mut self, path: &str) -> Result<(), FileError> {
        callback!(self.create_directory(self.path(path).as_ptr()))
    }

    fn list(&mut self, path: &str, mut visit: Visit<'_>) -> Result<(), FileError> {
        let visitor = (&raw mut visit).cast();
        callback!(self.list(self.path(path).as_ptr(), visit_entry, visitor))
    }

    fn rename(&mut self, from: &str, to: &str) -> Result<(), FileError> {
        let renamed = self.rename_to(from, self, to)?;
        renamed.then_some(()).ok_or(FileError::Io)
    }

    fn remove(&mut self, path: &str) -> Result<(), FileError> {
        callback!(self.remove(self.path(path).as_ptr()))
    }

    fn move_to(&mut self, other: &mut Self, path: &str) -> Result<bool, FileError> {
        Ok(ptr::eq(self.files, other.files) && self.rename_to(path, other, path)?)
    }
}

pub(crate) struct OpenFile {
    files: &'static fk_files_t,
    file: *mut c_void,
}

impl File for OpenFile {
    fn length(&mut self) -> Result<u32, FileError> {
        let mut length = 0;
        callback!(self.length(self.file, &mut length)).map(|()| length)
    }

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<usize, FileError> {
        let (data, mut count) = (bytes.as_mut_ptr().cast(), 0);
        callback!(self.read(self.file, offset, data, bytes.len(), &mut count))?;
        Ok(count.min(bytes.len()))
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), FileError> {
        callback!(self.write(self.file, offset, bytes.as_ptr().cast(), bytes.len()))
    }

    fn truncate(&mut self, length: u32) -> Result<(), FileError> {
        callback!(self.truncate(self.file, length))
    }

    fn sync(&mut self) -> Result<(), FileError> {
        callback!(self.sync(self.file))
    }
}

impl Drop for OpenFile {
    fn drop(&mut self) {
        if let Some(close) = self.files.close {
            unsafe { close(self.files.context, self.file) };
        }
    }
}
