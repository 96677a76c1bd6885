//! The back end: it knows only the packets that reach it.

use std::collections::BTreeMap;
use std::ops::Range;

use flashkeep::log::{ChannelState, GapCause, Sample, Stamp};
use flashkeep::packet::{Decoder, Item};

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Group(Vec<Sample>),
    Blob(Vec<u8>),
}

impl Content {
    /// Each entry holds how many the node had tried to store before it.
    pub fn count(&self) -> usize {
        match self {
            Self::Group(samples) => samples[1].value as usize,
            Self::Blob(bytes) => {
                let after_name = bytes.iter().skip_while(|byte| !byte.is_ascii_digit());
                let digits = after_name.take_while(|byte| byte.is_ascii_digit());
                digits.fold(0, |count, digit| count * 10 + usize::from(digit - b'0'))
            }
        }
    }
}

#[derive(Default)]
pub struct Receiver {
    pub entries: BTreeMap<u64, (Stamp, Content)>,
    pub gaps: Vec<(Range<u64>, GapCause)>,
    /// Frame counts that were skipped and not yet asked for.
    pub missing: Vec<u32>,
    pub repeats: u32,
    parts: BTreeMap<u64, Vec<Option<u8>>>,
    next_frame: u32,
    accounted: u64,
}

impl Receiver {
    pub fn receive(&mut self, frame_count: u32, packet: &[u8]) {
        self.missing.extend(self.next_frame..frame_count);
        self.next_frame = frame_count + 1;
        let mut channels = [ChannelState::NEW; 4];
        let mut decoder = Decoder::new(packet, &mut channels).unwrap();
        while let Some(item) = decoder.next_item().unwrap() {
            match item {
                Item::Group { seq, stamp } => {
                    self.keep(seq, stamp, Content::Group(decoder.samples().collect()));
                }
                Item::Blob {
                    seq, stamp, bytes, ..
                } => {
                    self.keep(seq, stamp, Content::Blob(bytes.into()));
                }
                Item::BlobPart {
                    seq,
                    stamp,
                    offset,
                    total,
                    bytes,
                    ..
                } => {
                    let blob = self.parts.entry(seq).or_insert(vec![None; total as usize]);
                    for (place, &byte) in blob[offset as usize..].iter_mut().zip(bytes) {
                        *place = Some(byte);
                    }
                    if let Some(whole) = blob.iter().copied().collect() {
                        self.keep(seq, stamp, Content::Blob(whole));
                    }
                }
                Item::Gap {
                    first_seq,
                    end_seq,
                    cause,
                    ..
                } => {
                    self.gaps.push((first_seq..end_seq, cause));
                }
                other => panic!("{other:?}"),
            }
        }
    }

    fn keep(&mut self, seq: u64, stamp: Stamp, content: Content) {
        let entry = (stamp, content);
        if let Some(earlier) = self.entries.insert(seq, entry.clone()) {
            assert_eq!(earlier, entry, "number {seq} was given to two entries");
            self.repeats += 1;
        }
    }

    /// The number up to which it has every entry, or knows that it will not come.
    pub fn accounted(&mut self) -> u64 {
        loop {
            let next = self.accounted + 1;
            self.accounted = match self.entries.contains_key(&next) {
                true => next,
                false => match self.gaps.iter().rfind(|gap| gap.0.contains(&next)) {
                    Some(gap) => gap.0.end - 1,
                    None => return self.accounted,
                },
            };
        }
    }
}
