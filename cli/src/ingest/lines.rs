//! A text file as lines of UTF-8, whatever its encoding and line ends, as often as needed.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use indicatif::ProgressBar;

use crate::failure::{Failure, Result};
use crate::output::Size;

/// The longest line, or row with quoted line ends, in bytes of UTF-8.
pub const MAX_LINE: usize = 256 << 10;

pub struct Source {
    file: File,
    encoding: Option<&'static Encoding>,
}

impl Source {
    pub fn open(path: &Path, encoding: Option<&'static Encoding>) -> Result<Self> {
        let mut file = match path.to_str() {
            Some("-") => spool(io::stdin())?,
            _ if path.is_file() => File::open(path)?,
            _ => spool(File::open(path)?)?,
        };
        let mut head = Vec::new();
        file.rewind()?;
        (&file).take(512).read_to_end(&mut head)?;
        let encoding = match encoding {
            Some(given) => Some(given),
            None => sniff(&head)?,
        };
        Ok(Self { file, encoding })
    }

    pub fn size(&self) -> u64 {
        self.file.metadata().map_or(0, |metadata| metadata.len())
    }

    /// Starts again from the top.
    pub fn lines(&mut self, progress: &ProgressBar) -> Result<Lines<'_>> {
        self.file.rewind()?;
        let decoder = DecodeReaderBytesBuilder::new()
            .encoding(self.encoding)
            .bom_override(true)
            .strip_bom(true)
            .utf8_passthru(true)
            .build(progress.wrap_read(&self.file));
        Ok(Lines {
            reader: BufReader::with_capacity(1 << 16, Box::new(decoder)),
            bytes: Vec::new(),
            after_return: false,
            number: 0,
            first_legacy_line: None,
        })
    }
}

/// A pipe can be read only once, so it goes to a temporary file.
fn spool(mut input: impl Read) -> Result<File> {
    let mut file = tempfile::tempfile()?;
    loop {
        let mut chunk = Vec::new();
        let length = (&mut input)
            .take(4 * MAX_LINE as u64)
            .read_to_end(&mut chunk)?;
        file.write_all(&chunk)?;
        // The reader will refuse such a line, however much follows it.
        if length == 0 || !chunk.iter().any(is_line_end) {
            return Ok(file);
        }
    }
}

fn sniff(head: &[u8]) -> Result<Option<&'static Encoding>> {
    let refuse = |what| {
        Err(Failure::data(format!(
            "this is {what}; save it as CSV in UTF-8"
        )))
    };
    let zeros_at = |parity| {
        head.iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let (even, odd) = (zeros_at(0), zeros_at(1));
    let padding = head.iter().rev().take_while(|&&byte| byte == 0).count();
    match head {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => refuse("a workbook or a ZIP file"),
        [0x1F, 0x8B, ..] => refuse("a gzip file"),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => refuse("UTF-32"),
        _ if Encoding::for_bom(head).is_some() || even + odd == 0 => Ok(None),
        _ if odd > head.len() / 4 && even < odd / 8 => Ok(Some(UTF_16LE)),
        _ if even > head.len() / 4 && odd < even / 8 => Ok(Some(UTF_16BE)),
        _ if even + odd - padding > head.len() / 64 => refuse("binary data"),
        _ => Ok(None),
    }
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

pub struct Lines<'a> {
    reader: BufReader<Box<dyn Read + 'a>>,
    bytes: Vec<u8>,
    after_return: bool,
    /// Of the line last read, from 1.
    pub number: u64,
    /// The first line that was not UTF-8, and was read as Windows-1252.
    pub first_legacy_line: Option<u64>,
}

impl Lines<'_> {
    pub fn next(&mut self) -> Result<Option<Cow<'_, str>>> {
        self.number += 1;
        if !self.read_bytes()? {
            return Ok(None);
        }
        let line = std::str::from_utf8(&self.bytes).map(|line| {
            // Joined files have a byte-order mark in the middle, DOS ends a file with Ctrl-Z, and
            // a logger that loses power leaves zeros.
            line.trim_matches(['\u{FEFF}', '\x1A', '\0']).into()
        });
        Ok(Some(line.unwrap_or_else(|_| {
            self.first_legacy_line.get_or_insert(self.number);
            WINDOWS_1252.decode_without_bom_handling(&self.bytes).0
        })))
    }

    fn read_bytes(&mut self) -> Result<bool> {
        self.bytes.clear();
        if self.after_return && self.reader.fill_buf()?.first() == Some(&b'\n') {
            self.reader.consume(1);
        }
        loop {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                return Ok(!self.bytes.is_empty());
            }
            let end = buffer.iter().position(is_line_end);
            let length = end.unwrap_or(buffer.len());
            self.bytes.extend_from_slice(&buffer[..length]);
            self.after_return = buffer.get(length) == Some(&b'\r');
            self.reader.consume(length + usize::from(end.is_some()));
            if self.bytes.len() > MAX_LINE {
                let (line, limit) = (self.number, Size(MAX_LINE as u64));
                return Err(Failure::data(format!(
                    "line {line}: longer than the limit of {limit}"
                )));
            }
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}
