//! What a node holds, a line each. The golden files keep these lines, so they must never change.

use flashkeep::Error;
use flashkeep::forward::{Config, Delivery, Health, Identity, Logger, MAX_CURSORS, day_of};
use flashkeep::legacy::Migration;
use flashkeep::log::{Content, Item, Reader, Sample, Selection, Stamp};
use flashkeep::records::{Filter, Token};
use flashkeep::settings;

use crate::node::{CHANNELS, NodeLog, NodeRecords};
use crate::story::{CONFIG, FRAME_COUNT, SETTING, START};

fn hex(bytes: &[u8]) -> String {
    bytes
        .iter()
        .fold(String::new(), |text, byte| text + &format!("{byte:02x}"))
}

fn entry_line(seq: u64, stamp: Stamp, content: &str) -> String {
    format!(
        "{seq} {}{} {content}",
        stamp.time,
        if stamp.flagged { "?" } else { "" }
    )
}

pub fn group_line(seq: u64, stamp: Stamp, samples: &[Sample]) -> String {
    let sample = |it: &Sample| format!("{}={:x}", it.channel.0, it.value.to_bits());
    entry_line(
        seq,
        stamp,
        &samples.iter().map(sample).collect::<Vec<_>>().join(","),
    )
}

pub fn blob_line(seq: u64, stamp: Stamp, tag: u8, bytes: &[u8]) -> String {
    entry_line(seq, stamp, &format!("blob {tag} {}", hex(bytes)))
}

pub fn record_line(key: u32, version: u32, protected: bool, value: &[u8]) -> String {
    format!(
        "record {key:x} v{version}{} {}",
        if protected { " protected" } else { "" },
        hex(value)
    )
}

pub fn entries(log: &mut NodeLog) -> Result<Vec<String>, Error> {
    let (mut channels, mut lines) = (CHANNELS, Vec::new());
    let mut reader = Reader::new(&mut channels, Selection::ALL);
    while let Some(item) = reader.next(log)? {
        let Item::Entry(entry) = item else { continue };
        let stamp = Stamp {
            time: entry.time,
            flagged: entry.flagged,
        };
        lines.push(if let Content::Blob { tag, length } = entry.content {
            let mut bytes = vec![0; length as usize];
            reader.read_blob(log, 0, &mut bytes)?;
            blob_line(entry.seq, stamp, tag, &bytes)
        } else {
            group_line(entry.seq, stamp, &reader.samples().collect::<Vec<_>>())
        });
    }
    Ok(lines)
}

pub fn records(records: &mut NodeRecords) -> Result<Vec<String>, Error> {
    let (mut token, mut lines) = (Token::START, Vec::new());
    while let Some(record) = records.next(Filter::ALL, &mut token)? {
        let mut value = vec![0; record.length as usize];
        records.get(record.key, &mut value)?;
        lines.push(record_line(
            record.key,
            record.version,
            record.protected,
            &value,
        ));
    }
    Ok(lines)
}

/// What the parts that keep their state in records make of them.
pub fn state(log: &mut NodeLog, records: &mut NodeRecords) -> Result<Vec<String>, Error> {
    let (delivery, health) = (Delivery::load(records)?, Health::load(log, records)?);
    let cursors: Vec<_> = (0..MAX_CURSORS)
        .filter_map(|id| Some((id, delivery.cursor(id)?.seq)))
        .collect();
    let pushed: Vec<_> = (0..8)
        .map(|day| delivery.pushed_below(day_of(START) + day))
        .collect();
    let identity = Identity::load(records)?;
    let migrated = Migration::report(records, 0)?.map(|it| (it.finished, it.items));
    let (setting, mut channels) = (settings::find(records, SETTING)?, CHANNELS);
    let mut config: Config = CONFIG;
    config.count_boots = false;
    let mut logger = Logger::new(config, &mut channels);
    let uplink = logger.uplink(log, records, FRAME_COUNT)?;
    Ok(vec![
        format!("cursors {cursors:?}, pushed {pushed:?}"),
        format!(
            "boots {}, first day {:?}, bad blocks {:?}",
            health.boots,
            health.first_day,
            log.bad_blocks()
        ),
        format!(
            "model {}, date style {}",
            hex(&identity.model),
            identity.date_style as u8
        ),
        format!("last good time {:?}", logger.last_good_time(log, records)?),
        format!("uplink {}..{}", uplink.first.seq, uplink.end_seq),
        format!("migration {migrated:?}, setting at {setting:x}"),
    ])
}
