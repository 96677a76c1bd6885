//! What is appended.

use flashkeep::log::{Sample, Stamp};

use crate::Rng;
use crate::oracle::{Body, CHANNELS, Written};

/// Readings that mostly drift, so that each depends on the codec state, and sometimes go wild.
#[derive(Clone, Debug)]
pub struct Sensors {
    time: i64,
    hundredths: [i32; CHANNELS + 2],
    fitted: u8,
}

impl Sensors {
    pub fn new() -> Self {
        Self {
            time: 1_700_000_000_000,
            hundredths: [2150; CHANNELS + 2],
            fitted: 0b0111,
        }
    }

    fn stamp(&mut self, rng: &mut Rng) -> Stamp {
        self.time = match rng.below(64) {
            0 => rng.pick(&[i64::MIN, -1, 0, i64::MAX - 1, 1 << 41]),
            1 | 2 => self.time.wrapping_sub(rng.below(1 << 24) as i64),
            3..=6 => self.time,
            _ => self.time.wrapping_add(60_000 + rng.below(3) as i64),
        };
        Stamp {
            time: self.time,
            flagged: rng.one_in(32),
        }
    }

    pub fn group(&mut self, rng: &mut Rng) -> Written {
        if rng.one_in(8) {
            self.fitted = rng.byte();
        }
        let mut samples = Vec::with_capacity(CHANNELS);
        for (index, hundredths) in self.hundredths.iter_mut().enumerate() {
            if self.fitted >> index & 1 == 1 && samples.len() < CHANNELS {
                *hundredths += rng.below(41) as i32 - 20;
                let wild = rng.one_in(16).then(|| f32::from_bits(rng.next_u32()));
                samples.push(Sample::new(
                    index as u8 * 51,
                    wild.unwrap_or(*hundredths as f32 / 100.0),
                ));
            }
        }
        Written {
            stamp: self.stamp(rng),
            body: Body::Group(samples),
        }
    }

    pub fn blob(&mut self, bytes: Vec<u8>, rng: &mut Rng) -> Written {
        Written {
            stamp: self.stamp(rng),
            body: Body::Blob {
                tag: rng.byte(),
                bytes,
            },
        }
    }
}
