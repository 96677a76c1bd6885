//! Reads a log and compares what comes back with the ledger.

use flashkeep::Error;
use flashkeep::log::{Content, Entry, Gap, GapCause, Item, Log, Reader, Sample, Selection, Stamp};
use flashkeep::medium::Medium;

use super::{Body, Ledger, Verdict, Written, ensure};

/// What one reader returned. Acknowledged entries are compared at once and only their numbers kept.
#[derive(Default)]
pub struct Reading {
    pub seqs: Vec<u64>,
    strays: Vec<(u64, Written)>,
    gaps: Vec<Gap>,
}

fn selects(selection: &Selection, seq: u64, written: &Written) -> bool {
    let has = |channel| {
        written
            .samples()
            .iter()
            .any(|sample| sample.channel == channel)
    };
    let (time, unbounded) = (written.stamp.time, selection.to == i64::MAX);
    (selection.first_seq..selection.end_seq).contains(&seq)
        && time >= selection.from
        && (time < selection.to || unbounded)
        && selection.channel.is_none_or(has)
}

/// The samples of `written` that a reader of `selection` returns.
fn shown<'a>(selection: &'a Selection, written: &'a Written) -> impl Iterator<Item = Sample> + 'a {
    let wanted = |sample: &Sample| {
        selection
            .channel
            .is_none_or(|channel| channel == sample.channel)
    };
    written.samples().iter().copied().filter(wanted)
}

fn looks_like(selection: &Selection, written: &Written, returned: &Written) -> bool {
    written.stamp == returned.stamp
        && match (&written.body, &returned.body) {
            (Body::Group(_), Body::Group(samples)) => {
                shown(selection, written).eq(samples.iter().copied())
            }
            (blob, other) => blob == other,
        }
}

/// Overwrites `into` with the entry that `reader` stands on.
fn fetch<M: Medium>(
    reader: &mut Reader,
    log: &mut Log<M>,
    entry: &Entry,
    into: &mut Written,
) -> Result<(), Error> {
    into.stamp = Stamp {
        time: entry.time,
        flagged: entry.flagged,
    };
    if let Content::Blob { tag, length } = entry.content {
        let mut bytes = vec![0; length as usize];
        let filled = reader.read_blob(log, 0, &mut bytes)?;
        bytes.truncate(filled);
        into.body = Body::Blob { tag, bytes };
    } else if let Body::Group(samples) = &mut into.body {
        samples.clear();
        samples.extend(reader.samples());
    } else {
        into.body = Body::Group(reader.samples().collect());
    }
    Ok(())
}

impl Reading {
    /// The entries that were never acknowledged and the gaps, for a trace.
    pub fn oddities(&self) -> String {
        let strays: Vec<_> = self.strays.iter().map(|stray| stray.0).collect();
        format!("in doubt {strays:?}, {:?}", self.gaps)
    }

    /// Takes whatever `reader` has for now.
    pub fn follow<M: Medium>(
        &mut self,
        reader: &mut Reader,
        log: &mut Log<M>,
        ledger: &Ledger,
        selection: &Selection,
    ) -> Result<Verdict, Error> {
        let mut returned = Written {
            stamp: Stamp::default(),
            body: Body::Group(Vec::new()),
        };
        while let Some(item) = reader.next(log)? {
            let verdict = match item {
                Item::Gap(gap) => self.take_gap(gap),
                Item::Entry(entry) => {
                    let firm = ledger
                        .find(entry.seq)
                        .is_some_and(|known| ledger.must_keep(known));
                    match fetch(reader, log, &entry, &mut returned) {
                        Ok(()) => self.take_entry(&entry, &returned, ledger, selection),
                        // A blob is read a second time, and a half-written one may fail only then.
                        Err(Error::Damaged) if !firm => Ok(()),
                        Err(error) => return Err(error),
                    }
                }
            };
            if verdict.is_err() {
                return Ok(verdict);
            }
        }
        Ok(Ok(()))
    }

    fn take_gap(&mut self, gap: Gap) -> Verdict {
        ensure!(!self.gaps.contains(&gap), "the reader repeats {gap:?}");
        self.gaps.push(gap);
        Ok(())
    }

