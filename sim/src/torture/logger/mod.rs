//! Drives a logger on both stores: the clock guard, uploads, reclaiming, bad blocks and reset.

mod consumer;
mod delivered;

use flashkeep::Error;
use flashkeep::forward::{ClockPolicy, Config, DAY_MS, Logger, WhenFull};
use flashkeep::log::{ChannelState, Log, LogStatus, Selection, Stamp};
use flashkeep::medium::{Geometry, Region};
use flashkeep::records::{IndexEntry, Records};

use super::log::{Sensors, audit, follow};
use super::rig::Rig;
use super::schedule::{Boot, Oracle};
use crate::oracle::{CHANNELS, Ledger, Verdict, ensure};
use crate::{Rng, Worn};
use delivered::Delivered;

/// The record store takes the first blocks of the chip, and the log the rest.
pub(super) fn record_blocks(shape: &Geometry) -> u32 {
    if shape.block_size < 32 * u32::from(shape.write_unit) {
        8
    } else {
        3
    }
}

const RESET_CODE: &[u8] = b"torture";
/// Keys of the application, by which a factory reset shows.
const SETTING: u32 = 1;
const CALIBRATION: u32 = 2;

#[derive(Clone)]
pub(super) struct LoggerOracle {
    config: Config<'static>,
    /// Whether the consumer marks days as pushed, or moves cursors.
    by_days: bool,
    /// A block of the log that is going to wear out.
    weak_block: Option<u32>,
    ledger: Ledger,
    sensors: Sensors,
    delivered: Delivered,
    bad_blocks: Vec<u16>,
    clock: i64,
    last_good_time: Option<i64>,
    has_calibration: bool,
    has_setting: bool,
    /// A factory reset was called, and no start has shown since whether it took place.
    resetting: bool,
}

/// One boot of a logger.
struct Session<'a> {
    oracle: &'a mut LoggerOracle,
    rig: &'a Rig,
    logger: Logger<'a>,
    log: Log<'a, Region<&'a Rig>>,
    records: Records<'a, Region<&'a Rig>>,
    rng: Rng,
}

impl Oracle for LoggerOracle {
    fn new(rig: &Rig, rng: &mut Rng) -> Self {
        let mut config = Config::DEFAULT;
        config.when_full = rng.pick(&[WhenFull::Overwrite, WhenFull::Refuse]);
        config.clock = rng.pick(&[ClockPolicy::Refuse, ClockPolicy::Flag]);
        (config.count_boots, config.reset_code) = (rng.one_in(3), RESET_CODE);
        (config.max_step_s, config.retention_days) = (0, 1);
        let blocks = rig.geometry.blocks() - record_blocks(&rig.geometry);
        let wears = blocks >= 5 && rng.one_in(2);
        Self {
            config,
            by_days: rng.one_in(3),
            weak_block: wears.then(|| rng.below(blocks.into()) as u32),
            ledger: Ledger::new(blocks, wears.into()),
            sensors: Sensors::new(),
            delivered: Delivered::new(),
            bad_blocks: Vec::new(),
            clock: 20_000 * DAY_MS,
            last_good_time: None,
            has_calibration: false,
            has_setting: false,
            resetting: false,
        }
    }

    fn boot(&mut self, rig: &Rig, boot: Boot) -> Verdict {
        let (split, size) = (
            record_blocks(&rig.geometry) * rig.geometry.block_size,
            rig.geometry.size,
        );
        let region = |start, end| Region::new(rig, start, end - start).map_err(|it| it.to_string());
        let [mut channels, mut scratch] = [[ChannelState::NEW; CHANNELS]; 2];
        let mut index = [IndexEntry::NEW; 8];
        Session {
            logger: Logger::new(self.config, &mut scratch),
            log: Log::new(region(split, size)?, &mut channels),
            records: Records::new(region(0, split)?, &mut index),
            oracle: self,
            rig,
            rng: Rng::new(boot.seed),
        }
        .run(boot)
    }

    fn needs_rest(&self) -> bool {
        false
    }
}

