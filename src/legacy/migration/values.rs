//! Copies values into a record store. Writing a value again is harmless, so a resumed migration
//! simply repeats the one that it had not yet counted.

use super::state::{Phase, State};
use crate::Error;
use crate::legacy::item::Kind;
use crate::legacy::{LegacyError, Store};
use crate::medium::Medium;
use crate::records::Records;

enum Holder {
    Nobody,
    SameValue { protected: bool },
    OtherValue,
}

pub(super) fn copy<R: Medium>(
    store: &mut Store,
    records: &mut Records<R>,
    state: &mut State,
    key_base: u32,
    buffer: &mut [u8],
) -> Result<(), LegacyError> {
    let mut items = store.items_after(state.last());
    while let Some(item) = items.next(store)? {
        state.advance(records, Phase::Copying)?;
        let value = buffer.get_mut(..item.length());
        let value = value.ok_or(Error::BufferTooSmall)?;
        store.read(&item, 0, value)?;
        let key = key_base.wrapping_add(item.place.rank);
        let holder = match holder(records, key, value) {
            // A value that a cut tore can vanish between two reads.
            Err(Error::NotFound | Error::Damaged) => Holder::Nobody,
            holder => holder?,
        };
        match holder {
            Holder::OtherValue => state.report.conflicts = state.report.conflicts.saturating_add(1),
            Holder::SameValue { protected: true } => records.put_protected(key, value)?,
            _ if item.kind == Kind::Immortal => records.put_protected(key, value)?,
            _ => records.put(key, value)?,
        }
        state.count(&item);
    }
    Ok(())
}

fn holder<R: Medium>(records: &mut Records<R>, key: u32, value: &[u8]) -> Result<Holder, Error> {
    const CHUNK: usize = 32;
    let record = records.read(key, 0, &mut [])?;
    if record.length as usize != value.len() {
        return Ok(Holder::OtherValue);
    }
    for (index, chunk) in value.chunks(CHUNK).enumerate() {
        let mut held = [0; CHUNK];
        records.read(key, (index * CHUNK) as u32, &mut held)?;
        if !held.starts_with(chunk) {
            return Ok(Holder::OtherValue);
        }
    }
    let protected = record.protected;
    Ok(Holder::SameValue { protected })
}
