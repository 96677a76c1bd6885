//! Migration into simulated stores, with and without power cuts.

use flashkeep::Error;
use flashkeep::legacy::{LegacyError, Migration, Report, Source, System};
use flashkeep::log::{ChannelState, Content, Item, Log, Reader, Sample, Selection};
use flashkeep::medium::{Geometry, Medium, MediumError};
use flashkeep::records::{Filter, Records, Token};
use flashkeep_sim::{Faults, Profile, Rng, SimMedium};

use crate::fruitymesh::{IMMORTAL, LIVE, page, record};
use crate::images::images;
use crate::support::{Row, START, group, group_of, read};
use crate::{flashlogger, mumo2};

const CHANNELS: usize = 12;
const SEEDS: u64 = 2;
const STATE_KEY: u32 = 0xFFFD_0000;

/// The new stores of a node. Every use mounts them afresh, as a boot does.
struct Node {
    log: SimMedium,
    records: SimMedium,
}

impl Node {
    fn new(profile: Profile, log_size: u32) -> Self {
        Self {
            log: SimMedium::new(profile.geometry(log_size)),
            records: SimMedium::new(profile.geometry(16 << 10)),
        }
    }

    fn boot<T>(
        &mut self,
        work: impl FnOnce(
            &mut Log<&mut SimMedium>,
            &mut Records<&mut SimMedium>,
        ) -> Result<T, LegacyError>,
    ) -> Result<T, LegacyError> {
        self.log.power_on();
        self.records.power_on();
        self.mounted(work)
    }

    fn mounted<T>(
        &mut self,
        work: impl FnOnce(
            &mut Log<&mut SimMedium>,
            &mut Records<&mut SimMedium>,
        ) -> Result<T, LegacyError>,
    ) -> Result<T, LegacyError> {
        let mut channels = [ChannelState::NEW; CHANNELS];
        let mut log = Log::new(&mut self.log, &mut channels);
        let mut records = Records::new(&mut self.records, &mut []);
        log.mount_or_format()?;
        records.mount_or_format()?;
        work(&mut log, &mut records)
    }

    fn migrate_from(
        &mut self,
        migration: Migration,
        source: &mut dyn Source,
    ) -> Result<Report, LegacyError> {
        let (mut channels, mut buffer) = ([ChannelState::NEW; CHANNELS], [0; 700]);
        self.mounted(|log, records| match migration.system.is_keyed() {
            true => migration.to_records(source, records, &mut buffer),
            false => migration.to_log(source, log, records, &mut channels, &mut buffer),
        })
    }

    fn migrate(&mut self, system: System, mut dump: &[u8]) -> Result<Report, LegacyError> {
        self.migrate_from(Migration::new(system), &mut dump)
    }

    /// Boots until it is done, cutting one of the stores each time. `between` runs after each cut.
    fn migrate_across_cuts(
        &mut self,
        (system, dump): (System, &[u8]),
        rng: &mut Rng,
        mut between: impl FnMut(&mut Self),
    ) -> Report {
        for cuts in 0..2000 {
            let cut = [&mut self.log, &mut self.records];
            // After a cut, the record store gets on only once it can compact a whole block.
            let long = if system.is_keyed() { 100 } else { 24 };
            let reach = [2, 12, long][cuts % 3];
            cut[usize::from(system.is_keyed() || rng.one_in(3))]
                .cut_after(rng.below(reach), rng.next_u64());
            let result = self.migrate(system, dump);
            self.log.power_on();
            self.records.power_on();
            match result {
                Ok(report) => {
                    assert!(cuts > 0, "the migration was never cut");
                    return report;
                }
                Err(error) => assert_eq!(error, LegacyError::Store(Error::Io)),
            }
            between(self);
        }
        panic!("the migration makes no progress");
    }

    fn entries(&mut self) -> Vec<Row> {
        let rows = self.boot(|log, _| {
            let mut channels = [ChannelState::NEW; CHANNELS];
            let mut reader = Reader::new(&mut channels, Selection::ALL);
            let mut rows = Vec::new();
            while let Some(item) = reader.next(log)? {
                let Item::Entry(entry) = item else { continue };
                let time = entry.time / 1000;
                if let Content::Blob { length, .. } = entry.content {
                    let mut payload = vec![0; length as usize];
                    reader.read_blob(log, 0, &mut payload)?;
                    rows.push(Row::Event(time, 0, payload));
                } else {
                    rows.push(Row::Group(time, reader.samples().collect()));
                }
            }
            Ok(rows)
        });
        rows.unwrap()
    }

    fn values(&mut self) -> Vec<Row> {
        let rows = self.boot(|_, records| {
            let (mut token, mut rows) = (Token::START, Vec::new());
            while let Some(record) = records.next(Filter::ALL, &mut token)? {
                let mut value = vec![0; record.length as usize];
                records.get(record.key, &mut value)?;
                rows.push(Row::Value(record.key, value, record.protected));
            }
            Ok(rows)
        });
        let mut rows = rows.unwrap();
        rows.retain(|row| row.rank() < STATE_KEY.into());
        rows.sort_by_key(Row::rank);
        rows
    }