impl Session<'_> {
    fn run(&mut self, boot: Boot) -> Verdict {
        self.log.set_verify(self.oracle.weak_block.is_some());
        let mount = || {
            self.records
                .mount_or_format()
                .and_then(|()| self.log.mount_or_format())
        };
        if self.rig.insist("first format", mount)?.is_some() {
            self.start()?;
        }
        if boot.check && !self.rig.is_cut() {
            self.check()?;
        }
        for _ in 0..boot.steps {
            if self.rig.is_cut() {
                break;
            }
            self.step()?;
        }
        Ok(())
    }

    /// Starts the logger, and finds out what became of a factory reset.
    fn start(&mut self) -> Verdict {
        let name = if self.oracle.resetting {
            "factory reset"
        } else {
            "start"
        };
        let start = || {
            self.logger.start(&mut self.log, &mut self.records)?;
            Ok((
                has(&mut self.records, CALIBRATION)?,
                has(&mut self.records, SETTING)?,
            ))
        };
        let found = self.rig.insist(name, start)?.filter(|_| !self.rig.is_cut());
        let Some((calibration, setting)) = found else {
            return Ok(());
        };
        let oracle = &mut *self.oracle;
        if std::mem::take(&mut oracle.resetting) && !setting {
            oracle.ledger.format(true);
            (oracle.delivered, oracle.last_good_time, oracle.has_setting) =
                (Delivered::new(), None, false);
        }
        ensure!(
            calibration || !oracle.has_calibration,
            "a protected record is lost"
        );
        ensure!(
            setting || !oracle.has_setting,
            "a record is lost without a factory reset"
        );
        let known = |block| self.log.bad_blocks().contains(block);
        ensure!(
            oracle.bad_blocks.iter().all(known),
            "the bad blocks {:?} are forgotten",
            oracle.bad_blocks
        );
        if !oracle.has_setting {
            let provision = || {
                self.records.put_protected(CALIBRATION, b"kept")?;
                self.records.put(SETTING, b"wiped")
            };
            oracle.has_setting = self.rig.insist("put", provision)?.is_some();
            oracle.has_calibration |= oracle.has_setting;
        }
        self.status().map(drop)
    }

    fn status(&mut self) -> Verdict<Option<LogStatus>> {
        let oracle = &mut *self.oracle;
        let refuses = oracle.config.when_full == WhenFull::Refuse;
        oracle.ledger.held_from = refuses.then_some(oracle.delivered.below);
        follow(self.rig, &mut self.log, &mut oracle.ledger)
    }

    fn check(&mut self) -> Verdict {
        audit(self.rig, &mut self.log, &self.oracle.ledger, Selection::ALL)?;
        let last_good = || self.logger.last_good_time(&mut self.log, &mut self.records);
        if let Some(time) = self.rig.insist("clock", last_good)? {
            let allowed = self.oracle.last_good_time..=Some(self.oracle.clock);
            ensure!(
                allowed.contains(&time),
                "the last good time is {time:?}, not in {allowed:?}"
            );
        }
        self.check_delivery()
    }

    fn step(&mut self) -> Verdict {
        match self.rng.below(128) {
            0..76 => self.append()?,
            76..106 if self.oracle.by_days => self.mark_pushed()?,
            76..104 => self.upload()?,
            104..106 => self.close_cursor()?,
            106..118 => self.gc()?,
            118..123 => self.prepare()?,
            123..126 => self.wear_out(),
            _ => self.factory_reset()?,
        }
        self.status().map(drop)
    }

    /// As [`Rig::call`], for a call that only a full log may refuse.
    fn write<T: std::fmt::Debug>(
        &mut self,
        name: &'static str,
        call: impl FnOnce(
            &mut Logger,
            &mut Log<Region<&Rig>>,
            &mut Records<Region<&Rig>>,
        ) -> Result<T, Error>,
    ) -> Verdict<Option<Result<T, Error>>> {
        let outcome = self.rig.call(name, || {
            call(&mut self.logger, &mut self.log, &mut self.records)
        })?;
        let refuses = self.oracle.config.when_full == WhenFull::Refuse;
        match outcome {
            Some(Err(error)) if !(refuses && error == Error::Full) => {
                Err(format!("{name} failed: {error}"))
            }
            outcome => Ok(outcome),
        }
    }

    fn append(&mut self) -> Verdict {
        let Some(before) = self.status()? else {
            return Ok(());
        };
        let (oracle, mishaps) = (&mut *self.oracle, self.rig.mishaps());
        oracle.clock += self.rng.below(DAY_MS as u64 / 4) as i64;
        let flags = oracle.config.clock == ClockPolicy::Flag && self.rng.one_in(6);
        let too_early = oracle.last_good_time.filter(|_| flags).map(|time| time - 1);
        let time = too_early.unwrap_or(oracle.clock);
        let mut group = oracle.sensors.group(&mut self.rng);
        group.stamp = Stamp {
            time,
            flagged: too_early.is_some(),
        };
        match self.write("append", |logger, log, records| {
            logger.append(log, records, time, group.samples())
        })? {
            Some(Ok(seq)) => {
                self.status()?;
                let oracle = &mut *self.oracle;
                oracle.last_good_time = oracle.last_good_time.max(Some(time));
                if self.rig.mishaps() == mishaps {
                    oracle.bad_blocks = self.log.bad_blocks().to_vec();
                }
                oracle
                    .ledger
                    .acknowledge(seq, before.next_ordinal, vec![group])
            }
            Some(Err(_)) => Ok(()),
            None => {
                self.oracle.ledger.doubt(vec![group]);
                Ok(())
            }
        }
    }

    fn gc(&mut self) -> Verdict {
        let oracle = &mut *self.oracle;
        let now = oracle.clock + self.rng.pick(&[0, 2 * DAY_MS]);
        oracle.ledger.release(oracle.delivered.below, now - DAY_MS);
        self.write("gc", |logger, log, records| logger.gc(log, records, now))
            .map(drop)
    }

    fn prepare(&mut self) -> Verdict {
        self.write("prepare", |logger, log, records| {
            logger.prepare(log, records)
        })
        .map(drop)
    }

    fn wear_out(&mut self) {
        if let Some(block) = self.oracle.weak_block {
            let how = [Worn::Reported, Worn::Frozen, Worn::DropsBits][block as usize % 3];
            self.rig
                .note(|| format!("  block {block} of the log wears out: {how:?}"));
            self.rig
                .chip
                .borrow_mut()
                .wear_out(record_blocks(&self.rig.geometry) + block, how);
        }
    }

    fn factory_reset(&mut self) -> Verdict {
        self.oracle.resetting = true;
        let reset = || {
            self.logger
                .factory_reset(&mut self.log, &mut self.records, RESET_CODE)
        };
        let returned = self.rig.expect("factory reset", reset)?.is_some();
        if !self.rig.is_cut() {
            self.start()?;
        }
        let kept = returned && !self.oracle.resetting && self.oracle.last_good_time.is_some();
        ensure!(!kept, "a factory reset left a record that is not protected");
        Ok(())
    }
}

fn has(records: &mut Records<Region<&Rig>>, key: u32) -> Result<bool, Error> {
    match records.read(key, 0, &mut []) {
        Err(Error::NotFound) => Ok(false),
        found => found.map(|_| true),
    }
}
