//! A reader that follows `docs/format.md` and shares no code with the engine. It takes what cuts
//! leave, but does not correct damage.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::listing::{blob_line, group_line, record_line};
use crate::second_codec::{Run, Stream};

const BLANK_WORD: usize = 0xFFFF_FFFF;

fn number(bytes: &[u8]) -> usize {
    bytes
        .iter()
        .rfold(0, |value, &byte| value << 8 | usize::from(byte))
}

fn crc(bytes: &[u8], seed: u32) -> u32 {
    let bit = |register: u32, _| (register >> 1) ^ (0xEDB8_8320 * (register & 1));
    !bytes.iter().fold(!seed, |register, &byte| {
        (0..8).fold(register ^ u32::from(byte), bit)
    })
}

fn bound(seed: u32, address: usize, bytes: &[u8]) -> usize {
    crc(&[&(address as u32).to_le_bytes(), bytes].concat(), seed) as usize
}

fn fnv(bytes: &[u8], seed: u32) -> u32 {
    let mix = |hash: u32, &byte| (hash ^ u32::from(byte)).wrapping_mul(16_777_619);
    bytes.iter().fold(seed ^ 0x811C_9DC5, mix)
}

struct Frame<'a> {
    kind: u8,
    payload: &'a [u8],
    payload_start: usize,
    seal: Option<usize>,
    end: usize,
}

#[derive(Clone, Copy)]
struct Block<'a> {
    store: &'a [u8],
    start: usize,
}

/// The blocks with a valid header, oldest first.
fn blocks(store: &[u8]) -> Vec<Block<'_>> {
    let all = (0..store.len())
        .step_by(256)
        .map(|start| Block { store, start });
    let valid = |block: &Block| {
        let header = &store[block.start..];
        header.starts_with(b"fk\x01") && crc(&header[..36], 0) as usize == block.field(36..40)
    };
    let mut blocks: Vec<_> = all.filter(valid).collect();
    blocks.sort_by_key(Block::place);
    blocks
}

impl<'a> Block<'a> {
    fn field(&self, bytes: Range<usize>) -> usize {
        number(&self.store[self.start..][bytes])
    }

    fn size(&self) -> usize {
        256 << (self.field(4..5) & 0xF)
    }

    fn pad(&self, length: usize) -> usize {
        length.next_multiple_of(1 << (self.field(4..5) >> 4))
    }

    fn needs_erase(&self) -> bool {
        self.field(3..4) & 4 != 0
    }

    /// Its place in the endless ring.
    fn place(&self) -> usize {
        self.field(9..13) * self.field(5..7) + self.field(7..9)
    }

    fn seed(&self) -> u32 {
        fnv(&self.store[self.start..][..36], 0)
    }

    fn word(&self, address: usize) -> usize {
        number(&self.store[address..][..4])
    }

    fn is_seal(&self, seed: u32, address: usize) -> bool {
        self.word(address) == bound(seed, address + self.pad(4), &[]) >> 1
    }

    /// The valid frames from `start` on, up to `limit` at most.
    fn frames(&self, seed: u32, start: usize, limit: usize) -> Vec<Frame<'a>> {
        let frame_at = |start: usize| {
            let bytes = self.store.get(start..limit)?;
            let first = *bytes.first().filter(|&&byte| byte != 0xFF)?;
            let prefix = 1 + usize::from(first & 31).saturating_sub(29);
            let length = match prefix {
                1 => usize::from(first & 31),
                _ => number(bytes.get(1..prefix)?),
            };
            let (covered, checksum) = bytes.get(..prefix + length + 4)?.split_at(prefix + length);
            let seal = (first & 0x80 != 0).then_some(start + self.pad(covered.len() + 4));
            (bound(seed, start, covered) == number(checksum)).then(|| Frame {
                kind: first >> 5 & 3,
                payload: &covered[prefix..],
                payload_start: start + prefix,
                seal,
                end: start + self.pad(covered.len() + 4) + seal.map_or(0, |_| self.pad(4)),
            })
        };
        std::iter::successors(frame_at(start), |frame| frame_at(frame.end)).collect()
    }

    fn slots(&self) -> Vec<&'a [u8]> {
        let addresses = (1..).map(|count| self.start + self.size() - count * self.pad(16));
        let places = addresses.map(|address| (address, &self.store[address..][..16]));
        let checked = places
            .take_while(|(_, bytes)| *bytes != [0xFF; 16])
            .map(|(at, bytes)| {
                (bound(self.seed(), at, &bytes[..12]) == number(&bytes[12..]))
                    .then_some(&bytes[..12])
            });
        checked
            .take_while(|slot| slot.is_some() || self.needs_erase())
            .flatten()
            .collect()
    }

    /// Each run's first sequence number and ordinal, and its frames.
    fn runs(&self, is_head: bool) -> Vec<(usize, usize, Vec<Frame<'a>>)> {
        let (mut runs, slots) = (Vec::new(), self.slots());
        let (mut seed, mut start, mut note) = (self.seed(), self.pad(40), 0);
        for slot in slots.iter().map(Some).chain([None]) {
            let end = slot.map_or(self.size(), |slot| number(&slot[..3]));
            let mut frames = self.frames(seed, self.start + start, self.start + end);
            let unsealed = |seal| {
                self.word(seal) == BLANK_WORD || !self.needs_erase() && !self.is_seal(seed, seal)
            };
            if is_head
                && slot.is_none()
                && frames
                    .last()
                    .and_then(|last| last.seal)
                    .is_some_and(unsealed)
            {
                frames.pop();
            }
            runs.push((
                self.field(13..20) + (note & 0xFFF_FFFF),
                self.field(20..24) + (note >> 28),
                frames,
            ));
            if let Some(slot) = slot {
                (seed, start, note) = (
                    fnv(slot, self.seed()),
                    number(&slot[3..6]),
                    number(&slot[6..]),
                );
            }
        }
        runs
    }
}