    #[track_caller]
    fn assert_holds(&mut self, system: System, dump: &[u8], context: &str) {
        let held = [self.entries(), self.values()].concat();
        assert!(
            joined(held) == joined(read(system, dump).sorted),
            "{context}"
        );
    }
}

/// Puts the pieces of split entries together, and leaves out FlashLogger's numbers.
fn joined(rows: Vec<Row>) -> Vec<Row> {
    let mut whole: Vec<Row> = Vec::new();
    for row in rows {
        match (whole.last_mut(), row) {
            (Some(Row::Group(time, all)), Row::Group(at, more)) if *time == at => all.extend(more),
            (Some(Row::Event(time, _, all)), Row::Event(at, _, more)) if *time == at => {
                all.extend(more);
            }
            (_, Row::Event(time, _, payload)) => whole.push(Row::Event(time, 0, payload)),
            (_, row) => whole.push(row),
        }
    }
    whole
}

/// Groups out of order, some alike, some too wide for the log and one with a channel twice.
fn mumo_dump(groups: u32) -> Vec<u8> {
    let (mut rng, mut node) = (Rng::new(1), mumo2::Node::new(1, 1));
    for step in 0..groups {
        let (time, count) = (START + 600 * (step * 7 % groups), 1 + rng.index(13));
        let group = group(&mut rng, time, count);
        (0..=step % 9 / 8).for_each(|_| node.append(group.clone()));
    }
    node.append(group_of(START + 1, vec![Sample::new(8, 3.3); 3]));
    node.dump
}

fn flashlogger_dump() -> Vec<u8> {
    let mut rng = Rng::new(2);
    let lengths = [40, 4069, 1, 90, 1500, 64, 128, 700, 701];
    let events = lengths.map(|length| flashlogger::event(rng.below(5) as u32, &rng.bytes(length)));
    flashlogger::chip(10, &events)
}

fn fruitymesh_dump() -> Vec<u8> {
    let mut rng = Rng::new(3);
    let one = |id: u16| {
        record(
            id * 77 % 61,
            1,
            rng.pick(&[LIVE, IMMORTAL]),
            &rng.bytes(id.into()),
        )
    };
    let records: Vec<_> = (0..60).map(one).collect();
    [page(4096, 1, &records), vec![0xFF; 4096]].concat()
}

fn dumps() -> [(System, Vec<u8>); 3] {
    [
        (System::Mumo, mumo_dump(100)),
        (System::FlashLogger, flashlogger_dump()),
        (System::FruityMesh, fruitymesh_dump()),
    ]
}

#[test]
fn every_image_migrates_whole_and_in_time_order() {
    for image in images() {
        let mut node = Node::new(Profile::Br24g1m, 124 << 10);
        let report = node.migrate(image.system, &image.dump).unwrap();
        node.assert_holds(image.system, &image.dump, &image.case);
        let reading = read(image.system, &image.dump);
        let counts = (report.items as usize, report.skipped, report.guessed);
        let findings = reading.findings;
        assert_eq!(
            counts,
            (reading.sorted.len(), findings.skipped(), findings.guessed())
        );
    }
}

#[test]
fn cuts_lose_and_repeat_nothing() {
    for (system, dump) in dumps() {
        for profile in Profile::ALL {
            let undisturbed = Node::new(profile, 1 << 20).migrate(system, &dump).unwrap();
            for seed in 0..SEEDS {
                let mut node = Node::new(profile, 512 << 10);
                node.boot(|_, _| Ok(())).unwrap();
                let faults = Faults::all(profile == Profile::Stm32Ecc);
                node.log.set_faults(faults);
                node.records.set_faults(faults);
                let report = node.migrate_across_cuts((system, &dump), &mut Rng::new(seed), |_| {});
                let context = format!("{system:?} to {profile:?}, seed {seed}");
                node.assert_holds(system, &dump, &context);
                assert_eq!(report, undisturbed, "{context}");
            }
        }
    }
}

#[test]
fn the_application_may_append_while_a_migration_is_unfinished() {
    let dump = mumo_dump(100);
    let own = Row::Group(7, vec![Sample::new(8, 1.0)]);
    let (mut node, mut appended) = (Node::new(Profile::Nrf52, 256 << 10), 0);
    node.migrate_across_cuts((System::Mumo, &dump), &mut Rng::new(4), |node| {
        node.boot(|log, _| Ok(log.append(7000, &[Sample::new(8, 1.0)])?))
            .unwrap();
        appended += 1;
    });
    let (kept, migrated): (Vec<Row>, _) = node.entries().into_iter().partition(|row| *row == own);
    assert_eq!(kept.len(), appended);
    assert!(joined(migrated) == joined(read(System::Mumo, &dump).sorted));
}

