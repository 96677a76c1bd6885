//! The archive on `std::fs`.

use std::fs;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::{Access, Directory, File, FileError};

/// A database directory of the operating system. Clones share [`take_error`](Self::take_error).
#[derive(Clone, Debug)]
pub struct StdDirectory {
    root: PathBuf,
    last_error: Arc<Mutex<Option<(PathBuf, io::Error)>>>,
}

impl StdDirectory {
    /// Touches nothing. Creating a table makes `root` if its parent exists.
    pub fn new(root: impl Into<PathBuf>) -> Self {
        Self {
            root: root.into(),
            last_error: Arc::default(),
        }
    }

    /// Another database that shares this one's [`take_error`](Self::take_error), to move days to.
    pub fn sibling(&self, root: impl Into<PathBuf>) -> Self {
        let (root, last_error) = (root.into(), self.last_error.clone());
        Self { root, last_error }
    }

    /// The path and the system's own words for the last failure, other than a missing path.
    pub fn take_error(&self) -> Option<(PathBuf, io::Error)> {
        self.last_error.lock().ok()?.take()
    }

    fn path(&self, path: &str) -> PathBuf {
        // An empty root is the current directory.
        Path::new(".").join(&self.root).join(path)
    }

    fn noted<T>(&self, path: &Path, result: io::Result<T>) -> Result<T, FileError> {
        result.map_err(|error| {
            let cause = match error.kind() {
                ErrorKind::NotFound => FileError::NotFound,
                ErrorKind::StorageFull | ErrorKind::QuotaExceeded => FileError::Full,
                _ => FileError::Io,
            };
            // The archive probes for files, also while it tidies up after a real failure.
            if let (Ok(mut last), false) = (self.last_error.lock(), cause == FileError::NotFound) {
                *last = Some((path.strip_prefix(".").unwrap_or(path).into(), error));
            }
            cause
        })
    }

    /// Only Unix lets a directory be opened for this.
    fn sync_directory(&self, path: &Path) -> Result<(), FileError> {
        if !cfg!(unix) {
            return Ok(());
        }
        self.noted(path, fs::File::open(path).and_then(|it| it.sync_all()))
    }

    fn sync_parent(&self, path: &Path) -> Result<(), FileError> {
        let parent = path.parent().filter(|it| !it.as_os_str().is_empty());
        parent.map_or(Ok(()), |parent| self.sync_directory(parent))
    }
}

impl Directory for StdDirectory {
    type File = StdFile;

    fn open(&mut self, path: &str, access: Access) -> Result<StdFile, FileError> {
        let path = self.path(path);
        let file = fs::File::options()
            .read(true)
            .write(access != Access::Read)
            .create_new(access == Access::Create)
            .open(&path);
        Ok(StdFile {
            file: self.noted(&path, file)?,
            directory: self.clone(),
            path,
        })
    }

    fn create_directory(&mut self, path: &str) -> Result<(), FileError> {
        let path = self.path(path);
        match fs::create_dir(&path) {
            // A process that was killed may have left it, or a name in it, not yet durable.
            Err(_) if path.is_dir() => self.sync_directory(&path)?,
            result => self.noted(&path, result)?,
        }
        self.sync_parent(&path)
    }

    fn list(&mut self, path: &str, visit: &mut dyn FnMut(&[u8], u64)) -> Result<(), FileError> {
        let path = self.path(path);
        for entry in self.noted(&path, fs::read_dir(&path))? {
            let entry = self.noted(&path, entry)?;
            // A file that a writer has renamed meanwhile is still reported.
            let size = match entry.file_type() {
                Ok(kind) if kind.is_dir() => 0,
                _ => entry.metadata().map_or(0, |it| it.len()),
            };
            visit(entry.file_name().as_encoded_bytes(), size);
        }
        Ok(())
    }

    fn rename(&mut self, from: &str, to: &str) -> Result<(), FileError> {
        let to = self.path(to);
        self.noted(&to, fs::rename(self.path(from), &to))?;
        self.sync_parent(&to)
    }

    fn remove(&mut self, path: &str) -> Result<(), FileError> {
        let path = self.path(path);
        let result = match self.noted(&path, path.symlink_metadata())?.is_dir() {
            true => fs::remove_dir(&path),
            false => fs::remove_file(&path),
        };
        self.noted(&path, result)?;
        self.sync_parent(&path)
    }

    fn move_to(&mut self, other: &mut Self, path: &str) -> Result<bool, FileError> {
        let (from, to) = (self.path(path), other.path(path));
        match fs::rename(&from, &to) {
            Err(error) if error.kind() == ErrorKind::CrossesDevices => return Ok(false),
            result => self.noted(&to, result)?,
        }
        self.sync_parent(&to)?;
        self.sync_parent(&from).map(|()| true)
    }
}

/// A file of a [`StdDirectory`].
#[derive(Debug)]
pub struct StdFile {
    file: fs::File,
    directory: StdDirectory,
    path: PathBuf,
}

impl StdFile {
    fn with<T>(&self, work: impl FnOnce(&fs::File) -> io::Result<T>) -> Result<T, FileError> {
        self.directory.noted(&self.path, work(&self.file))
    }
}

impl File for StdFile {
    fn length(&mut self) -> Result<u32, FileError> {
        self.with(|file| Ok(file.metadata()?.len().try_into().unwrap_or(u32::MAX)))
    }

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<usize, FileError> {
        self.with(|mut file| {
            file.seek(SeekFrom::Start(offset.into()))?;
            let mut filled = 0;
            while filled < bytes.len() {
                match file.read(&mut bytes[filled..]) {
                    Ok(0) => break,
                    Ok(count) => filled += count,
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    Err(error) => return Err(error),
                }
            }
            Ok(filled)
        })
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), FileError> {
        self.with(|mut file| {
            file.seek(SeekFrom::Start(offset.into()))?;
            file.write_all(bytes)
        })
    }

    fn truncate(&mut self, length: u32) -> Result<(), FileError> {
        self.with(|file| file.set_len(length.into()))
    }

    fn sync(&mut self) -> Result<(), FileError> {
        self.with(fs::File::sync_data)
    }
}
