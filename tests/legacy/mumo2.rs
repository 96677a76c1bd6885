//! MuMo format 2, from a model of its writer.

use std::collections::VecDeque;

use flashkeep::legacy::{LegacyError, Note, System};
use flashkeep_sim::Rng;

use crate::support::{Row, SETTINGS, START, group, options, read, read_with, refusal, write};

const BANK: usize = 65_536;
const OLDEST_AT: usize = 128;
const NEXT_AT: usize = 132;

#[derive(Clone)]
pub struct Node {
    pub dump: Vec<u8>,
    area: usize,
    oldest: usize,
    used: usize,
    live: VecDeque<(Row, usize)>,
    time: u32,
}

impl Node {
    pub fn new(banks_used: usize, banks_fitted: usize) -> Self {
        let mut node = Self {
            dump: vec![0xFF; banks_fitted * BANK],
            area: banks_used * BANK - SETTINGS,
            oldest: 0,
            used: 0,
            live: VecDeque::new(),
            time: START,
        };
        node.reset();
        node
    }

    fn reset(&mut self) {
        (self.oldest, self.used) = (0, 0);
        self.live.clear();
        write(&mut self.dump, OLDEST_AT, &[0; 8]);
    }

    fn next(&self) -> usize {
        (self.oldest + self.used) % self.area
    }

    pub fn append(&mut self, (row, mut bytes): (Row, Vec<u8>)) {
        bytes.push(bytes.iter().fold(0, |xor, byte| xor ^ byte));
        while self.used + bytes.len() > self.area {
            let (_, length) = self.live.pop_front().unwrap();
            (self.oldest, self.used) = ((self.oldest + length) % self.area, self.used - length);
        }
        for (offset, &byte) in (self.next()..).zip(&bytes) {
            self.dump[SETTINGS + offset % self.area] = byte;
        }
        self.used += bytes.len();
        self.live.push_back((row, bytes.len()));
        let offsets = [self.oldest, self.next()].map(|offset| (offset as u32).to_le_bytes());
        write(&mut self.dump, OLDEST_AT, &offsets.concat());
    }

    pub fn run(&mut self, rng: &mut Rng, groups: usize, count: Option<usize>) {
        for _ in 0..groups {
            self.time += 600;
            let count = count.unwrap_or(1 + rng.below(14) as usize);
            self.append(group(rng, self.time, count));
        }
    }

    pub fn rows(&self) -> Vec<Row> {
        self.live.iter().map(|(row, _)| row.clone()).collect()
    }
}

#[test]
fn the_live_range_is_read_whatever_the_size_of_the_area() {
    for (used, fitted) in [(1, 1), (1, 2), (2, 2), (3, 3), (1, 8), (8, 8)] {
        let (mut rng, mut node) = (Rng::new(used as u64), Node::new(used, fitted));
        for _ in 0..4 {
            let reading = read(System::Mumo, &node.dump);
            assert!(reading.as_stored == node.rows(), "{used} of {fitted} banks");
            assert_eq!(reading.findings.count(Note::Damaged), 0);
            node.run(&mut rng, used * 900, None);
        }
    }
}

#[test]
fn equal_offsets_are_full_only_if_the_groups_close_the_ring() {
    let (mut rng, mut node) = (Rng::new(3), Node::new(1, 2));
    for groups in [3840, 1000] {
        node.run(&mut rng, groups, Some(2));
        let reading = read(System::Mumo, &node.dump);
        assert!(reading.as_stored == node.rows());
        assert_eq!(reading.findings.count(Note::ExactlyFull), 1);
    }
    for groups in [10, 2000] {
        let mut node = Node::new(1, 1);
        node.run(&mut rng, groups, None);
        node.reset();
        let reading = read(System::Mumo, &node.dump);
        assert_eq!(reading.as_stored, []);
        assert_eq!(reading.findings.count(Note::Abandoned), 1);
    }
}

#[test]
fn a_damaged_byte_costs_only_its_group() {
    let (mut rng, mut node) = (Rng::new(4), Node::new(1, 1));
    node.run(&mut rng, 12, None);
    let mut offset = SETTINGS;
    for (index, (_, length)) in node.live.iter().enumerate() {
        let mut expected = node.rows();
        expected.remove(index);
        for at in offset..offset + length {
            let mut dump = node.dump.clone();
            dump[at] ^= 1 + rng.below(255) as u8;
            let reading = read(System::Mumo, &dump);
            assert!(reading.as_stored == expected, "byte {at}");
            assert_eq!(reading.findings.count(Note::Damaged), 1);
        }
        offset += length;
    }
}

#[test]
fn a_torn_offset_loses_nothing() {
    let (mut rng, mut node) = (Rng::new(5), Node::new(1, 1));
    node.run(&mut rng, 1600, None);
    for _ in 0..40 {
        let before = node.dump.clone();
        node.run(&mut rng, 1, None);
        let finished = node.rows();
        let finished = &finished[..finished.len() - 1];

        let mut torn_next = node.dump.clone();
        write(
            &mut torn_next,
            NEXT_AT + 1,
            &before[NEXT_AT + 1..NEXT_AT + 4],
        );
        assert!(
            read(System::Mumo, &torn_next)
                .as_stored
                .starts_with(finished)
        );

        let mut torn_oldest = before;
        torn_oldest[OLDEST_AT] = node.dump[OLDEST_AT];
        assert!(
            read(System::Mumo, &torn_oldest)
                .as_stored
                .ends_with(finished)
        );
    }
}

#[test]
fn groups_are_found_without_offsets() {
    let (mut rng, mut node) = (Rng::new(6), Node::new(1, 1));
    node.run(&mut rng, 300, None);
    for lost in [0xFF, 0x5A] {
        write(&mut node.dump, OLDEST_AT, &[lost; 8]);
        let reading = read(System::Mumo, &node.dump);
        assert!(reading.sorted == node.rows());
        assert_eq!(reading.findings.count(Note::Offsets), 1);
    }
}

#[test]
fn format_1_leftovers_are_not_taken_for_format_2() {
    let (mut rng, mut old, mut node) = (Rng::new(7), crate::mumo1::Node::new(), Node::new(1, 1));
    for step in 0..500 {
        old.append(group(&mut rng, START - 900_000 + 600 * step, 4));
    }
    write(&mut node.dump, SETTINGS, &old.dump[SETTINGS..]);
    node.run(&mut rng, 3, None);
    assert_eq!(read(System::Mumo, &node.dump).as_stored, node.rows());
}

#[test]
fn a_missing_bank_is_noticed_and_can_be_allowed() {
    for groups in [2000, 3300, 5000] {
        let (mut rng, mut node) = (Rng::new(8), Node::new(2, 2));
        node.run(&mut rng, groups, None);
        let half = &node.dump[..BANK];
        assert_eq!(refusal(System::Mumo, half), Some(LegacyError::Truncated));
        let allowed = options(|options| options.allow_truncated = true);
        let reading = read_with(System::Mumo, half, &allowed).unwrap();
        let written = node.rows();
        assert!(reading.sorted.len() > 1300);
        assert!(reading.sorted.iter().all(|row| written.contains(row)));
        assert_eq!(reading.findings.count(Note::MissingEnd), 1);
    }
}

#[test]
fn any_disorder_in_time_is_sorted_stably() {
    let (mut rng, mut node) = (Rng::new(9), Node::new(1, 1));
    for _ in 0..400 {
        let time = START + rng.below(150) as u32;
        node.append(group(&mut rng, time, 1));
    }
    let mut expected = node.rows();
    expected.sort_by_key(Row::rank);
    assert!(read(System::Mumo, &node.dump).sorted == expected);
}
