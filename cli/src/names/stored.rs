//! The records that hold channel names. `docs/cli.md` gives their bytes.

use std::collections::BTreeMap;

use flashkeep::Error;
use flashkeep::log::Channel;
use flashkeep::records::{Filter, Token};

use super::split_label;
use crate::failure::{Failure, Result};
use crate::image::HostRecords;
use crate::output;

/// The low byte is the channel. Firmware writes these too.
const SINGLE: u32 = 0xFFFF_0000;
/// The low byte is the first channel of a list.
const LIST: u32 = 0xFFFF_0100;
const LIST_VERSION: u8 = 1;
/// More names at once go in lists, since a record each would fill the settings area.
const MOST_SINGLES: usize = 24;
/// A list is closed at this length.
const LIST_SIZE: usize = 200;
const MAX_LABEL: usize = 200;

type Labels = BTreeMap<Channel, String>;

pub fn load(records: &mut HostRecords) -> Result<Labels> {
    let mut labels = Labels::new();
    for pattern in [LIST, SINGLE] {
        let (filter, mut token) = (
            Filter {
                mask: !0xFF,
                pattern,
            },
            Token::START,
        );
        while let Some(record) = records.next(filter, &mut token)? {
            let mut value = vec![0; record.length as usize];
            match records.get(record.key, &mut value) {
                Ok(_) if pattern == LIST => labels.extend(decode_list(&value)),
                Ok(_) => labels
                    .extend(decode_single(&value).map(|label| (Channel(record.key as u8), label))),
                Err(error) => output::warn(format!(
                    "the channel name in key {:#x}: {error}",
                    record.key
                )),
            }
        }
    }
    Ok(labels)
}

pub fn save(records: &mut HostRecords, labels: &[(Channel, String)]) -> Result {
    if let Some((_, label)) = labels.iter().find(|(_, label)| label.len() > MAX_LABEL) {
        let start: String = label.chars().take(40).collect();
        return Err(Failure::data(format!(
            "the column name \"{start}...\" is longer than the limit of {MAX_LABEL} bytes"
        )));
    }
    let encoded = match labels.len() {
        ..=MOST_SINGLES => labels.iter().map(encode_single).collect(),
        _ => encode_lists(labels),
    };
    match encoded
        .iter()
        .try_for_each(|(key, value)| records.put(*key, value))
    {
        Err(Error::Full | Error::TooLarge) => Err(Failure::data(
            "the settings area has no room for the column names\n\
             choose fewer with --columns, or format the image with a larger --settings-size",
        )),
        other => Ok(other?),
    }
}

fn encode_single((channel, label): &(Channel, String)) -> (u32, Vec<u8>) {
    let (name, unit) = split_label(label);
    (
        SINGLE | u32::from(channel.0),
        format!("{name}\0{unit}").into(),
    )
}

fn decode_single(value: &[u8]) -> Option<String> {
    let mut fields = value.split(|&byte| byte == 0).map(String::from_utf8_lossy);
    let name = fields.next().filter(|name| !name.is_empty())?;
    Some(match fields.next().filter(|unit| !unit.is_empty()) {
        Some(unit) => format!("{name} ({unit})"),
        None => name.into_owned(),
    })
}

/// Neighbouring columns mostly differ in a few letters, so only those are kept.
fn encode_lists(labels: &[(Channel, String)]) -> Vec<(u32, Vec<u8>)> {
    let (mut lists, mut labels) = (Vec::new(), labels.iter().peekable());
    while let Some((first, _)) = labels.peek() {
        let (key, mut list, mut before) = (LIST | u32::from(first.0), vec![LIST_VERSION], &[][..]);
        while let Some((channel, label)) = labels.next_if(|_| list.len() < LIST_SIZE) {
            let (label, is_same) = (label.as_bytes(), |(one, other): &(&u8, &u8)| one == other);
            let head = label.iter().zip(before).take_while(is_same).count();
            let tail = label[head..]
                .iter()
                .rev()
                .zip(before.iter().rev())
                .take_while(is_same)
                .count();
            let middle = &label[head..label.len() - tail];
            list.extend([channel.0, head as u8, tail as u8, middle.len() as u8]);
            list.extend(middle);
            before = label;
        }
        lists.push((key, list));
    }
    lists
}

fn decode_list(value: &[u8]) -> impl Iterator<Item = (Channel, String)> {
    let mut rest = value.strip_prefix(&[LIST_VERSION]).unwrap_or_default();
    let mut before = Vec::new();
    std::iter::from_fn(move || {
        let (&[channel, head, tail, length], after) = rest.split_first_chunk()?;
        let middle;
        (middle, rest) = after.split_at_checked(length.into())?;
        let tail = &before[before.len().checked_sub(tail.into())?..];
        before = [before.get(..head.into())?, middle, tail].concat();
        Some((
            Channel(channel),
            String::from_utf8_lossy(&before).into_owned(),
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_give_back_labels_that_overlap_in_any_way() {
        let labels = [
            "aa",
            "aaa",
            "a",
            "t1 (°C)",
            "t10 (°F)",
            "é",
            "è",
            &"x".repeat(MAX_LABEL),
            "xx",
        ];
        let labels: Vec<_> = (0..=u8::MAX)
            .map(Channel)
            .zip(labels.map(String::from).into_iter().cycle())
            .collect();
        let lists = encode_lists(&labels);
        assert!(
            lists
                .iter()
                .flat_map(|(_, list)| decode_list(list))
                .eq(labels)
        );
    }
}
