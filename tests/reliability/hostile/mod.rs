//! Makes every call on a store that holds anything at all. The fuzz targets share it.
//!
//! Nothing may panic, overflow or hang, reading may not write, and a format must give a working store.

pub mod forge;
pub mod images;

use flashkeep::log::{Channel, ChannelState, Item, Log, Reader, Sample, Selection};
use flashkeep::medium::Medium;
use flashkeep::records::{Change, Filter, IndexEntry, Records, Token};
use flashkeep::{Error, StoreKind, identify};
use flashkeep_sim::SimMedium;

const SAMPLES: [Sample; 2] = [Sample::new(1, 2.5), Sample::new(77, -0.0)];

/// Returns how many entries the image gave.
pub fn exercise_log(input: &[u8]) -> usize {
    let mut channels = [ChannelState::NEW; 4];
    let mut log = Log::new(images::chip(StoreKind::Log, input), &mut channels);
    identify(log.medium_mut().bytes());
    let entries = log.mount().map_or(0, |()| survey_log(&mut log));
    assert_eq!(log.medium_mut().counters().writes(), 0);

    let _ = log.append(5, &SAMPLES);
    let _ = log.release(input.len() as u64, 20_000);
    let _ = log.prepare();
    let _ = log.append_blob(6, 0, &[0; 40]);
    if input.len() & 3 == 0 {
        let _ = log.wipe();
    }
    if log.mount().is_ok() {
        read(&mut log, Selection::ALL);
    }

    // A forged header that the mount did not come by stays until the wipe, and a forged counter
    // can be at its end.
    let renewed = log.format().and_then(|()| log.wipe());
    if renewed.and_then(|()| log.append(7, &SAMPLES)) != Err(Error::WornOut) {
        log.mount().unwrap();
        assert_eq!(read(&mut log, Selection::ALL), 1);
    }
    entries
}

fn survey_log(log: &mut Log<SimMedium>) -> usize {
    let all = Selection::ALL;
    let status = log.status().unwrap();
    for index in 0..status.blocks {
        log.block(index).unwrap();
    }
    let first_seq = status.first_seq.midpoint(status.next_seq);
    read(
        log,
        Selection {
            first_seq,
            channel: Some(Channel(9)),
            ..all
        },
    );
    read(
        log,
        Selection {
            from: 24_000,
            to: 27_000,
            latest: Some(3),
            ..all
        },
    );
    read(
        log,
        Selection {
            newest_first: true,
            latest: Some(20),
            ..all
        },
    );
    read(
        log,
        Selection {
            newest_first: true,
            to: 25_000,
            latest: Some(2),
            ..all
        },
    );
    read(log, all)
}

fn read(log: &mut Log<SimMedium>, selection: Selection) -> usize {
    let (mut channels, mut entries) = ([ChannelState::NEW; 4], 0);
    let mut reader = Reader::new(&mut channels, selection);
    // An entry takes at least a bit.
    for _ in 0..8 * log.geometry().size {
        match reader.next(log) {
            Ok(Some(Item::Entry(_))) => entries += 1,
            Ok(Some(Item::Gap(gap))) => assert!(gap.first_seq < gap.end_seq),
            _ => return entries,
        }
        assert!(reader.samples().count() <= 4);
        let _ = reader.read_blob(log, 1, &mut [0; 64]);
    }
    panic!("a reader of {selection:?} does not end");
}

/// Returns how many records the image gave.
pub fn exercise_records(input: &[u8]) -> usize {
    let mut index = [IndexEntry::NEW; 8];
    let chip = images::chip(StoreKind::Records, input);
    let mut records = Records::new(chip, &mut index[..input.len() % 3 * 4]);
    let found = records.mount().map_or(0, |()| list(&mut records));
    assert_eq!(records.medium_mut().counters().writes(), 0);

    let _ = records.put(1, b"one");
    let _ = records.delete(3);
    let _ = records.compact_step();
    let value = &[7; 30];
    let _ = records.transact(&[
        Change::Put {
            key: 2,
            value,
            protected: true,
        },
        Change::Delete { key: 0 },
    ]);
    let _ = records.put(5, &vec![0; records.max_value()]);
    if input.len() & 3 == 0 {
        let _ = records.reset(false);
    }
    if records.mount().is_ok() {
        list(&mut records);
    }

    records.format().expect("a format always works");
    records.put(9, b"nine").unwrap();
    records.mount().unwrap();
    assert_eq!(list(&mut records), 1);
    found
}

fn list(records: &mut Records<SimMedium>) -> usize {
    let most = records.medium_mut().geometry().size as usize;
    let _ = (records.status(), records.count(Filter::ALL));
    let (mut by_order, mut by_key) = (Token::START, Token::START);
    let written = std::iter::from_fn(|| records.next(Filter::ALL, &mut by_order).ok()?);
    assert!(
        written.take(most).count() < most,
        "the listing does not end"
    );
    let mut readable = 0;
    for _ in 0..most {
        let Ok(Some(record)) = records.next_by_key(Filter::ALL, &mut by_key) else {
            return readable;
        };
        readable += usize::from(records.read(record.key, 1, &mut [0; 16]).is_ok());
    }
    panic!("the listing by key does not end");
}
