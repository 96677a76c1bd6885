//! Values by 32-bit key.
//!
//! Changes are appended to the newest block, the head, and the last one of a key wins. One block
//! is always spare. When the head is full, the spare takes the live records of another block and
//! becomes the head, and that other block is the new spare.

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
mod salvage;
mod scan;
mod write;

pub use index::IndexEntry;
pub use record::{Change, Filter, Record, RecordsStatus, Token};

use index::Index;
use layout::{Block, Census};

use crate::Error;
use crate::block::{Device, StoreKind, Window};
use crate::medium::{Geometry, Medium};

/// A record store on one medium.
///
/// A call that returns success is durable, and has been read back. After [`Error::Io`] the next
/// call mounts again by itself, and so finds out whether the failed write took effect.
#[repr(C)]
pub struct Records<'a, M> {
    device: Device<M>,
    mounted: bool,
    /// What is in RAM may differ from the medium.
    stale: bool,
    /// The spare was erased since the mount. Looking blank would prove nothing.
    prepared: bool,
    paused: bool,
    locked: bool,
    head: Block,
    census: Census,
    tail: Tail,
    /// A doubtful frame that has failed its checksum since the mount, or 0.
    shut_out: u32,
    /// At least the charge of what a compaction of the head would keep.
    charge: u32,
    /// How many more bytes are written with a seal.
    seals_due: u32,
    index: Index<'a>,
    window: Window,
}

/// The end of the head's frames.
#[derive(Clone, Copy, Default)]
struct Tail {
    end: u32,
    /// The start of a last frame that may be torn although it reads well, or 0.
    doubtful: u32,
    doubtful_key: u32,
    /// A write that was cut has left something that may read well later.
    dirty: bool,
    /// The head's birth was cut.
    half_born: bool,
    /// The mount is still looking for the end.
    seeking: bool,
}

impl Tail {
    fn is_firm(&self) -> bool {
        !self.dirty && self.doubtful == 0
    }
}

impl<'a, M: Medium> Records<'a, M> {
    /// Touches nothing. With an `index` entry for each key, a get takes two reads. With fewer or
    /// none the results are the same, but the medium is searched for the other keys.
    pub fn new(medium: M, index: &'a mut [IndexEntry]) -> Self {
        let mut device = Device::new(medium, StoreKind::Records);
        device.verify = true;
        Self {
            device,
            window: Window::EMPTY,
            index: Index::new(index),
            head: Block::default(),
            census: Census::default(),
            tail: Tail::default(),
            shut_out: 0,
            charge: 0,
            seals_due: 0,
            mounted: false,
            stale: false,
            prepared: false,
            paused: false,
            locked: false,
        }
    }

    /// While paused, nothing is erased or copied: a write that needs it fails with
    /// [`Error::Paused`]. It is for the moments before a power-down.
    pub fn set_paused(&mut self, paused: bool) {
        self.paused = paused;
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

    /// Runs a call on the mounted store, and once more if a doubtful frame gives way under it.
    fn attempt<T>(
        &mut self,
        mut call: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        loop {
            self.ready()?;
            let was_whole = self.shut_out == 0;
            let outcome = call(self);
            if !was_whole || self.shut_out == 0 {
                return self.device.unless_failed(outcome);
            }
        }
    }

    /// Runs writes once more if one did not take, since a driver may skip an operation.
    fn twice(&mut self, mut call: impl FnMut(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        let mut again = true;
        loop {
            let outcome = call(self);
            let outcome = self.device.written().and(outcome);
            if outcome != Err(Error::WornOut) || !core::mem::take(&mut again) {
                return outcome;
            }
        }
    }

    fn ready(&mut self) -> Result<(), Error> {
        // Each call checks what the medium holds now.
        self.window.scratch();
        match (self.mounted, self.device.failed || self.stale) {
            (false, _) => Err(Error::NotMounted),
            (true, false) => Ok(()),
            (true, true) => self.remount(),
        }
    }

    /// Notes that the frame at `start` failed its checksum. If it is the doubtful one, it was torn
    /// after all, and the call is void: the index and all that was concluded rest on it.
    fn gave_way(&mut self, start: u32) -> bool {
        let torn = start == self.tail.doubtful && !self.device.failed;
        if torn {
            (self.shut_out, self.device.failed) = (start, true);
        }
        torn
    }
}
