//! The header that starts each block and says whose it is.

use core::ops::Range;

use super::{Device, Output, Run};
use crate::Error;
use crate::bytes::{ByteSink, field, set_field};
use crate::crc::{Crc, locate_wrong_byte};
use crate::medium::{Geometry, Medium};

/// The size of a block header in bytes.
pub const HEADER_SIZE: usize = 40;

const MAGIC: [u8; 2] = *b"fk";
const FORMAT_VERSION: u8 = 1;

const VERSION: usize = 2;
/// Store kind (2 bits), needs erase (1), reserved (1), log2 of the page size (4).
const FLAGS: usize = 3;
/// log2 of the block size less 8 (4 bits), log2 of the write unit (4).
const SIZES: usize = 4;
const BLOCKS: Range<usize> = 5..7;
const INDEX: Range<usize> = 7..9;
const LAP: Range<usize> = 9..13;
const CHECKSUM: usize = 36;

/// Which store a block belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StoreKind {
    /// A measurement log.
    Log,
    /// A record store.
    Records,
}

/// What a block header says about its store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StoreBlock {
    /// The kind of store.
    pub kind: StoreKind,
    /// The geometry that it was formatted with.
    pub geometry: Geometry,
    /// The block's place in the store.
    pub index: u32,
    /// Rises as blocks are reused. Of two headers that disagree, the higher lap is the newer.
    pub lap: u32,
    /// The format version. If this release does not know it, mounting gives `NewerFormat`.
    pub version: u8,
}

/// Reads a block header from the start of `bytes`, to find the stores in a dump.
///
/// The store starts `index` blocks before the header. Any block may be blank; the first one is,
/// until the store has filled.
pub fn identify(bytes: &[u8]) -> Option<StoreBlock> {
    let raw = *bytes.first_chunk::<HEADER_SIZE>()?;
    [0xFF, 0x00].into_iter().find_map(|blank: u8| {
        let bytes = Header::parse(raw.map(|byte| byte ^ !blank))?.bytes;
        let block_size = 256 << (bytes[SIZES] & 0xF);
        let geometry = Geometry {
            size: (field(&bytes, BLOCKS) as u32).checked_mul(block_size)?,
            block_size,
            write_unit: 1 << (bytes[SIZES] >> 4),
            page_size: 1 << (bytes[FLAGS] >> 4) & !1,
            max_transfer: Geometry::DEFAULT_MAX_TRANSFER,
            blank,
            needs_erase: bytes[FLAGS] & 4 != 0,
        };
        geometry.validate().ok()?;
        Some(StoreBlock {
            kind: *[StoreKind::Log, StoreKind::Records].get(usize::from(bytes[FLAGS] & 3))?,
            geometry,
            index: field(&bytes, INDEX) as u32,
            lap: field(&bytes, LAP) as u32,
            version: bytes[VERSION],
        })
    })
}

/// One use of a block. Later uses compare greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BlockId {
    pub(crate) lap: u32,
    pub(crate) index: u32,
}

impl BlockId {
    /// The first use of block `index` after this one.
    pub(crate) fn followed_by(self, index: u32) -> Self {
        let lap = self.lap.saturating_add((index <= self.index).into());
        Self { lap, index }
    }
}

/// A header whose checksum holds. Bytes 13 to 35 are the store's own.
#[derive(Clone, Copy)]
pub(crate) struct Header {
    pub(crate) bytes: [u8; HEADER_SIZE],
    /// One byte was wrong, and the checksum told which.
    pub(crate) repaired: bool,
}

impl Header {
    pub(crate) fn new(geometry: &Geometry, kind: StoreKind, id: BlockId) -> Self {
        let mut bytes = [0; HEADER_SIZE];
        [bytes[0], bytes[1]] = MAGIC;
        bytes[VERSION] = FORMAT_VERSION;
        bytes[FLAGS] = kind as u8
            | u8::from(geometry.needs_erase) << 2
            | (geometry.page_size.trailing_zeros() as u8 & 0xF) << 4;
        bytes[SIZES] = (geometry.block_size >> 8).trailing_zeros() as u8
            | (geometry.write_unit.trailing_zeros() as u8) << 4;
        set_field(&mut bytes, BLOCKS, geometry.blocks().into());
        set_field(&mut bytes, INDEX, id.index.into());
        set_field(&mut bytes, LAP, id.lap.into());
        Self {
            bytes,
            repaired: false,
        }
    }

