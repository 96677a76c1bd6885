//! `flashkeep archive insert`, `update` and `delete`

use flashkeep::archive::{IdKind, Key};

use super::payload::PayloadArgs;
use super::place::Place;
use crate::failure::{Failure, Result};
use crate::image::layout::parse_number;
use crate::time;

#[derive(clap::Args)]
struct RecordArgs {
    #[command(flatten)]
    place: Place,
    /// ISO 8601 or Unix seconds; rounded down to what the table's id can hold
    #[arg(value_parser = time::parse)]
    time: i64,
    /// The record's id, in a table made with --id number
    #[arg(long, value_parser = parse_number)]
    number: Option<u32>,
}

impl RecordArgs {
    fn key(&self) -> Result<Key> {
        let is_numbered = self.place.read(|table| table.description())?.id == IdKind::Number;
        match (is_numbered, self.number) {
            (true, None) => Err(Failure::data("this table's ids are numbers: give --number")),
            (false, Some(_)) => Err(Failure::data(
                "this table's ids are times: leave out --number",
            )),
            (_, number) => Ok(Key {
                time: self.time,
                number: number.unwrap_or(0),
            }),
        }
    }
}

/// Add a record to the file of its hour
#[derive(clap::Args)]
pub struct InsertArgs {
    #[command(flatten)]
    record: RecordArgs,
    #[command(flatten)]
    payload: PayloadArgs,
}

/// Delete a record
#[derive(clap::Args)]
pub struct DeleteArgs {
    #[command(flatten)]
    record: RecordArgs,
    /// Which of several records with this id, from 0 in the order inserted
    #[arg(long, value_name = "N", default_value_t = 0)]
    nth: u32,
}

/// Replace the payload of a record
#[derive(clap::Args)]
pub struct UpdateArgs {
    #[command(flatten)]
    which: DeleteArgs,
    #[command(flatten)]
    payload: PayloadArgs,
}

pub fn insert(InsertArgs { record, payload }: &InsertArgs) -> Result {
    let (payload, key) = (payload.bytes()?, record.key()?);
    record.place.write(|table| table.insert(key, &payload))
}

pub fn update(UpdateArgs { which, payload }: &UpdateArgs) -> Result {
    let (payload, key) = (payload.bytes()?, which.record.key()?);
    let place = &which.record.place;
    place.write(|table| table.update(key, which.nth, &payload))
}

pub fn delete(DeleteArgs { record, nth }: &DeleteArgs) -> Result {
    let key = record.key()?;
    record.place.write(|table| table.delete(key, *nth))
}
