//! The table that a command works on.

use std::fs::File;
use std::path::{Path, PathBuf};

use flashkeep::archive::{ArchiveError, StdDirectory, Table, TableName};

use crate::failure::{About, Failure, Result};
use crate::{file, output};

#[derive(clap::Args)]
pub struct Place {
    /// The directory of the database
    #[arg(value_name = "DIR")]
    pub database: PathBuf,
    /// The device and its table, such as 40045/levels
    #[arg(value_name = "DEVICE/TABLE")]
    pub name: TableName,
}

impl Place {
    pub fn read<T>(
        &self,
        work: impl FnOnce(&mut Table<StdDirectory>) -> std::result::Result<T, ArchiveError>,
    ) -> Result<T> {
        let directory = StdDirectory::new(&self.database);
        let outcome = work(&mut Table::new(directory.clone(), self.name));
        outcome.map_err(|error| self.failure(&directory, error))
    }

    /// Waits for any other writer, and leaves the last file with the right count.
    pub fn write<T>(
        &self,
        work: impl FnOnce(&mut Table<StdDirectory>) -> std::result::Result<T, ArchiveError>,
    ) -> Result<T> {
        let _lock = lock(&self.database)?;
        self.read(|table| {
            let outcome = work(table)?;
            if let Err(error) = table.finish_hour() {
                output::warn(format!("stored, but the file's count is stale: {error}"));
            }
            Ok(outcome)
        })
    }

    pub fn failure(&self, directory: &StdDirectory, error: ArchiveError) -> Failure {
        let table = self.database.join(self.name.as_str());
        let table = table.display();
        Failure::data(match (error, directory.take_error()) {
            (ArchiveError::FileSystem, Some((path, cause))) => {
                format!("{}: {cause}", path.display())
            }
            (ArchiveError::NoTable, _) => {
                format!("{table}: {error}; `flashkeep archive create` makes one")
            }
            (ArchiveError::Store(flashkeep::Error::NotFound), _) => {
                format!("{table}: there is no such record")
            }
            _ => format!("{table}: {error}"),
        })
    }
}

/// The sole right of this tool to change a database, until the file is dropped.
pub fn lock(database: &Path) -> Result<File> {
    // Only Unix locks a directory. No device can have a name that starts with a dot.
    let opened = match cfg!(unix) {
        true => File::open(database),
        false => File::create(database.join(".lock")),
    };
    opened.and_then(file::locked).about(database.display())
}
