//! What the node does each ten minutes, and the radio that it does it over.

use flashkeep::Error;
use flashkeep::forward::{Uplink, Upload, tag};
use flashkeep::log::{ChannelState, GapCause, Item, Sample};
use flashkeep::packet::{Packed, Place, pack};

use super::World;
use super::receiver::Content;
use crate::support::*;

const RADIO: u8 = 0;
const CARD: u8 = 1;

impl World {
    pub fn open_cursors(&mut self) {
        self.node.cursor(RADIO);
        self.node.cursor(CARD);
    }

    pub fn measure(&mut self) -> Result<(), Error> {
        let (time, number) = (self.now + self.clock_error, self.attempts.len());
        let content = if self.rng.one_in(60) {
            let note = "door ".repeat(self.rng.index(16));
            Content::Blob(format!(r#"{{"event":{number},"note":"{note}"}}"#).into())
        } else {
            let level = (200 + self.rng.below(9)) as f32 / 10.0;
            Content::Group(vec![Sample::new(0, level), Sample::new(1, number as f32)])
        };
        self.attempts.push((time, content.clone()));
        let outcome = match &content {
            Content::Group(samples) => call!(self.node, append, time, samples),
            Content::Blob(bytes) => call!(self.node, append_blob, time, tag::JSON, bytes),
        };
        match outcome {
            Ok(seq) => {
                let last = self.acknowledged.last().map_or(0, |last| last.0);
                assert!(seq > last, "number {seq} was given again");
                self.acknowledged.push((seq, number));
            }
            Err(Error::ClockBackwards | Error::ClockJump) => self.tally.wrong_times += 1,
            Err(Error::Full) => self.tally.full += 1,
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Sends what was asked for again, then a few packets of what is new.
    pub fn transmit(&mut self) -> Result<(), Error> {
        while let Some(frame_count) = self.requests.pop() {
            match call!(self.node, uplink, frame_count) {
                Ok(Uplink { first, end_seq, .. }) => {
                    self.send(first, end_seq)?;
                    self.tally.answered += 1;
                }
                Err(Error::NotFound) => (self.next, self.requests) = (None, Vec::new()),
                Err(error) => return Err(error),
            }
        }
        for _ in 0..if self.in_reach { 5 } else { 1 } {
            let cursor = Place::at(call!(self.node, cursor, RADIO)?.position.seq);
            let from = self.next.unwrap_or(cursor).max(cursor);
            self.next = Some(self.send(from, u64::MAX)?.next);
        }
        if self.in_reach && !self.rng.one_in(4) {
            self.take_downlink()?;
        }
        Ok(())
    }

    fn send(&mut self, from: Place, end_seq: u64) -> Result<Packed, Error> {
        let (mut bytes, mut channels) = ([0; 222], [ChannelState::NEW; 4]);
        let bytes = &mut bytes[..self.rng.pick(&[51, 51, 51, 222])];
        let Node { log, logger, .. } = &mut self.node;
        let packed = pack(log, logger.scratch(), &mut channels, from, end_seq, bytes)?;
        if packed.length == 0 {
            return Ok(packed);
        }
        let first_held = log.status()?.first_seq;
        call!(
            self.node,
            note_uplink,
            Uplink::of(self.frame_count, &packed)
        )?;
        if self.in_reach && !self.rng.one_in(7) {
            let known = self.receiver.gaps.len();
            self.receiver
                .receive(self.frame_count, &bytes[..packed.length]);
            for (numbers, cause) in &self.receiver.gaps[known..] {
                assert!(*cause != GapCause::Overwritten || numbers.end <= first_held);
            }
        }
        self.frame_count += 1;
        Ok(packed)
    }

    fn take_downlink(&mut self) -> Result<(), Error> {
        let accounted = self.receiver.accounted();
        self.requests = std::mem::take(&mut self.receiver.missing);
        if self.requests.is_empty() && accounted < call!(self.node, cursor, RADIO)?.position.seq {
            self.next = None;
        }
        call!(self.node, acknowledge, RADIO, accounted)
    }

    /// A second consumer, which reads whole entries and counts what it lost.
    pub fn copy_to_card(&mut self) -> Result<(), Error> {
        let cursor = call!(self.node, cursor, CARD)?;
        let mut upload = Upload::new(self.node.logger.scratch(), cursor.position);
        let (mut copied, mut lost) = (Vec::new(), Vec::new());
        while let Some(item) = upload.next(&mut self.node.log)? {
            match item {
                Item::Entry(entry) => copied.push((entry.seq, entry.time)),
                Item::Gap(gap) => lost.push(gap),
            }
        }
        let position = upload.position();
        self.card.extend(copied);
        self.card_gaps.extend(lost);
        call!(self.node, advance, CARD, position)
    }

    pub fn tidy(&mut self) -> Result<(), Error> {
        self.tally.freed += call!(self.node, gc, self.now)?;
        call!(self.node, prepare)
    }
}
