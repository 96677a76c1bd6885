//! What store and forward costs, in operations on the medium. `--nocapture` shows the figures.

use flashkeep::forward::{Condition, Config, Query, Search};
use flashkeep::log::{Item, Log, Selection};
use flashkeep_sim::{Profile, Rng, SimMedium};

use crate::support::*;

const STEP: i64 = 10_000;

/// The most bytes that any of 200 one-hour queries reads outside the blocks of its results.
fn worst_overhead(node: &mut Node, hours: std::ops::Range<i64>) -> u64 {
    let blocks = (0..node.log.status().unwrap().blocks).map(|index| node.log.block(index).unwrap());
    let mut starts: Vec<_> = blocks.map(|block| block.first_seq).collect();
    starts.sort_unstable();
    let (mut rng, mut worst) = (Rng::new(1), 0);
    for _ in 0..200 {
        let mut query = Query::ALL;
        query.selection.from =
            hours.start + rng.below((hours.end - HOUR - hours.start) as u64) as i64;
        query.selection.to = query.selection.from + HOUR;
        query.require(Condition::parse(b"#0>=0").unwrap()).unwrap();
        node.log.medium_mut().reset_counters();
        let mut search = Search::new(&mut node.log, node.logger.scratch(), &query).unwrap();
        let mut returned = Vec::new();
        while let Some(Item::Entry(entry)) = search.next(&mut node.log).unwrap() {
            returned.push(starts.partition_point(|&start| start <= entry.seq));
        }
        assert!(returned.len() as i64 >= HOUR / STEP);
        returned.dedup();
        let read = node.log.medium_mut().counters().read_bytes;
        worst = worst.max(read.saturating_sub(returned.len() as u64 * 4096));
    }
    worst
}

#[test]
fn an_hour_of_a_full_8_mib_chip_reads_little_beyond_its_blocks() {
    let mut node = Node::new(Profile::SpiNor.geometry(8 << 20), Config::DEFAULT);
    node.log.set_verify(false);
    let mut time = START;
    // The second round writes a fifth of the chip anew, and sets the clock back eight times.
    for (corrections, appends) in [(0, 1_050_000), (8, 200_000)] {
        for step in 0..appends {
            time += STEP;
            if corrections > 0 && step % (appends / corrections) == 0 {
                time -= 600_000;
                call!(node, accept_time, time).unwrap();
            }
            node.append(time).unwrap();
        }
        node.reboot();
        let status = node.log.status().unwrap();
        assert_eq!(status.used_blocks, 2048);
        let mut oldest = Selection::ALL;
        oldest.end_seq = status.first_seq + 1;
        let first = node.entries(oldest)[0].time;
        let worst = worst_overhead(&mut node, first..time);
        println!("{corrections} clock corrections: at most {worst} bytes beyond the blocks");
        // No header can tell which times lie in a block in which the clock steps back.
        assert!(worst <= 2048 + 5120 * corrections as u64);
    }
}

#[test]
fn formatting_32_mib_erases_one_block_and_brings_nothing_back() {
    let mut node = Node::new(Profile::SpiNor.geometry(32 << 20), Config::DEFAULT);
    node.append_hours(0..3000);
    node.log.medium_mut().reset_counters();
    node.log.format().unwrap();
    assert_eq!(node.log.medium_mut().counters().erases, 1);
    node.reboot();
    assert_eq!(node.days(), []);
}

#[test]
fn the_logger_adds_no_operation_to_an_append() {
    let mut node = Node::new(EEPROM, Config::DEFAULT);
    let mut plain = Log::new(SimMedium::new(EEPROM), channels());
    plain.set_verify(true);
    plain.format().unwrap();
    let mut records = None;
    for time in (0..2000).map(|hour| START + hour * HOUR) {
        node.append(time).unwrap();
        plain.append(time, &samples_at(time)).unwrap();
        let counters = node.records.medium_mut().counters();
        assert_eq!(*records.get_or_insert(counters), counters);
    }
    assert_eq!(
        node.log.medium_mut().counters(),
        plain.medium_mut().counters()
    );
}
