//! Where the current record of each key is, as far as the caller's memory goes.

/// Remembers where one key is, which spares a search of the medium.
#[derive(Clone, Copy, Debug, Default)]
pub struct IndexEntry {
    pub(super) key: u32,
    /// The start of its frame.
    pub(super) frame: u32,
}

impl IndexEntry {
    /// To fill an array with.
    pub const NEW: Self = Self { key: 0, frame: 0 };
}

/// Keys that have a value, in ascending order.
pub(super) struct Index<'a> {
    entries: &'a mut [IndexEntry],
    length: usize,
    /// No key is missing, so one that is not here has no value.
    pub(super) complete: bool,
}

impl<'a> Index<'a> {
    pub(super) fn new(entries: &'a mut [IndexEntry]) -> Self {
        Self {
            entries,
            length: 0,
            complete: true,
        }
    }

    pub(super) fn clear(&mut self) {
        (self.length, self.complete) = (0, true);
    }

    /// The entries from `key` on.
    #[inline(never)]
    pub(super) fn from(&self, key: u32) -> &[IndexEntry] {
        let entries = self.entries.get(..self.length).unwrap_or_default();
        let first = entries.partition_point(|entry| entry.key < key);
        entries.get(first..).unwrap_or_default()
    }

    pub(super) fn frame_of(&self, key: u32) -> Option<u32> {
        let entry = self.from(key).first()?;
        (entry.key == key).then_some(entry.frame)
    }

    pub(super) fn set(&mut self, key: u32, frame: u32) {
        let first = self.length - self.from(key).len();
        let mut end = first + 1;
        if self.frame_of(key).is_none() {
            if self.length == self.entries.len() {
                self.complete = false;
                return;
            }
            self.length += 1;
            end = self.length;
        }
        let mut moved = IndexEntry { key, frame };
        for entry in self.entries.get_mut(first..end).unwrap_or_default() {
            core::mem::swap(entry, &mut moved);
        }
    }

    pub(super) fn remove(&mut self, gone: &dyn Fn(IndexEntry) -> bool) {
        let length = core::mem::take(&mut self.length);
        for position in 0..length {
            let kept = self.entries.get(position).copied().filter(|&it| !gone(it));
            if let (Some(entry), Some(place)) = (kept, self.entries.get_mut(self.length)) {
                *place = entry;
                self.length += 1;
            }
        }
    }
}
