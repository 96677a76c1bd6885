//! `flashkeep check`

use std::fmt::Display;
use std::io::{self, Write};

use flashkeep::StoreKind;
use flashkeep::forward::Query;
use flashkeep::records::Filter;

use super::records;
use crate::block_map::BlockMap;
use crate::damage::Damage;
use crate::entries::{Tally, describe_gap};
use crate::failure::{Failure, Result};
use crate::image::locate::Place;
use crate::image::{HostLog, HostRecords, Image, ImageArgs};
use crate::meter::Meter;
use crate::output::{self, Count};

/// Verify every store in an image, and name what is damaged or lost
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  flashkeep check returned-node.hex

The exit status is 1 if anything is damaged. `export` still recovers the rest.")]
pub struct Args {
    #[command(flatten)]
    image: ImageArgs,
}

#[derive(Default)]
struct Findings {
    lines: Vec<String>,
    problems: u64,
}

impl Findings {
    fn remark(&mut self, text: impl Display) {
        self.lines.push(format!("  {text}"));
    }

    fn problem(&mut self, text: impl Display) {
        self.remark(text);
        self.problems += 1;
    }
}

pub fn run(args: &Args, meter: &mut Meter) -> Result {
    let mut image = Image::open(&args.image)?;
    let mut findings = Findings {
        problems: image.flaws().len() as u64,
        ..Findings::default()
    };
    let mut places = image.places().to_vec();
    // A settings area whose headers are all gone is not found as a store.
    let lost_settings = image
        .records_place()
        .ok()
        .filter(|place| !places.contains(place));
    places.extend(lost_settings);
    // The log comes last, so that `--io-stats` has its counts.
    places.sort_by_key(|place| (place.kind == StoreKind::Log, place.start));
    for place in places {
        findings.lines.push(format!("{place}:"));
        let checked = match place.kind {
            StoreKind::Log => {
                image.with_log_at(place, meter, |log| check_log(log, &place, &mut findings))
            }
            _ => image.with_records_at(place, meter, |records| {
                check_records(records, &mut findings)
            }),
        };
        checked.unwrap_or_else(|failure| findings.problem(failure));
    }
    let printed = print(&findings);
    match findings.problems {
        0 => Ok(printed?),
        count => Err(Failure::data(format!(
            "{}: {} found",
            args.image.path.display(),
            Count(count, "problem")
        ))),
    }
}

fn print(findings: &Findings) -> io::Result<()> {
    let mut out = output::stdout();
    findings
        .lines
        .iter()
        .try_for_each(|line| writeln!(out, "{line}"))?;
    if findings.problems == 0 {
        writeln!(out, "no damage found")?;
    }
    out.flush()
}

fn check_log(log: &mut HostLog, place: &Place, findings: &mut Findings) -> Result {
    let (tally, walked) = Tally::of(log, &Query::ALL)?;
    let damage = Damage::of(log, &walked.gaps)?;
    findings.remark(format!("{} verified", Count(tally.entries(), "entry")));
    let name = |&index: &usize| {
        let address = place.start + index as i64 * i64::from(place.geometry.block_size);
        format!("block {index} at {address:#x}")
    };
    for loss in &damage.losses {
        let blocks: Vec<_> = loss.blocks.iter().map(name).collect();
        findings.problem(format!("{}: {}", blocks.join(", "), loss.what));
    }
    let map = BlockMap::of(&damage);
    for (index, block) in damage.blocks.iter().enumerate() {
        if block.repaired {
            findings.problem(format!(
                "{}: a damaged byte, which its checksum corrects",
                name(&index)
            ));
        } else if damage.rebuilt == Some(index) {
            findings.problem(format!(
                "{}: a destroyed header, which follows from the block before",
                name(&index)
            ));
        } else if map.0[index] == '-' {
            findings.remark(format!("{}: skipped as bad; nothing is lost", name(&index)));
        }
    }
    for gap in &damage.interruptions {
        findings.remark(describe_gap(gap));
    }
    damage.doubt.iter().for_each(output::warn);
    if findings.problems > 0 {
        map.lines().for_each(|line| findings.remark(line));
    }
    Ok(())
}

fn check_records(store: &mut HostRecords, findings: &mut Findings) -> Result {
    let records = records::sorted(store, Filter::ALL)?;
    let mut value = vec![0; store.geometry().block_size as usize];
    let keys = records.iter().map(|record| record.key);
    let damaged: Vec<_> = keys
        .filter(|&key| store.get(key, &mut value).is_err())
        .collect();
    findings.remark(format!(
        "{} verified",
        Count(records.len() - damaged.len(), "record")
    ));
    for key in &damaged {
        findings.problem(format!("the record with key {key} is damaged"));
    }
    let unknown = u64::from(store.status()?.damaged).saturating_sub(damaged.len() as u64);
    if unknown > 0 {
        findings.problem(format!(
            "damage in {} that no live key points to",
            Count(unknown, "place")
        ));
    }
    Ok(())
}