    fn take_entry(
        &mut self,
        entry: &Entry,
        returned: &Written,
        ledger: &Ledger,
        selection: &Selection,
    ) -> Verdict {
        let seq = entry.seq;
        let in_order = |&last: &u64| {
            if selection.newest_first {
                seq < last
            } else {
                seq > last
            }
        };
        ensure!(
            self.seqs.last().is_none_or(in_order),
            "entry {seq} is out of order"
        );
        ensure!(
            selects(selection, seq, returned),
            "entry {seq} is outside {selection:?}"
        );
        self.seqs.push(seq);
        let Some(known) = ledger.find(seq) else {
            self.strays.push((seq, returned.clone()));
            return Ok(());
        };
        let (written, ordinal) = (&*known.written, known.ordinal);
        ensure!(
            looks_like(selection, written, returned),
            "entry {seq} is {returned:?}, not {written:?}"
        );
        ensure!(
            entry.ordinal == ordinal,
            "entry {seq} has ordinal {}, not {ordinal}",
            entry.ordinal
        );
        Ok(())
    }

    pub fn check(&self, ledger: &Ledger, selection: &Selection) -> Verdict {
        self.check_nothing_lost(ledger, selection)?;
        for (seq, stray) in &self.strays {
            let mut doubted = ledger.doubts_at(*seq).flatten();
            let known = doubted.any(|written| looks_like(selection, written, stray));
            ensure!(known, "entry {seq} was never written: {stray:?}");
        }
        self.check_commits_are_whole(ledger, selection)
    }

    pub fn check_nothing_lost(&self, ledger: &Ledger, selection: &Selection) -> Verdict {
        let mut seqs = self.seqs.clone();
        if selection.newest_first {
            seqs.reverse();
        }
        let least = self.start_of_latest(&seqs, ledger, selection)?;
        let mut returned = seqs.iter();
        for entry in ledger.kept().filter(|entry| entry.seq >= least) {
            let found = !selects(selection, entry.seq, &entry.written)
                || returned.any(|&seq| seq == entry.seq);
            ensure!(
                found,
                "acknowledged entry {} is lost to {selection:?}",
                entry.seq
            );
        }
        for gap in &self.gaps {
            let covered = ledger
                .kept()
                .find(|entry| (gap.first_seq..gap.end_seq).contains(&entry.seq));
            ensure!(covered.is_none(), "{gap:?} covers an acknowledged entry");
        }
        Ok(())
    }

    /// The number below which `latest` excuses missing entries.
    fn start_of_latest(
        &self,
        rising: &[u64],
        ledger: &Ledger,
        selection: &Selection,
    ) -> Verdict<u64> {
        let Some(latest) = selection.latest.map(u64::from) else {
            return Ok(0);
        };
        // Oldest first, a commit in doubt or in a half-erased block may be read and not counted, or
        // counted and then a gap.
        let (mut fewest, mut most) = (rising.len() as u64, rising.len() as u64);
        let mut start = rising.first().copied().unwrap_or(u64::MAX);
        if !selection.newest_first {
            let is_firm = |seq: &&u64| ledger.find(**seq).is_some_and(|it| ledger.must_keep(it));
            fewest = rising.iter().filter(is_firm).count() as u64;
            for gap in &self.gaps {
                let numbers = gap.end_seq - gap.first_seq;
                most += match gap.cause {
                    GapCause::Damaged => gap.entries.map_or(numbers, u64::from),
                    // The reading starts at an entry that was counted, so a torn slot shut it out.
                    GapCause::Interrupted if gap.first_seq < start => {
                        let doubts = ledger.doubts_at(gap.first_seq);
                        doubts.map(<[Written]>::len).max().unwrap_or(0) as u64
                    }
                    _ => continue,
                };
                start = start.min(gap.first_seq);
            }
        }
        ensure!(fewest <= latest, "{fewest} entries came for {selection:?}");
        Ok(if most >= latest { start } else { 0 })
    }

    /// An entry in doubt comes with all of its commit that the reader was asked for.
    fn check_commits_are_whole(&self, ledger: &Ledger, selection: &Selection) -> Verdict {
        let stray_at = |seq| self.strays.iter().find(|stray| stray.0 == seq);
        let oldest = self
            .seqs
            .iter()
            .min()
            .filter(|_| selection.latest.is_some());
        let is_due = |seq, written: &Written| {
            selects(selection, seq, written) && oldest.is_none_or(|&oldest| seq >= oldest)
        };
        let is_whole = |first: u64, commit: &[Written]| {
            (first..)
                .zip(commit)
                .all(|(seq, written)| match stray_at(seq) {
                    Some((_, returned)) => looks_like(selection, written, returned),
                    None => !is_due(seq, written),
                })
        };
        for &(seq, _) in &self.strays {
            let whole = ledger.doubts_at(seq).any(|commit| {
                let firsts = seq.saturating_sub(commit.len() as u64 - 1)..=seq;
                firsts.into_iter().any(|first| is_whole(first, commit))
            });
            ensure!(whole, "only part of the commit of entry {seq} is there");
        }
        Ok(())
    }
}
