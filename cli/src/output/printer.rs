//! Entries as CSV, JSON Lines or InfluxDB line protocol.

use std::io::{self, Write};

use clap::ValueEnum;
use flashkeep::forward::tag;
use flashkeep::log::{Channel, Sample};

use super::{Count, Float, escape};
use crate::entries::{Body, Entry, Tally};
use crate::names;
use crate::time::TimeStyle;

/// The keys that are not channels.
const OWN_KEYS: [&str; 7] = ["seq", "time", "time_ms", "flagged", "tag", "text", "hex"];

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// The time, then a column a channel
    Csv,
    /// JSON Lines: an object an entry
    Jsonl,
    /// InfluxDB line protocol, always with times in nanoseconds
    Influx,
}

#[derive(Clone, clap::Args)]
pub struct PrintArgs {
    /// How entries are printed
    #[arg(long, value_enum, default_value_t = Format::Csv)]
    pub format: Format,
    /// How times are printed
    #[arg(long, value_enum, default_value_t)]
    pub time: TimeStyle,
    /// Print the sequence number of each entry too
    #[arg(long)]
    pub seq: bool,
    /// The measurement name in InfluxDB
    #[arg(long, value_name = "NAME", default_value = "flashkeep", value_parser = parse_measurement)]
    pub measurement: String,
}

fn parse_measurement(name: &str) -> Result<String, &'static str> {
    let is_plain = |character: char| character.is_alphanumeric() || "_-.".contains(character);
    let is_valid = name.starts_with(char::is_alphanumeric) && name.chars().all(is_plain);
    is_valid
        .then(|| name.into())
        .ok_or("expected a letter or digit, then also _, - or .")
}

pub struct Printer<W> {
    out: W,
    args: PrintArgs,
    /// The escaped key of each column.
    keys: Vec<String>,
    /// The column of each channel.
    columns: [Option<usize>; 256],
    cells: Vec<Option<f32>>,
    fields: Vec<u8>,
    has_flags: bool,
    has_blobs: bool,
    non_finite: u64,
}

impl<W: Write> Printer<W> {
    /// `tally` describes the entries to come, since CSV has to name its columns first.
    pub fn new(
        out: W,
        args: &PrintArgs,
        labels: &[(Channel, String)],
        tally: &Tally,
    ) -> io::Result<Self> {
        let mut columns = [None; 256];
        for (column, (channel, _)) in labels.iter().enumerate() {
            columns[usize::from(channel.0)] = Some(column);
        }
        let mut printer = Self {
            out,
            args: args.clone(),
            keys: labels
                .iter()
                .map(|(channel, label)| key(args.format, *channel, label))
                .collect(),
            columns,
            cells: vec![None; labels.len()],
            fields: Vec::new(),
            has_flags: tally.flagged > 0,
            has_blobs: tally.blobs > 0,
            non_finite: 0,
        };
        if args.format == Format::Csv {
            printer.csv_header()?;
        }
        Ok(printer)
    }

    pub fn print(&mut self, entry: &Entry) -> io::Result<()> {
        self.cells.fill(None);
        for &Sample { channel, value } in entry.samples() {
            if let Some(column) = self.columns[usize::from(channel.0)] {
                self.cells[column] = Some(value);
            }
        }
        match self.args.format {
            Format::Csv => self.csv(entry),
            Format::Jsonl => self.json(entry),
            Format::Influx => self.influx(entry),
        }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out.flush()?;
        if self.non_finite > 0 {
            let values = Count(self.non_finite, "value");
            super::warn(format!(
                "left out {values}: InfluxDB has no NaN or infinity"
            ));
        }
        Ok(())
    }

    fn csv_header(&mut self) -> io::Result<()> {
        let mut header = Vec::from_iter(self.args.seq.then_some("seq"));
        header.push(self.args.time.column());
        header.extend(self.keys.iter().map(String::as_str));
        header.extend(self.has_flags.then_some("flagged"));
        header.extend(self.has_blobs.then_some("tag,text,hex"));
        writeln!(self.out, "{}", header.join(","))
    }

