//! Migration into an image, which is saved only if all of it succeeds.

use std::path::Path;

use flashkeep::Error;
use flashkeep::legacy::{LegacyError, Migration, Options, Report, Store};

use super::Args;
use crate::failure::{About, Failure, Result};
use crate::image::{HostRecords, Image, SCRATCH};
use crate::meter::Meter;
use crate::output::{self, Count};

/// Holds any old payload or value.
const BUFFER_SIZE: usize = 1 << 16;

/// Returns how many items the image has from this dump.
pub fn run(
    args: &Args,
    path: &Path,
    store: &Store,
    (mut source, options): (&[u8], Options),
    meter: &mut Meter,
) -> Result<u64> {
    let name = path.display();
    if path.canonicalize().ok() == args.dump.canonicalize().ok() {
        return Err(Failure::usage(
            "--into names the dump itself, which is never changed",
        ));
    }
    let mut image = Image::edit(&path.into())?;
    let (id, earlier) =
        image.with_records(meter, |records| find_id(records, store).about(&name))?;
    if let Some(report) = earlier.filter(|report| report.finished) {
        output::note(format!(
            "{name} is unchanged: this dump was already migrated into it"
        ));
        return Ok(report.items.into());
    }

    let mut migration = Migration::new(store.system());
    (migration.id, migration.options) = (id, options);
    migration.key_base = args.key_base.unwrap_or(0);
    let (mut channels, mut buffer) = (SCRATCH, vec![0; BUFFER_SIZE]);
    let outcome = if store.system().is_keyed() {
        image.with_records(meter, |records| {
            Ok(migration.to_records(&mut source, records, &mut buffer))
        })
    } else {
        image.with_stores(meter, |log, records| {
            Ok(migration.to_log(&mut source, log, records, &mut channels, &mut buffer))
        })
    }?;
    let report = outcome.map_err(explain).about(&name)?;
    if report.overwritten > 0 && !args.overwrite {
        return Err(Failure::data(format!(
            "{name}: the log is too small and would drop {}; nothing was changed\n\
             format a larger image with --size, or allow it with --overwrite",
            Count(report.overwritten, "entry")
        )));
    }
    image.save()?;
    warn_of_changes(&report);
    output::note(format!("migrated into {name}"));
    Ok(report.items.into())
}

/// The migration that this dump already has in the image, or else the first unused one.
fn find_id(records: &mut HostRecords, store: &Store) -> Result<(u8, Option<Report>)> {
    let mut unused = None;
    for id in 0..=u8::MAX {
        match Migration::report(records, id)? {
            Some(report) if report.fingerprint == store.fingerprint() => {
                return Ok((id, Some(report)));
            }
            Some(_) => {}
            None => unused = unused.or(Some((id, None))),
        }
    }
    unused.ok_or_else(|| Failure::data("it already holds 256 migrations"))
}

fn explain(error: LegacyError) -> Failure {
    match error {
        LegacyError::Store(Error::Full) => {
            Failure::data("its settings area is too small for this dump; nothing was changed")
        }
        _ => Failure::data(format!("{error}; nothing was changed")),
    }
}

fn warn_of_changes(report: &Report) {
    let changes = [
        (
            report.conflicts,
            "skipped",
            "key that already has another value; see --key-base",
        ),
        (
            report.split,
            "split",
            "group or event that became several entries with one time",
        ),
        (
            report.overwritten,
            "dropped",
            "oldest entry of the full log",
        ),
    ];
    for (count, verb, what) in changes.into_iter().filter(|&(count, ..)| count > 0) {
        output::warn(format!("{verb} {count}: {what}"));
    }
}
