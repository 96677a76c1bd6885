//! What callers give to a record store and get from it.

/// What is known of a record, besides its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// Its key.
    pub key: u32,
    /// The length of the whole value.
    pub length: u32,
    /// 1 when the key is created, and one more with each change.
    pub version: u32,
    /// It survives a reset.
    pub protected: bool,
    /// It fails its checksum, so its value cannot be read.
    pub damaged: bool,
    /// Greater for a record that was written later. Compaction does not change it.
    pub order: u64,
}

/// One step of a transaction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change<'a> {
    /// Creates or replaces a record.
    Put {
        /// Its key.
        key: u32,
        /// Its new value.
        value: &'a [u8],
        /// Makes it survive a reset. A protected record stays so until it is deleted.
        protected: bool,
    },
    /// Deletes a record, if there is one.
    Delete {
        /// Its key.
        key: u32,
    },
}

impl Change<'_> {
    /// The key that it changes.
    pub const fn key(&self) -> u32 {
        match *self {
            Self::Put { key, .. } | Self::Delete { key } => key,
        }
    }
}

/// Selects the keys for which `key & mask == pattern & mask`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Filter {
    /// The bits that count.
    pub mask: u32,
    /// What they must be.
    pub pattern: u32,
}

impl Filter {
    /// Every key.
    pub const ALL: Self = Self {
        mask: 0,
        pattern: 0,
    };

    /// Whether `key` is selected.
    pub const fn matches(self, key: u32) -> bool {
        (key ^ self.pattern) & self.mask == 0
    }
}

/// Where a listing goes on. It stays valid across writes, compactions and mounts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Token(pub u64);

impl Token {
    /// Before the first record.
    pub const START: Self = Self(0);
}

/// How full and how worn a record store is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RecordsStatus {
    /// Blocks of the medium.
    pub blocks: u32,
    /// Blocks that hold records. One is always spare.
    pub used_blocks: u32,
    /// How many keys have a value.
    pub records: u32,
    /// Bytes that those records may take, with their overhead.
    pub live_bytes: u32,
    /// The most that `live_bytes` can be.
    pub capacity_bytes: u32,
    /// Blocks opened over the medium's life; on flash, its erases.
    pub blocks_opened: u64,
    /// Frames and blocks that fail their checksum. Where several bytes of one are wrong, its key
    /// may be unknown, and then reads as it did before that write.
    pub damaged: u32,
}
