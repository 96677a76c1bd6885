//! What holds for any bytes given to the decoder. The fuzzer runs it too.

use flashkeep::log::ChannelState;
use flashkeep::packet::{Decoder, Item};

use crate::exchange::{Sent, receive, send};

/// Decoding ends, numbers are consecutive, and the groups that it gives can be sent on unchanged.
pub fn check(packet: &[u8]) {
    let mut channels = [ChannelState::NEW; 256];
    let Ok(mut decoder) = Decoder::new(packet, &mut channels) else {
        return;
    };
    let (mut expected, mut groups) = (None, Vec::new());
    for count in 0.. {
        assert!(count <= packet.len() * 8);
        let numbers = match decoder.next_item() {
            Ok(Some(Item::Gap {
                first_seq, end_seq, ..
            })) => first_seq..end_seq,
            Ok(Some(Item::Blob { seq, .. } | Item::BlobPart { seq, .. })) => seq..seq + 1,
            Ok(Some(Item::Group { seq, stamp } | Item::GroupPart { seq, stamp, .. })) => {
                groups.push(Sent::Group(stamp, decoder.samples().collect()));
                seq..seq + 1
            }
            end => {
                assert!(!matches!(end, Ok(Some(_))));
                assert_eq!(decoder.next_item(), end);
                break;
            }
        };
        assert!(!numbers.is_empty() && expected.is_none_or(|seq| seq == numbers.start));
        expected = Some(numbers.end);
    }
    assert_eq!(receive(1, &send(1, &groups, 222, 256)), groups);
}