    fn parse(mut bytes: [u8; HEADER_SIZE]) -> Option<Self> {
        if bytes[0] != MAGIC[0] && bytes[1] != MAGIC[1] {
            return None;
        }
        let repaired = repair(Crc::new(), &mut bytes)?;
        bytes
            .starts_with(&MAGIC)
            .then_some(Self { bytes, repaired })
    }

    pub(crate) fn id(&self) -> BlockId {
        BlockId {
            lap: field(&self.bytes, LAP) as u32,
            index: field(&self.bytes, INDEX) as u32,
        }
    }

    /// The block's first run.
    pub(crate) fn run(&self) -> Run {
        Run::default().derive(&self.bytes[..CHECKSUM])
    }

    /// Why this is not the header of block `index` of such a store.
    pub(crate) fn check(
        &self,
        geometry: &Geometry,
        kind: StoreKind,
        index: u32,
    ) -> Result<(), Error> {
        let own = Self::new(geometry, kind, BlockId { lap: 0, index }).bytes;
        let flags = self.bytes[FLAGS] ^ own[FLAGS];
        let layout = SIZES..INDEX.end;
        if self.bytes[VERSION] > FORMAT_VERSION {
            Err(Error::NewerFormat)
        } else if self.bytes[VERSION] != FORMAT_VERSION || flags & 3 != 0 {
            Err(Error::Foreign)
        } else if flags & 4 != 0 || field(&self.bytes, layout.clone()) != field(&own, layout) {
            Err(Error::OtherGeometry)
        } else {
            Ok(())
        }
    }
}

/// Checks bytes that end in their checksum, and corrects one wrong byte. Says whether it did.
pub(super) fn repair(crc: Crc, bytes: &mut [u8]) -> Option<bool> {
    let (body, stored) = bytes.split_last_chunk::<4>()?;
    let mismatch = crc.with(body).value() ^ u32::from_le_bytes(*stored);
    if mismatch != 0 {
        let (index, bits) = locate_wrong_byte(mismatch, body.len() as u32)?;
        *bytes.get_mut(index as usize)? ^= bits;
    }
    Some(mismatch != 0)
}

impl Run {
    /// FNV-1a, not the CRC: a wrong repair satisfies the CRC, but then no frame matches the seed.
    pub(crate) fn derive(self, bytes: &[u8]) -> Self {
        let mix = |hash: u32, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        let seed = bytes.iter().fold(self.seed ^ 0x811C_9DC5, mix);
        Self { seed }
    }
}

impl<M: Medium> Device<M> {
    /// Where a block's first frame starts.
    pub(crate) fn frames_start(&self, index: u32) -> u32 {
        self.block_start(index) + self.padded(HEADER_SIZE as u32)
    }

    /// The header at `address`, of whatever store.
    pub(super) fn header_at(&mut self, address: u32) -> Option<Header> {
        let mut bytes = [0; HEADER_SIZE];
        self.read(address, &mut bytes);
        Header::parse(bytes)
    }

    /// The header of block `index`, if it is this store's.
    pub(crate) fn header(&mut self, kind: StoreKind, index: u32) -> Option<Header> {
        self.header_at(self.block_start(index))
            .filter(|header| header.check(&self.geometry, kind, index).is_ok())
    }

    pub(crate) fn write_header(&mut self, header: &Header, buffer: &mut [u8]) {
        let mut output = Output::new(self, buffer, self.block_start(header.id().index));
        for &byte in &header.bytes[..CHECKSUM] {
            output.put(byte);
        }
        output.checksum();
        output.finish(0);
    }
}
