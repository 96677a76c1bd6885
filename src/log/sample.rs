//! Channels and their values.

/// A source of measurements: a device index (5 bits) and a channel index on it (3 bits).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Channel(pub u8);

impl Channel {
    /// Returns `None` unless `device` is below 32 and `index` below 8.
    pub const fn new(device: u8, index: u8) -> Option<Self> {
        if device < 32 && index < 8 {
            Some(Self(device << 3 | index))
        } else {
            None
        }
    }

    /// The device index.
    pub const fn device(self) -> u8 {
        self.0 >> 3
    }

    /// The channel index on the device.
    pub const fn index(self) -> u8 {
        self.0 & 7
    }
}

/// One measurement. Every bit of the value is kept, also of a NaN, and equality compares the bits.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Sample {
    /// Where it was measured.
    pub channel: Channel,
    /// What was measured.
    pub value: f32,
}

impl Sample {
    /// A sample of the channel whose combined index is `channel`.
    pub const fn new(channel: u8, value: f32) -> Self {
        Self {
            channel: Channel(channel),
            value,
        }
    }
}

impl PartialEq for Sample {
    fn eq(&self, other: &Self) -> bool {
        self.channel == other.channel && self.value.to_bits() == other.value.to_bits()
    }
}

impl Eq for Sample {}

/// When an entry was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stamp {
    /// Unix milliseconds.
    pub time: i64,
    /// The clock guard did not trust the time.
    pub flagged: bool,
}

impl From<i64> for Stamp {
    fn from(time: i64) -> Self {
        Self {
            time,
            flagged: false,
        }
    }
}
