//! Geometries, regions, chains and the `embedded-storage` adapters.

use std::cell::RefCell;

use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use embedded_storage::{ReadStorage, Storage};
use flashkeep::Error;
use flashkeep::medium::{Chain, EepromMedium, FlashMedium, Geometry, Medium, MediumError, Region};
use flashkeep_sim::{Profile, Rng, SimMedium};

const FLASH: Geometry = Geometry::flash(8192, 1024, 4);
const EEPROM: Geometry = Geometry::eeprom(2048, 64, 4);

/// A flash driver that refuses reads which are not in whole units of `READ` bytes.
struct FlashDriver<const READ: usize>(SimMedium);

impl<const READ: usize> ErrorType for FlashDriver<READ> {
    type Error = NorFlashErrorKind;
}

impl<const READ: usize> ReadNorFlash for FlashDriver<READ> {
    const READ_SIZE: usize = READ;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        if (offset as usize | bytes.len()) & (READ - 1) != 0 {
            return Err(NorFlashErrorKind::NotAligned);
        }
        self.0
            .read(offset, bytes)
            .map_err(|_| NorFlashErrorKind::Other)
    }

    fn capacity(&self) -> usize {
        self.0.bytes().len()
    }
}

impl<const READ: usize> NorFlash for FlashDriver<READ> {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 1024;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        self.0
            .erase(from, to - from)
            .map_err(|_| NorFlashErrorKind::Other)
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        self.0
            .program(offset, bytes)
            .map_err(|_| NorFlashErrorKind::Other)
    }
}

struct EepromDriver(SimMedium);

impl ReadStorage for EepromDriver {
    type Error = MediumError;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        self.0.read(offset, bytes)
    }

    fn capacity(&self) -> usize {
        self.0.bytes().len()
    }
}

impl Storage for EepromDriver {
    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), MediumError> {
        self.0.program(offset, bytes)
    }
}

fn noise(geometry: Geometry) -> SimMedium {
    SimMedium::from_bytes(geometry, Rng::new(1).bytes(geometry.size as usize))
}

fn read(medium: &mut impl Medium, offset: u32, length: usize) -> Result<Vec<u8>, MediumError> {
    let mut bytes = vec![0; length];
    medium.read(offset, &mut bytes).map(|()| bytes)
}

fn changed(mut geometry: Geometry, change: impl FnOnce(&mut Geometry)) -> Geometry {
    change(&mut geometry);
    geometry
}

#[test]
fn geometries_at_the_limits_are_valid() {
    let profiles = Profile::ALL.map(|profile| profile.geometry(profile.default_size()));
    let extremes = [
        Geometry::flash(512, 256, 32),
        Geometry::flash(65_535 * 256, 256, 1),
        Geometry::flash(256 << 10, 128 << 10, 1),
        Geometry::eeprom(8192, 256, 256),
        changed(FLASH, |flash| flash.blank = 0),
        changed(EEPROM, |eeprom| eeprom.max_transfer = 16),
    ];
    for geometry in profiles.into_iter().chain(extremes) {
        assert_eq!(geometry.validate(), Ok(()), "{geometry:?}");
        assert_eq!(geometry.blocks() * geometry.block_size, geometry.size);
    }
}

#[test]
fn impossible_geometries_are_refused() {
    for geometry in [
        Geometry::flash(1024, 1024, 4),
        Geometry::flash(2100, 1024, 4),
        Geometry::flash(65_536 * 256, 256, 4),
        Geometry::flash(1024, 0, 4),
        Geometry::flash(1024, 128, 4),
        Geometry::flash(3072, 768, 4),
        Geometry::flash(1 << 20, 256 << 10, 4),
        Geometry::flash(8192, 1024, 0),
        Geometry::flash(8192, 1024, 6),
        Geometry::flash(8192, 1024, 64),
        Geometry::eeprom(8192, 16, 32),
        Geometry::eeprom(8192, 48, 4),
        Geometry::eeprom(32 << 10, 512, 512),
        changed(Geometry::eeprom(8192, 256, 256), |eeprom| {
            eeprom.block_size = 1024
        }),
        changed(Geometry::eeprom(1 << 16, 64, 4), |eeprom| {
            eeprom.block_size = 32 << 10
        }),
        changed(Geometry::flash(8192, 1024, 32), |flash| {
            flash.max_transfer = 16
        }),
        changed(FLASH, |flash| flash.max_transfer = 8),
        changed(FLASH, |flash| flash.max_transfer = 255),
        changed(FLASH, |flash| flash.blank = 0x55),
    ] {
        assert_eq!(
            geometry.validate(),
            Err(Error::InvalidGeometry),
            "{geometry:?}"
        );
    }
}

#[test]
fn regions_share_a_chip_and_cannot_reach_each_other() {
    let chip = RefCell::new(SimMedium::new(FLASH));
    let mut low = Region::new(&chip, 0, 2048).unwrap();
    let mut high = Region::new(&chip, 2048, 6144).unwrap();
    assert_eq!(high.geometry(), Geometry::flash(6144, 1024, 4));
    low.program(2044, b"last").unwrap();
    high.program(0, b"next").unwrap();
    assert_eq!(&chip.borrow().bytes()[2044..2052], b"lastnext");
    assert_eq!(read(&mut high, 0, 4).unwrap(), b"next");

    assert_eq!(read(&mut low, 2045, 4), Err(MediumError::Io));
    assert_eq!(read(&mut high, u32::MAX, 4), Err(MediumError::Io));
    assert_eq!(low.program(2048, b"over"), Err(MediumError::Io));
    assert_eq!(low.erase(1024, 2048), Err(MediumError::Io));
    high.erase(0, 1024).unwrap();
    assert_eq!(&chip.borrow().bytes()[2044..2052], b"last\xFF\xFF\xFF\xFF");
}

