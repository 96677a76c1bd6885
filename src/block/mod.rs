//! What both stores are made of: blocks with a header, frames that grow up from it, and slots that
//! grow down from the end. `docs/format.md` gives the bytes.

mod device;
mod frame;
mod header;
mod input;
mod output;
mod shape;
mod slot;
mod survey;

pub use header::{HEADER_SIZE, StoreBlock, StoreKind, identify};

pub(crate) use device::Device;
pub(crate) use frame::{Frame, Kind, Run, SEALED_AFTER_MOUNT, Seal};
pub(crate) use header::{BlockId, Header};
pub(crate) use input::{Input, WINDOW, Window};
pub(crate) use output::Output;
pub(crate) use slot::{Place, Slot};

/// What an unwritten byte reads as above [`Device`], whatever the medium's blank value.
const BLANK: u8 = 0xFF;
