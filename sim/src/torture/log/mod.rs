//! Drives a log through every call that writes.

mod workload;

use flashkeep::Error;
use flashkeep::log::{Channel, ChannelState, Log, LogStatus, Reader, Selection};
use flashkeep::medium::Medium;

use super::rig::Rig;
use super::schedule::{Boot, Oracle};
use crate::Rng;
use crate::oracle::{CHANNELS, Ledger, Reading, Verdict, Written, commit, ensure};
pub(super) use workload::Sensors;

#[derive(Clone)]
pub(super) struct LogOracle {
    ledger: Ledger,
    sensors: Sensors,
    verify: bool,
    /// Once a write has been acknowledged, the medium may never again pass for blank.
    formatted: bool,
    /// No write was interrupted since the last acknowledged entry.
    clean: bool,
    /// Firmware often repeats the commit that a cut interrupted.
    interrupted: Option<(&'static str, Vec<Written>)>,
    /// The last commit that was interrupted had several entries.
    batch_in_doubt: bool,
}

/// One boot of a log.
struct Session<'a> {
    oracle: &'a mut LogOracle,
    rig: &'a Rig,
    log: Log<'a, &'a Rig>,
    rng: Rng,
}

impl Oracle for LogOracle {
    fn new(rig: &Rig, rng: &mut Rng) -> Self {
        Self {
            ledger: Ledger::new(rig.geometry.blocks(), 0),
            sensors: Sensors::new(),
            verify: rng.one_in(4),
            formatted: false,
            clean: false,
            interrupted: None,
            batch_in_doubt: false,
        }
    }

