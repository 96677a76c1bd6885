//! `flashkeep extract`

use std::io::{self, Write};
use std::path::PathBuf;

use flashkeep::StoreKind;

use crate::failure::{Failure, Result};
use crate::file;
use crate::image::{Image, ImageArgs, layout};

/// Copy a log and its settings out of a dump, into a raw image that can be written to
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  flashkeep extract whole-flash.hex node.img
  flashkeep extract whole-flash.hex events.img --store 0xe0000")]
pub struct Args {
    #[command(flatten)]
    dump: ImageArgs,
    /// The file to make
    output: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

pub fn run(args: &Args) -> Result {
    file::refuse_same(&args.dump.path, &args.output)?;
    let image = Image::open(&args.dump)?;
    let has = |kind| image.places().iter().any(|place| place.kind == kind);
    let log = has(StoreKind::Log).then(|| image.log_place()).transpose()?;
    let records = has(StoreKind::Records)
        .then(|| image.records_place())
        .transpose()?;
    let mut bytes = match (records, log) {
        (Some(records), _) => image.copy(&records),
        (None, Some(log)) => {
            vec![log.geometry.blank; layout::settings_before(&log).geometry.size as usize]
        }
        (None, None) => {
            return Err(Failure::data(
                "the dump holds neither a log nor a record store",
            ));
        }
    };
    bytes.extend(log.iter().flat_map(|log| image.copy(log)));
    file::create(&args.output, &bytes, args.force)?;
    for place in records.iter().chain(&log) {
        writeln!(io::stdout(), "extracted the {place}")?;
    }
    Ok(())
}
