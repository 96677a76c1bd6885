//! A decoder that follows `docs/codec.md` line by line and shares no code with the engine. It keeps
//! the page true, and the format from drifting. It takes well-formed bits only.

use std::collections::BTreeMap;

use flashkeep::log::{Sample, Stamp};

pub struct Stream<'a> {
    pub bytes: &'a [u8],
    pub position: usize,
}

impl Stream<'_> {
    pub fn bits(&mut self, count: i64) -> i64 {
        (0..count).fold(0, |value, _| {
            let bit = self.bytes[self.position / 8] >> (7 - self.position % 8) & 1;
            self.position += 1;
            value << 1 | i64::from(bit)
        })
    }

    pub fn pad(&mut self) {
        assert_eq!(self.bits(-(self.position as i64) & 7), 0);
    }

    pub fn varint(&mut self) -> u64 {
        match self.bits(8) as u64 {
            byte @ ..0x80 => byte,
            byte => byte & 0x7F | self.varint() << 7,
        }
    }

    pub fn number(&mut self, mut width: i64, equal: i64) -> i64 {
        let (mut start, mut zeros) = (0, 0);
        while self.bits(1) == 0 {
            start += 1 << width;
            zeros += 1;
            width += i64::from(zeros >= equal);
        }
        start + self.bits(width)
    }

    fn residual(&mut self, level: i64) -> Option<i64> {
        let width = (level >> 4).clamp(0, 23);
        let (number, escape) = (self.number(width, 6), 4 << width);
        (number != escape).then_some(number - i64::from(number > escape))
    }

    fn repeat(&mut self, share: i64, awake: bool) -> bool {
        share >= 192 && !awake || share >= 64 && self.bits(1) == 1
    }
}

fn signed(number: i64) -> i64 {
    if number % 2 == 0 {
        number / 2
    } else {
        -(number + 1) / 2
    }
}

fn log(number: i64) -> i64 {
    let whole = i64::from(number.ilog2());
    16 * whole + ((16 * number) >> whole) - 16
}

fn adapt(level: i64, residual: i64) -> i64 {
    let error = log(residual + 1) - level;
    level + ((error * if error > 0 { 11 } else { 5 } + 16) >> 5)
}

fn track(share: i64, hit: bool, shift: i64) -> i64 {
    share - (share >> shift) + if hit { 255 >> shift } else { 0 }
}

#[derive(Default)]
struct Clock {
    time: i64,
    intervals: [i64; 3],
    level: i64,
    repeats: i64,
    unit: Option<i64>,
}

impl Clock {
    fn read(&mut self, stream: &mut Stream, awake: bool) -> i64 {
        let starts = self.unit.is_none();
        let error = if stream.repeat(self.repeats, awake) {
            0
        } else if let Some((unit, residual)) = self
            .unit
            .and_then(|unit| Some((unit, stream.residual(self.level)?)))
        {
            self.level = adapt(self.level, residual);
            signed(residual + i64::from(self.repeats >= 64)) * unit
        } else {
            let (low, high) = (signed(stream.number(10, 1)), signed(stream.number(0, 1)));
            self.unit = Some(if low % 1000 == 0 { 1000 } else { 1 });
            (high << 32).wrapping_add(low)
        };
        let mut sorted = self.intervals;
        sorted.sort();
        let advance = sorted[1].wrapping_add(error);
        self.time = self.time.wrapping_add(advance);
        let (interval, [newest, older, _]) = (i64::from(advance as i32), self.intervals);
        self.intervals = if starts {
            [interval; 3]
        } else {
            [interval, newest, older]
        };
        self.repeats = track(self.repeats, starts || error == 0, 3);
        self.time
    }
}

fn places(value: u32) -> i64 {
    150 - i64::from(value >> 23 & 0xFF)
}

/// The step nearest to a value, and whether the value is on the grid.
fn locate(value: u32, scale: f64) -> (i64, bool) {
    let exponent = |number: f64| (number.to_bits() >> 52 & 0x7FF) as i64 - 1023;
    let float = f32::from_bits(value);
    if !float.is_normal() || !(-2..=27).contains(&(exponent(float.into()) + exponent(scale))) {
        return (0, value == 0);
    }
    let product = f64::from(float) * scale;
    let halvings = places(value) + if value & 0x7F_FFFF == 0 { 2 } else { 1 };
    let tolerance = scale * 2f64.powi(-halvings as i32);
    (
        product.round() as i64,
        (product - product.round()).abs() < tolerance,
    )
}

#[derive(Default)]
struct Channel {
    next: u8,
    ends: bool,
    last: u32,
    form: i64,
    level: i64,
    slope: i64,
    trend: i64,
    repeats: i64,
    churn: i64,
}

