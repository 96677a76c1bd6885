//! `unpack`

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flashkeep::log::{ChannelState, Sample};
use flashkeep::packet::{Place, pack};

use crate::support::{Desk, MARCH, readings};

/// A node's log in packets of 51 bytes. A group and a blob are too large for one.
fn node() -> (Desk, Vec<Vec<u8>>) {
    let desk = Desk::with_rows(&readings(0..100));
    let packets = desk.on_node(|log| {
        let wide: Vec<_> = (0..40)
            .map(|channel| Sample::new(channel, f32::from(channel).sqrt()))
            .collect();
        log.append((MARCH + 6000) * 1000, &wide).unwrap();
        log.append_blob((MARCH + 6001) * 1000, 4, "long text ".repeat(12).as_bytes())
            .unwrap();
        let (mut reading, mut packing) = ([ChannelState::NEW; 256], [ChannelState::NEW; 256]);
        let (mut place, mut buffer) = (Place::at(0), [0; 51]);
        let next = || {
            let packed = pack(
                log,
                &mut reading,
                &mut packing,
                place,
                u64::MAX,
                &mut buffer,
            )
            .unwrap();
            place = packed.next;
            (packed.length > 0).then(|| buffer[..packed.length].to_vec())
        };
        std::iter::from_fn(next).collect()
    });
    (desk, packets)
}

fn lines<'a>(packets: impl Iterator<Item = &'a Vec<u8>>) -> String {
    packets.map(|packet| hex::encode(packet) + "\n").collect()
}

#[test]
fn packets_in_any_order_and_repeated_give_each_entry_once() {
    let (desk, packets) = node();
    let base64: String = packets
        .iter()
        .step_by(2)
        .map(|packet| BASE64_STANDARD.encode(packet) + "\r\n")
        .collect();
    desk.write("uplinks.txt", lines(packets.iter().rev()) + &base64);
    let unpacked = desk.run("unpack uplinks.txt --names node.img --seq").ok();
    assert_eq!(
        (unpacked.out, unpacked.err),
        (desk.export("--seq"), String::new())
    );
}

#[test]
fn a_packet_is_an_argument_a_file_or_standard_input() {
    let (desk, packets) = node();
    desk.write("first.bin", &packets[0]);
    let expected = desk
        .run("unpack first.bin")
        .ok()
        .prints(&["time,d0c0,d0c1\n2025-03-01T00:00:00Z,20,400\n"])
        .out;
    assert_eq!(
        desk.run(&format!("unpack {}", hex::encode(&packets[0])))
            .ok()
            .out,
        expected
    );
    assert_eq!(desk.pipe("unpack -", &packets[0]).ok().out, expected);
}

#[test]
fn what_is_missing_is_named() {
    let (desk, mut packets) = node();
    packets.remove(1);
    packets.pop();
    let unpacked = desk.pipe("unpack -", lines(packets.iter()).as_bytes());
    unpacked
        .ok()
        .says(&["in none of the packets", "sequence number 102 left out"]);
}

#[test]
fn a_bad_packet_is_named_and_the_rest_is_printed() {
    let (desk, packets) = node();
    let input = format!("0011\n{}not hex!\n", lines(packets.iter().take(1)));
    let unpacked = desk.pipe("unpack -", input.as_bytes()).exits(1);
    unpacked
        .says(&["line 1: not a flashkeep packet", "line 3: neither"])
        .prints(&[",20,400\n"]);
}
