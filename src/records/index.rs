//! Where the current records of one range of keys are.
//!
//! The index knows every record in its range, so a key there that it lacks has no value. The range
//! runs from its first rank on, around the end, as far as the caller's memory goes.

/// Remembers where one key is, which spares a search of the medium.
#[derive(Clone, Copy, Debug, Default)]
pub struct IndexEntry {
    /// How far the key's rank is after the first of the range.
    offset: u32,
    frame: u32,
}

impl IndexEntry {
    /// To fill an array with.
    pub const NEW: Self = Self {
        offset: 0,
        frame: 0,
    };
}

/// No frame is at this address.
pub(super) const NOWHERE: u32 = 0;

/// A key's place in the index. Bit 29 counts least, so a setting's value follows its name.
pub(super) const fn rank_of(key: u32) -> u32 {
    key & 0xC000_0000 | key << 1 & 0x3FFF_FFFE | key >> 29 & 1
}

pub(super) const fn key_of(rank: u32) -> u32 {
    rank & 0xC000_0000 | (rank & 0x3FFF_FFFE) >> 1 | (rank & 1) << 29
}

#[derive(Default)]
pub(super) struct Index<'a> {
    entries: &'a mut [IndexEntry],
    /// Stands in if the caller gave none.
    own: [IndexEntry; 1],
    length: u32,
    pub(super) first: u32,
    /// The offset of the last rank in the range.
    pub(super) span: u32,
}

impl<'a> Index<'a> {
    pub(super) fn new(entries: &'a mut [IndexEntry]) -> Self {
        Self {
            entries,
            ..Self::default()
        }
    }

    pub(super) fn clear(&mut self, first: u32) {
        (self.length, self.first, self.span) = (0, first, u32::MAX);
    }

    pub(super) fn covers(&self, rank: u32) -> bool {
        rank.wrapping_sub(self.first) <= self.span
    }

    fn room(&mut self) -> &mut [IndexEntry] {
        match self.entries.is_empty() {
            true => &mut self.own,
            false => self.entries,
        }
    }

    /// Where `offset` is or belongs, and the entry there. After the last comes the range's end.
    #[inline(never)]
    fn search(&mut self, offset: u32) -> (usize, IndexEntry) {
        let (mut low, mut high) = (0, self.length as usize);
        let mut found = IndexEntry {
            offset: self.span,
            frame: NOWHERE,
        };
        while low < high {
            let middle = (low + high) / 2;
            match self.room().get(middle) {
                Some(&entry) if entry.offset >= offset => (high, found) = (middle, entry),
                _ => low = middle + 1,
            }
        }
        (low, found)
    }

    /// How many ranks without a record follow from `rank` on, and the frame after them. At the end
    /// of the range, that is [`NOWHERE`].
    pub(super) fn next(&mut self, rank: u32) -> (u32, u32) {
        let offset = rank.wrapping_sub(self.first);
        let (_, found) = self.search(offset);
        (found.offset.wrapping_sub(offset), found.frame)
    }

    pub(super) fn frame_of(&mut self, key: u32) -> u32 {
        match self.next(rank_of(key)) {
            (0, frame) => frame,
            _ => NOWHERE,
        }
    }

    /// Notes where a key of the range is. If there is no room, the range ends sooner.
    pub(super) fn set(&mut self, key: u32, frame: u32) {
        let offset = rank_of(key).wrapping_sub(self.first);
        let (mut position, found) = self.search(offset);
        let known = found.offset == offset && found.frame != NOWHERE;
        if offset > self.span || !known && frame == NOWHERE {
            return;
        }
        let (mut moved, length) = (IndexEntry { offset, frame }, self.length as usize);
        while let Some(place) = self.room().get_mut(position) {
            moved = core::mem::replace(place, moved);
            if known || position == length {
                self.length += u32::from(!known);
                if frame == NOWHERE {
                    self.forget(NOWHERE, 1);
                }
                return;
            }
            position += 1;
        }
        self.span = moved.offset - 1;
    }

    /// Removes the records whose frames start in `size` bytes from `start` on.
    pub(super) fn forget(&mut self, start: u32, size: u32) {
        let (length, mut kept) = (self.length as usize, 0);
        let entries = self.room();
        for position in 0..length.min(entries.len()) {
            let entry = entries[position];
            if let Some(place) = entries.get_mut(kept) {
                *place = entry;
                kept += usize::from(entry.frame.wrapping_sub(start) >= size);
            }
        }
        self.length = kept as u32;
    }
}
