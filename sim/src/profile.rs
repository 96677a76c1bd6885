//! The devices that the simulator knows by name.

use std::fmt;
use std::str::FromStr;

use flashkeep::medium::Geometry;

/// A kind of chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Profile {
    /// ROHM BR24G1M I2C EEPROM: 256-byte pages, a damage unit of 4 bytes.
    Br24g1m,
    /// Internal flash of the nRF52: 4 KiB pages, 4-byte writes.
    Nrf52,
    /// Serial NOR flash such as the MX25R6435F: 4 KiB sectors, 256-byte pages, 1-byte writes.
    SpiNor,
    /// Internal flash of the STM32L4 and G0: 2 KiB pages, 8-byte writes under ECC.
    Stm32Ecc,
    /// RRAM of the nRF54L: 16-byte writes, no erase.
    Rram,
}

impl Profile {
    /// Every profile.
    pub const ALL: [Self; 5] = [
        Self::Br24g1m,
        Self::Nrf52,
        Self::SpiNor,
        Self::Stm32Ecc,
        Self::Rram,
    ];

    /// The name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Br24g1m => "br24g1m",
            Self::Nrf52 => "nrf52",
            Self::SpiNor => "spi-nor",
            Self::Stm32Ecc => "stm32-ecc",
            Self::Rram => "rram",
        }
    }

    /// The shape of `size` bytes of this device.
    pub const fn geometry(self, size: u32) -> Geometry {
        match self {
            Self::Br24g1m => Geometry::eeprom(size, 256, 4),
            Self::Nrf52 => Geometry::flash(size, 4096, 4),
            Self::SpiNor => Geometry {
                page_size: 256,
                ..Geometry::flash(size, 4096, 1)
            },
            Self::Stm32Ecc => Geometry::flash(size, 2048, 8),
            Self::Rram => Geometry::eeprom(size, 0, 16),
        }
    }

    /// One EEPROM chip, or a usual partition of the others, in bytes.
    pub const fn default_size(self) -> u32 {
        match self {
            Self::Br24g1m => 128 << 10,
            Self::Nrf52 | Self::Stm32Ecc | Self::Rram => 256 << 10,
            Self::SpiNor => 1 << 20,
        }
    }

    /// Whether reading a torn unit can fail.
    pub const fn has_ecc(self) -> bool {
        matches!(self, Self::Stm32Ecc)
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// A name that is no [`Profile`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownProfile(String);

impl fmt::Display for UnknownProfile {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let known = Profile::ALL.map(Profile::name).join(", ");
        write!(
            formatter,
            "unknown device '{}'; choose from {known}",
            self.0
        )
    }
}

impl std::error::Error for UnknownProfile {}

impl FromStr for Profile {
    type Err = UnknownProfile;

    fn from_str(name: &str) -> Result<Self, UnknownProfile> {
        Self::ALL
            .into_iter()
            .find(|profile| profile.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| UnknownProfile(name.to_owned()))
    }
}