impl Channel {
    fn read_value(&mut self, stream: &mut Stream, first: bool, awake: bool) {
        let before = self.last;
        if first {
            self.read_form(stream, true);
        } else if stream.repeat(self.repeats, awake) {
            self.slope = 0;
        } else {
            let kept = (self.churn < 32 || stream.bits(1) == 1) && self.read_step(stream, false);
            self.churn = track(self.churn, !kept, 2);
            if !kept {
                self.read_form(stream, false);
            }
        }
        self.repeats = track(self.repeats, self.last == before, 3);
    }

    fn read_form(&mut self, stream: &mut Stream, first: bool) {
        self.slope = 0;
        match stream.number(1, 1) {
            11 => self.last = stream.bits(32) as u32,
            form => {
                self.form = form;
                assert!(form <= 43 && self.read_step(stream, first));
            }
        }
    }

    /// The scale and the fineness.
    fn grid(&self) -> (f64, i64) {
        let finest = places(self.last);
        let power = match self.form {
            0 => (7 - (self.level >> 4))
                .clamp(finest - 18, finest)
                .clamp(-126, 127),
            1..=10 => {
                let scale = 10i64.pow(self.form as u32 - 1);
                return (scale as f64, log(scale));
            }
            _ => self.form - 11,
        };
        (2f64.powi(power as i32), 16 * power)
    }

    fn read_step(&mut self, stream: &mut Stream, first: bool) -> bool {
        let (scale, fineness) = self.grid();
        let level = if first { 176 } else { self.level + fineness };
        let Some(residual) = stream.residual(level) else {
            return false;
        };
        let (base, on_grid) = locate(self.last, scale);
        let expected = (self.slope * self.trend + 32) >> 6;
        let mut change = signed(residual) + expected;
        if change >= 0 && on_grid && !first && self.form != 0 && self.repeats >= 64 {
            change += 1;
        }
        if self.slope != 0 && change != expected {
            let nudge = if (change > expected) == (self.slope > 0) {
                2
            } else {
                -2
            };
            self.trend = (self.trend + nudge).clamp(-32, 63);
        }
        if first {
            self.level = (log(residual + 1) >> 2) - fineness;
        } else {
            self.level = adapt(level, residual) - fineness;
            self.slope = change.clamp(-32768, 32767);
        }
        self.last = (((base + change) as f64 / scale) as f32).to_bits();
        if self.form == 0 {
            self.last |= stream.bits((places(self.last) - fineness / 16).clamp(0, 23)) as u32;
        }
        true
    }
}

#[derive(Default)]
pub struct Run {
    clock: Clock,
    table: BTreeMap<u8, Channel>,
    newest: Option<u8>,
}

impl Run {
    pub fn new(time: i64) -> Self {
        let clock = Clock {
            time,
            repeats: 192,
            ..Clock::default()
        };
        Self {
            clock,
            ..Self::default()
        }
    }

    pub fn read_stamp(&mut self, stream: &mut Stream) -> Stamp {
        let flagged = stream.bits(1) == 1;
        let time = self.clock.read(stream, true);
        stream.pad();
        Stamp { time, flagged }
    }

    pub fn read_group(&mut self, stream: &mut Stream) -> (Stamp, Vec<Sample>) {
        let surprise = (0..3).find(|_| stream.bits(1) == 1).unwrap_or(3);
        let options = stream.bits(if surprise == 3 { 2 } else { 0 });
        if options & 1 != 0 {
            (self.table, self.newest) = Default::default();
        }
        let time = self.clock.read(stream, surprise >= 1);
        let mut samples = Vec::new();
        while let Some(id) = self.read_channel(stream, surprise >= 2, &samples) {
            let first = !self.table.contains_key(&id);
            let channel = self.table.entry(id).or_insert(Channel {
                next: id.wrapping_add(1),
                repeats: 80,
                ..Channel::default()
            });
            channel.read_value(stream, first, surprise >= 1);
            samples.push(Sample::new(id, f32::from_bits(channel.last)));
            self.newest = Some(id);
        }
        let flagged = options & 2 != 0;
        (Stamp { time, flagged }, samples)
    }

    fn read_channel(
        &mut self,
        stream: &mut Stream,
        spelled: bool,
        so_far: &[Sample],
    ) -> Option<u8> {
        let newest = self.newest.and_then(|id| self.table.get_mut(&id));
        let mut id = match &newest {
            None => Some(0),
            Some(newest) => (so_far.is_empty() || !newest.ends).then_some(newest.next),
        };
        if !spelled {
            return id;
        }
        if stream.bits(1) == 0 {
            let previous = so_far.last().map_or(255, |sample| sample.channel.0);
            let distance = stream.number(1, 1);
            id = (distance != 0).then_some(previous.wrapping_add(distance as u8));
        }
        match (newest, id) {
            (Some(newest), Some(id)) => (newest.next, newest.ends) = (id, so_far.is_empty()),
            (Some(newest), None) if !newest.ends => {
                (newest.next, newest.ends) = (so_far[0].channel.0, true);
            }
            _ => {}
        }
        id
    }
}
