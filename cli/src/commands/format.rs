//! `flashkeep format`

use std::io::{self, Write};
use std::path::PathBuf;

use crate::failure::Result;
use crate::file;
use crate::image::Image;
use crate::image::layout::DeviceArgs;
use crate::meter::Meter;

/// Make an empty image of a device: a settings area, then a log
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  flashkeep format node.img --device br24g1m
  flashkeep format logger.img --device spi-nor --size 8M")]
pub struct Args {
    /// The file to make
    image: PathBuf,
    #[command(flatten)]
    device: DeviceArgs,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

pub fn run(args: &Args, meter: &mut Meter) -> Result {
    let image = Image::format(&args.device, meter)?;
    let (settings, log) = (image.records_place()?, image.log_place()?);
    file::create(&args.image, &image.into_bytes()?, args.force)?;
    Ok(writeln!(
        io::stdout(),
        "formatted {}: {settings}, {log}",
        args.device.device
    )?)
}
