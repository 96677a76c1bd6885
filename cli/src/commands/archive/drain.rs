//! `flashkeep archive drain`

use std::io::{self, Write};

use flashkeep::forward::Position;

use super::place::Place;
use crate::failure::Result;
use crate::image::{Image, ImageArgs, SCRATCH};
use crate::meter::Meter;
use crate::output::{self, Count};

/// Copy the entries of an image's log that the table lacks; the image is not changed
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    place: Place,
    #[command(flatten)]
    image: ImageArgs,
}

pub fn run(args: &Args, meter: &mut Meter) -> Result {
    let (mut written, mut present, mut lost) = (0, 0, 0);
    Image::open(&args.image)?.with_log(meter, |log| {
        let mut scratch = SCRATCH;
        args.place.write(|table| {
            let mut position = Position::locate(log, &mut scratch, 0)?;
            loop {
                let step = table.copy_log(log, &mut scratch, position, u32::MAX)?;
                written += u64::from(step.written);
                present += u64::from(step.present);
                lost += u64::from(step.lost);
                position = step.position;
                if !step.more {
                    return Ok(());
                }
            }
        })
    })?;
    if lost > 0 {
        output::warn(format!(
            "the log has lost {} to damage",
            Count(lost, "entry")
        ));
    }
    let written = Count(written, "entry");
    Ok(writeln!(
        io::stdout(),
        "archived {written}; the table already had {present}"
    )?)
}
