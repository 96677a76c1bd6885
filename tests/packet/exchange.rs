//! A sender and a receiver.

use flashkeep::log::{ChannelState, GapCause, Sample, Stamp};
use flashkeep::packet::{Builder, Decoder, Item, Place};

#[derive(Clone, Debug, PartialEq)]
pub enum Sent {
    Group(Stamp, Vec<Sample>),
    Blob(Stamp, u8, Vec<u8>),
    /// Holds the number after the gap.
    Gap(u64, GapCause, Option<u32>),
}

/// Sends `items` in packets of `size` bytes, from a sender with room for `channels` channels.
pub fn send(first_seq: u64, items: &[Sent], size: usize, channels: usize) -> Vec<Vec<u8>> {
    let mut channels = vec![ChannelState::NEW; channels];
    let (mut place, mut items) = (Place::at(first_seq), items.iter().peekable());
    let mut packets = Vec::new();
    while items.peek().is_some() {
        let mut buffer = vec![0xAA; size];
        let mut builder = Builder::new(&mut buffer, &mut channels, place);
        let mut add = |item: &&Sent| match item {
            Sent::Group(stamp, samples) => builder.group(*stamp, samples),
            Sent::Blob(stamp, tag, bytes) => builder.blob(*stamp, *tag, bytes),
            Sent::Gap(end_seq, cause, entries) => builder.gap(*end_seq, *cause, *entries),
        };
        while items.next_if(|item| add(item).unwrap()).is_some() {}
        let packed = builder.finish();
        assert!(packed.first == place && packed.next > place);
        place = packed.next;
        packets.push(buffer[..packed.length].to_vec());
    }
    packets
}

/// Puts parts together, and insists that no number is skipped or repeated.
pub fn receive(mut next_seq: u64, packets: &[Vec<u8>]) -> Vec<Sent> {
    let (mut received, mut samples, mut blob) = (Vec::new(), Vec::new(), Vec::new());
    for packet in packets {
        let mut channels = [ChannelState::NEW; 256];
        let mut decoder = Decoder::new(packet, &mut channels).unwrap();
        while let Some(item) = decoder.next_item().unwrap() {
            let (seq, sent) = match item {
                Item::Group { seq, stamp } => {
                    (seq, Sent::Group(stamp, decoder.samples().collect()))
                }
                Item::Blob {
                    seq,
                    stamp,
                    tag,
                    bytes,
                } => (seq, Sent::Blob(stamp, tag, bytes.to_vec())),
                Item::Gap {
                    first_seq,
                    end_seq,
                    cause,
                    entries,
                } => (first_seq, Sent::Gap(end_seq, cause, entries)),
                Item::GroupPart {
                    seq,
                    stamp,
                    offset,
                    total,
                } => {
                    assert_eq!((seq, offset as usize), (next_seq, samples.len()));
                    samples.extend(decoder.samples());
                    if samples.len() < total as usize {
                        continue;
                    }
                    (seq, Sent::Group(stamp, std::mem::take(&mut samples)))
                }
                Item::BlobPart {
                    seq,
                    stamp,
                    tag,
                    offset,
                    total,
                    bytes,
                } => {
                    assert_eq!((seq, offset as usize), (next_seq, blob.len()));
                    blob.extend(bytes);
                    if blob.len() < total as usize {
                        continue;
                    }
                    (seq, Sent::Blob(stamp, tag, std::mem::take(&mut blob)))
                }
                _ => unreachable!(),
            };
            assert_eq!(seq, next_seq);
            next_seq = seq_after(seq, &sent);
            received.push(sent);
        }
    }
    received
}

pub fn seq_after(seq: u64, item: &Sent) -> u64 {
    match item {
        Sent::Gap(end_seq, ..) => *end_seq,
        _ => seq + 1,
    }
}
