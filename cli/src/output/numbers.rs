//! Numbers as people and parsers read them.

use std::fmt::{self, Display, Formatter};

/// The shortest decimal that reads back as the same `f32`.
pub struct Float(pub f32);

impl Display for Float {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        if self.0 == 0.0 || (1e-5..1e16).contains(&self.0.abs()) {
            write!(formatter, "{}", self.0)
        } else {
            write!(formatter, "{:e}", self.0)
        }
    }
}

/// Bytes in the largest binary unit that fits.
pub struct Size<N>(pub N);

impl<N: Copy + Into<u64>> Display for Size<N> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let bytes: u64 = self.0.into();
        let (unit, name) = match bytes {
            0..0x400 => return Count(bytes, "byte").fmt(formatter),
            0x400..0x10_0000 => (1 << 10, "KiB"),
            0x10_0000..0x4000_0000 => (1 << 20, "MiB"),
            _ => (1 << 30, "GiB"),
        };
        let decimals = usize::from(bytes % unit != 0);
        let amount = bytes as f64 / unit as f64;
        write!(formatter, "{amount:.decimals$} {name}")
    }
}

/// A number with its noun, which is given in the singular.
pub struct Count<N>(pub N, pub &'static str);

impl<N: Display + PartialEq + From<u8>> Display for Count<N> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self(count, noun) if *count == 1.into() => write!(formatter, "1 {noun}"),
            Self(count, "entry") => write!(formatter, "{count} entries"),
            Self(count, noun) => write!(formatter, "{count} {noun}s"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_are_short_and_read_back_exactly() {
        let printed = [23.7, -0.0, 1023.0, 1e-30, f32::MAX].map(|value| Float(value).to_string());
        assert_eq!(printed, ["23.7", "-0", "1023", "1e-30", "3.4028235e38"]);
        for value in (0..=u32::MAX).step_by(65_521).map(f32::from_bits) {
            let read: f32 = Float(value).to_string().parse().unwrap();
            assert!(read.to_bits() == value.to_bits() || read.is_nan() && value.is_nan());
        }
    }
}
