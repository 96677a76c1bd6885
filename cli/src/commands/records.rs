//! `flashkeep records`

use std::io::Write;

use flashkeep::Error;
use flashkeep::records::{Filter, Record, Token};

use crate::dump::parse_hex;
use crate::failure::{About, Failure, Result};
use crate::image::layout::parse_number;
use crate::image::{HostRecords, Image, ImageArgs};
use crate::meter::Meter;
use crate::output::{self, Count};

/// The keys of flashkeep's own state, such as channel names and cursors.
const OWN_KEYS: std::ops::Range<u32> = 0xFFFD_0000..0xFFFF_1000;

/// Read and change the values in an image's record store
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  flashkeep records set node.img 7 c0ffee
  flashkeep records get node.img 7
  flashkeep records list node.hex --mask 0xff00 --pattern 0x1200")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Create or replace a record
    Set {
        #[command(flatten)]
        target: Target,
        /// The value, two digits a byte; '' is the empty value
        #[arg(value_name = "HEX", value_parser = parse_hex)]
        value: Box<[u8]>,
        /// Keep the record through a factory reset
        #[arg(long)]
        protected: bool,
    },
    /// Print a record's value as hex
    Get(Target),
    /// Delete a record
    Delete(Target),
    /// Print the records as CSV, sorted by key
    List(Listing),
}

#[derive(clap::Args)]
struct Target {
    #[command(flatten)]
    image: ImageArgs,
    /// Decimal or 0x, 32 bits
    #[arg(value_parser = parse_number)]
    key: u32,
}

#[derive(clap::Args)]
struct Listing {
    #[command(flatten)]
    image: ImageArgs,
    /// Include flashkeep's own records, whose keys are 0xFFFD0000 to 0xFFFF0FFF
    #[arg(long)]
    all: bool,
    /// Only keys that equal --pattern in these bits
    #[arg(long, value_parser = parse_number, requires = "pattern")]
    mask: Option<u32>,
    /// What the bits of --mask must be
    #[arg(long, value_parser = parse_number, requires = "mask")]
    pattern: Option<u32>,
}

pub fn run(args: &Args, meter: &mut Meter) -> Result {
    match &args.action {
        Action::Set {
            target,
            value,
            protected,
        } => change(target, meter, |records| {
            set(records, target.key, value, *protected)
        }),
        Action::Delete(target) => change(target, meter, |records| Ok(records.delete(target.key)?)),
        Action::Get(target) => Image::open(&target.image)?.with_records(meter, |records| {
            let mut value = vec![0; records.geometry().block_size as usize];
            let record = records
                .get(target.key, &mut value)
                .about(format_args!("key {}", target.key))?;
            let value = hex::encode(&value[..record.length as usize]);
            Ok(writeln!(std::io::stdout(), "{value}")?)
        }),
        Action::List(listing) => {
            Image::open(&listing.image)?.with_records(meter, |records| list(records, listing))
        }
    }
}

fn change(
    target: &Target,
    meter: &mut Meter,
    work: impl FnOnce(&mut HostRecords) -> Result,
) -> Result {
    let mut image = Image::edit(&target.image)?;
    image.with_records(meter, |records| {
        work(records).about(format_args!("key {}", target.key))
    })?;
    image.save()
}

fn set(records: &mut HostRecords, key: u32, value: &[u8], protected: bool) -> Result {
    if OWN_KEYS.contains(&key) {
        output::warn(
            "flashkeep keeps its own state in keys 0xFFFD0000 to 0xFFFF0FFF; `records list --all` shows them",
        );
    }
    let result = if protected {
        records.put_protected(key, value)
    } else {
        records.put(key, value)
    };
    match result {
        Err(Error::TooLarge) => Err(Failure::data(format!(
            "a value of {} is too large; this store takes up to {}",
            Count(value.len(), "byte"),
            records.max_value()
        ))),
        other => Ok(other?),
    }
}

/// The records that pass a filter, by key.
pub fn sorted(records: &mut HostRecords, filter: Filter) -> Result<Vec<Record>> {
    let (mut found, mut token) = (Vec::new(), Token::START);
    while let Some(record) = records.next(filter, &mut token)? {
        found.push(record);
    }
    found.sort_by_key(|record| record.key);
    Ok(found)
}

fn list(records: &mut HostRecords, listing: &Listing) -> Result {
    let filter = Filter {
        mask: listing.mask.unwrap_or(0),
        pattern: listing.pattern.unwrap_or(0),
    };
    let mut out = output::stdout();
    writeln!(out, "key,value_hex")?;
    for Record { key, length, .. } in sorted(records, filter)? {
        if OWN_KEYS.contains(&key) && !listing.all {
            continue;
        }
        let mut value = vec![0; length as usize];
        match records.get(key, &mut value) {
            Ok(_) => writeln!(out, "{key},{}", hex::encode(value))?,
            Err(error) => output::warn(format!("key {key}: {error}")),
        }
    }
    if records.status()?.damaged > 0 {
        output::warn("the record store is damaged; see `flashkeep check`");
    }
    Ok(out.flush()?)
}
