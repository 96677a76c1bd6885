//! `flashkeep archive list`

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use flashkeep::archive::{ArchiveError, IdKind, TableName};

use super::create::{PRODUCT_VERSION, SCHEMA_VERSION, show_version};
use super::place::Place;
use crate::failure::{About, Result};
use crate::output::{self, escape};
use crate::time::iso;

/// Print the tables of a database, as CSV
#[derive(clap::Args)]
pub struct Args {
    /// The directory of the database
    #[arg(value_name = "DIR")]
    database: PathBuf,
}

pub fn run(args: &Args) -> Result {
    let devices = subdirectories(&args.database)?;
    let mut out = output::stdout();
    writeln!(
        out,
        "table,id,product,product_version,schema_version,files,bytes,from,to"
    )?;
    for device in devices {
        // A memory card has directories such as lost+found, which may not even be readable.
        if TableName::new(&device, "any").is_err() {
            continue;
        }
        let tables = subdirectories(&args.database.join(&device))?;
        for name in tables
            .iter()
            .filter_map(|table| TableName::new(&device, table).ok())
        {
            let database = args.database.clone();
            if let Some(row) = row(&Place { database, name })? {
                writeln!(out, "{row}")?;
            }
        }
    }
    Ok(out.flush()?)
}

/// Days without a description can still be read, so they count as a table.
fn row(place: &Place) -> Result<Option<String>> {
    let (description, usage) = place.read(|table| Ok((table.description(), table.usage()?)))?;
    let described = match description {
        Ok(description) => format!(
            "{},{},{},{}",
            match description.id {
                IdKind::Number => "number",
                IdKind::Timestamp => "timestamp",
                _ => "tenths",
            },
            escape::csv(&escape::terminal(description.product())),
            show_version(description.product_version.into(), PRODUCT_VERSION),
            show_version(description.schema_version, SCHEMA_VERSION),
        ),
        Err(ArchiveError::NoTable) if usage.files == 0 => return Ok(None),
        Err(error) => {
            output::warn(format!(
                "{} has no readable description: {error}",
                place.name.as_str()
            ));
            ",,,".into()
        }
    };
    let times = usage.times.map_or(",".into(), |(from, to)| {
        format!("{},{}", iso(from), iso(to))
    });
    let (name, files, bytes) = (escape::csv(place.name.as_str()), usage.files, usage.bytes);
    Ok(Some(format!("{name},{described},{files},{bytes},{times}")))
}

fn subdirectories(path: &Path) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(path).about(path.display())? {
        let entry = entry.about(path.display())?;
        names.extend(
            entry
                .file_name()
                .into_string()
                .ok()
                .filter(|_| entry.path().is_dir()),
        );
    }
    names.sort();
    Ok(names)
}
