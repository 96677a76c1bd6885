//! `flashkeep unpack`

mod inbox;

use std::io;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::prelude::BASE64_STANDARD_NO_PAD;
use encoding_rs::UTF_8;

use self::inbox::Inbox;
use crate::dump;
use crate::entries::Tally;
use crate::failure::{About, Failure, Result};
use crate::file;
use crate::image::Image;
use crate::names::Names;
use crate::output::printer::{PrintArgs, Printer};
use crate::output::{self, Count};

const MAX_INPUT: u64 = 16 << 20;

/// Decode backfill packets, and print their entries once each, by sequence number
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  flashkeep unpack uplinks.txt --names node.img --seq
  flashkeep unpack first.bin second.bin --format jsonl")]
pub struct Args {
    /// A packet in hex or base64; a file with one such a line; a file that is one packet; or `-`
    #[arg(value_name = "PACKET", required = true)]
    packets: Vec<PathBuf>,
    /// Take the channels' names from this image or dump
    #[arg(long, value_name = "IMAGE")]
    names: Option<PathBuf>,
    #[command(flatten)]
    print: PrintArgs,
}

pub fn run(args: &Args) -> Result {
    let names = match &args.names {
        Some(path) => Names::of(&mut Image::open(&path.as_path().into())?),
        None => Names::default(),
    };
    let (mut inbox, mut good, mut bad) = (Inbox::default(), 0, 0);
    for argument in &args.packets {
        for (place, packet) in packets(argument)? {
            match packet
                .and_then(|packet| inbox.receive(&packet))
                .about(place)
            {
                Ok(()) => good += 1,
                Err(failure) => {
                    output::warn(failure);
                    bad += 1;
                }
            }
        }
    }
    if good > 0 {
        print(&inbox, &names, &args.print)?;
    }
    match (good, bad) {
        (0, 0) => Err(Failure::data("there are no packets")),
        (_, 0) => Ok(()),
        _ => Err(Failure::data(format!(
            "{} could not be decoded",
            Count(bad, "packet")
        ))),
    }
}

fn print(inbox: &Inbox, names: &Names, args: &PrintArgs) -> Result {
    let mut tally = Tally::default();
    inbox.entries().for_each(|entry| tally.add(&entry));
    let labels = names.labelled(tally.channels_after(names.channels()));
    let mut printer = Printer::new(output::stdout(), args, &labels, &tally)?;
    inbox
        .entries()
        .try_for_each(|entry| printer.print(&entry))?;
    printer.finish()?;
    inbox.missing().iter().for_each(output::warn);
    Ok(())
}

/// The packets of one argument, each with where it came from.
fn packets(argument: &Path) -> Result<Vec<(String, Result<Vec<u8>>)>> {
    let name = argument.display().to_string();
    let bytes = if name == "-" {
        file::read_from(io::stdin(), MAX_INPUT)?
    } else if argument.exists() {
        file::read(argument, MAX_INPUT)?
    } else {
        let packet = decode(&name).map_err(|_| Failure::data("neither a file nor hex or base64"));
        return Ok(vec![(name, packet)]);
    };
    let (text, _, is_malformed) = UTF_8.decode(&bytes);
    if is_malformed
        || text.contains(|character: char| character.is_control() && !character.is_whitespace())
    {
        return Ok(vec![(name, Ok(bytes))]);
    }
    let lines = text.lines().map(str::trim).zip(1..);
    let lines = lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#'));
    Ok(lines
        .map(|(line, number)| (format!("{name}: line {number}"), decode(line)))
        .collect())
}

fn decode(text: &str) -> Result<Vec<u8>> {
    dump::parse_hex(text)
        .map(Vec::from)
        .or_else(|_| BASE64_STANDARD_NO_PAD.decode(text.trim_end_matches('=')))
        .map_err(|_| Failure::data("neither hex nor base64"))
}
