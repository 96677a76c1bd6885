//! Puts packets together, whatever their order and however often they came.

use std::collections::BTreeMap;

use flashkeep::Error;
use flashkeep::log::{GapCause, Sample, Stamp};
use flashkeep::packet::{Decoder, Item};

use crate::entries::{self, Body, Entry};
use crate::failure::{Failure, Result};
use crate::image::SCRATCH;

/// All of an entry or a part of one. Its `offset` and `total` count samples or bytes.
#[derive(PartialEq)]
struct Piece {
    stamp: Stamp,
    /// Only blobs have one.
    tag: Option<u8>,
    total: usize,
    samples: Vec<Sample>,
    bytes: Vec<u8>,
}

impl Piece {
    fn len(&self) -> usize {
        self.samples.len() + self.bytes.len()
    }

    /// Adds what a part at `offset` has beyond this piece's end, unless that would leave a hole.
    fn extend(&mut self, offset: usize, part: &Self) {
        if let Some(known) = self
            .len()
            .checked_sub(offset)
            .filter(|_| part.tag == self.tag)
        {
            self.samples.extend(part.samples.iter().skip(known));
            self.bytes.extend(part.bytes.iter().skip(known));
        }
    }
}

#[derive(Default)]
pub struct Inbox {
    /// By sequence number and offset. `join` grows the piece at offset 0 into the whole entry.
    pieces: BTreeMap<(u64, usize), Piece>,
    /// What the node itself reported as missing, by first number.
    gaps: BTreeMap<u64, (u64, Option<u32>, GapCause)>,
}

impl Inbox {
    /// Takes all of a packet or none of it.
    pub fn receive(&mut self, packet: &[u8]) -> Result {
        let new = Self::decode(packet).map_err(|error| match error {
            Error::Foreign => Failure::data("not a flashkeep packet"),
            Error::NewerFormat => Failure::data("a packet of a newer release"),
            _ => Failure::data("the packet is damaged or cut short"),
        })?;
        let differs = |(&(seq, _), piece): (&(u64, usize), &Piece)| {
            let known = self.pieces.get(&(seq, 0))?;
            let is_whole = known.len() == known.total && piece.len() == piece.total;
            (known.stamp != piece.stamp || is_whole && known != piece).then_some(seq)
        };
        if let Some(seq) = new.pieces.iter().find_map(differs) {
            return Err(Failure::data(format!(
                "sequence number {seq} came before with other contents; are these packets of one node?"
            )));
        }
        self.gaps.extend(new.gaps);
        for (key, piece) in new.pieces {
            if self
                .pieces
                .get(&key)
                .is_none_or(|known| known.len() < piece.len())
            {
                self.pieces.insert(key, piece);
            }
            self.join(key.0);
        }
        Ok(())
    }

    fn decode(packet: &[u8]) -> std::result::Result<Self, Error> {
        let (mut scratch, mut inbox) = (SCRATCH, Self::default());
        let mut decoder = Decoder::new(packet, &mut scratch)?;
        while let Some(item) = decoder.next_item()? {
            let (seq, stamp, tag, bytes) = match item {
                Item::Group { seq, stamp } | Item::GroupPart { seq, stamp, .. } => {
                    (seq, stamp, None, &[][..])
                }
                Item::Blob {
                    seq,
                    stamp,
                    tag,
                    bytes,
                }
                | Item::BlobPart {
                    seq,
                    stamp,
                    tag,
                    bytes,
                    ..
                } => (seq, stamp, Some(tag), bytes),
                Item::Gap {
                    first_seq,
                    end_seq,
                    cause,
                    entries,
                } => {
                    inbox.gaps.insert(first_seq, (end_seq, entries, cause));
                    continue;
                }
                _ => return Err(Error::NewerFormat),
            };
            let samples: Vec<_> = decoder.samples().filter(|_| tag.is_none()).collect();
            let (offset, total) = match item.part() {
                Some((offset, total)) => (offset as usize, total as usize),
                None => (0, samples.len() + bytes.len()),
            };
            let piece = Piece {
                stamp,
                tag,
                total,
                samples,
                bytes: bytes.into(),
            };
            inbox.pieces.insert((seq, offset), piece);
        }
        Ok(inbox)
    }

    fn join(&mut self, seq: u64) {
        let Some(mut whole) = self.pieces.remove(&(seq, 0)) else {
            return;
        };
        for (&(_, offset), part) in self.pieces.range((seq, 0)..=(seq, usize::MAX)) {
            whole.extend(offset, part);
        }
        self.pieces.insert((seq, 0), whole);
    }

    /// The entries that are whole.
    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        let whole = self
            .pieces
            .iter()
            .filter(|&(&(_, offset), piece)| offset == 0 && piece.len() == piece.total);
        whole.map(|(&(seq, _), piece)| Entry {
            seq,
            stamp: piece.stamp,
            body: match piece.tag {
                Some(tag) => Body::Blob {
                    tag,
                    bytes: &piece.bytes,
                },
                None => Body::Group(&piece.samples),
            },
        })
    }

    /// Says what is missing between the first number seen and the last.
    pub fn missing(&self) -> Vec<String> {
        let mut known: BTreeMap<_, _> = self
            .entries()
            .map(|entry| (entry.seq, entry.seq.saturating_add(1)))
            .collect();
        let mut remarks = Vec::new();
        for (&first, &(end, count, cause)) in &self.gaps {
            known.insert(first, end);
            if cause != GapCause::Interrupted {
                remarks.push(entries::describe_missing(first, end, count, cause) + " on the node");
            }
        }
        for &(seq, _) in self.pieces.keys() {
            known.entry(seq).or_insert_with(|| {
                remarks.push(format!(
                    "sequence number {seq} left out: a part of it is missing"
                ));
                seq.saturating_add(1)
            });
        }
        let mut next = u64::MAX;
        for (index, (first, end)) in known.into_iter().enumerate() {
            if first > next {
                remarks.push(format!(
                    "{} in none of the packets",
                    entries::numbers(next, first)
                ));
            }
            next = if index == 0 { end } else { next.max(end) };
        }
        remarks
    }
}
