//! Intel HEX, alone or among the prompts, colours and log lines of a terminal capture.

use encoding_rs::UTF_8;
use ihex::Record;

use super::Dump;
use crate::output::{self, Count};

/// Length, address, type and checksum.
const FRAME_DIGITS: usize = 10;

/// Returns `None` for a file that is not text with HEX data in it.
pub fn parse(bytes: &[u8]) -> Option<Dump> {
    if !is_text(&bytes[..bytes.len().min(1 << 16)]) {
        return None;
    }
    let (text, ..) = UTF_8.decode(bytes);
    let mut parts = vec![Part::default()];
    let line_end = if text.contains('\n') { '\n' } else { '\r' };
    for (line, number) in text.split(line_end).zip(1..) {
        let record = find_record(line);
        let part = parts.last_mut()?;
        if record
            .as_ref()
            .is_some_and(|record| part.is_left_by(record))
        {
            parts.push(Part::default());
        }
        match record {
            Some(record) => parts.last_mut()?.take(record),
            None => parts.last_mut()?.pass_over(line.trim(), number),
        }
    }
    parts.retain(|part| !part.dump.runs.is_empty());
    let chosen = parts.iter().rposition(|part| part.ended);
    let chosen = chosen.or(parts.len().checked_sub(1))?;
    if parts.len() > 1 {
        let (count, number) = (parts.len(), chosen + 1);
        output::warn(format!(
            "the capture holds {count} dumps; reading number {number} only"
        ));
    }
    Some(parts.swap_remove(chosen).finish())
}

/// A capture may hold some line noise from a reset.
fn is_text(head: &[u8]) -> bool {
    let (text, ..) = UTF_8.decode(head);
    let is_binary = |character: &char| matches!(*character, '\0' | char::REPLACEMENT_CHARACTER);
    text.chars().filter(is_binary).count() * 20 < head.len()
}

fn find_record(line: &str) -> Option<Record> {
    line.match_indices(':').find_map(|(start, _)| {
        let length = u8::from_str_radix(line.get(start + 1..start + 3)?, 16).ok()?;
        let record = line.get(start..=start + FRAME_DIGITS + 2 * usize::from(length))?;
        Record::from_record_string(record).ok()
    })
}

/// One dump of the several that a capture may hold.
#[derive(Default)]
struct Part {
    dump: Dump,
    base: i64,
    ended: bool,
    is_capture: bool,
    bad_lines: Vec<u64>,
}

impl Part {
    /// `fk dump` starts at address 0 each time. Joined HEX files go on at other addresses.
    fn is_left_by(&self, record: &Record) -> bool {
        let is_at_zero = match record {
            Record::ExtendedLinearAddress(0) => self.ended,
            Record::Data { offset: 0, .. } => self.ended || self.base == 0,
            _ => false,
        };
        is_at_zero && self.dump.runs.contains_key(&0)
    }

    fn take(&mut self, record: Record) {
        self.ended = record == Record::EndOfFile;
        match record {
            Record::Data { offset, value } => {
                self.dump.write(self.base + i64::from(offset), &value)
            }
            Record::ExtendedSegmentAddress(segment) => self.base = i64::from(segment) << 4,
            Record::ExtendedLinearAddress(upper) => self.base = i64::from(upper) << 16,
            Record::EndOfFile => self.base = 0,
            Record::StartSegmentAddress { .. } | Record::StartLinearAddress(_) => {}
        }
    }

    fn pass_over(&mut self, line: &str, number: u64) {
        if line.starts_with(':') {
            self.bad_lines.push(number);
        } else if !line.is_empty() {
            self.is_capture = true;
        }
    }

    fn finish(mut self) -> Dump {
        // A debug probe leaves blank ranges out; `fk dump` does not.
        let held: usize = self.dump.runs().map(|(_, run)| run.len()).sum();
        let missing = self.dump.end() - self.dump.start() - held as i64;
        let flaws = &mut self.dump.flaws;
        if let Some(first) = self.bad_lines.first() {
            let lines = Count(self.bad_lines.len(), "damaged HEX line");
            flaws.push(format!("{lines} read as blank, first at line {first}"));
        } else if self.is_capture && missing > 0 {
            let missing = Count(missing, "byte");
            flaws.push(format!("the capture lost {missing}, read as blank"));
        }
        if !self.ended {
            flaws.push("cut short: there is no end-of-file record".into());
        }
        self.dump.is_text = true;
        self.dump
    }
}