pub fn entries(store: &[u8]) -> Vec<String> {
    let mut blocks = blocks(store);
    let holds_something = |block: &Block| {
        block
            .runs(block.needs_erase())
            .iter()
            .any(|run| !run.2.is_empty())
            || !block.slots().is_empty()
    };
    blocks.truncate(blocks.iter().rposition(holds_something).unwrap() + 1);
    let head = blocks[blocks.len() - 1];
    let closed = head
        .slots()
        .last()
        .is_some_and(|slot| number(&slot[3..6]) == 0);
    let frames = head.runs(true).into_iter().flat_map(|run| run.2);
    let spans = frames
        .filter(|frame| frame.kind == 2)
        .map(|frame| number(frame.payload));
    let span = spans.fold(
        head.field(32..34)
            .min(head.field(5..7) - 1 - usize::from(closed)),
        usize::min,
    );
    blocks.retain(|block| block.place() + span >= head.place());

    let runs_of = |block: &Block<'_>| {
        block
            .runs(block.start == head.start)
            .iter()
            .map(|run| run.1)
            .collect::<Vec<_>>()
    };
    let mut limits = blocks.iter().flat_map(runs_of).skip(1);
    let mut lines = Vec::new();
    for block in &blocks {
        for (seq, ordinal, frames) in block.runs(block.start == head.start) {
            let count = limits.next().map_or(usize::MAX, |limit| limit - ordinal);
            lines.extend(
                decode(&frames, block.field(24..32) as i64, seq as u64)
                    .into_iter()
                    .take(count),
            );
        }
    }
    lines
}

fn decode(frames: &[Frame], time: i64, first_seq: u64) -> Vec<String> {
    let (mut run, mut lines) = (Run::new(time), Vec::new());
    for frame in frames {
        let stream = &mut Stream {
            bytes: frame.payload,
            position: 0,
        };
        let seq = first_seq + lines.len() as u64;
        if frame.kind == 0 {
            for seq in seq..=seq + stream.number(0, 1) as u64 {
                let (stamp, samples) = run.read_group(stream);
                lines.push(group_line(seq, stamp, &samples));
            }
        } else if frame.kind == 1 {
            let (stamp, tag) = (run.read_stamp(stream), stream.bits(8) as u8);
            lines.push(blob_line(
                seq,
                stamp,
                tag,
                &frame.payload[stream.position / 8..],
            ));
        }
    }
    lines
}

pub fn records(store: &[u8]) -> Vec<String> {
    let mut blocks = blocks(store);
    let starts: Vec<_> = blocks.iter().map(|block| block.start).collect();
    let is_born = |block: &Block| {
        let (first, seed) = (block.start + block.pad(40), block.seed());
        let second = first + block.pad(4);
        let (begun, traced) = (block.is_seal(seed, first), block.word(second) != BLANK_WORD);
        let spare = Block {
            store,
            start: block.field(25..27) * block.size(),
        };
        let followed = match block.field(13..17) {
            1 => store[spare.start..][..block.size()]
                .iter()
                .any(|&byte| byte != 0xFF),
            opened => starts.contains(&spare.start) && spare.field(13..17) == opened + 1,
        };
        let copied = block.word(second) == bound(seed, second, &[]) >> 1;
        block.is_seal(seed, second)
            || begun && traced
            || !block.needs_erase() && (copied || begun || followed)
    };
    blocks.truncate(blocks.iter().rposition(is_born).unwrap() + 1);
    let head = blocks[blocks.len() - 1];
    blocks.retain(|block| {
        block.field(9..13) >= head.field(17..21) && block.field(7..9) != head.field(25..27)
    });

    let mut latest = BTreeMap::new();
    for block in blocks {
        let (start, opened) = (
            block.start + block.pad(40) + 2 * block.pad(4),
            block.field(13..17),
        );
        for frame in block.frames(block.seed(), start, block.start + block.size()) {
            let mark = bound(block.seed(), frame.end, &[]) >> 1;
            let mut after = (frame.end..block.start + block.size()).step_by(block.pad(4));
            if frame.kind == 1
                && block.word(frame.seal.unwrap()) == BLANK_WORD
                && (block.needs_erase()
                    || block.word(frame.end) == BLANK_WORD
                        && !after.any(|at| block.word(at) == mark))
            {
                break;
            }
            let stream = &mut Stream {
                bytes: frame.payload,
                position: 0,
            };
            while stream.position < 8 * frame.payload.len() {
                let offset = frame.payload_start - block.start + stream.position / 8;
                let (lead, key) = (stream.varint(), stream.varint() as u32);
                let (deleted, protected) = (lead % 4 == 2, lead % 4 == 1);
                let order = match frame.kind == 2 && !deleted {
                    true => stream.varint() as usize,
                    false => opened * block.size() + offset,
                };
                let length = match frame.kind {
                    1 => stream.varint() as usize,
                    _ => frame.payload.len() - stream.position / 8,
                };
                let value: Vec<_> = (0..length).map(|_| stream.bits(8) as u8).collect();
                let has_value = protected || !deleted && opened >= head.field(21..25);
                latest.insert(
                    key,
                    has_value.then(|| {
                        (
                            order,
                            record_line(key, (lead / 4) as u32, protected, &value),
                        )
                    }),
                );
            }
        }
    }
    let ordered: BTreeMap<_, _> = latest.into_values().flatten().collect();
    ordered.into_values().collect()
}
