//! Round trips of chosen and seeded groups, and hostile input.

use std::{vec, vec::Vec};

use super::grid::Form;
use super::*;

pub(crate) type Group = (Stamp, Vec<Sample>);

impl ByteSink for Tape {
    fn put(&mut self, byte: u8) {
        self.bytes.push(byte);
    }
}

impl ByteSource for Tape {
    fn take(&mut self) -> u8 {
        self.taken += 1;
        self.bytes.get(self.taken - 1).copied().unwrap_or(0)
    }
}

#[derive(Clone, Default)]
struct Tape {
    bytes: Vec<u8>,
    taken: usize,
}

/// SplitMix64.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    pub(crate) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    pub(crate) fn below(&mut self, end: usize) -> usize {
        (self.next() % end as u64) as usize
    }

    fn value(&mut self, kind: usize, last: f32) -> f32 {
        let count = self.below(41) as f32 - 20.0;
        let edges = [
            0,
            1,
            0x7F_FFFF,
            0x80_0000,
            0x4E00_0000,
            0x7F7F_FFFF,
            0x7F80_0000,
            0x7FC0_0001,
        ];
        match kind {
            0 => last,
            1 => (2000.0 + count) / 100.0,
            2 => count / 16.0,
            3 => count * 0.061_035,
            4 => f32::from_bits(last.to_bits().wrapping_add(count as i32 as u32)),
            5 => f32::from_bits(edges[self.below(8)] | (self.below(2) as u32) << 31),
            6 => (self.next() as i32 >> self.below(32)) as f32 / 10f32.powi(self.below(11) as i32),
            7 => last * count,
            _ => f32::from_bits(self.next() as u32),
        }
    }

    fn interval(&mut self, kind: usize) -> i64 {
        match kind {
            0..3 => 60_000,
            3 => 0,
            4 => 998 + self.below(5) as i64,
            5 => 1000 * self.below(9) as i64,
            6 => [i64::MIN, i64::MAX, 1 << 29, -1 << 29, 1 << 31, -1 << 31][self.below(6)],
            _ => self.next() as i64 >> self.below(64),
        }
    }

    /// Groups of at most `most` channels, whose habits change now and then.
    pub(crate) fn groups(&mut self, count: usize, most: usize) -> Vec<Group> {
        let mut kinds: Vec<usize> = (0..257).map(|_| self.below(9)).collect();
        let (mut values, mut time) = ([0f32; 256], self.next() as i64);
        let (mut channels, calm) = (Vec::new(), 2 + self.below(40));
        let pool = (most + self.below(2 * most)).min(256);
        let mut group = |index| {
            if index == 0 || self.below(calm) == 0 {
                channels = (0..pool).map(|channel| channel * 77 % 256).collect();
                for _ in 0..self.below(3) {
                    channels.swap(self.below(pool), self.below(pool));
                }
                channels.truncate(self.below(most + 1));
            }
            let mut kind = |random: &mut Self, series: usize| {
                if random.below(calm) == 0 {
                    kinds[series] = random.below(9);
                }
                kinds[series]
            };
            let clock_kind = kind(self, 256);
            time = time.wrapping_add(self.interval(clock_kind));
            let flagged = self.below(4 * calm) == 0;
            let sample = |&channel: &usize| {
                let kind = kind(self, channel);
                values[channel] = self.value(kind, values[channel]);
                Sample::new(channel as u8, values[channel])
            };
            (
                Stamp { time, flagged },
                channels.iter().map(sample).collect(),
            )
        };
        (0..count).map(&mut group).collect()
    }
}

fn encode(codec: &mut Codec, groups: &[Group]) -> Tape {
    let mut tape = Tape::default();
    codec.begin_encode(&mut tape, groups.len() as u32);
    for (stamp, samples) in groups {
        codec.check(samples).unwrap();
        codec.encode_group(&mut tape, *stamp, samples);
    }
    codec.finish_encode(&mut tape);
    tape
}

fn next_group(codec: &mut Codec, tape: &mut Tape) -> Result<Group, Error> {
    Ok((codec.decode_group(tape)?, codec.samples().collect()))
}

fn decode(codec: &mut Codec, tape: &mut Tape) -> Result<Vec<Group>, Error> {
    (0..codec.begin_decode(tape))
        .map(|_| next_group(codec, tape))
        .collect()
}

fn codec(capacity: usize) -> Codec<'static> {
    let mut codec = Codec::new(vec![ChannelState::NEW; capacity].leak());
    codec.restart(0);
    codec
}

/// Bits a group, after a checked round trip of 1,000 groups a second apart.
fn bits_per_group(mut samples: impl FnMut(usize) -> Vec<Sample>) -> f32 {
    let groups: Vec<Group> = (0..1000)
        .map(|n| ((n as i64 * 1000).into(), samples(n)))
        .collect();
    let mut tape = encode(&mut codec(256), &groups);
    assert_eq!(decode(&mut codec(256), &mut tape).unwrap(), groups);
    tape.bytes.len() as f32 * 8.0 / 1000.0
}

