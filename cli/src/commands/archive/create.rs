//! `flashkeep archive create`

use std::fs;

use clap::ValueEnum;
use flashkeep::archive::{ArchiveError, Description, IdKind};

use super::place::Place;
use crate::failure::{About, Failure, Result};

/// Make a table, or change the product and versions that its future files state
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    place: Place,
    /// What identifies a record; it cannot change later [default: timestamp]
    #[arg(long, value_enum)]
    id: Option<Id>,
    /// The name of the product or company, in up to 100 bytes
    #[arg(long, value_name = "NAME")]
    product: Option<String>,
    /// MAJOR.MINOR, each up to 15
    #[arg(long, value_name = "VERSION", value_parser = |text: &str| parse_version(text, PRODUCT_VERSION))]
    product_version: Option<u32>,
    /// MAJOR.MINOR.REVISION.BUILD, up to 15.15.255.65535
    #[arg(long, value_name = "VERSION", value_parser = |text: &str| parse_version(text, SCHEMA_VERSION))]
    schema_version: Option<u32>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Id {
    /// A number of your choice; of the time, only the hour is kept
    Number,
    /// The time in seconds
    Timestamp,
    /// The time in tenths of a second
    Tenths,
}

/// The bits of each part of a version.
pub const PRODUCT_VERSION: &[u32] = &[4, 4];
pub const SCHEMA_VERSION: &[u32] = &[4, 4, 8, 16];

pub fn run(args: &Args) -> Result {
    // What is not given stays as it is.
    let old = args.place.read(|table| match table.description() {
        Err(ArchiveError::NoTable | ArchiveError::BadDescription) => {
            Description::new(IdKind::Timestamp, "")
        }
        other => other,
    })?;
    let id = args.id.map_or(old.id, |id| match id {
        Id::Number => IdKind::Number,
        Id::Timestamp => IdKind::Timestamp,
        Id::Tenths => IdKind::Tenths,
    });
    let product = args.product.as_deref().unwrap_or(old.product());
    let mut new = Description::new(id, product).map_err(Failure::usage)?;
    new.product_version = args
        .product_version
        .map_or(old.product_version, |it| it as u8);
    new.schema_version = args.schema_version.unwrap_or(old.schema_version);
    let database = &args.place.database;
    fs::create_dir_all(database).about(database.display())?;
    args.place.write(|table| table.create(&new))
}

/// Parts that are left out are 0.
fn parse_version(text: &str, widths: &[u32]) -> std::result::Result<u32, String> {
    let mut parts = text.split('.');
    let version = widths.iter().try_fold(0, |version, bits| {
        let part: u32 = parts.next().unwrap_or("0").parse().ok()?;
        (part >> bits == 0).then_some(version << bits | part)
    });
    let highest = show_version(u32::MAX, widths);
    let version = version.filter(|_| parts.next().is_none());
    version.ok_or_else(|| format!("expected numbers with dots, up to {highest}"))
}

pub fn show_version(version: u32, widths: &[u32]) -> String {
    let mut below: u32 = widths.iter().sum();
    let parts = widths.iter().map(|bits| {
        below -= bits;
        (version >> below & ((1 << bits) - 1)).to_string()
    });
    parts.collect::<Vec<_>>().join(".")
}
