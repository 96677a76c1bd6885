//! A log and a record store on one `embedded-storage` flash driver.
//!
//! Run it with `cargo run --example nor_flash`. The driver here keeps its bytes in RAM; in firmware
//! your HAL's `NorFlash` takes its place, and nothing else changes but the printing.

use core::cell::RefCell;

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash, check_erase, check_read, check_write,
};
use flashkeep::Error;
use flashkeep::log::{ChannelState, Item, Log, Reader, Sample, Selection};
use flashkeep::medium::{FlashMedium, Region};
use flashkeep::records::Records;

const FLASH_SIZE: u32 = 32 << 10;
const SETTINGS_SIZE: u32 = 8 << 10;
const BOOT_COUNT: u32 = 1;
const TEMPERATURE: u8 = 0;
const HUMIDITY: u8 = 1;

fn main() -> Result<(), Error> {
    let mut flash = RamFlash([0xFF; FLASH_SIZE as usize]);
    for (time, temperature) in [(1_740_787_200_000, 21.5), (1_740_787_800_000, 21.75)] {
        boot(&mut flash, time, temperature)?;
    }
    Ok(())
}

/// One waking of a node that sleeps with its power off: only the flash is carried over.
fn boot(flash: impl NorFlash, time: i64, temperature: f32) -> Result<(), Error> {
    let chip = RefCell::new(FlashMedium::new(flash)?);

    let mut settings = Records::new(Region::new(&chip, 0, SETTINGS_SIZE)?, &mut []);
    settings.mount_or_format()?;
    let mut stored = [0; 4];
    let boots = match settings.get(BOOT_COUNT, &mut stored) {
        Ok(_) => u32::from_le_bytes(stored) + 1,
        Err(Error::NotFound) => 1,
        Err(error) => return Err(error),
    };
    settings.put(BOOT_COUNT, &boots.to_le_bytes())?;

    let mut channels = [ChannelState::NEW; 2];
    let region = Region::new(&chip, SETTINGS_SIZE, FLASH_SIZE - SETTINGS_SIZE)?;
    let mut log = Log::new(region, &mut channels);
    log.mount_or_format()?;
    let samples = [
        Sample::new(TEMPERATURE, temperature),
        Sample::new(HUMIDITY, 48.2),
    ];
    log.append(time, &samples)?;

    println!("boot {boots}; the log holds:");
    let mut channels = [ChannelState::NEW; 2];
    let mut reader = Reader::new(&mut channels, Selection::ALL);
    while let Some(item) = reader.next(&mut log)? {
        match item {
            Item::Entry(entry) => {
                let values: Vec<_> = reader.samples().map(|sample| sample.value).collect();
                println!("  {} at {} ms: {values:?}", entry.seq, entry.time);
            }
            Item::Gap(gap) => println!("  {gap:?}"),
        }
    }
    Ok(())
}

struct RamFlash([u8; FLASH_SIZE as usize]);

impl ErrorType for RamFlash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for RamFlash {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        check_read(self, offset, bytes.len())?;
        bytes.copy_from_slice(&self.0[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.0.len()
    }
}

impl NorFlash for RamFlash {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 4096;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        check_erase(self, from, to)?;
        self.0[from as usize..to as usize].fill(0xFF);
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        check_write(self, offset, bytes.len())?;
        for (cell, byte) in self.0[offset as usize..].iter_mut().zip(bytes) {
            *cell &= byte;
        }
        Ok(())
    }
}