#[test]
fn a_small_log_keeps_the_newest_and_counts_the_rest() {
    let (mut rng, mut old) = (Rng::new(5), mumo2::Node::new(1, 1));
    old.run(&mut rng, 600, Some(5));
    let mut node = Node::new(Profile::Br24g1m, 4 << 10);
    let report = node.migrate_across_cuts((System::Mumo, &old.dump), &mut rng, |_| {});
    let kept = node.entries();
    assert!(kept.len() > 20 && old.rows().ends_with(&kept));
    assert_eq!(report.overwritten as usize + kept.len(), 600);
}

/// Fails every read from the given one on.
struct Failing<'a>(&'a [u8], u32);

impl Source for Failing<'_> {
    fn length(&self) -> u32 {
        self.0.length()
    }

    fn read_at(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        self.1 = self.1.checked_sub(1).ok_or(MediumError::Io)?;
        self.0.read_at(offset, bytes)
    }
}

#[test]
fn a_failing_source_migrates_nothing_wrong() {
    for (system, dump) in dumps() {
        let mut node = Node::new(Profile::Br24g1m, 64 << 10);
        for reads in (0..).step_by(61) {
            match node.migrate_from(Migration::new(system), &mut Failing(&dump, reads)) {
                Ok(_) => break,
                Err(error) => assert_eq!(error, LegacyError::Read),
            }
        }
        node.assert_holds(system, &dump, system.name());
    }
}

#[test]
fn it_runs_once_even_after_a_factory_reset() {
    for (system, dump) in dumps() {
        let mut node = Node::new(Profile::Nrf52, 64 << 10);
        let mut source = SimMedium::from_bytes(Geometry::eeprom(dump.len() as u32, 128, 4), dump);
        let report = node
            .migrate_from(Migration::new(system), &mut source)
            .unwrap();
        assert!(report.finished && source.counters().writes() == 0);
        assert!(source.counters().read_bytes > u64::from(source.geometry().size) / 16);

        node.boot(|log, records| Ok(log.format().and(records.reset(false))?))
            .unwrap();
        let writes = |node: &Node| node.log.counters().writes() + node.records.counters().writes();
        let before = writes(&node);
        let again = node.migrate_from(Migration::new(system), &mut Failing(&[0; 4096], 0));
        assert_eq!((again, writes(&node)), (Ok(report), before));
    }
}

#[test]
fn a_blank_source_is_finished_and_a_wrong_one_is_not_begun() {
    let mut node = Node::new(Profile::Nrf52, 64 << 10);
    let refusal = node.migrate(System::NrfMesh, &fruitymesh_dump());
    assert_eq!(refusal, Err(LegacyError::WrongSystem(System::FruityMesh)));
    assert_eq!(
        node.boot(|_, records| Ok(Migration::report(records, 0)?)),
        Ok(None)
    );
    let report = node.migrate(System::NrfMesh, &[0xFF; 8192]).unwrap();
    assert_eq!((report.finished, report.items), (true, 0));
}

#[test]
fn another_source_cannot_finish_a_migration() {
    let mut node = Node::new(Profile::Nrf52, 64 << 10);
    node.log.cut_after(8, 0);
    node.migrate(System::Mumo, &mumo_dump(100)).unwrap_err();
    node.log.power_on();
    for (system, dump) in [
        (System::Mumo, mumo_dump(99)),
        (System::FlashLogger, flashlogger_dump()),
    ] {
        assert_eq!(node.migrate(system, &dump), Err(LegacyError::SourceChanged));
    }
}

#[test]
fn keys_in_use_keep_their_values_and_a_base_makes_room() {
    let records = [1, 2, 3].map(|id| record(id, 1, LIVE, &[7; 40]));
    let dump = [page(4096, 1, &records), vec![0xFF; 4096]].concat();
    let mut newer = [7; 40];
    newer[39] = 8;
    let mut node = Node::new(Profile::Nrf52, 64 << 10);
    let own = node.boot(|_, records| {
        Ok(records
            .put(1, &newer)
            .and(records.put_protected(2, &[7; 40]))?)
    });
    own.unwrap();
    assert_eq!(
        node.migrate(System::FruityMesh, &dump).unwrap().conflicts,
        1
    );

    let mut second = Migration::new(System::FruityMesh);
    (second.id, second.key_base) = (1, 0xFFFC_0001);
    let refusal = node.migrate_from(second, &mut dump.as_slice());
    assert_eq!(refusal, Err(Error::InvalidArgument.into()));
    second.key_base = 100;
    node.migrate_from(second, &mut dump.as_slice()).unwrap();
    let old = [2, 3, 101, 102, 103].map(|key| Row::Value(key, vec![7; 40], key == 2));
    assert_eq!(
        node.values(),
        [&[Row::Value(1, newer.to_vec(), false)], &old[..]].concat()
    );
}
