//! `flashkeep legacy`

mod listing;
mod migrate;

use std::path::PathBuf;

use flashkeep::legacy::{LegacyError, Note, Options, Store, System};

use crate::dump::Dump;
use crate::failure::{About, Failure, Result};
use crate::image::layout::parse_number;
use crate::image::locate;
use crate::meter::Meter;
use crate::output::{self, Count, Size};

/// Print a dump of one of the old stores as CSV, or migrate it into an image
#[derive(clap::Args)]
#[command(after_help = "\
The dump is only read. What is skipped or guessed is counted on standard error.

Examples:
  flashkeep legacy mumo eeprom.bin > measurements.csv
  flashkeep legacy flashlogger spi.bin --into node.img
  flashkeep legacy nrfmesh flash.hex --offset 0x7B000 --into node.img --key-base 0x10000")]
pub struct Args {
    /// The system that wrote the dump
    system: SystemName,
    /// Raw bytes or Intel HEX
    dump: PathBuf,
    /// Migrate into this image, in time order, instead of printing
    #[arg(long, value_name = "IMAGE")]
    into: Option<PathBuf>,
    /// The flash page of nrfmesh or fruitymesh [default: detected]
    #[arg(long, value_name = "N", value_parser = parse_page_size)]
    page_size: Option<u32>,
    /// Where the store starts in the dump, counted from its first byte
    #[arg(long, value_name = "BYTES", value_parser = parse_number, default_value = "0")]
    offset: u32,
    /// The flash address of an nrfmesh area, if several share the recovery page
    #[arg(long, value_parser = parse_number)]
    address: Option<u32>,
    /// Read what is there when the dump seems to be cut short
    #[arg(long)]
    allow_truncated: bool,
    /// Print in time order, not in the order that the old system listed
    #[arg(long, conflicts_with = "into")]
    by_time: bool,
    /// Add this to each migrated key
    #[arg(long, value_name = "KEY", value_parser = parse_key_base, requires = "into")]
    key_base: Option<u32>,
    /// Let a log that is too small drop its oldest entries
    #[arg(long, requires = "into")]
    overwrite: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SystemName {
    /// MuMo's EEPROM from address 0, format 1 or 2
    Mumo,
    /// An nRF5 Mesh flash manager area, with the recovery page last
    Nrfmesh,
    /// The pages of FruityMesh RecordStorage
    Fruitymesh,
    /// FlashLogger's SPI flash
    Flashlogger,
}

impl Args {
    fn system(&self) -> System {
        match self.system {
            SystemName::Mumo => System::Mumo,
            SystemName::Nrfmesh => System::NrfMesh,
            SystemName::Fruitymesh => System::FruityMesh,
            SystemName::Flashlogger => System::FlashLogger,
        }
    }

    fn options(&self) -> Result<Options> {
        let system = self.system();
        let misplaced = [
            ("--key-base", self.key_base.is_some() && !system.is_keyed()),
            (
                "--address",
                self.address.is_some() && system != System::NrfMesh,
            ),
        ];
        if let Some((flag, _)) = misplaced.iter().find(|(_, is_misplaced)| *is_misplaced) {
            return Err(Failure::usage(format!(
                "{flag} does not apply to {}",
                system.name()
            )));
        }
        if self.page_size.is_some() && !system.is_keyed() {
            output::note(format!(
                "--page-size is ignored: {}'s layout is fixed",
                system.name()
            ));
        }
        let mut options = Options::default();
        options.page_size = self.page_size;
        options.address = self.address;
        options.allow_truncated = self.allow_truncated;
        Ok(options)
    }
}

fn parse_page_size(text: &str) -> std::result::Result<u32, String> {
    let size = parse_number(text).ok();
    size.filter(|size| size.is_power_of_two() && (256..=16_384).contains(size))
        .ok_or_else(|| "expected a power of two from 256 to 16384".into())
}

fn parse_key_base(text: &str) -> std::result::Result<u32, String> {
    let base = parse_number(text).ok().filter(|&base| base <= 0xFFFC_0000);
    base.ok_or_else(|| "expected a decimal or 0x number up to 0xFFFC0000".into())
}

impl From<LegacyError> for Failure {
    fn from(error: LegacyError) -> Self {
        Self::data(error)
    }
}

pub fn run(args: &Args, meter: &mut Meter) -> Result {
    let options = args.options()?;
    let name = args.dump.display();
    let whole = Dump::read(&args.dump)?.into_bytes().about(&name)?;
    let Some(bytes) = whole.get(args.offset as usize..) else {
        let size = Size(whole.len() as u64);
        return Err(Failure::data(format!(
            "{name}: --offset is past its {size}"
        )));
    };
    let mut source = bytes;
    let opened = Store::open(&mut source, args.system(), &options);
    let mut store = opened
        .map_err(|error| refusal(error, args.system(), bytes))
        .about(&name)?;
    let items = match &args.into {
        Some(image) => migrate::run(args, image, &store, (bytes, options), meter)?,
        None => listing::print(&mut store, args.by_time)?,
    };
    summarise(&store, items);
    Ok(())
}

/// Adds what to do about it.
fn refusal(error: LegacyError, system: System, bytes: &[u8]) -> Failure {
    let name = system.name();
    let whole = match system {
        System::Mumo => "every 64 KiB bank of the EEPROM",
        System::NrfMesh => "all pages of the area and then the recovery page",
        System::FruityMesh => "two or more whole pages",
        _ => "whole sectors up to the factory block in the last",
    };
    let is_image = || !locate::stores(&Dump::raw(bytes.to_vec())).is_empty();
    Failure::data(match error {
        LegacyError::WrongSystem(other) => {
            format!(
                "wrong system: this is not a {name} dump, it looks like {}",
                other.name()
            )
        }
        LegacyError::Unrecognised | LegacyError::Truncated if is_image() => {
            format!("wrong system: this is not a {name} dump, it is a flashkeep image")
        }
        LegacyError::Unrecognised => {
            format!("this is not a {name} dump, nor one of a known system")
        }
        LegacyError::Truncated => format!(
            "{error}: it has {}, and a {name} dump has {whole}\n\
             --allow-truncated reads what is there",
            Count(bytes.len(), "byte")
        ),
        _ => error.to_string(),
    })
}

fn summarise(store: &Store, items: u64) {
    let (system, findings) = (store.system(), store.findings());
    for &note in Note::ALL.iter().filter(|&&note| findings.count(note) > 0) {
        let verb = if note.is_guess() {
            "guessed"
        } else {
            "skipped"
        };
        let line = format!("{verb} {}: {}", findings.count(note), note.text());
        match note {
            // A healthy ring has these.
            Note::Abandoned | Note::EmptyGroup => output::note(line),
            _ => output::warn(line),
        }
    }
    let (layout, noun) = match (store.format(), store.page_size()) {
        (Some(format), _) => (format!(" format {format}"), "group"),
        (_, Some(size)) => (format!(", {size}-byte pages"), "value"),
        _ => (String::new(), "event"),
    };
    output::note(format!(
        "{}{layout}: {}, {} skipped ({}), {} guessed",
        system.name(),
        Count(items, noun),
        findings.skipped(),
        Size(findings.skipped_bytes()),
        findings.guessed(),
    ));
}
