//! MuMo format 1, from a model of its writer.

use flashkeep::legacy::{LegacyError, Note, System};
use flashkeep::log::Sample;
use flashkeep_sim::Rng;

use crate::support::{Row, SETTINGS, START, group, group_of, read, refusal, write};

const AREA: usize = 61_440;

#[derive(Clone)]
pub struct Node {
    pub dump: Vec<u8>,
    next: usize,
    /// Finished groups with no byte overwritten: offset, length and content.
    whole: Vec<(usize, usize, Row)>,
}

impl Node {
    pub fn new() -> Self {
        Self {
            dump: vec![0xFF; SETTINGS + AREA],
            next: 0,
            whole: Vec::new(),
        }
    }

    pub fn append(&mut self, group: (Row, Vec<u8>)) {
        self.append_until(group, usize::MAX);
    }

    fn append_until(&mut self, (row, bytes): (Row, Vec<u8>), cut: usize) {
        let start = self.next;
        let with_gap = bytes.iter().chain(&[0xFF; 4]).take(cut);
        let end = start + with_gap.clone().count();
        for (offset, &byte) in (start..).zip(with_gap) {
            self.dump[usize::from((SETTINGS + offset) as u16)] = byte;
        }
        self.whole
            .retain(|(at, length, _)| at + length <= start || *at >= end);
        if cut >= bytes.len() && start + bytes.len() <= AREA {
            self.whole.push((start, bytes.len(), row));
        }
        self.next = (start + bytes.len()) % AREA;
    }

    fn run(&mut self, rng: &mut Rng, time: &mut u32, groups: u64) {
        for _ in 0..groups {
            *time += 300 + rng.below(600) as u32;
            let count = 1 + rng.below(10) as usize;
            self.append(group(rng, *time, count));
        }
    }

    fn rows(&self) -> Vec<Row> {
        self.whole.iter().map(|(.., row)| row.clone()).collect()
    }
}

#[test]
fn every_whole_group_of_every_boot_and_lap_is_found() {
    for seed in 0..60 {
        let (mut rng, mut node, mut time) = (Rng::new(seed), Node::new(), START);
        let mut groups = if seed % 4 == 0 { 4000 } else { 400 };
        for _ in 0..=seed % 20 {
            let count = groups + rng.below(groups / 8 + 1);
            node.next = 0;
            node.run(&mut rng, &mut time, count);
            groups = groups * 4 / 5;
        }
        assert!(
            read(System::Mumo, &node.dump).sorted == node.rows(),
            "seed {seed}"
        );
    }
}

#[test]
fn a_cut_at_any_byte_invents_nothing_and_loses_no_finished_group() {
    for seed in 0..24 {
        let (mut rng, mut node, mut time) = (Rng::new(seed), Node::new(), START);
        node.run(&mut rng, &mut time, 30);
        if seed % 3 > 0 {
            node.next = 0;
            node.run(&mut rng, &mut time, seed % 7);
        }
        let last = group(&mut rng, time + 600, 1 + seed as usize % 6);
        for cut in 0..=last.1.len() + 4 {
            let mut node = node.clone();
            let before = node.rows();
            node.append_until(last.clone(), cut);
            let found = read(System::Mumo, &node.dump).sorted;
            let was_written = |row: &Row| before.contains(row) || *row == last.0;
            assert!(found.iter().all(was_written), "seed {seed}, cut {cut}");
            let is_kept = |row: &Row| found.contains(row) || *row == last.0;
            assert!(node.rows().iter().all(is_kept), "seed {seed}, cut {cut}");
        }
    }
}

#[test]
fn the_newest_run_may_hold_any_channel_value_and_clock() {
    let odd = [0x3FFF_FFFF, u32::MAX, 0, START, 0x7F80_0000, 0xFF80_0000, 1];
    for first_time in [0, 946_684_800, START, 0x7FFF_FF00, 0xF000_0000] {
        let mut node = Node::new();
        for (step, bits) in (0..).zip(odd) {
            let value = f32::from_bits(bits);
            let samples = [0, 8, 255].map(|channel| Sample::new(channel, value));
            node.append(group_of(first_time + 600 * step, samples.to_vec()));
        }
        node.append(group_of(first_time + 9000, vec![Sample::new(8, 3.3); 50]));
        let reading = read(System::Mumo, &node.dump);
        assert_eq!(reading.sorted, node.rows());
        assert_eq!(reading.findings.skipped() + reading.findings.guessed(), 0);
    }
}

#[test]
fn a_clock_correction_loses_nothing_and_is_sorted() {
    let (mut rng, mut node, mut time) = (Rng::new(1), Node::new(), START);
    node.run(&mut rng, &mut time, 20);
    node.run(&mut rng, &mut (time - 3600), 20);
    let mut expected = node.rows();
    expected.sort_by_key(Row::rank);
    assert_eq!(read(System::Mumo, &node.dump).sorted, expected);
}

#[test]
fn an_upgraded_node_that_has_not_written_yet_gives_its_old_groups() {
    let (mut rng, mut node) = (Rng::new(2), Node::new());
    node.run(&mut rng, &mut START.clone(), 20);
    write(&mut node.dump, 128, &[0; 8]);
    let reading = read(System::Mumo, &node.dump);
    assert_eq!(reading.sorted, node.rows());
    assert_eq!(reading.findings.count(Note::Offsets), 1);
}

#[test]
fn blank_zeroed_and_random_dumps_are_no_store() {
    for system in System::ALL {
        assert_eq!(refusal(system, &[0xFF; 65_536]), Some(LegacyError::Blank));
        assert_eq!(
            refusal(system, &[0; 65_536]),
            Some(LegacyError::Unrecognised)
        );
        for seed in 0..10 {
            let mut rng = Rng::new(seed);
            let noise: Vec<u8> = (0..65_536).map(|_| rng.below(256) as u8).collect();
            assert_eq!(refusal(system, &noise), Some(LegacyError::Unrecognised));
        }
    }
}
