//! Takes entries off the node, by cursors or by days.

use flashkeep::Error;
use flashkeep::forward::{Delivery, Upload, day_of, next_day};
use flashkeep::log::{ChannelState, Item};

use super::Session;
use super::delivered::{CURSORS, Mark};
use crate::oracle::{CHANNELS, Verdict, ensure};

impl Session<'_> {
    /// Uploads a few entries, which must be the next ones, and acknowledges them.
    pub(super) fn upload(&mut self) -> Verdict {
        let id = self.rng.below(CURSORS.into()) as u8;
        let Some(status) = self.status()? else {
            return Ok(());
        };
        let oldest = self
            .oracle
            .ledger
            .kept()
            .next()
            .map_or(status.next_seq, |entry| entry.seq);
        let Some(Ok(cursor)) = self.write("cursor", |logger, log, records| {
            logger.cursor(log, records, id)
        })?
        else {
            self.oracle
                .delivered
                .move_cursor(id, Some(0..=oldest), false);
            return Ok(());
        };
        let (from, delivered) = (cursor.position, &mut self.oracle.delivered);
        if delivered.check_cursor(id, Some(from.seq)).is_err() {
            delivered.check_cursor(id, None)?;
            ensure!(
                from.seq <= oldest,
                "cursor {id} opened at {from:?}, past entry {oldest}"
            );
            delivered.move_cursor(id, Some(from.seq..=from.seq), true);
        }
        let possible = self.oracle.ledger.most_entries_from(from.seq);
        ensure!(
            cursor.pending as usize <= possible,
            "{cursor:?} has at most {possible} entries after it"
        );
        let most = self.rng.pick(&[1, 3, 10, 1000]);
        let send = || {
            let (mut scratch, mut seqs) = ([ChannelState::NEW; CHANNELS], Vec::new());
            let mut upload = Upload::new(&mut scratch, from);
            while seqs.len() < most {
                match upload.next(&mut self.log)? {
                    Some(Item::Entry(entry)) => seqs.push(entry.seq),
                    Some(Item::Gap(_)) => {}
                    None => break,
                }
            }
            Ok((seqs, upload.position()))
        };
        let Some((seqs, to)) = self.rig.expect("upload", send)? else {
            return Ok(());
        };
        self.status()?;
        let ledger = &mut self.oracle.ledger;
        let end = if seqs.len() < most { u64::MAX } else { to.seq };
        let due = ledger
            .kept()
            .map(|entry| entry.seq)
            .filter(|seq| (from.seq..end).contains(seq));
        let missed: Vec<_> = due.filter(|seq| !seqs.contains(seq)).collect();
        ensure!(
            missed.is_empty(),
            "an upload from {from:?} missed {missed:?}"
        );
        ledger.settle(to.seq);

        let last = seqs.last().copied().filter(|_| self.rng.one_in(2));
        let outcome = self.write("cursor", |logger, log, records| match last {
            Some(seq) => logger.acknowledge(log, records, id, seq),
            None => logger.advance(log, records, id, to),
        })?;
        let (reached, acknowledged) = (last.map_or(to.seq, |seq| seq + 1), outcome == Some(Ok(())));
        // A cursor never moves back, and an interrupted call may have moved it further than `from`.
        let furthest = self.oracle.delivered.furthest(id).max(reached);
        self.oracle
            .delivered
            .move_cursor(id, Some(reached..=furthest), acknowledged);
        Ok(())
    }

    pub(super) fn close_cursor(&mut self) -> Verdict {
        let id = self.rng.below(CURSORS.into()) as u8;
        let outcome = self.write("cursor", |logger, log, records| {
            logger.close_cursor(log, records, id)
        })?;
        self.oracle
            .delivered
            .move_cursor(id, None, outcome == Some(Ok(())));
        Ok(())
    }

    pub(super) fn mark_pushed(&mut self) -> Verdict {
        let last = day_of(self.oracle.clock) - self.rng.below(4) as i32;
        let days = self.rng.pick(&[last, last - 1, i32::MIN])..=last;
        let mark = || {
            self.logger
                .mark_pushed(&mut self.log, &mut self.records, days.clone())
        };
        let acknowledged = match self.rig.call("mark pushed", mark)? {
            // Too many separate runs of days for the record.
            Some(Err(Error::Full | Error::TooLarge)) => return Ok(()),
            Some(Err(error)) => return Err(format!("mark pushed failed: {error}")),
            outcome => outcome.is_some(),
        };
        self.status()?;
        let oracle = &mut *self.oracle;
        let end_seq = oracle.ledger.unused_from();
        oracle.delivered.mark(
            Mark {
                days,
                end_seq,
                acknowledged,
            },
            &oracle.ledger,
        );
        Ok(())
    }

    pub(super) fn check_delivery(&mut self) -> Verdict {
        let Some(delivery) = self
            .rig
            .insist("delivery", || Delivery::load(&mut self.records))?
        else {
            return Ok(());
        };
        let (delivered, ledger) = (&self.oracle.delivered, &self.oracle.ledger);
        for id in 0..CURSORS {
            delivered.check_cursor(id, delivery.cursor(id).map(|position| position.seq))?;
        }
        let backlog = delivery.backlog_seq();
        let skipped = ledger
            .kept()
            .find(|entry| (delivered.below..backlog).contains(&entry.seq));
        ensure!(
            skipped.is_none(),
            "{skipped:?} counts as delivered, and is not"
        );
        if self.oracle.by_days {
            self.check_a_day(&delivery)
        } else {
            Ok(())
        }
    }

    fn check_a_day(&mut self, delivery: &Delivery) -> Verdict {
        let wanted = day_of(self.oracle.clock) - self.rng.below(5) as i32;
        let list = || next_day(&mut self.log, self.logger.scratch(), delivery, wanted);
        let Some(day) = self.rig.insist("days", list)? else {
            return Ok(());
        };
        let (mut marked, mut unmarked) = (0, 0);
        for entry in self
            .oracle
            .ledger
            .kept()
            .filter(|it| day_of(it.written.stamp.time) == wanted)
        {
            let marks = || {
                self.oracle
                    .delivered
                    .marks_on(entry.seq, entry.written.stamp.time)
            };
            marked += u32::from(marks().any(|mark| mark.acknowledged));
            unmarked += u32::from(marks().next().is_none());
        }
        let day = day.filter(|day| day.day == wanted);
        let (pushed, unpushed) = day.map_or((0, 0), |day| (day.pushed, day.entries - day.pushed));
        ensure!(
            pushed >= marked && unpushed >= unmarked,
            "{day:?} has {marked} marked entries and {unmarked} others"
        );
        Ok(())
    }
}
