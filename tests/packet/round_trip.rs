//! Turns any bytes into groups, which have to come back bit for bit. The fuzzer runs it too.

use flashkeep::log::{Sample, Stamp};
use flashkeep::packet::MIN_SIZE;

use crate::exchange::{Sent, receive, send};
use crate::second_reader;

/// Gives bytes, then zeros. Zero always chooses "as before".
struct Choices<'a>(std::slice::Iter<'a, u8>);

impl Choices<'_> {
    fn byte(&mut self) -> u8 {
        self.0.next().copied().unwrap_or(0)
    }

    fn small(&mut self) -> i32 {
        (self.byte() as i8).into()
    }

    fn word(&mut self) -> u32 {
        u32::from_le_bytes(std::array::from_fn(|_| self.byte()))
    }

    fn interval(&mut self, last: i64) -> i64 {
        match self.byte() % 8 {
            0..4 => last,
            4 => last.wrapping_add(self.small().into()),
            5 => 1000 * i64::from(self.small()),
            6 => (self.word() as i32).into(),
            _ => i64::from(self.word()) << 32 | i64::from(self.word()),
        }
    }

    fn value(&mut self, last: f32) -> f32 {
        let choice = self.byte();
        let detail = i32::from(choice >> 3);
        let mut step_on = |scale: f64| {
            (((f64::from(last) * scale).round() + f64::from(self.small())) / scale) as f32
        };
        match choice % 8 {
            0 => last,
            1 | 2 => step_on(10f64.powi(detail % 11)),
            3 => step_on(2f64.powi(detail + 2)),
            4 => f32::from_bits(
                last.to_bits()
                    .wrapping_add_signed(self.small() << (detail % 24)),
            ),
            5 => (f64::from(self.word() as i32 >> detail) / 100.0) as f32,
            6 => f32::from_bits(u32::from(self.byte()) << 23 | (detail as u32) << 31),
            _ => f32::from_bits(self.word()),
        }
    }

    fn channels(&mut self, most: usize) -> Vec<u8> {
        let (first, stride) = (self.byte(), self.byte() | 1);
        let channel = |index: usize| first.wrapping_add((index as u8).wrapping_mul(stride));
        (0..usize::from(self.byte()) % (most + 1))
            .map(channel)
            .collect()
    }
}

pub fn check(input: &[u8]) {
    let mut choices = Choices(input.iter());
    let capacity = [4, 1, 2, 3, 8, 8, 20, 256][usize::from(choices.byte() % 8)];
    let size = [4096, 4096, 222, MIN_SIZE][usize::from(choices.byte() % 4)];
    let (mut time, mut interval, mut values) = (0i64, 1000, [0f32; 256]);
    let (mut channels, mut groups) = (vec![0], Vec::new());
    while choices.0.len() > 0 {
        let choice = choices.byte();
        if choice % 16 == 15 {
            channels = choices.channels(capacity);
        }
        interval = choices.interval(interval);
        time = time.wrapping_add(interval);
        let sample = |&channel: &u8| {
            let value = &mut values[usize::from(channel)];
            *value = choices.value(*value);
            Sample::new(channel, *value)
        };
        let stamp = Stamp {
            time,
            flagged: choice >= 0xF0,
        };
        groups.push(Sent::Group(stamp, channels.iter().map(sample).collect()));
    }
    let packets = send(1, &groups, size, capacity);
    assert_eq!(receive(1, &packets), groups);
    assert_eq!(second_reader::read_all(&packets), groups);
}
