//! The slots of the names that have one hash.

use crate::Error;
use crate::crc::Crc;
use crate::medium::Medium;
use crate::records::{Filter, Records};

use super::KEYS;

/// Turns the key of a name into that of its value.
pub(super) const VALUE: u32 = 1 << 29;
pub(super) const NAMES: Filter = Filter {
    mask: KEYS.mask | VALUE,
    pattern: KEYS.pattern,
};

const SLOTS: u32 = u32::BITS;
const HASH_MASK: u32 = 0xFF_FFFF;
/// Most names are compared with one read.
const PART: usize = 32;

/// What a search for a name saw. Each set has a bit for each slot.
pub(super) struct Bucket {
    first_key: u32,
    found: u32,
    other_names: u32,
    damaged_names: u32,
    values: u32,
}

impl Bucket {
    /// Not inlined, so that its buffer is off the stack before a write begins.
    #[inline(never)]
    pub(super) fn search<M: Medium>(records: &mut Records<M>, name: &[u8]) -> Result<Self, Error> {
        if name.is_empty() || name.contains(&0) {
            return Err(Error::InvalidArgument);
        }
        let first_key = KEYS.pattern | ((Crc::new().with(name).value() & HASH_MASK) * SLOTS);
        let mut bucket = Self {
            first_key,
            found: 0,
            other_names: 0,
            damaged_names: 0,
            values: 0,
        };
        // Nearly every name is in the first slot, which the index finds without a search.
        bucket.look_at(records, first_key, name)?;
        let filter = Filter {
            mask: !(VALUE | (SLOTS - 1)),
            pattern: first_key,
        };
        let mut key = first_key;
        while bucket.found == 0 {
            let Some(next) = records.next_key(filter, u64::from(key) + 1)? else {
                break;
            };
            key = next;
            bucket.look_at(records, key, name)?;
        }
        Ok(bucket)
    }

    fn look_at<M: Medium>(
        &mut self,
        records: &mut Records<M>,
        key: u32,
        name: &[u8],
    ) -> Result<(), Error> {
        let slot = 1 << (key % SLOTS);
        if key & VALUE != 0 {
            self.values |= slot;
            return Ok(());
        }
        match holds(records, key, name) {
            Ok(true) => self.found = slot,
            Ok(false) => self.other_names |= slot,
            Err(Error::Damaged) => self.damaged_names |= slot,
            Err(Error::NotFound) => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn keys(&self, slots: u32) -> impl Iterator<Item = u32> + use<> {
        let first_key = self.first_key;
        (0..SLOTS)
            .filter(move |slot| slots >> slot & 1 != 0)
            .map(move |slot| first_key | slot)
    }

    /// The key of the name's record.
    pub(super) fn found(&self) -> Option<u32> {
        self.keys(self.found).next()
    }

    pub(super) fn has_damage(&self) -> bool {
        self.damaged_names != 0
    }

    /// The name keys where the setting is or would be: its own; or else those whose name is lost,
    /// which most likely was this one; or else the first that is free.
    pub(super) fn places(&self) -> impl Iterator<Item = u32> + use<> {
        let nameless = self.damaged_names | (self.values & !self.other_names);
        self.keys(match (self.found, nameless) {
            (0, 0) => !self.other_names & self.other_names.wrapping_add(1),
            (0, nameless) => nameless,
            (found, _) => found,
        })
    }
}

fn holds<M: Medium>(records: &mut Records<M>, key: u32, name: &[u8]) -> Result<bool, Error> {
    let mut stored = [0; PART];
    let mut offset = 0;
    for part in name.chunks(PART) {
        let record = records.read(key, offset, &mut stored)?;
        if record.length as usize != name.len() || !stored.starts_with(part) {
            return Ok(false);
        }
        offset += PART as u32;
    }
    Ok(true)
}
