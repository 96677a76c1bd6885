//! A reader of well-formed packets that follows `docs/codec.md`.

use std::mem::take;

use flashkeep::log::GapCause;

use crate::exchange::Sent;
use crate::second_codec::{Run, Stream};

/// Reads consecutive packets, and puts parts together.
pub fn read_all(packets: &[Vec<u8>]) -> Vec<Sent> {
    let (mut items, mut samples, mut blob) = (Vec::new(), Vec::new(), Vec::new());
    for bytes in packets {
        let stream = &mut Stream { bytes, position: 0 };
        assert_eq!(stream.bits(8), 0xF1);
        let (mut seq, mut run) = (stream.varint(), None);
        while stream.position < bytes.len() * 8 {
            let (kind, before) = (stream.bits(8), items.len());
            if kind == 4 {
                use GapCause::{Damaged, Interrupted, Overwritten};
                seq += stream.varint();
                let cause = [Overwritten, Damaged, Interrupted][stream.bits(8) as usize];
                let entries = stream.varint().checked_sub(1).map(|count| count as u32);
                items.push(Sent::Gap(seq, cause, entries));
                continue;
            }
            let run = run.get_or_insert_with(|| Run::new(stream.varint() as i64));
            match kind {
                1 | 2 => {
                    let (stamp, tag) = (run.read_stamp(stream), stream.bits(8) as u8);
                    let total = stream.varint();
                    let mut size = total;
                    if kind == 2 {
                        assert_eq!(stream.varint(), blob.len() as u64);
                        size = stream.varint();
                    }
                    blob.extend((0..size).map(|_| stream.bits(8) as u8));
                    if blob.len() as u64 == total {
                        items.push(Sent::Blob(stamp, tag, take(&mut blob)));
                    }
                }
                3 => {
                    let total = stream.varint();
                    assert_eq!(stream.varint(), samples.len() as u64);
                    let (stamp, part) = run.read_group(stream);
                    samples.extend(part);
                    if samples.len() as u64 == total {
                        items.push(Sent::Group(stamp, take(&mut samples)));
                    }
                }
                _ => {
                    let groups = (0x80..=kind).map(|_| run.read_group(stream));
                    items.extend(groups.map(|(stamp, samples)| Sent::Group(stamp, samples)));
                }
            }
            stream.pad();
            seq += (items.len() - before) as u64;
        }
    }
    items
}
