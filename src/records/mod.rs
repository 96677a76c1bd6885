//! Values by 32-bit key.
//!
//! Changes are appended to the newest block, the head, and the last one of a key wins. One block
//! is always spare. When the head is full, the spare takes the live records of another block and
//! becomes the head, and that other block is the new spare.

mod call;
mod compact;
mod entry;
mod index;
mod layout;
mod list;
mod mount;
mod read;
mod record;
mod reset;
mod room;
mod scale;
mod scan;
mod transaction;
mod walk;
mod write;

pub use index::IndexEntry;
pub use record::{Change, Filter, Record, RecordsStatus, Token};

use index::Index;
use layout::{Block, Census};

use crate::block::{Device, StoreKind, Window};
use crate::medium::{Geometry, Medium};

/// A record store on one medium.
///
/// A call that returns success is durable, and has been read back. After
/// [`Error::Io`](crate::Error::Io) the next call mounts again by itself, and so finds out whether
/// the failed write took effect.
#[repr(C)]
pub struct Records<'a, M> {
    device: Device<M>,
    store: Store<'a>,
    window: Window,
}

/// What is known of the store between calls.
#[derive(Default)]
#[repr(C)]
struct Store<'a> {
    mounted: bool,
    /// What is in RAM may differ from the medium.
    stale: bool,
    /// The spare was erased since the mount. Looking blank would prove nothing.
    prepared: bool,
    paused: bool,
    locked: bool,
    /// A write that was cut has left something in the head or the spare that may read well later.
    dirty: bool,
    /// The head's birth was cut.
    half_born: bool,
    /// The mount is still looking for the tail.
    seeking: bool,
    /// The doubtful frame has failed its checksum since the mount, and counts no longer.
    torn: bool,
    /// Records have come, gone or changed their size since the steps last gathered room.
    scattered: bool,
    head: Block,
    census: Census,
    /// The end of the head's frames.
    tail: u32,
    /// The start of a last frame that may be torn although it reads well, or 0; and its key.
    doubtful: u32,
    doubtful_key: u32,
    /// At least the charge of what a compaction of the head would keep.
    charge: u32,
    /// How many more bytes are written with a seal.
    seals_due: u32,
    index: Index<'a>,
}

impl<'a, M: Medium> Records<'a, M> {
    /// Touches nothing. With an `index` entry for each key, a get takes two reads, or more if long.
    /// With fewer or none the results are the same, but the index then holds one range of keys at a
    /// time, and a key outside it costs a pass over the store.
    pub fn new(medium: M, index: &'a mut [IndexEntry]) -> Self {
        let mut device = Device::new(medium, StoreKind::Records);
        device.verify = true;
        let store = Store {
            index: Index::new(index),
            ..Store::default()
        };
        Self {
            device,
            store,
            window: Window::EMPTY,
        }
    }

    /// While paused, nothing is erased or copied: a write that needs it fails with
    /// [`Error::Paused`](crate::Error::Paused). It is for the moments before a power-down.
    pub fn set_paused(&mut self, paused: bool) {
        self.store.paused = paused;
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
}