#[test]
fn seeded_runs_round_trip_and_leave_the_writers_state() {
    for seed in 0..1500 {
        let mut random = Random(seed);
        let most = if seed % 100 == 0 {
            256
        } else {
            1 + random.below(8)
        };
        let (mut writer, mut reader) = (codec(most), codec(most + random.below(3)));
        for commit in random.groups(200, most).chunks(1 + random.below(20)) {
            let mut tape = encode(&mut writer, commit);
            assert_eq!(
                decode(&mut reader, &mut tape).unwrap(),
                commit,
                "seed {seed}"
            );
            assert_eq!(tape.taken, tape.bytes.len());
            assert!(tape.bytes.len() * 8 >= commit.len());
            if random.below(8) == 0 {
                let (stamp, mut tape) = (commit[0].0, Tape::default());
                writer.encode_stamp(&mut tape, stamp);
                assert_eq!(reader.decode_stamp(&mut tape), stamp);
                assert_eq!(tape.taken, tape.bytes.len());
            }
            assert_eq!(
                (writer.now.clock, writer.now.used),
                (reader.now.clock, reader.now.used)
            );
            for slot in 0..usize::from(writer.now.used) {
                assert_eq!(writer.channels[slot].now, reader.channels[slot].now);
            }
        }
    }
}

#[test]
fn rollback_undoes_groups_and_restarts_any_number_of_times() {
    for seed in 0..200 {
        let groups = Random(seed).groups(60, 4);
        let mut writer = codec(4);
        encode(&mut writer, &groups[..20]);
        writer.checkpoint();
        let expected = encode(&mut writer, &groups[20..40]).bytes;
        for _ in 0..2 {
            writer.restart(5);
            encode(&mut writer, &groups[40..]);
            writer.rollback();
            assert_eq!(encode(&mut writer, &groups[20..40]).bytes, expected);
        }
        writer.restart(0);
        assert_eq!(
            encode(&mut writer, &groups).bytes,
            encode(&mut codec(4), &groups).bytes
        );
    }
}

#[test]
fn a_reader_rolls_back_within_a_commit() {
    let groups = Random(1).groups(50, 4);
    let (mut tape, mut reader) = (encode(&mut codec(4), &groups), codec(4));
    reader.begin_decode(&mut tape);
    for group in groups {
        reader.checkpoint();
        next_group(&mut reader, &mut tape.clone()).unwrap();
        reader.rollback();
        assert_eq!(next_group(&mut reader, &mut tape).unwrap(), group);
    }
}

#[test]
fn hostile_bytes_soon_end_in_an_error() {
    for seed in 0..20_000 {
        let mut random = Random(seed);
        let mut tape = encode(&mut codec(4), &random.groups(12, 4));
        for _ in 0..1 << random.below(7) {
            let place = random.below(tape.bytes.len());
            tape.bytes[place] = (random.next() & random.next() >> random.below(64)) as u8;
        }
        let mut reader = codec(random.below(12));
        reader.begin_decode(&mut tape);
        let mut groups = 0;
        while let Ok((_, samples)) = next_group(&mut reader, &mut tape) {
            assert!(samples.len() <= reader.channels.len());
            groups += 1;
            assert!(groups <= tape.bytes.len() * 8, "seed {seed}");
        }
    }
}

#[test]
fn bad_groups_and_small_tables_are_named() {
    let samples = [1, 2, 1].map(|channel| Sample::new(channel, 0.0));
    assert_eq!(codec(3).check(&samples), Err(Error::DuplicateChannel));
    assert_eq!(codec(1).check(&samples[..2]), Err(Error::TooManyChannels));
    assert_eq!(codec(0).check(&[]), Ok(()));
    let mut tape = encode(&mut codec(2), &[(0.into(), samples[..2].to_vec())]);
    assert_eq!(
        decode(&mut codec(1), &mut tape),
        Err(Error::TooManyChannels)
    );
    assert_eq!(
        decode(&mut codec(1), &mut Tape::default()),
        Err(Error::Damaged)
    );
    assert_eq!(size_of::<ChannelState>(), 32);
}

#[test]
fn a_decimal_step_is_the_float_that_its_text_parses_to() {
    let mut random = Random(2);
    for _ in 0..100_000 {
        let (step, decimals) = (
            random.next() as i32 >> (3 + random.below(29)),
            random.below(10),
        );
        let float = std::format!("{step}e-{decimals}")
            .parse::<f32>()
            .unwrap()
            .to_bits();
        let grid = Form(1 + decimals as u8).grid();
        if step.abs() < 1 << 22 {
            assert_eq!(grid.float(step), float);
        }
        if let (found, true) = grid.step(float) {
            assert_eq!(grid.float(found), float);
        }
    }
}

#[test]
fn constant_channels_on_a_regular_clock_take_about_one_bit_a_group() {
    let values = [0.0, 21.5, f32::NAN, 0.123_456_79];
    let bits = bits_per_group(|_| (0..4).map(|n| Sample::new(n, values[n as usize])).collect());
    assert!(bits < 1.4, "{bits}");
}

#[test]
fn channels_at_their_own_rates_are_cheap() {
    let constant = |channel: usize| Sample::new(channel as u8, 1.0);
    let in_turn = bits_per_group(|n| (0..3).map(|index| constant(n % 4 * 8 + index)).collect());
    assert!(in_turn < 2.0, "{in_turn}");
    let one_slow = bits_per_group(|n| (0..4 + usize::from(n % 10 == 0)).map(constant).collect());
    assert!(one_slow < 5.0, "{one_slow}");
}
