//! The old systems, and what a caller may know about a dump of one.

use super::LegacyError;

/// A store that flashkeep replaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum System {
    /// MuMo's measurement store, format 1 or 2: the whole EEPROM from address 0.
    Mumo = 1,
    /// The nRF5 SDK for Mesh flash manager: one area first, the recovery page last.
    NrfMesh = 2,
    /// FruityMesh RecordStorage: all of its pages.
    FruityMesh = 3,
    /// FlashLogger: the whole SPI flash.
    FlashLogger = 4,
}

impl System {
    /// Every system.
    pub const ALL: [Self; 4] = [
        Self::Mumo,
        Self::NrfMesh,
        Self::FruityMesh,
        Self::FlashLogger,
    ];

    /// The name that its makers use.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Mumo => "MuMo",
            Self::NrfMesh => "nRF5 Mesh",
            Self::FruityMesh => "FruityMesh",
            Self::FlashLogger => "FlashLogger",
        }
    }

    /// True if it holds values by key, false if it holds entries by time.
    pub const fn is_keyed(self) -> bool {
        matches!(self, Self::NrfMesh | Self::FruityMesh)
    }

    pub(super) const fn smallest_store(self) -> u32 {
        match self {
            Self::Mumo => 64 << 10,
            Self::NrfMesh | Self::FruityMesh => 2 << 10,
            Self::FlashLogger => 8 << 10,
        }
    }
}

/// What the caller knows about a dump. The default leaves everything to detection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The flash page of nRF5 Mesh or FruityMesh: a power of two from 256 to 16,384.
    pub page_size: Option<u32>,
    /// The flash address of an nRF5 Mesh area. It tells whether the recovery page, which all areas
    /// share, is in use for this one.
    pub address: Option<u32>,
    /// Read what is there when the dump seems to be cut short.
    pub allow_truncated: bool,
}

impl Options {
    /// The page size that fits best: the caller's, unless a usual one has more evidence.
    ///
    /// Of equally good sizes the largest wins.
    pub(super) fn choose_page_size(
        &self,
        mut evidence: impl FnMut(u32) -> u32,
    ) -> Result<u32, LegacyError> {
        let mut best = (evidence(4096), 4096);
        for size in [2048, 1024] {
            best = best.max((evidence(size), size));
        }
        match self.page_size {
            None => Ok(best.1),
            Some(size) if !size.is_power_of_two() || !(256..=16384).contains(&size) => {
                Err(LegacyError::Store(crate::Error::InvalidArgument))
            }
            Some(size) if evidence(size) / 2 < best.0 / 2 => Err(LegacyError::PageSize(best.1)),
            Some(size) => Ok(size),
        }
    }
}

/// Evidence for a page size: what it explains, and in the lowest bit a preference among equals.
pub(super) fn evidence(explained: u32, preferred: bool) -> u32 {
    explained.saturating_mul(2) | u32::from(preferred)
}
