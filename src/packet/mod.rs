//! Backfill packets: consecutive entries of a log, compressed into a few dozen bytes.
//!
//! A packet decodes alone and accounts for every sequence number that it spans, as an entry or as
//! a gap. An entry too large for a packet goes in parts. There is no checksum: that is left to the
//! radio link. `docs/codec.md` specifies the bytes.
//!
//! ```
//! use flashkeep::log::{ChannelState, Sample};
//! use flashkeep::packet::{Builder, Decoder, Item, Place};
//!
//! let (mut buffer, mut channels) = ([0; 51], [ChannelState::NEW; 4]);
//! let mut builder = Builder::new(&mut buffer, &mut channels, Place::at(7));
//! assert!(builder.group(1_700_000_000_000.into(), &[Sample::new(0, 21.5)])?);
//! let packed = builder.finish();
//! assert_eq!(packed.next, Place::at(8));
//!
//! let mut decoder = Decoder::new(&buffer[..packed.length], &mut channels)?;
//! assert!(matches!(decoder.next_item()?, Some(Item::Group { seq: 7, .. })));
//! assert!(decoder.samples().eq([Sample::new(0, 21.5)]));
//! # Ok::<(), flashkeep::Error>(())
//! ```

mod builder;
mod decoder;
mod format;
mod pack;

pub use builder::{Builder, Packed, Place};
pub use decoder::{Decoder, Item};
pub use pack::pack;

/// A packet of this many bytes can take any gap, or a part of any entry.
pub const MIN_SIZE: usize = 36;
