use flashkeep::Error;
use flashkeep::forward::{Config, MAX_CURSORS, Uplink, Upload};
use flashkeep::log::{GapCause, Item, Selection};
use flashkeep::packet::{Place, pack};
use flashkeep_sim::SimMedium;

use crate::support::*;

#[test]
fn cursors_are_independent_and_durable() {
    let mut node = Node::new(EEPROM, Config::DEFAULT);
    node.append_hours(0..30);
    for id in 0..MAX_CURSORS {
        call!(node, acknowledge, id, u64::from(id) * 3).unwrap();
    }
    call!(node, acknowledge, 7, 2).unwrap();
    node.reboot();
    for id in 0..MAX_CURSORS {
        let cursor = node.cursor(id);
        assert_eq!(cursor.position.seq, u64::from(id) * 3 + 1);
        assert_eq!((cursor.pending, cursor.lost), (30 - u32::from(id) * 3, 0));
    }
    assert_eq!(
        call!(node, cursor, MAX_CURSORS),
        Err(Error::InvalidArgument)
    );
    assert_eq!(call!(node, acknowledge, 0, 31), Err(Error::InvalidArgument));

    call!(node, seek_cursor, 7, 5).unwrap();
    assert_eq!(node.cursor(7).pending, 26);
    call!(node, seek_cursor, 7, u64::MAX).unwrap();
    assert_eq!(node.cursor(7).pending, 0);
    call!(node, close_cursor, 0).unwrap();
    assert_eq!(node.delivery().backlog_seq(), 4);
}

#[test]
fn a_cut_acknowledgement_moves_the_cursor_wholly_or_not_at_all() {
    for geometry in [FLASH, EEPROM] {
        let mut node = Node::new(geometry, Config::DEFAULT);
        node.append_hours(0..30);
        call!(node, acknowledge, 1, 10).unwrap();
        node.cut_everywhere(
            |node| call!(node, acknowledge, 1, 20),
            |node, done| {
                let seq = node.cursor(1).position.seq;
                assert!(seq == 21 || !done && seq == 11);
            },
        );
    }
}

#[test]
fn an_overtaken_consumer_learns_how_many_entries_it_lost() {
    let mut node = Node::new(FLASH, Config::DEFAULT);
    node.append_hours(0..10);
    call!(node, acknowledge, 0, 10).unwrap();
    // The cut makes the log skip numbers, which are no lost entries.
    node.log.medium_mut().cut_after(0, 1);
    node.append(START + 10 * HOUR).unwrap_err();
    node.reboot();
    let torn_but_whole = node.cursor(0).pending;
    node.append_hours(10..2010);

    let held = node.entries(Selection::ALL).len() as u32;
    let cursor = node.cursor(0);
    assert_eq!(
        (cursor.pending, cursor.lost),
        (held, 2000 + torn_but_whole - held)
    );
    let mut upload = Upload::new(channels(), cursor.position);
    let Ok(Some(Item::Gap(gap))) = upload.next(&mut node.log) else {
        panic!("no gap");
    };
    assert_eq!((gap.first_seq, gap.cause), (11, GapCause::Overwritten));
    assert_eq!(gap.entries, Some(cursor.lost));
    call!(node, advance, 0, upload.position()).unwrap();
    assert_eq!((node.cursor(0).pending, node.cursor(0).lost), (held, 0));
}

#[test]
fn a_cursor_from_a_replaced_chip_hides_nothing() {
    let mut node = Node::new(FLASH, Config::DEFAULT);
    let last = node.append_hours(0..30);
    call!(node, acknowledge, 0, last).unwrap();
    call!(node, mark_pushed, i32::MIN..=DAY + 9).unwrap();
    *node.log.medium_mut() = SimMedium::new(FLASH);
    node.power_cycle();
    node.log.format().unwrap();
    node.start().unwrap();
    node.append_hours(0..40);
    assert_eq!(node.cursor(0).pending, 40);
    assert!(node.days().iter().all(|day| day.pushed == 0));
}

#[test]
fn a_missing_frame_count_is_answered_with_the_same_packet() {
    let mut node = Node::new(FLASH, config(|it| it.uplinks = 4));
    node.append_hours(0..20);
    call!(node, append_blob, START + 20 * HOUR, 0, &[7; 120]).unwrap();
    let packed = |node: &mut Node, from, end_seq| {
        let mut bytes = [0; 51];
        let packed = pack(
            &mut node.log,
            channels(),
            channels(),
            from,
            end_seq,
            &mut bytes,
        );
        (packed.unwrap(), bytes[..packed.unwrap().length].to_vec())
    };
    let (mut next, mut sent) = (Place::at(0), Vec::new());
    while next.seq <= 21 {
        let (packet, bytes) = packed(&mut node, next, u64::MAX);
        call!(node, note_uplink, Uplink::of(sent.len() as u32, &packet)).unwrap();
        sent.push(bytes);
        next = packet.next;
    }
    node.reboot();
    node.append_hours(30..35);
    assert!(sent.len() > 5);
    for (frame_count, bytes) in (0..).zip(&sent) {
        let uplink = call!(node, uplink, frame_count);
        if frame_count as usize + 4 < sent.len() {
            assert_eq!(uplink, Err(Error::NotFound));
        } else {
            let Uplink { first, end_seq, .. } = uplink.unwrap();
            assert_eq!(&packed(&mut node, first, end_seq).1, bytes);
        }
    }
    let beyond = Uplink {
        frame_count: 9,
        first: Place::at(1),
        end_seq: 1 << 20,
    };
    assert_eq!(
        call!(node, note_uplink, beyond),
        Err(Error::InvalidArgument)
    );
}
