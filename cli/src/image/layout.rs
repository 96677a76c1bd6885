//! How an image is divided: the settings area, then the log.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use flashkeep::StoreKind;
use flashkeep::medium::Geometry;
use flashkeep_sim::Profile;

use super::locate::Place;
use crate::dump::MAX_SIZE;
use crate::failure::{Failure, Result};
use crate::output::Size;

const SETTINGS_SIZE: u32 = 4 << 10;

/// The flags that name a device.
#[derive(Clone, Copy, clap::Args)]
pub struct DeviceArgs {
    /// The kind of chip
    #[arg(long, value_parser = device_parser())]
    pub device: Profile,
    /// Size of the whole device, such as 524288 or 512K [default: the usual one]
    #[arg(long, value_name = "BYTES", value_parser = parse_size)]
    size: Option<u32>,
    /// The part in front that holds records [default: 4K, or two blocks if they are larger]
    #[arg(long, value_name = "BYTES", value_parser = parse_size)]
    settings_size: Option<u32>,
}

impl DeviceArgs {
    pub fn usual(device: Profile) -> Self {
        Self {
            device,
            size: None,
            settings_size: None,
        }
    }

    /// Where the settings area and the log lie.
    pub fn places(&self) -> Result<[Place; 2]> {
        let whole = self
            .device
            .geometry(self.size.unwrap_or(self.device.default_size()));
        let settings = self.settings_size.unwrap_or(settings_size(&whole));
        let block = u64::from(whole.block_size);
        let check = |flag, size: u32, before: u64| {
            let (least, most) = (before + 2 * block, (before + 0xFFFF * block).min(MAX_SIZE));
            if u64::from(size) % block == 0 && (least..=most).contains(&size.into()) {
                return Ok(());
            }
            let (device, limit) = (self.device, Size(most));
            Err(Failure::usage(format!(
                "{flag} for {device} is a multiple of {block} from {least} to {most} ({limit})"
            )))
        };
        check("--settings-size", settings, 0)?;
        check("--size", whole.size, settings.into())?;
        let place = |kind, start: u32, size| Place {
            kind,
            start: start.into(),
            geometry: Geometry { size, ..whole },
        };
        Ok([
            place(StoreKind::Records, 0, settings),
            place(StoreKind::Log, settings, whole.size - settings),
        ])
    }
}

pub fn device_parser() -> impl TypedValueParser<Value = Profile> {
    PossibleValuesParser::new(Profile::ALL.map(Profile::name)).try_map(|name| name.parse())
}

/// Parses a decimal or `0x` number.
pub fn parse_number(text: &str) -> std::result::Result<u32, String> {
    // The tool also takes `0X`, and a `+` before the digits.
    let text = text.to_ascii_lowercase();
    let digits = match text.split_once('+') {
        Some((prefix @ ("" | "0x"), digits)) if !digits.contains('x') => [prefix, digits].concat(),
        _ => text,
    };
    flashkeep::text::parse_number(digits.as_bytes())
        .and_then(|number| number.try_into().ok())
        .ok_or_else(|| "expected a decimal or 0x number from 0 to 4294967295".into())
}

/// Parses a number of bytes, KiB or MiB.
pub fn parse_size(text: &str) -> std::result::Result<u32, String> {
    let units = [
        ("K", 10),
        ("k", 10),
        ("KiB", 10),
        ("M", 20),
        ("MiB", 20),
        ("", 0),
    ];
    units
        .iter()
        .find_map(|&(suffix, shift)| {
            let number = parse_number(text.strip_suffix(suffix)?.trim()).ok()?;
            number.checked_mul(1 << shift)
        })
        .ok_or_else(|| "expected bytes below 4 GiB, such as 131072, 128K or 8M".into())
}

fn settings_size(geometry: &Geometry) -> u32 {
    SETTINGS_SIZE.max(2 * geometry.block_size)
}

/// Where an image has the settings area of `log`.
pub fn settings_before(log: &Place) -> Place {
    let size = settings_size(&log.geometry);
    Place {
        kind: StoreKind::Records,
        start: log.start - i64::from(size),
        geometry: Geometry {
            size,
            ..log.geometry
        },
    }
}

/// The device that has this geometry, if it is a known one.
pub fn profile_of(geometry: &Geometry) -> Option<Profile> {
    Profile::ALL.into_iter().find(|profile| {
        let known = profile.geometry(geometry.size);
        let shape = |of: &Geometry| (of.block_size, of.write_unit, of.needs_erase);
        shape(&known) == shape(geometry)
    })
}

#[test]
fn a_number_has_32_bits_and_may_have_a_plus_before_its_digits() {
    for text in ["31", "+31", "031", "0x1f", "0X1F", "0x+1f"] {
        assert_eq!(parse_number(text), Ok(31), "{text}");
    }
    for text in ["", "+", "0x", "0x+", "++1", "+0x1", "-0", "4294967296"] {
        assert!(parse_number(text).is_err(), "{text}");
    }
}
