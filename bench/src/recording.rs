//! Reads a recording from a CSV file.

use std::path::Path;

use csv::{ByteRecord, ReaderBuilder, Trim};
use flashkeep::forward::DateStyle;
use flashkeep::log::Sample;
use flashkeep::text::{parse_f32, parse_time};

use crate::data::Data;

/// A row of this many still fits one block of every store.
const MAX_CHANNELS: usize = 100;
/// The year 10000, which keeps the times of repetitions far from overflow.
const MAX_TIME: i64 = 253_402_300_800_000;

/// Takes the first column as the time, and each later one that has a number in it as a channel.
pub fn load(path: &Path) -> Result<Data, String> {
    let bytes = std::fs::read(path).map_err(|error| error.to_string())?;
    parse(
        &path.file_stem().unwrap_or_default().to_string_lossy(),
        &bytes,
    )
}

fn delimiter(bytes: &[u8]) -> u8 {
    let header = || bytes.iter().take_while(|&&byte| byte != b'\n');
    let uses = |candidate: &u8| header().filter(|&byte| byte == candidate).count();
    [b'\t', b';', b',']
        .into_iter()
        .max_by_key(uses)
        .unwrap_or(b',')
}

fn parse(name: &str, bytes: &[u8]) -> Result<Data, String> {
    let mut builder = ReaderBuilder::new();
    let mut reader = builder
        .delimiter(delimiter(bytes))
        .trim(Trim::All)
        .from_reader(bytes);
    let header = reader.byte_headers().map_err(|error| error.to_string())?;
    let (in_milliseconds, width) = (header.get(0) == Some(b"time_ms"), header.len());
    let lines: Result<Vec<ByteRecord>, _> = reader.byte_records().collect();
    let lines = lines.map_err(|error| error.to_string())?;

    let has_number = |&column: &usize| lines.iter().any(|line| value(&line[column]).is_some());
    let columns: Vec<usize> = (1..width).filter(has_number).collect();
    match columns.len() {
        0 => return Err("no column after the first holds a number".into()),
        1..=MAX_CHANNELS => {}
        count => {
            return Err(format!(
                "{count} columns of numbers; the most is {MAX_CHANNELS}"
            ));
        }
    }
    let row = |line: &ByteRecord| {
        let time = time(&line[0], in_milliseconds).ok_or_else(|| bad_time(line))?;
        let sample =
            |(&column, channel): (&usize, u8)| Some(Sample::new(channel, value(&line[column])?));
        Ok((time, columns.iter().zip(0..).filter_map(sample).collect()))
    };
    let rows = lines.iter().map(row).collect::<Result<_, String>>()?;
    Ok(Data::new(name, columns.len(), rows))
}

/// `None` for an empty cell or a word, such as `NA`.
fn value(cell: &[u8]) -> Option<f32> {
    parse_f32(String::from_utf8_lossy(cell).replace(',', ".").as_bytes())
}

fn time(cell: &[u8], in_milliseconds: bool) -> Option<i64> {
    let time = match in_milliseconds {
        true => str::from_utf8(cell).ok()?.parse().ok(),
        false => parse_time(cell, DateStyle::Iso),
    };
    time.filter(|time| (-MAX_TIME..MAX_TIME).contains(time))
}

fn bad_time(line: &ByteRecord) -> String {
    format!(
        "line {}: '{}' is neither ISO 8601 nor Unix time; for other layouts, `flashkeep append` \
         the file to an image and give what `flashkeep export` prints",
        line.position().map_or(0, |position| position.line()),
        String::from_utf8_lossy(&line[0]),
    )
}
