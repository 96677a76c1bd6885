//! Histories that use every part of the format.

use flashkeep::Error;
use flashkeep::forward::{ClockPolicy, Config, DateStyle, Identity, Logger, Uplink, day_of};
use flashkeep::legacy::{Migration, System};
use flashkeep::log::{Sample, Stamp};
use flashkeep::packet::Place;
use flashkeep::records::Change;
use flashkeep::settings;
use flashkeep_sim::{Profile, Rng};

use crate::node::{CHANNELS, Node, NodeLog, NodeRecords};

pub const START: i64 = 1_772_323_200_000;
pub const FRAME_COUNT: u32 = 77;
pub const SETTING: &[u8] = b"bt/mesh/Net";
pub const CONFIG: Config = {
    let mut config = Config::DEFAULT;
    (config.clock, config.uplinks) = (ClockPolicy::Flag, 4);
    config
};

fn random_samples(rng: &mut Rng) -> Vec<Sample> {
    let odd = [
        f32::NAN,
        -0.0,
        f32::INFINITY,
        1e-40,
        f32::from_bits(rng.next_u32()),
        21.0625,
    ];
    let mut samples = vec![
        Sample::new(0, (2000 + rng.index(40)) as f32 / 100.0),
        Sample::new(1, 55.0),
    ];
    if rng.one_in(5) {
        samples.push(Sample::new(rng.pick(&[9, 255]), rng.pick(&odd)));
    }
    samples
}

fn random_append(log: &mut NodeLog, rng: &mut Rng) -> Result<(), Error> {
    let mut time = log.status()?.last_time.unwrap_or(START);
    let mut stamp = |rng: &mut Rng| {
        time += rng.pick(&[60_000, 60_000, 60_000, 61_000, 0, 59_987, -5000]);
        let flagged = rng.one_in(30);
        Stamp { time, flagged }
    };
    match rng.below(8) {
        0 => {
            let groups: Vec<_> = (0..4).map(|_| (stamp(rng), random_samples(rng))).collect();
            log.commit(groups.iter().map(|(stamp, samples)| (*stamp, &samples[..])))
                .map(drop)
        }
        1 | 2 => {
            let length = rng.pick(&[0, 20, 40, 300]);
            log.append_blob(stamp(rng), rng.byte(), &rng.bytes(length))
                .map(drop)
        }
        _ => log.append(stamp(rng), &random_samples(rng)).map(drop),
    }
}

fn random_change(records: &mut NodeRecords, rng: &mut Rng) -> Result<(), Error> {
    let (key, length) = (
        rng.pick(&[0, 1, 2, 300, 0x7000_0000]),
        rng.pick(&[0, 8, 40, 40, 260]),
    );
    let value = &rng.bytes(length);
    let put = Change::Put {
        key,
        value,
        protected: rng.one_in(10),
    };
    match rng.below(8) {
        0 => records.transact(&[Change::Delete { key }]),
        1 => records.transact(&[put, Change::Delete { key: key + 1 }]),
        _ => records.transact(&[put]),
    }
}

pub fn random_writes(
    log: &mut NodeLog,
    records: &mut NodeRecords,
    rng: &mut Rng,
) -> Result<(), Error> {
    for _ in 0..rng.below(20) {
        random_append(log, rng)?;
        random_change(records, rng)?;
    }
    match rng.below(40) {
        0 => records.reset(false),
        1 => log.prepare(),
        2 => log.release(u64::MAX, i64::MAX).map(drop),
        _ => Ok(()),
    }
}

/// Leaves the state of store and forward, a setting and a migration in the record store.
fn keep_state(log: &mut NodeLog, records: &mut NodeRecords) -> Result<(), Error> {
    let mut channels = CHANNELS;
    let mut logger = Logger::new(CONFIG, &mut channels);
    let status = log.status()?;
    let time = status.last_time.unwrap();
    logger.accept_time(log, records, time)?;
    let seq = logger.append(log, records, time, &[Sample::new(0, 20.5)])?;
    logger.append(log, records, START - 1, &[Sample::new(0, 20.5)])?;
    logger.cursor(log, records, 2)?;
    logger.acknowledge(log, records, 2, seq)?;
    logger.mark_pushed(log, records, day_of(START)..=day_of(time))?;
    let uplink = Uplink {
        frame_count: FRAME_COUNT,
        first: Place { seq, offset: 0 },
        end_seq: seq + 2,
    };
    logger.note_uplink(log, records, uplink)?;

    let mut identity = Identity::load(records)?;
    (identity.model, identity.date_style) = (Identity::name(b"golden")?, DateStyle::DayFirst);
    identity.save(records)?;
    settings::save(records, SETTING, b"a setting")?;
    let blank_source = &mut &[0xFF; 8192][..];
    Migration::new(System::NrfMesh)
        .to_records(blank_source, records, &mut [])
        .unwrap();
    Ok(())
}

/// A node that has gone round its log, with cuts along the way and one at the very end.
pub fn lived_in(profile: Profile) -> Node {
    let (mut node, mut rng) = (Node::blank(profile), Rng::new(2));
    for boot in 1.. {
        _ = node.boot(|log, records| random_writes(log, records, &mut rng));
        let status = node.boot(|log, _| log.status()).unwrap();
        if status.blocks_opened > 6 && status.used_blocks > 2 {
            break;
        }
        if boot % 3 == 0 {
            node.log.cut_after(rng.below(12), rng.next_u64());
        }
    }
    node.boot(keep_state).unwrap();
    node.records.cut_after(0, 1);
    node.boot(|_, records| records.put(5, b"torn")).unwrap_err();
    node
}
