//! Files read within a limit, and written whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use fs4::fs_std::FileExt;
use same_file::Handle;

use crate::failure::{About, Failure, Result};
use crate::output::{self, Size};

/// Reads a whole file, unless it holds more than `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let read = || {
        let file = File::open(path)?;
        check_size(file.metadata()?.len(), limit)?;
        read_from(file, limit)
    };
    read().about(path.display())
}

/// Reads a stream to its end, unless it gives more than `limit` bytes.
pub fn read_from(stream: impl Read, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(limit + 1).read_to_end(&mut bytes)?;
    check_size(bytes.len() as u64, limit)?;
    Ok(bytes)
}

fn check_size(size: u64, limit: u64) -> Result {
    if size > limit {
        return Err(Failure::data(format!(
            "larger than the limit of {}",
            Size(limit)
        )));
    }
    Ok(())
}

/// Writes a new file. One that exists is replaced only with `force`.
pub fn create(path: &Path, bytes: &[u8], force: bool) -> Result {
    if force && path.exists() {
        return Lock::take(path)?.replace(bytes);
    }
    let created = stage(path, bytes).and_then(|staged| {
        staged.persist_noclobber(path)?;
        sync_directory(path)
    });
    match created {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
            Err(Failure::data("exists already; --force replaces it"))
        }
        other => other.map_err(Failure::from),
    }
    .about(path.display())
}

/// Keeps `--force` from replacing the very file that a command reads.
pub fn refuse_same(input: &Path, output: &Path) -> Result {
    if same_file::is_same_file(input, output).unwrap_or(false) {
        return Err(Failure::usage("the output would replace the input"));
    }
    Ok(())
}

/// Waits until no other writer has the file.
pub fn locked(file: File) -> io::Result<File> {
    if !file.try_lock_exclusive()? {
        output::note("waiting for another writer");
        file.lock_exclusive()?;
    }
    Ok(file)
}

/// The sole right to replace a file, held from before it is read.
pub struct Lock {
    path: PathBuf,
    handle: Handle,
}

impl Lock {
    /// Waits for any other writer.
    pub fn take(path: &Path) -> Result<Self> {
        Self::wait_for(path).about(path.display())
    }

    fn wait_for(path: &Path) -> io::Result<Self> {
        let path = fs::canonicalize(path)?;
        if !path.is_file() {
            return Err(io::Error::other("not a regular file"));
        }
        loop {
            let file = locked(OpenOptions::new().read(true).write(true).open(&path)?)?;
            // The writer before us renames a new file over the one that we waited for.
            let handle = Handle::from_file(file)?;
            if handle == Handle::from_path(&path)? {
                return Ok(Self { path, handle });
            }
        }
    }

    pub fn replace(self, bytes: &[u8]) -> Result {
        let replace = || {
            let staged = stage(&self.path, bytes)?;
            let permissions = self.handle.as_file().metadata()?.permissions();
            staged.as_file().set_permissions(permissions)?;
            staged.persist(&self.path)?;
            sync_directory(&self.path)
        };
        replace().about(self.path.display())
    }
}

fn stage(path: &Path, bytes: &[u8]) -> io::Result<tempfile::NamedTempFile> {
    // Opened here so that it gets the usual permissions, not those of a private temporary file.
    let mut staged = tempfile::Builder::new()
        .prefix(".flashkeep")
        .make_in(directory(path), |name| File::create_new(name))?;
    staged.write_all(bytes)?;
    staged.as_file().sync_all()?;
    Ok(staged)
}

fn directory(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

fn sync_directory(path: &Path) -> io::Result<()> {
    if cfg!(unix) {
        File::open(directory(path))?.sync_all()?;
    }
    Ok(())
}
