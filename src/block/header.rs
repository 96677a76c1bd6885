//! The header that starts each block and says whose it is.

use core::cmp::Ordering;
use core::ops::Range;

use super::shape::Shape;
use super::{Device, Output, Run};
use crate::Error;
use crate::bytes::{field, set_field};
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
/// Those three together.
const LAYOUT: Range<usize> = FLAGS..BLOCKS.end;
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
        let mut header = Header::EMPTY;
        header.bytes = raw.map(|byte| byte ^ !blank);
        let bytes = header.parse().then_some(header.bytes)?;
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct BlockId {
    pub(crate) lap: u32,
    pub(crate) index: u32,
}

impl Ord for BlockId {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        let number = |id: &Self| u64::from(id.lap) << 32 | u64::from(id.index);
        number(self).cmp(&number(other))
    }
}

impl PartialOrd for BlockId {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl BlockId {
    /// The first use of block `index` after this one.
    pub(crate) fn followed_by(self, index: u32) -> Self {
        let lap = self.lap.saturating_add((index <= self.index).into());
        Self { lap, index }
    }
}

/// The bytes that all headers of one store have in common, after the version.
#[derive(Clone, Copy)]
pub(super) struct Layout(u32);

impl Layout {
    const KIND: u32 = 3;
    /// The reserved bit and the page size, which may differ between mounts.
    const FREE: u32 = 0xF8;

    pub(super) fn new(geometry: &Shape, kind: StoreKind) -> Self {
        let log2 = |size: u32| size.trailing_zeros() & 0xF;
        Self(
            kind as u32
                | u32::from(geometry.needs_erase) << 2
                | log2(geometry.page_size.into()) << 4
                | log2(geometry.block_size >> 8) << 8
                | log2(geometry.write_unit.into()) << 12
                | Geometry {
                    size: geometry.size(),
                    ..**geometry
                }
                .blocks()
                    << 16,
        )
    }

    pub(super) fn blocks(self) -> u32 {
        self.0 >> 16
    }
}

/// A header, or the room to read one into. Bytes 13 to 35 are the store's own.
#[derive(Clone, Copy)]
#[repr(C, align(4))]
pub(crate) struct Header {
    pub(crate) bytes: [u8; HEADER_SIZE],
    /// One byte was wrong, and the checksum told which.
    pub(crate) repaired: bool,
}

impl Header {
    pub(crate) const EMPTY: Self = Self {
        bytes: [0; HEADER_SIZE],
        repaired: false,
    };

    /// Whether the bytes are a header, if need be after a repair.
    fn parse(&mut self) -> bool {
        if self.bytes[0] != MAGIC[0] && self.bytes[1] != MAGIC[1] {
            return false;
        }
        let repaired = repair(Crc::new(), &mut self.bytes);
        self.repaired = repaired == Some(true);
        repaired.is_some() && [self.bytes[0], self.bytes[1]] == MAGIC
    }

    #[inline(always)]
    pub(crate) fn id(&self) -> BlockId {
        BlockId {
            lap: field(&self.bytes, LAP) as u32,
            index: field(&self.bytes, INDEX) as u32,
        }
    }

    /// The size of a block, and how many its store has, if that is a log.
    pub(crate) fn shape_of_log(&self) -> Option<(u32, u32)> {
        let layout = Layout(field(&self.bytes, LAYOUT) as u32);
        let shape = (256 << (self.bytes[SIZES] & 0xF), layout.blocks());
        (layout.0 & Layout::KIND == StoreKind::Log as u32).then_some(shape)
    }

    /// The block's first run.
    pub(crate) fn run(&self) -> Run {
        Run::default().derive(&self.bytes[..CHECKSUM])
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
    #[inline(never)]
    pub(crate) fn frames_start(&self, index: u32) -> u32 {
        self.block_start(index) + self.padded(HEADER_SIZE as u32)
    }

    /// Fills in all of a header but the store's own bytes.
    pub(crate) fn label(&self, header: &mut Header, id: BlockId) {
        let bytes = &mut header.bytes;
        [bytes[0], bytes[1]] = MAGIC;
        bytes[VERSION] = FORMAT_VERSION;
        set_field(bytes, LAYOUT, self.layout.0.into());
        set_field(bytes, INDEX, id.index.into());
        set_field(bytes, LAP, id.lap.into());
    }

    /// Why this is not the header of this store's block `index`.
    pub(crate) fn check(&self, header: &Header, index: u32) -> Result<(), Error> {
        let differing = field(&header.bytes, LAYOUT) as u32 ^ self.layout.0;
        if header.bytes[VERSION] > FORMAT_VERSION {
            Err(Error::NewerFormat)
        } else if header.bytes[VERSION] != FORMAT_VERSION || differing & Layout::KIND != 0 {
            Err(Error::Foreign)
        } else if differing & !Layout::FREE != 0 || header.id().index != index {
            Err(Error::OtherGeometry)
        } else {
            Ok(())
        }
    }

    /// Says whether there is a header at `address`, of whatever store.
    pub(crate) fn read_any_header(&mut self, address: u32, header: &mut Header) -> bool {
        self.read(address, &mut header.bytes);
        header.parse()
    }

    /// Says whether block `index` has a header of this store.
    pub(crate) fn read_header(&mut self, index: u32, header: &mut Header) -> bool {
        self.read_any_header(self.block_start(index), header) && self.check(header, index).is_ok()
    }

    /// Says whether a block has the header of this very use of it.
    pub(crate) fn read_header_of(&mut self, id: BlockId, header: &mut Header) -> bool {
        self.read_header(id.index, header) && header.id().lap == id.lap
    }

    /// Says, from its lap alone and unchecked, whether a block may be in this use or a later one.
    pub(crate) fn may_have_reached(&mut self, id: BlockId) -> bool {
        let mut lap = [0; 4];
        self.read(self.block_start(id.index) + LAP.start as u32, &mut lap);
        u32::from_le_bytes(lap) >= id.lap
    }

    pub(crate) fn write_header(&mut self, header: &Header, buffer: &mut [u8]) {
        let address = self.block_start(header.id().index);
        Output::new(self, buffer, address).write_checked(&header.bytes[..CHECKSUM]);
    }
}
