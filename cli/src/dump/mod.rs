//! The bytes of a device, from a raw file, Intel HEX or a terminal capture of `fk dump`.

mod intel_hex;

use std::collections::BTreeMap;
use std::path::Path;

use crate::failure::{Failure, Result};
use crate::file;
use crate::output::{self, Size};

/// The largest file, and the largest store in one.
pub const MAX_SIZE: u64 = 256 << 20;

#[derive(Default)]
pub struct Dump {
    /// Unbroken runs of bytes by address. A raw file is one run at 0.
    runs: BTreeMap<i64, Vec<u8>>,
    pub is_text: bool,
    /// What is wrong with the file itself. Each was printed as a warning.
    pub flaws: Vec<String>,
}

impl Dump {
    pub fn raw(bytes: Vec<u8>) -> Self {
        Self {
            runs: BTreeMap::from([(0, bytes)]),
            ..Self::default()
        }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let bytes = file::read(path, MAX_SIZE)?;
        let dump = intel_hex::parse(&bytes).unwrap_or_else(|| Self::raw(bytes));
        for flaw in &dump.flaws {
            output::warn(format!("{}: {flaw}", path.display()));
        }
        Ok(dump)
    }

    pub fn runs(&self) -> impl DoubleEndedIterator<Item = (i64, &[u8])> {
        self.runs.iter().map(|(&start, run)| (start, &run[..]))
    }

    pub fn start(&self) -> i64 {
        self.runs().next().map_or(0, |(start, _)| start)
    }

    pub fn end(&self) -> i64 {
        let last = self.runs().next_back();
        last.map_or(0, |(start, run)| start + run.len() as i64)
    }

    /// A range of the device, with `blank` wherever the file has nothing.
    pub fn copy(&self, start: i64, size: u32, blank: u8) -> Vec<u8> {
        let mut bytes = vec![blank; size as usize];
        let end = start + i64::from(size);
        for (&address, run) in self.runs.range(..end) {
            let (from, to) = (address.max(start), end.min(address + run.len() as i64));
            if from < to {
                bytes[(from - start) as usize..(to - start) as usize]
                    .copy_from_slice(&run[(from - address) as usize..(to - address) as usize]);
            }
        }
        bytes
    }

    /// Everything from the lowest address to the highest, with 0xFF in the holes.
    pub fn into_bytes(mut self) -> Result<Vec<u8>> {
        if self.runs.len() <= 1 {
            return Ok(self.runs.pop_first().unwrap_or_default().1);
        }
        let size = (self.end() - self.start()) as u64;
        if size > MAX_SIZE {
            let (size, limit) = (Size(size), Size(MAX_SIZE));
            return Err(Failure::data(format!(
                "its addresses span {size}, more than the limit of {limit}"
            )));
        }
        Ok(self.copy(self.start(), size as u32, 0xFF))
    }

    pub fn write(&mut self, address: i64, bytes: &[u8]) {
        match self.runs.range_mut(..=address).next_back() {
            Some((&start, run)) if address <= start + run.len() as i64 => {
                let offset = (address - start) as usize;
                run.resize(run.len().max(offset + bytes.len()), 0);
                run[offset..][..bytes.len()].copy_from_slice(bytes);
            }
            _ => drop(self.runs.insert(address, bytes.to_vec())),
        }
    }
}

/// Parses bytes as people write them: `c0ffee`, `0xC0FFEE`, `c0 ff ee` or `c0:ff:ee`.
pub fn parse_hex(text: &str) -> std::result::Result<Box<[u8]>, hex::FromHexError> {
    let digits = text
        .strip_prefix("0x")
        .unwrap_or(text)
        .replace([' ', ':'], "");
    hex::decode(digits).map(Vec::into_boxed_slice)
}
