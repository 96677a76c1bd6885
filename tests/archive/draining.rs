//! Draining a log into a table.

use flashkeep::archive::{IdKind, Table};
use flashkeep::forward::Position;
use flashkeep::log::{ChannelState, Log, Sample, Stamp};
use flashkeep::medium::Geometry;
use flashkeep_sim::{Rng, SimMedium};
use rmpv::Value;

use crate::disk::Disk;
use crate::support::*;

pub type TestLog = Log<'static, SimMedium>;

pub fn channels() -> &'static mut [ChannelState] {
    vec![ChannelState::NEW; 4].leak()
}

pub fn new_log(geometry: Geometry) -> TestLog {
    let mut log = Log::new(SimMedium::new(geometry), channels());
    log.format().unwrap();
    log
}

pub fn payloads(disk: &Disk) -> Vec<Value> {
    let decode = |(_, payload): Row| {
        let mut rest = &payload[..];
        let value = rmpv::decode::read_value(&mut rest).unwrap();
        assert_eq!(rest, []);
        value
    };
    rows(disk).into_iter().map(decode).collect()
}

/// Returns how many entries were written, and how many were there.
fn copy_all(table: &mut Table<Disk>, log: &mut TestLog) -> (u32, u32) {
    let mut position = Position::locate(log, channels(), 0).unwrap();
    let mut sums = (0, 0);
    loop {
        let step = table.copy_log(log, channels(), position, 7).unwrap();
        assert!(step.written + step.present <= 7);
        (position, sums) = (
            step.position,
            (sums.0 + step.written, sums.1 + step.present),
        );
        if !step.more {
            return sums;
        }
    }
}

fn map<const N: usize>(fields: [(&str, Value); N]) -> Value {
    Value::Map(fields.map(|(key, value)| (key.into(), value)).into())
}

#[test]
fn groups_and_blobs_become_maps_with_their_exact_time() {
    for kind in KINDS {
        let (disk, mut log) = (Disk::new(), new_log(Geometry::flash(4096, 1024, 4)));
        let samples = [Sample::new(1, 21.5), Sample::new(255, -0.1)];
        let seq = log.append(-5, &samples).unwrap();
        let (time, flagged) = (START + 123, true);
        log.append_blob(Stamp { time, flagged }, 200, b"bytes")
            .unwrap();
        assert_eq!(copy_all(&mut create(&disk, kind), &mut log), (2, 0));
        let values = map([("d0c1", 21.5f32.into()), ("d31c7", (-0.1f32).into())]);
        let group = map([
            ("seq", seq.into()),
            ("time", (-5).into()),
            ("values", values),
        ]);
        let blob = map([
            ("seq", (seq + 1).into()),
            ("time", time.into()),
            ("flagged", true.into()),
            ("tag", 200.into()),
            ("data", b"bytes"[..].into()),
        ]);
        assert_eq!(payloads(&disk), [group, blob]);
        let number = rows(&disk)[1].0.number;
        assert_eq!(
            u64::from(number),
            if kind == IdKind::Number { seq + 1 } else { 0 }
        );
    }
}

#[test]
fn a_blob_longer_than_a_payload_comes_in_parts() {
    let (disk, mut table, _) = filled(0, 0);
    let mut log = new_log(Geometry::flash(256 << 10, 128 << 10, 8));
    let blob = Rng::new(1).bytes(65_400);
    log.append_blob(START, 0, &blob).unwrap();
    assert_eq!(copy_all(&mut table, &mut log), (1, 0));
    let file = disk.get(FIRST_FILE);
    disk.set(FIRST_FILE, &file[..file.len() - 1]);
    assert_eq!(copy_all(&mut table, &mut log), (1, 0));
    let mut joined = Vec::<u8>::new();
    for part in payloads(&disk) {
        assert_eq!(
            (&part["offset"], &part["size"]),
            (&joined.len().into(), &blob.len().into())
        );
        joined.extend(part["data"].as_slice().unwrap());
    }
    assert!(joined == blob);
}

#[test]
fn copying_again_adds_only_what_is_new_even_if_numbers_repeat() {
    let (disk, mut table, own) = filled(3, MINUTE);
    let [mut one, mut other] = [1.0, 2.0].map(|value| {
        let mut log = new_log(Geometry::flash(8192, 1024, 4));
        for index in 0..60 {
            // The clock steps back into the first hour.
            log.append(START + index % 40 * 2 * MINUTE, &[Sample::new(0, value)])
                .unwrap();
        }
        log
    });
    assert_eq!(copy_all(&mut table, &mut one), (60, 0));
    assert_eq!(copy_all(&mut table, &mut other), (60, 0));
    one.append(START, &[Sample::new(0, 1.0)]).unwrap();
    assert_eq!(copy_all(&mut table, &mut one), (1, 60));
    assert_eq!(copy_all(&mut reopen(&disk), &mut other), (0, 60));
    assert_eq!(rows(&disk).len(), own.len() + 121);
}
