//! Read-only access to an old medium.

use core::ops::Range;

use super::LegacyError;
use crate::medium::{Medium, MediumError};

/// The bytes of an old store. It has no way to write, so nothing here can change them.
///
/// Every [`Medium`] is a source, and so is a `&[u8]`.
pub trait Source {
    /// How many bytes there are.
    fn length(&self) -> u32;

    /// Fills `bytes`, at most 32 of them, from `offset`.
    fn read_at(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError>;
}

impl Source for &[u8] {
    fn length(&self) -> u32 {
        u32::try_from(self.len()).unwrap_or(u32::MAX)
    }

    fn read_at(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        let rest = self.get(offset as usize..);
        let part = rest.and_then(|rest| rest.get(..bytes.len()));
        bytes.copy_from_slice(part.ok_or(MediumError::Io)?);
        Ok(())
    }
}

impl<M: Medium> Source for M {
    fn length(&self) -> u32 {
        self.geometry().size
    }

    fn read_at(&mut self, mut offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        let transfer = usize::from(self.geometry().max_transfer).max(1);
        for part in bytes.chunks_mut(transfer) {
            self.read(offset, part)?;
            offset = offset.saturating_add(part.len() as u32);
        }
        Ok(())
    }
}

pub(super) const BLANK: u8 = 0xFF;

const LINE: u32 = 32;
const LINES: usize = 4;
/// Far above any old store, and low enough that no sum of offsets overflows.
const LARGEST: u32 = 1 << 30;

/// A source behind a small cache, so that parsers can read byte by byte.
///
/// Reads never fail: past the end, and after a driver error, they give blank bytes. Whoever acts
/// on what was read calls [`check`](Self::check) first.
pub(super) struct Dump<'a> {
    source: &'a mut dyn Source,
    size: u32,
    lines: [(u32, [u8; LINE as usize]); LINES],
    failed: bool,
}

impl<'a> Dump<'a> {
    pub(super) fn new(source: &'a mut dyn Source) -> Self {
        Self {
            size: source.length().min(LARGEST),
            source,
            lines: [(u32::MAX, [BLANK; LINE as usize]); LINES],
            failed: false,
        }
    }

    pub(super) fn size(&self) -> u32 {
        self.size
    }

    pub(super) fn check(&self) -> Result<(), LegacyError> {
        if self.failed {
            Err(LegacyError::Read)
        } else {
            Ok(())
        }
    }

    pub(super) fn byte(&mut self, offset: u32) -> u8 {
        if offset >= self.size || self.failed {
            return BLANK;
        }
        let start = offset - offset % LINE;
        let (cached, bytes) = &mut self.lines[(offset / LINE) as usize % LINES];
        if *cached != start {
            *cached = start;
            let length = (self.size - start).min(LINE) as usize;
            self.failed = self.source.read_at(start, &mut bytes[..length]).is_err();
        }
        bytes[(offset % LINE) as usize]
    }

    pub(super) fn half(&mut self, offset: u32) -> u16 {
        u16::from_le_bytes([self.byte(offset), self.byte(offset + 1)])
    }

    pub(super) fn word(&mut self, offset: u32) -> u32 {
        u32::from(self.half(offset)) | u32::from(self.half(offset + 2)) << 16
    }

    /// How many bytes of `range` are not blank.
    pub(super) fn written(&mut self, range: Range<u32>) -> u32 {
        range.filter(|&offset| self.byte(offset) != BLANK).count() as u32
    }

    pub(super) fn is_blank(&mut self, mut range: Range<u32>) -> bool {
        range.all(|offset| self.byte(offset) == BLANK)
    }
}

/// Where each page of `page_size` bytes starts, up to `end`.
pub(super) fn page_starts(end: u32, page_size: u32) -> impl Iterator<Item = u32> {
    (0..end).step_by(page_size.max(1) as usize)
}

/// How far `offset` lies into its page, whose size is a power of two.
pub(super) fn within(offset: u32, page_size: u32) -> u32 {
    offset & page_size.wrapping_sub(1)
}