#[test]
fn a_region_is_aligned_and_inside_its_medium() {
    let fits = |geometry, start, size| Region::new(SimMedium::new(geometry), start, size).is_ok();
    assert!(fits(FLASH, 1024, 7168));
    assert!(fits(EEPROM, 64, 1024));
    assert!(!fits(FLASH, 512, 2048));
    assert!(!fits(EEPROM, 32, 1024));
    assert!(!fits(FLASH, 1024, 8192));
    assert!(!fits(FLASH, 1024, u32::MAX));
}

#[test]
fn a_chain_splits_calls_between_chips_of_different_sizes() {
    let mut chips = [1024, 2048, 1024].map(|size| SimMedium::new(Geometry::eeprom(size, 64, 4)));
    let mut chain = Chain::new(&mut chips).unwrap();
    assert_eq!(chain.geometry(), Geometry::eeprom(4096, 64, 4));
    chain.program(3068, b"thisthat").unwrap();
    assert_eq!(read(&mut chain, 3070, 4).unwrap(), b"isth");
    assert_eq!(read(&mut chain, 4094, 4), Err(MediumError::Io));
    assert_eq!(chain.program(4096, b"over"), Err(MediumError::Io));
    assert_eq!(chain.erase(0, 1024), Err(MediumError::Io));
    assert_eq!(&chips[1].bytes()[2044..], b"this");
    assert_eq!(&chips[2].bytes()[..4], b"that");
    assert_eq!(chips[0].counters(), Default::default());
}

#[test]
fn a_chain_is_one_to_four_like_eeproms_of_whole_pages() {
    let joins = |geometries: &[Geometry]| {
        let mut chips: Vec<_> = geometries.iter().copied().map(SimMedium::new).collect();
        Chain::new(&mut chips).is_ok()
    };
    assert!(joins(&[EEPROM]));
    assert!(joins(&[EEPROM; 4]));
    assert!(!joins(&[]));
    assert!(!joins(&[EEPROM; 5]));
    assert!(!joins(&[Profile::SpiNor.geometry(8192); 2]));
    assert!(!joins(&[EEPROM, Geometry::eeprom(2048, 32, 4)]));
    assert!(!joins(&[Geometry::eeprom(2080, 64, 4), EEPROM]));
}

#[test]
fn flash_with_a_read_unit_reads_any_range() {
    let chip = noise(FLASH);
    let mut flash = FlashMedium::new(FlashDriver::<8>(chip.clone())).unwrap();
    assert_eq!(flash.geometry(), FLASH);
    for offset in 8150..8192 {
        for end in offset..=8192 {
            let bytes = read(&mut flash, offset as u32, end - offset).unwrap();
            assert_eq!(bytes, chip.bytes()[offset..end]);
        }
    }
}

#[test]
fn the_flash_adapter_erases_and_programs_only_what_it_is_asked() {
    let mut expected = noise(FLASH).into_bytes();
    expected[1024..2048].fill(0xFF);
    expected[1028..1032].copy_from_slice(b"word");
    let mut flash = FlashMedium::new(FlashDriver::<1>(noise(FLASH))).unwrap();
    flash.erase(1024, 1024).unwrap();
    flash.program(1028, b"word").unwrap();
    assert_eq!(flash.into_inner().0.bytes(), expected);
}

#[test]
fn flash_errors_are_bus_errors_unless_classified() {
    let mut chip = SimMedium::new(FLASH);
    chip.make_unreadable(8);
    let mut flash = FlashMedium::new(FlashDriver::<1>(chip)).unwrap();
    assert_eq!(read(&mut flash, 8, 4), Err(MediumError::Io));
    let mut flash = flash.classify_errors(|_| MediumError::Unreadable);
    assert_eq!(read(&mut flash, 8, 4), Err(MediumError::Unreadable));
}

#[test]
fn the_flash_adapter_refuses_a_geometry_that_its_driver_cannot_serve() {
    let driver = || FlashDriver::<1>(SimMedium::new(FLASH));
    let serves = |geometry| FlashMedium::with_geometry(driver(), geometry).is_ok();
    assert!(serves(Geometry::flash(8192, 2048, 8)));
    assert!(!serves(Geometry::flash(16384, 1024, 4)));
    assert!(!serves(Geometry::flash(8192, 512, 4)));
    assert!(!serves(Geometry::flash(8192, 1024, 2)));
    assert!(!serves(EEPROM));
    assert!(FlashMedium::new(FlashDriver::<64>(SimMedium::new(FLASH))).is_err());
}

#[test]
fn the_eeprom_adapter_rewrites_in_place_and_never_erases() {
    let driver = || EepromDriver(SimMedium::new(EEPROM));
    let mut eeprom = EepromMedium::new(driver(), 64, 4).unwrap();
    assert_eq!(eeprom.geometry(), EEPROM);
    eeprom.program(60, b"once").unwrap();
    eeprom.program(60, b"anew").unwrap();
    assert_eq!(read(&mut eeprom, 60, 4).unwrap(), b"anew");
    assert_eq!(eeprom.erase(0, 1024), Err(MediumError::Io));
    assert!(EepromMedium::with_geometry(driver(), Geometry::flash(2048, 1024, 4)).is_err());
    assert!(EepromMedium::with_geometry(driver(), Geometry::eeprom(4096, 64, 4)).is_err());
}
