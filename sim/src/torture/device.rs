//! The chip of one case.

use flashkeep::medium::Geometry;

use super::Subject;
use super::logger::record_blocks;
use crate::{Faults, Profile, Rng, SimMedium};

/// What the stores run on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Device {
    /// A profile and its relatives: other blank values, units, pages and transfer limits. Most
    /// cases shrink its blocks, so that more of the cuts fall where blocks change hands.
    Profile(Profile),
    /// Exactly this shape. Most cases use only a few of its blocks; one in 16 uses them all.
    Custom {
        /// The shape.
        geometry: Geometry,
        /// Whether reading a torn unit can fail.
        ecc: bool,
    },
}

impl Device {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Profile(profile) => profile.name(),
            Self::Custom { .. } => "custom",
        }
    }

    pub(super) fn chip(self, subject: Subject, rng: &mut Rng) -> Result<SimMedium, String> {
        let (shape, ecc, many) = match self {
            Self::Profile(profile) => (
                relative(profile, rng),
                profile.has_ecc(),
                9 + rng.below(24) as u32,
            ),
            Self::Custom { geometry, ecc } => {
                geometry
                    .validate()
                    .map_err(|error| format!("{error}: {geometry:?}"))?;
                (geometry, ecc, geometry.blocks())
            }
        };
        let few: u32 = match subject {
            Subject::Log => rng.pick(&[2, 3, 3, 4, 4, 5]),
            Subject::Records => rng.pick(&[2, 2, 3, 3, 4, 8]),
            Subject::Logger => rng.pick(&[2, 3, 5]),
        };
        let blocks = if rng.one_in(16) { many } else { few.min(many) };
        let blocks = blocks
            + if subject == Subject::Logger {
                record_blocks(&shape)
            } else {
                0
            };
        let geometry = Geometry {
            size: blocks * shape.block_size,
            ..shape
        };
        let mut chip = SimMedium::new(geometry);
        chip.set_faults(Faults {
            weak_bits: !rng.one_in(4),
            ..Faults::all(ecc)
        });
        if !geometry.needs_erase && geometry.page_size != 0 {
            let chips = 1 + rng.below(4) as u32;
            chip.set_chip_size((geometry.size / chips).next_multiple_of(geometry.page_size.into()));
        }
        Ok(chip)
    }
}

/// The shape of `profile` or of a chip like it, without a size.
fn relative(profile: Profile, rng: &mut Rng) -> Geometry {
    let mut shape = profile.geometry(0);
    if rng.one_in(16) {
        return shape;
    }
    if rng.one_in(3) {
        shape.blank = rng.pick(&[0xFF, 0x00]);
        shape.write_unit = match profile {
            Profile::Br24g1m => rng.pick(&[1, 1, 4, 4, 8, 16, 16, 32, 64, 256]),
            Profile::Nrf52 | Profile::SpiNor => rng.pick(&[1, 2, 4, 8, 16, 32]),
            Profile::Stm32Ecc => rng.pick(&[8, 16, 32]),
            Profile::Rram => 16,
        };
        if shape.page_size != 0 {
            shape.page_size = rng.pick(&[16, 32, 64, 256]).max(shape.write_unit);
        }
        shape.max_transfer = rng.pick(&[16, 32, 128, 128]).max(shape.write_unit.min(32));
    }
    shape.block_size = rng
        .pick(&[256, 256, 256, 512])
        .max(8 * u32::from(shape.write_unit));
    shape
}
