//! Draining through a cursor while the power fails on the disk, the log and the record store.

use std::collections::BTreeSet;

use flashkeep::archive::{ArchiveError, Drained, Table};
use flashkeep::forward::{ClockPolicy, Config, Logger, WhenFull};
use flashkeep::log::{Log, Sample};
use flashkeep::medium::Geometry;
use flashkeep::records::Records;
use flashkeep_sim::{Rng, SimMedium};

use crate::disk::Disk;
use crate::draining::{TestLog, channels, new_log, payloads};
use crate::support::*;

const CURSOR: u8 = 3;

struct Node {
    disk: Disk,
    table: Table<Disk>,
    logger: Logger<'static>,
    log: TestLog,
    records: Records<'static, SimMedium>,
    when_full: WhenFull,
}

impl Node {
    fn new(geometry: Geometry, when_full: WhenFull) -> Self {
        let (disk, ..) = filled(0, 0);
        let log = new_log(geometry).into_medium();
        Self::boot(disk, [log, SimMedium::new(geometry)], when_full)
    }

    fn boot(disk: Disk, mut media: [SimMedium; 2], when_full: WhenFull) -> Self {
        for medium in &mut media {
            medium.disarm();
            medium.power_on();
        }
        let [log, records] = media;
        let mut config = Config::DEFAULT;
        (config.clock, config.when_full) = (ClockPolicy::Off, when_full);
        let mut node = Self {
            table: reopen(&disk),
            logger: Logger::new(config, channels()),
            log: Log::new(log, channels()),
            records: Records::new(records, &mut []),
            disk,
            when_full,
        };
        node.log.mount().unwrap();
        node.records.mount_or_format().unwrap();
        node
    }

    fn reboot(self, seed: u64) -> Self {
        self.disk.reboot(seed);
        let media = [self.log.into_medium(), self.records.into_medium()];
        Self::boot(self.disk, media, self.when_full)
    }

    fn append(&mut self, index: u32) -> Result<u64, flashkeep::Error> {
        // Every tenth time steps back into an earlier hour.
        let time = START + i64::from(index) * 7 * MINUTE - i64::from(index % 10 == 9) * HOUR;
        let samples = [Sample::new(0, index as f32)];
        self.logger
            .append(&mut self.log, &mut self.records, time, &samples)
    }

    fn drain(&mut self, limit: u32) -> Result<Drained, ArchiveError> {
        self.table.drain(
            &mut self.logger,
            &mut self.log,
            &mut self.records,
            CURSOR,
            limit,
        )
    }

    fn drain_all(&mut self) {
        while self.drain(100).unwrap().more {}
        let cursor = self.logger.cursor(&mut self.log, &mut self.records, CURSOR);
        assert_eq!(cursor.unwrap().pending, 0);
    }

    /// The indices in the archive, which must all differ. A batch that was cut may leave a hole.
    fn archived(&self) -> BTreeSet<u32> {
        let mut indices = BTreeSet::new();
        for (_, payload) in read(&self.disk, ALWAYS).0 {
            let entry = rmpv::decode::read_value(&mut &payload[..]).unwrap();
            let index = entry["values"]["d0c0"].as_f64().unwrap() as u32;
            assert!(indices.insert(index), "{index} is there twice");
        }
        indices
    }
}

#[test]
fn no_entry_is_lost_or_repeated_across_cuts() {
    let mut passed_over = 0;
    for seed in 0..60 {
        let mut rng = Rng::new(seed);
        let geometry = rng.pick(&[
            Geometry::flash(8192, 1024, 4),
            Geometry::eeprom(8192, 256, 4),
        ]);
        let mut node = Node::new(geometry, WhenFull::Refuse);
        let (mut acknowledged, mut next) = (BTreeSet::new(), 0);
        for _ in 0..40 {
            let (writes, tear) = (rng.below(16), rng.next_u64());
            match rng.below(4) {
                0 => node.log.medium_mut().cut_after(writes, tear),
                1 => node.records.medium_mut().cut_after(writes / 4, tear),
                _ => node.disk.state.borrow_mut().cut_after = Some((writes, tear)),
            }
            for _ in 0..8 {
                let worked = if rng.one_in(3) {
                    let drained = node.drain(1 + rng.below(8) as u32);
                    drained.map(|it| passed_over += it.present).is_ok()
                } else {
                    next += 1;
                    node.append(next).map(|_| acknowledged.insert(next)).is_ok()
                };
                if !worked {
                    break;
                }
            }
            node = node.reboot(rng.next_u64());
        }
        node.drain_all();
        let archived = node.reboot(seed).archived();
        assert!(archived.is_superset(&acknowledged), "seed {seed}");
        assert!(archived.last() <= Some(&next));
    }
    assert!(
        passed_over > 100,
        "too few cuts fell between file and cursor"
    );
}

#[test]
fn a_full_disk_leaves_the_entries_in_the_log() {
    let mut node = Node::new(Geometry::flash(8192, 1024, 4), WhenFull::Refuse);
    (0..50).for_each(|index| _ = node.append(index).unwrap());
    node.disk.state.borrow_mut().capacity = Some(1500);
    let failure = (0..50).find_map(|_| node.drain(5).err());
    assert_eq!(failure, Some(ArchiveError::DiskFull));
    node.disk.state.borrow_mut().capacity = None;
    node.drain_all();
    assert_eq!(
        (node.archived(), payloads(&node.disk).len()),
        ((0..50).collect(), 50)
    );
}

#[test]
fn entries_that_the_log_overwrote_are_counted() {
    let mut node = Node::new(Geometry::flash(2048, 512, 4), WhenFull::Overwrite);
    assert!(!node.drain(1).unwrap().more);
    (0..400).for_each(|index| _ = node.append(index).unwrap());
    let lost = node.drain(1).unwrap().lost;
    node.drain_all();
    assert!(lost > 0);
    assert_eq!(node.archived(), (lost..400).collect());
}