    fn csv(&mut self, entry: &Entry) -> io::Result<()> {
        let out = &mut self.out;
        if self.args.seq {
            write!(out, "{},", entry.seq)?;
        }
        write!(out, "{}", self.args.time.show(entry.stamp.time))?;
        for cell in &self.cells {
            out.write_all(b",")?;
            if let Some(value) = *cell {
                write!(out, "{}", Float(value))?;
            }
        }
        if self.has_flags {
            write!(out, ",{}", u8::from(entry.stamp.flagged))?;
        }
        match entry.body {
            Body::Blob { tag, bytes } => match as_text(tag, bytes, &['\t', '\r', '\n']) {
                Some(text) => writeln!(out, ",{tag},{},", escape::csv(text)),
                // Bare digits would become a number in a spreadsheet.
                None => writeln!(out, ",{tag},,0x{}", hex::encode(bytes)),
            },
            Body::Group(_) if self.has_blobs => writeln!(out, ",,,"),
            Body::Group(_) => writeln!(out),
        }
    }

    fn json(&mut self, entry: &Entry) -> io::Result<()> {
        let (out, style) = (&mut self.out, self.args.time);
        let quote = if style == TimeStyle::Iso { "\"" } else { "" };
        let (name, time) = (style.column(), style.show(entry.stamp.time));
        match self.args.seq {
            true => write!(out, r#"{{"seq":{},"#, entry.seq)?,
            false => write!(out, "{{")?,
        }
        write!(out, r#""{name}":{quote}{time}{quote}"#)?;
        for (key, cell) in self.keys.iter().zip(&self.cells) {
            match *cell {
                Some(value) if value.is_finite() => write!(out, ",{key}:{}", Float(value))?,
                Some(value) => write!(out, r#",{key}:"{value}""#)?,
                None => {}
            }
        }
        if entry.stamp.flagged {
            write!(out, r#","flagged":true"#)?;
        }
        if let Body::Blob { tag, bytes } = entry.body {
            match as_text(tag, bytes, &['\t', '\r', '\n']) {
                Some(text) => write!(out, r#","tag":{tag},"text":{}"#, escape::json(text))?,
                None => write!(out, r#","tag":{tag},"hex":"{}""#, hex::encode(bytes))?,
            }
        }
        writeln!(out, "}}")
    }

    fn influx(&mut self, entry: &Entry) -> io::Result<()> {
        // Each field follows a comma. A point without any is not valid.
        let fields = &mut self.fields;
        fields.clear();
        if self.args.seq {
            write!(fields, ",seq={}i", entry.seq)?;
        }
        for (key, cell) in self.keys.iter().zip(&self.cells) {
            match *cell {
                Some(value) if value.is_finite() => write!(fields, ",{key}={}", Float(value))?,
                Some(_) => self.non_finite += 1,
                None => {}
            }
        }
        if entry.stamp.flagged {
            write!(fields, ",flagged=true")?;
        }
        if let Body::Blob { tag, bytes } = entry.body {
            match as_text(tag, bytes, &[]) {
                Some(text) => write!(fields, ",tag={tag}i,text={}", escape::influx_string(text))?,
                None => write!(fields, r#",tag={tag}i,hex="{}""#, hex::encode(bytes))?,
            }
        }
        let Some(fields) = fields.get(1..) else {
            return Ok(());
        };
        write!(self.out, "{} ", self.args.measurement)?;
        self.out.write_all(fields)?;
        writeln!(self.out, " {}", i128::from(entry.stamp.time) * 1_000_000)
    }
}

fn key(format: Format, channel: Channel, label: &str) -> String {
    let distinct = match OWN_KEYS.contains(&label) {
        true => format!("{label}_{}", names::address(channel)),
        false => label.into(),
    };
    match format {
        Format::Csv => escape::csv(label).into(),
        Format::Jsonl => escape::json(&distinct),
        Format::Influx => escape::influx_key(&distinct),
    }
}

/// A blob is shown as text only if the format can carry all of it, and a terminal can show it.
fn as_text<'a>(tag: u8, bytes: &'a [u8], allowed_controls: &[char]) -> Option<&'a str> {
    let is_harmful =
        |character| escape::is_active(character) && !allowed_controls.contains(&character);
    let text = std::str::from_utf8(bytes).ok()?;
    (!matches!(tag, tag::MESSAGE_PACK | tag::CBOR) && !text.contains(is_harmful)).then_some(text)
}
