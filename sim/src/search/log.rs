//! Drives a log through one boot of the search.

use std::hash::{Hash, Hasher};

use flashkeep::Error;
use flashkeep::log::{ChannelState, Log, Reader, Sample, Selection, Stamp};
use flashkeep::medium::Geometry;

use super::boot::Boot;
use super::{Calls, Subject};
use crate::oracle::{Body, CHANNELS, Ledger, Reading, Verdict, Written, commit};

#[derive(Clone, Copy, Debug)]
pub(super) enum Call {
    Append,
    /// Three groups in one commit.
    Batch,
    /// A blob that leaves this many bytes of a block's largest.
    Blob(usize),
    Settle,
    Prepare,
    Release,
    Format,
}

#[derive(Clone)]
pub(super) struct LogSubject {
    calls: Calls<Call>,
    ledger: Ledger,
    /// Entries follow from this count, so a call that was cut is repeated with the same ones.
    acknowledged: i64,
    /// The first format returned, so the medium may never again pass for blank.
    formatted: bool,
}

impl Hash for LogSubject {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (&self.ledger, self.acknowledged, self.formatted).hash(hasher);
    }
}

type SearchedLog<'a, 'b> = Log<'a, &'a Boot<'b>>;

impl Subject for LogSubject {
    const BEARS_BROKEN_BLANKS: bool = true;

    fn boot(&mut self, boot: &Boot) -> Verdict {
        let mut channels = [ChannelState::NEW; CHANNELS];
        let log = &mut Log::new(boot, &mut channels);
        let prelude = std::mem::take(&mut self.calls.prelude);
        let mounted = match log.mount() {
            Err(Error::Blank) if !self.formatted => {
                let outcome = boot.cuttable_if(prelude.is_empty(), || log.format());
                self.formatted = outcome.is_ok();
                outcome
            }
            mounted => mounted,
        };
        if boot.is_cut() {
            return Ok(());
        }
        mounted.map_err(|error| format!("mount failed: {error}"))?;
        self.follow(log)?;
        for &call in prelude {
            self.make(call, log, boot)?;
        }
        // Readers change nothing in a log, so a boot either reads or writes.
        match boot.choose(3) {
            0 => self.check(log, boot, false),
            1 => self.check(log, boot, true),
            _ => {
                while let Some(call) = boot.next_call(self.calls.menu) {
                    boot.cuttable(|| self.make(call, log, boot))?;
                }
                Ok(())
            }
        }
    }
}

impl LogSubject {
    pub fn new(geometry: &Geometry, calls: Calls<Call>) -> Self {
        Self {
            calls,
            ledger: Ledger::new(geometry.blocks(), 0),
            acknowledged: 0,
            formatted: false,
        }
    }

    /// Tells the ledger how far the ring has come, and returns the next ordinal.
    fn follow(&mut self, log: &mut SearchedLog) -> Verdict<u32> {
        let status = log.status().map_err(|it| format!("status failed: {it}"))?;
        self.ledger.advance(status.blocks_opened);
        Ok(status.next_ordinal)
    }

    fn check(&self, log: &mut SearchedLog, boot: &Boot, newest_first: bool) -> Verdict {
        boot.note(|| format!("  read, newest first: {newest_first}"));
        let selection = Selection {
            newest_first,
            ..Selection::ALL
        };
        let (mut channels, mut reading) = ([ChannelState::NEW; CHANNELS], Reading::default());
        let reader = &mut Reader::new(&mut channels, selection);
        let verdict = reading.follow(reader, log, &self.ledger, &selection);
        verdict.map_err(|error| format!("a read failed: {error}"))??;
        reading.check(&self.ledger, &selection)
    }

    fn entry(&self, offset: i64, body: impl FnOnce(i64) -> Body) -> Written {
        let number = self.acknowledged + offset;
        Written {
            stamp: Stamp::from(1000 * number + number % 3),
            body: body(number),
        }
    }

    fn make(&mut self, call: Call, log: &mut SearchedLog, boot: &Boot) -> Verdict {
        boot.note(|| format!("  {call:?}"));
        let group = |number| Body::Group(vec![Sample::new(1, (number * number) as f32 / 10.0)]);
        let outcome = match call {
            Call::Append => return self.commit(vec![self.entry(0, group)], log, boot),
            Call::Batch => {
                let groups = (0..3).map(|offset| self.entry(offset, group)).collect();
                return self.commit(groups, log, boot);
            }
            Call::Blob(spare) => {
                let blob = self.entry(0, |number| Body::Blob {
                    tag: 1,
                    bytes: vec![number as u8; log.max_blob() - spare],
                });
                return self.commit(vec![blob], log, boot);
            }
            Call::Settle => log.settle(),
            Call::Prepare => log.prepare(),
            Call::Release => {
                self.ledger.release(u64::MAX, i64::MAX);
                log.release(u64::MAX, i64::MAX).map(drop)
            }
            Call::Format => {
                let outcome = log.format();
                self.ledger.format(outcome.is_ok());
                outcome
            }
        };
        match outcome {
            Err(Error::Io) if boot.is_cut() => Ok(()),
            Err(error) => Err(format!("{call:?} failed: {error}")),
            Ok(()) => self.follow(log).map(drop),
        }
    }

    fn commit(&mut self, entries: Vec<Written>, log: &mut SearchedLog, boot: &Boot) -> Verdict {
        match commit(log, &entries) {
            Err(Error::Io) if boot.is_cut() => {
                self.ledger.doubt(entries);
                Ok(())
            }
            Err(error) => Err(format!("a commit failed: {error}")),
            Ok(seq) => {
                let ordinal = self.follow(log)?.wrapping_sub(entries.len() as u32);
                self.acknowledged += entries.len() as i64;
                self.ledger.acknowledge(seq, ordinal, entries)
            }
        }
    }
}
