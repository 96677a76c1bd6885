//! Measurements and blobs by sequence number and time.
//!
//! The log is a ring of blocks. Each commit is one frame in the newest block, the head. When the
//! head is full the next block is opened, and whatever it held is gone.

mod anchor;
mod append;
#[cfg(feature = "newest-first")]
mod backward;
mod batch;
pub(crate) mod codec;
mod format;
mod item;
mod mount;
mod reader;
#[cfg(feature = "queue")]
mod retract;
mod ring;
mod sample;
mod seek;
mod status;
mod tail;
mod walk;

pub use batch::{Batch, StagedGroup};
pub use codec::ChannelState;
pub use item::{Content, Entry, Gap, GapCause, Item, Selection};
pub use reader::Reader;
pub use ring::MAX_BAD_BLOCKS;
pub use sample::{Channel, Sample, Stamp};
pub use status::{BlockState, LogBlock, LogStatus};

use codec::Codec;
use ring::Quarantine;
use walk::Cursor;

use crate::Error;
use crate::block::{Device, StoreKind, Window};
use crate::medium::{Geometry, Medium};

/// A log on one medium.
///
/// A call that returns success is durable. After [`Error::Io`] the next call mounts again by
/// itself, and so finds out whether the failed write took effect.
#[repr(C)]
pub struct Log<'a, M> {
    device: Device<M>,
    mounted: bool,
    /// How many more commits get a seal.
    seals_due: u8,
    pub(crate) seal_all: bool,
    /// The block after the head was erased since the mount. Looking blank would prove nothing.
    prepared: bool,
    head: Head,
    /// Entries from this number on may not be overwritten.
    keep_from: u64,
    /// Follows the head's last run.
    codec: Codec<'a>,
    window: Window,
    quarantine: Quarantine,
}

/// The newest block, and where it goes on.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Head {
    /// Where the next frame and the next slot go.
    at: Cursor,
    last_time: i64,
    /// Where the last frame ends.
    frames_end: u32,
    /// How many numbers the mount skipped after that frame, while no write has recorded it.
    skipped: u32,
    /// Without erase: the offset of a seal that may yet read well, after a frame that does not count.
    stale_seal: u16,
    /// The skipped numbers are taken off the next number until a write is tried again.
    withheld: bool,
    /// No time in this block steps back.
    in_order: bool,
    /// The mount met an invalid slot at the end, which may be the one that closed the block.
    torn_slot: bool,
    /// Without erase: the next slot replaces one that starts no run.
    rewrites_slot: bool,
    /// The slot that closes the block did not take.
    left_open: bool,
    tail: Tail,
}

/// What has to happen before the head takes another frame.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Tail {
    /// The next block has to be opened.
    #[default]
    Closed,
    /// Nothing.
    Firm,
    /// The last frame may be torn, or read so later. A slot starts a run that needs nothing of it.
    Doubtful,
}

impl<'a, M: Medium> Log<'a, M> {
    /// Touches nothing. `channels` has a place for each channel of the largest group; it compresses
    /// best with one for every channel in use.
    pub fn new(medium: M, channels: &'a mut [ChannelState]) -> Self {
        Self {
            device: Device::new(medium, StoreKind::Log),
            window: Window::EMPTY,
            codec: Codec::new(channels),
            head: Head::default(),
            keep_from: u64::MAX,
            quarantine: Quarantine::default(),
            mounted: false,
            seals_due: 0,
            seal_all: false,
            prepared: false,
        }
    }

    /// Reads all of every write back, not only its last bytes, and moves on to another block if it
    /// differs. Off by default.
    pub fn set_verify(&mut self, verify: bool) {
        self.device.verify = verify;
    }

    /// Seals every commit, for one more program and write unit each. Off by default.
    ///
    /// It is for a writer that resumes from what it finds, such as a migration. Without a seal, a
    /// commit that was cut short can read well after one boot and be a gap after the next. With
    /// one, what is there after [`confirm`](Self::confirm) stays.
    pub fn set_seal_every_commit(&mut self, seal: bool) {
        self.seal_all = seal;
    }

    /// With `Some(seq)`, a write fails with [`Error::Full`] rather than overwrite an entry from
    /// `seq` on. With `None`, the default, the oldest block is overwritten. Kept in RAM only.
    pub fn set_keep_from(&mut self, seq: Option<u64>) {
        self.keep_from = seq.unwrap_or(u64::MAX);
    }

    /// The medium's geometry.
    pub fn geometry(&self) -> Geometry {
        self.device.geometry.whole()
    }

    /// The medium. Mount again after changing its contents.
    pub fn medium_mut(&mut self) -> &mut M {
        &mut self.device.medium
    }

    /// Gives the medium back. There is nothing to flush.
    pub fn into_medium(self) -> M {
        self.device.medium
    }

    /// Starts every call that needs a mounted log.
    fn ready(&mut self) -> Result<(), Error> {
        match (self.mounted, self.device.failed) {
            (false, _) => Err(Error::NotMounted),
            (true, false) => Ok(()),
            (true, true) => self.mount_past(self.head.at.next.seq),
        }
    }
}
