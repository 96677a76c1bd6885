//! Values by name in a record store, as Zephyr's settings subsystem needs them.
//!
//! A setting is two records, so that a change writes the value alone:
//!
//! ```text
//! key bits   31 30   29                 28..5                  4..0
//!             1  0   0 name, 1 value    CRC-32 of the name,    slot
//!                                       its low 24 bits
//! ```
//!
//! Names with the same hash share a bucket of 32 slots. No slot depends on another, so deleting or
//! losing one setting hides no other.

mod bucket;

use crate::Error;
use crate::medium::Medium;
use crate::records::{Change, Filter, Records};

use bucket::{Bucket, NAMES, VALUE};

/// The keys that settings take. The rest of the store is free for other uses.
pub const KEYS: Filter = Filter {
    mask: 0xC000_0000,
    pattern: 0x8000_0000,
};

/// Creates or replaces a setting, all or nothing.
///
/// A new name and its value must fit one block together. The 33rd name with one hash gives
/// [`Error::Full`].
pub fn save<M: Medium>(records: &mut Records<M>, name: &[u8], value: &[u8]) -> Result<(), Error> {
    let bucket = Bucket::search(records, name)?;
    if let Some(key) = bucket.found() {
        return records.put(key | VALUE, value);
    }
    let key = bucket.places().next().ok_or(Error::Full)?;
    let put = |key, value| Change::Put {
        key,
        value,
        protected: false,
    };
    records.transact(&[put(key, name), put(key | VALUE, value)])
}

/// The key of a setting's value, for [`Records::get`] or [`Records::read`].
///
/// Those give [`Error::NotFound`] too if a delete was cut short. [`Error::Damaged`] means that the
/// name was not found, and one that may be it cannot be read.
pub fn find<M: Medium>(records: &mut Records<M>, name: &[u8]) -> Result<u32, Error> {
    let bucket = Bucket::search(records, name)?;
    match bucket.found() {
        Some(key) => Ok(key | VALUE),
        None if bucket.has_damage() => Err(Error::Damaged),
        None => Err(Error::NotFound),
    }
}

/// Deletes a setting, also from a full store. That it does not exist is no error.
pub fn delete<M: Medium>(records: &mut Records<M>, name: &[u8]) -> Result<(), Error> {
    // Even a slot that looks empty is deleted, so that a save that was cut cannot show up later.
    for key in Bucket::search(records, name)?.places() {
        // The value goes first: a name without one is no setting, and a save uses it again.
        for key in [key | VALUE, key] {
            match records.delete(key) {
                Ok(()) | Err(Error::NotFound) => {}
                Err(error) => return Err(error),
            }
        }
    }
    Ok(())
}

/// Copies the next name and returns its length, or `None` after the last.
///
/// `key` is 0 at first, and becomes the key of the setting's value, as from [`find`]. It also moves
/// on after [`Error::BufferTooSmall`] and [`Error::Damaged`], which concern one name only. Names
/// come in the order of their keys, so saves and deletes between calls repeat none.
pub fn next<M: Medium>(
    records: &mut Records<M>,
    key: &mut u32,
    name: &mut [u8],
) -> Result<Option<usize>, Error> {
    let Some(found) = records.next_key(NAMES, u64::from(*key & !VALUE) + 1)? else {
        return Ok(None);
    };
    let read = records.get(found, name);
    if matches!(read, Ok(_) | Err(Error::BufferTooSmall | Error::Damaged)) {
        *key = found | VALUE;
    }
    Ok(Some(read?.length as usize))
}
