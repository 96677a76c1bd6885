//! Stores whose contents follow from their numbers, so that any result can be checked.

use std::collections::BTreeMap;

use flashkeep::Error;
use flashkeep::log::{ChannelState, Gap, Item, Log, Reader, Sample, Selection};
use flashkeep::medium::{Geometry, Medium};
use flashkeep::records::{IndexEntry, Records};
use flashkeep_sim::{Faults, Profile, SimMedium};

pub type TestLog<'a> = Log<'a, &'a mut SimMedium>;
pub type TestRecords<'a> = Records<'a, &'a mut SimMedium>;

/// `blocks` blocks of 256 bytes, under the whole fault model.
pub fn small_chip(profile: Profile, blocks: u32) -> SimMedium {
    chip(
        profile,
        Geometry {
            block_size: 256,
            ..profile.geometry(256 * blocks)
        },
    )
}

/// As [`small_chip`], with room for the records of [`Settings::churned`] in any one block.
pub fn record_chip(profile: Profile, blocks: u32) -> SimMedium {
    let block_size = if profile == Profile::Rram { 512 } else { 256 };
    chip(
        profile,
        Geometry {
            block_size,
            ..profile.geometry(block_size * blocks)
        },
    )
}

/// `blocks` blocks of the device's own size, under the whole fault model.
pub fn real_chip(profile: Profile, blocks: u32) -> SimMedium {
    chip(
        profile,
        profile.geometry(blocks * profile.geometry(0).block_size),
    )
}

fn chip(profile: Profile, geometry: Geometry) -> SimMedium {
    let mut chip = SimMedium::new(geometry);
    chip.set_faults(Faults::all(profile.has_ecc()));
    chip
}

/// Each case on each profile.
pub fn each_profile<T: Copy>(
    cases: impl IntoIterator<Item = T>,
) -> impl Iterator<Item = (Profile, T)> {
    cases
        .into_iter()
        .flat_map(|case| Profile::ALL.map(|profile| (profile, case)))
}

/// Lends a log that is not mounted yet.
pub fn with_log<T>(chip: &mut SimMedium, work: impl FnOnce(&mut TestLog) -> T) -> T {
    work(&mut Log::new(chip, &mut [ChannelState::NEW; 4]))
}

/// Lends a record store that is not mounted yet, with an index of `index` entries.
pub fn with_records<T>(
    chip: &mut SimMedium,
    index: usize,
    work: impl FnOnce(&mut TestRecords) -> T,
) -> T {
    work(&mut Records::new(chip, &mut vec![IndexEntry::NEW; index]))
}

/// Restores the power and mounts.
pub fn boot_log<T>(chip: &mut SimMedium, work: impl FnOnce(&mut TestLog) -> T) -> T {
    chip.power_on();
    with_log(chip, |log| {
        log.mount().expect("the log mounts");
        work(log)
    })
}

/// Restores the power and mounts.
pub fn boot_records<T>(
    chip: &mut SimMedium,
    index: usize,
    work: impl FnOnce(&mut TestRecords) -> T,
) -> T {
    chip.power_on();
    with_records(chip, index, |records| {
        records.mount().expect("the record store mounts");
        work(records)
    })
}

/// The samples that every test appends at `time`.
pub fn samples_at(time: i64) -> [Sample; 3] {
    [3, 7, 200].map(|channel| {
        Sample::new(
            channel,
            (time % 1009 * i64::from(channel) % 997) as f32 / 10.0,
        )
    })
}

/// The number and time of each acknowledged entry.
#[derive(Clone, Default)]
pub struct History {
    pub entries: BTreeMap<u64, i64>,
    attempts: i64,
}

impl History {
    pub fn append(&mut self, log: &mut TestLog) -> Result<u64, Error> {
        self.attempts += 1;
        self.append_at(log, self.attempts * 1000)
    }

    pub fn append_at(&mut self, log: &mut TestLog, time: i64) -> Result<u64, Error> {
        let seq = log.append(time, &samples_at(time))?;
        assert!(
            self.entries.keys().next_back() < Some(&seq),
            "number {seq} is used again"
        );
        self.entries.insert(seq, time);
        Ok(seq)
    }

    pub fn append_many(&mut self, log: &mut TestLog, count: usize) {
        for _ in 0..count {
            self.append(log).expect("the log is writable");
        }
    }

    /// Formats `chip` and appends until the ring has wrapped.
    pub fn wrapped(chip: &mut SimMedium) -> Self {
        let (mut history, blocks) = (Self::default(), chip.geometry().blocks());
        with_log(chip, |log| {
            log.format().unwrap();
            while log.status().unwrap().blocks_opened < u64::from(blocks) + 2 {
                history.append_many(log, 1);
            }
            history.append_many(log, 5);
        });
        history
    }

