//! A store's geometry, as a constant if the build knows it.
//!
//! `FLASHKEEP_GEOMETRY=flash,4096,4,0,128,255` in cargo's environment names the one shape that a
//! build serves: `flash` or `eeprom`, then the block size, write unit, page size, longest transfer
//! and blank value. The compiler then drops the code for all others. Only the size stays free.

use core::ops::Deref;

use crate::Error;
use crate::medium::Geometry;

/// Stands for a geometry in all but its size, which [`Self::size`] gives.
pub(crate) struct Shape(Geometry);

impl Shape {
    pub(crate) const fn new(geometry: Geometry) -> Self {
        Self(geometry)
    }

    pub(crate) const fn whole(&self) -> Geometry {
        self.0
    }

    pub(crate) const fn size(&self) -> u32 {
        self.0.size
    }
}

impl Deref for Shape {
    type Target = Geometry;

    #[inline(always)]
    fn deref(&self) -> &Geometry {
        match &Geometry::FIXED {
            Some(fixed) => fixed,
            None => &self.0,
        }
    }
}

impl Geometry {
    /// Two blocks of the one shape that this build serves, if `FLASHKEEP_GEOMETRY` named one.
    pub const FIXED: Option<Self> = match option_env!("FLASHKEEP_GEOMETRY") {
        Some(text) if !text.is_empty() => Some(parse(text.as_bytes())),
        _ => None,
    };

    /// As [`validate`](Self::validate), and refuses all shapes but a [`FIXED`](Self::FIXED) one.
    pub fn validate_for_build(&self) -> Result<(), Error> {
        let Some(fixed) = Self::FIXED else {
            return self.validate();
        };
        let (size, block_size) = (self.size, fixed.block_size);
        let whole_blocks = size % block_size == 0 && matches!(size / block_size, 2..=0xFFFF);
        match whole_blocks && *self == (Self { size, ..fixed }) {
            true => Ok(()),
            false => Err(Error::InvalidGeometry),
        }
    }
}

const fn parse(text: &[u8]) -> Geometry {
    let (needs_erase, mut rest) = match text {
        [b'f', b'l', b'a', b's', b'h', b',', rest @ ..] => (true, rest),
        [b'e', b'e', b'p', b'r', b'o', b'm', b',', rest @ ..] => (false, rest),
        _ => panic!("FLASHKEEP_GEOMETRY must start with `flash,` or `eeprom,`"),
    };
    let (mut numbers, mut count) = ([0u32; 5], 0);
    while let [byte, more @ ..] = rest {
        match byte {
            b',' if count < 4 => count += 1,
            b'0'..=b'9' if numbers[count] < 1 << 20 => {
                numbers[count] = numbers[count] * 10 + (*byte - b'0') as u32
            }
            _ => panic!("FLASHKEEP_GEOMETRY takes five decimal numbers"),
        }
        rest = more;
    }
    let [block_size, write_unit, page_size, max_transfer, blank] = numbers;
    let geometry = Geometry {
        size: 2 * block_size,
        block_size,
        write_unit: write_unit as u16,
        page_size: page_size as u16,
        max_transfer: max_transfer as u16,
        blank: blank as u8,
        needs_erase,
    };
    assert!(count == 4, "FLASHKEEP_GEOMETRY takes five decimal numbers");
    assert!(
        (write_unit | page_size | max_transfer) >> 16 == 0
            && blank <= 0xFF
            && geometry.validate().is_ok(),
        "no store can live on FLASHKEEP_GEOMETRY"
    );
    geometry
}

#[test]
fn a_shape_is_read_field_by_field() {
    assert_eq!(
        parse(b"flash,4096,4,0,128,255"),
        Geometry::flash(8192, 4096, 4)
    );
    assert_eq!(
        parse(b"eeprom,1024,4,256,128,255"),
        Geometry::eeprom(2048, 256, 4)
    );
}

#[test]
#[should_panic = "no store can live"]
fn an_impossible_shape_is_refused() {
    parse(b"flash,4000,4,0,128,255");
}