    fn boot(&mut self, rig: &Rig, boot: Boot) -> Verdict {
        let mut channels = [ChannelState::NEW; CHANNELS];
        let log = Log::new(rig, &mut channels);
        Session {
            oracle: self,
            rig,
            log,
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
        self.mount()?;
        if boot.check && !self.rig.is_cut() {
            self.check()?;
        }
        if self.rig.is_cut() {
            return Ok(());
        }
        self.hold_sometimes();
        if self.rng.one_in(16) {
            return self.work_under_a_reader(boot.steps);
        }
        self.work(boot.steps)
    }

    fn work(&mut self, steps: u64) -> Verdict {
        for _ in 0..steps {
            if self.rig.is_cut() {
                break;
            }
            self.step()?;
        }
        Ok(())
    }

    fn mount(&mut self) -> Verdict {
        self.log.set_verify(self.oracle.verify);
        let writes = self.rig.writes();
        let mounted = if self.oracle.formatted {
            self.rig.insist("mount", || self.log.mount())?
        } else {
            self.rig
                .insist("first format", || self.log.mount_or_format())?
        };
        ensure!(
            !self.oracle.clean || self.rig.writes() == writes,
            "a clean mount wrote"
        );
        if mounted.is_some() {
            self.oracle.formatted |= self.rig.writes() > writes;
            self.status()?;
        }
        Ok(())
    }

    fn status(&mut self) -> Verdict<Option<LogStatus>> {
        follow(self.rig, &mut self.log, &mut self.oracle.ledger)
    }

    fn check(&mut self) -> Verdict {
        audit(self.rig, &mut self.log, &self.oracle.ledger, Selection::ALL)?;
        if self.oracle.batch_in_doubt {
            let newest = Selection {
                newest_first: true,
                latest: Some(8),
                ..Selection::ALL
            };
            audit(self.rig, &mut self.log, &self.oracle.ledger, newest)?;
        }
        if self.rng.one_in(8) {
            let selection = self.random_selection();
            audit(self.rig, &mut self.log, &self.oracle.ledger, selection)?;
        }
        Ok(())
    }

    /// The number and time of some acknowledged entry, or of one beside it.
    fn random_place(&mut self) -> (u64, i64) {
        let entries = &self.oracle.ledger.acknowledged;
        let entry = entries.get(self.rng.index(entries.len()));
        let (seq, time) = entry.map_or((1, 0), |entry| (entry.seq, entry.written.stamp.time));
        (
            seq + self.rng.below(2),
            time.saturating_add(self.rng.below(2) as i64),
        )
    }

    fn random_selection(&mut self) -> Selection {
        let (one, other) = (self.random_place(), self.random_place());
        let (rng, all) = (&mut self.rng, Selection::ALL);
        Selection {
            first_seq: rng.pick(&[one.0.min(other.0), all.first_seq, all.first_seq]),
            end_seq: rng.pick(&[one.0.max(other.0), all.end_seq, all.end_seq]),
            from: rng.pick(&[one.1.min(other.1), all.from, all.from]),
            to: rng.pick(&[one.1.max(other.1), all.to, all.to]),
            channel: rng.one_in(4).then(|| Channel(51 * rng.below(6) as u8)),
            latest: rng.one_in(3).then(|| rng.pick(&[0, 1, 1, 2, 7, 40])),
            newest_first: rng.one_in(3),
        }
    }

    fn hold_sometimes(&mut self) {
        let ledger = &mut self.oracle.ledger;
        ledger.held_from = None;
        if self.rng.one_in(16) {
            let oldest = ledger.kept().nth(self.rng.index(4)).map(|entry| entry.seq);
            ledger.held_from = oldest;
            self.log.set_keep_from(oldest);
        }
    }

    /// A reader that was opened before the writes must see all of them.
    fn work_under_a_reader(&mut self, steps: u64) -> Verdict {
        let mut channels = [ChannelState::NEW; CHANNELS];
        let mut reader = Reader::new(&mut channels, Selection::ALL);
        let mut reading = Reading::default();
        for steps in [0, steps / 2, steps - steps / 2] {
            self.work(steps)?;
            let ledger = &self.oracle.ledger;
            let follow = || reading.follow(&mut reader, &mut self.log, ledger, &Selection::ALL);
            match self.rig.expect("follow", follow)? {
                Some(verdict) if !self.rig.is_cut() => verdict?,
                _ => return Ok(()),
            }
        }
        reading.check_nothing_lost(&self.oracle.ledger, &Selection::ALL)
    }

    fn step(&mut self) -> Verdict {
        let again = self.oracle.interrupted.take();
        if let Some((name, entries)) = again.filter(|_| self.rng.one_in(4)) {
            return self.commit(name, entries);
        }
        let (rng, sensors) = (&mut self.rng, &mut self.oracle.sensors);
        match rng.below(128) {
            0..64 => {
                let group = sensors.group(rng);
                self.commit("append", vec![group])
            }
            64..88 => {
                let groups = (0..2 + rng.below(5)).map(|_| sensors.group(rng)).collect();
                self.commit("batch", groups)
            }
            88..112 => {
                let blob = sensors.blob(self.rig.payload(self.log.max_blob(), rng), rng);
                self.commit("blob", vec![blob])
            }
            112..118 => self.settle(),
            118..122 => self.maintain("prepare", |log| log.prepare()),
            122..125 => self.release(),
            125..127 => self.maintain("wipe", |log| log.wipe()),
            _ => self.format(),
        }
    }

    fn commit(&mut self, name: &'static str, entries: Vec<Written>) -> Verdict {
        let outcome = self.rig.call(name, || commit(&mut self.log, &entries))?;
        match outcome {
            Some(Ok(seq)) => self.acknowledge(seq, entries),
            Some(Err(Error::Full)) if self.oracle.ledger.held_from.is_some() => Ok(()),
            Some(Err(Error::TooLarge))
                if entries.len() > 3 && self.rig.geometry.block_size == 256 =>
            {
                Ok(())
            }
            Some(Err(error)) => Err(format!("{name} failed: {error}")),
            None => {
                self.oracle.batch_in_doubt = entries.len() > 1;
                self.oracle.ledger.doubt(entries.clone());
                self.oracle.interrupted = Some((name, entries));
                self.interrupted()
            }
        }
    }

    fn acknowledge(&mut self, seq: u64, entries: Vec<Written>) -> Verdict {
        ensure!(
            !self.rig.is_cut(),
            "entry {seq} was acknowledged before the chip had finished"
        );
        let mishaps = self.rig.mishaps();
        let status = self.status()?.ok_or("status failed with the power on")?;
        let count = entries.len();
        // After a failed read the log mounts again, and may skip numbers.
        let (end, remounted) = (seq + count as u64, self.rig.mishaps() > mishaps);
        ensure!(
            status.next_seq == end || remounted && status.next_seq > end,
            "{status:?} does not follow entry {seq}"
        );
        (self.oracle.clean, self.oracle.formatted) = (true, true);
        self.oracle.batch_in_doubt = false;
        self.oracle
            .ledger
            .acknowledge(seq, status.next_ordinal.wrapping_sub(count as u32), entries)
    }

    fn interrupted(&mut self) -> Verdict {
        self.oracle.clean = false;
        if !self.rig.is_cut() {
            self.status()?;
        }
        Ok(())
    }

    /// A call that changes no entry.
    fn maintain<T: std::fmt::Debug>(
        &mut self,
        name: &'static str,
        call: impl FnOnce(&mut Log<&Rig>) -> Result<T, Error>,
    ) -> Verdict {
        match self.rig.call(name, || call(&mut self.log))? {
            Some(Ok(_)) => self.status().map(drop),
            Some(Err(Error::Full)) if self.oracle.ledger.held_from.is_some() => Ok(()),
            Some(Err(error)) => Err(format!("{name} failed: {error}")),
            None => self.interrupted(),
        }
    }

    /// Whatever a consumer reads after `settle` keeps its number to itself.
    fn settle(&mut self) -> Verdict {
        let mut settled = false;
        self.maintain("settle", |log| log.settle().inspect(|_| settled = true))?;
        if settled && !self.rig.is_cut() {
            let newest = Selection {
                latest: Some(1),
                ..Selection::ALL
            };
            let reading = audit(self.rig, &mut self.log, &self.oracle.ledger, newest)?;
            if let Some(seq) = reading.and_then(|reading| reading.seqs.last().copied()) {
                self.oracle.ledger.settle(seq + 1);
            }
        }
        Ok(())
    }

    fn release(&mut self) -> Verdict {
        let ((seq, _), (_, time)) = (self.random_place(), self.random_place());
        let (seq, time) = (
            self.rng.pick(&[seq, u64::MAX]),
            self.rng.pick(&[time, i64::MAX]),
        );
        self.rig
            .note(|| format!("  releasing below {seq} and {time}"));
        self.oracle.ledger.release(seq, time);
        self.maintain("release", |log| log.release(seq, time))
    }

    fn format(&mut self) -> Verdict {
        let mut returned = false;
        self.maintain("format", |log| log.format().inspect(|_| returned = true))?;
        self.oracle.ledger.format(returned);
        Ok(())
    }
}

/// Tells the ledger how far the ring has come. `None` means that the power was cut.
pub(super) fn follow<M: Medium>(
    rig: &Rig,
    log: &mut Log<M>,
    ledger: &mut Ledger,
) -> Verdict<Option<LogStatus>> {
    let status = rig.insist("status", || log.status())?;
    Ok(status.inspect(|status| ledger.advance(status.blocks_opened)))
}

/// Reads the whole of `selection` and checks it. `None` means that the power was cut.
pub(super) fn audit<M: Medium>(
    rig: &Rig,
    log: &mut Log<M>,
    ledger: &Ledger,
    selection: Selection,
) -> Verdict<Option<Reading>> {
    let mut outcome = None;
    rig.insist("read", || {
        let mut channels = [ChannelState::NEW; CHANNELS];
        let mut reader = Reader::new(&mut channels, selection);
        let mut reading = Reading::default();
        let verdict = reading.follow(&mut reader, log, ledger, &selection)?;
        let summary = (
            selection,
            reading.seqs.first().copied(),
            reading.seqs.last().copied(),
        );
        rig.note(|| format!("    {}", reading.oddities()));
        outcome = Some(verdict.map(|()| reading));
        Ok(summary)
    })?;
    let Some(reading) = outcome.transpose()? else {
        return Ok(None);
    };
    reading.check(ledger, &selection)?;
    Ok(Some(reading))
}