    /// The acknowledged entries from `first_seq` on that the log no longer returns.
    pub fn lost(&self, log: &mut TestLog, first_seq: u64) -> Vec<u64> {
        self.missing_from(&read(log, Selection::ALL), first_seq)
    }

    pub fn missing_from(&self, contents: &Contents, first_seq: u64) -> Vec<u64> {
        let found: BTreeMap<_, _> = contents.entries.iter().copied().collect();
        let is_lost = |(seq, time): &(&u64, &i64)| {
            found
                .get(seq)
                .inspect(|found| assert_eq!(found, time))
                .is_none()
        };
        self.entries
            .range(first_seq..)
            .filter(is_lost)
            .map(|(&seq, _)| seq)
            .collect()
    }
}

/// What a reader returned: the number and time of each entry, and the gaps.
#[derive(Debug, Default, PartialEq)]
pub struct Contents {
    pub entries: Vec<(u64, i64)>,
    pub gaps: Vec<Gap>,
}

/// Reads to the end, and checks each entry's samples against its time.
pub fn read(log: &mut TestLog, selection: Selection) -> Contents {
    let (mut channels, mut contents) = ([ChannelState::NEW; 4], Contents::default());
    let mut reader = Reader::new(&mut channels, selection);
    while let Some(item) = reader.next(log).expect("the log is readable") {
        match item {
            Item::Entry(entry) => {
                assert!(
                    reader.samples().eq(samples_at(entry.time)),
                    "{entry:?} has wrong values"
                );
                contents.entries.push((entry.seq, entry.time));
            }
            Item::Gap(gap) => contents.gaps.push(gap),
        }
    }
    contents
}

/// The first number of each block in use, with its index, oldest first.
pub fn block_starts(log: &mut TestLog) -> Vec<(u64, u32)> {
    let blocks = (0..log.geometry().blocks()).map(|index| (log.block(index).unwrap(), index));
    let used = blocks.filter(|(block, _)| block.state == flashkeep::log::BlockState::Used);
    let mut starts: Vec<_> = used
        .map(|(block, index)| (block.first_seq, index))
        .collect();
    starts.sort_unstable();
    starts
}

pub fn get(records: &mut TestRecords, key: u32) -> Result<Vec<u8>, Error> {
    let mut value = vec![0; records.max_value()];
    let record = records.get(key, &mut value)?;
    value.truncate(record.length as usize);
    Ok(value)
}

/// The acknowledged value of each key.
#[derive(Clone, Default)]
pub struct Settings {
    pub values: BTreeMap<u32, Vec<u8>>,
    attempts: u32,
}

impl Settings {
    /// Gives `key` a value that it never had, always of the same size.
    pub fn update(&mut self, records: &mut TestRecords, key: u32) -> Result<(), Error> {
        self.attempts += 1;
        let value = self.attempts.to_le_bytes().repeat(1 + key as usize % 3);
        records.put(key, &value)?;
        self.values.insert(key, value);
        Ok(())
    }

    /// Formats `chip` and updates keys 0 to 3 until every block was compacted. Key 4 is written once.
    pub fn churned(chip: &mut SimMedium) -> Self {
        let (mut settings, blocks) = (Self::default(), chip.geometry().blocks());
        with_records(chip, 8, |records| {
            records.format().unwrap();
            settings.update(records, 4).unwrap();
            while records.status().unwrap().blocks_opened < u64::from(blocks) + 2 {
                (0..4).for_each(|key| settings.update(records, key).unwrap());
            }
        });
        settings
    }

    /// Checks every key but `in_doubt`.
    pub fn assert_intact(&self, records: &mut TestRecords, in_doubt: Option<u32>) {
        for (&key, value) in self
            .values
            .iter()
            .filter(|(key, _)| Some(**key) != in_doubt)
        {
            assert_eq!(get(records, key).as_ref(), Ok(value), "key {key}");
        }
    }
}

/// Runs `work` on a copy of `chip` for each of its writes, with that write cut in `tears` ways,
/// and hands each cut copy to `check` with what `work` returned.
pub fn cut_each_write<T>(
    chip: &SimMedium,
    tears: u64,
    work: impl Fn(&mut SimMedium) -> T,
    mut check: impl FnMut(&mut SimMedium, T),
) {
    for writes in 0.. {
        for tear in 0..tears {
            let mut copy = chip.clone();
            copy.cut_after(writes, writes << 32 | tear);
            let outcome = work(&mut copy);
            if !copy.is_cut() {
                assert!(writes > 0, "the work wrote nothing");
                return;
            }
            copy.power_on();
            check(&mut copy, outcome);
        }
    }
}
