//! Commits rows to a log, one by one or in batches.

use flashkeep::Error;
use flashkeep::log::{Sample, Stamp};

use crate::failure::{Failure, Result};
use crate::image::HostLog;
use crate::output::{self, Count, Size};

/// Bounds the memory that a huge batch takes.
const MAX_STAGED: usize = 1 << 20;

pub struct Writer {
    asked: usize,
    /// The largest commit that is not known to overflow a block.
    batch: usize,
    /// The time of each staged group, and where its samples are.
    groups: Vec<(i64, std::ops::Range<usize>)>,
    samples: Vec<Sample>,
    pub rows: u64,
    pub measurements: u64,
    pub commits: u64,
}

impl Writer {
    pub fn new(batch: u32) -> Self {
        Self {
            asked: batch as usize,
            batch: batch as usize,
            groups: Vec::new(),
            samples: Vec::new(),
            rows: 0,
            measurements: 0,
            commits: 0,
        }
    }

    pub fn push(&mut self, log: &mut HostLog, time: i64, samples: &[Sample]) -> Result {
        let start = self.samples.len();
        self.samples.extend_from_slice(samples);
        self.groups.push((time, start..self.samples.len()));
        self.rows += 1;
        self.measurements += samples.len() as u64;
        if self.samples.len() >= MAX_STAGED {
            self.batch = self.groups.len();
        }
        if self.groups.len() >= self.batch {
            self.flush(log)?;
        }
        Ok(())
    }

    /// Commits what is staged. A batch that overflows a block is halved, for good.
    pub fn flush(&mut self, log: &mut HostLog) -> Result {
        let mut rest = &self.groups[..];
        while !rest.is_empty() {
            let (now, later) = rest.split_at(self.batch.min(rest.len()));
            let groups = now
                .iter()
                .map(|(time, range)| (Stamp::from(*time), &self.samples[range.clone()]));
            match log.commit(groups) {
                Ok(_) => (rest, self.commits) = (later, self.commits + 1),
                Err(Error::TooLarge) if now.len() > 1 => self.batch = now.len() / 2,
                Err(Error::TooLarge) => {
                    let (values, block) = (now[0].1.len(), Size(log.geometry().block_size));
                    return Err(Failure::data(format!(
                        "a row of {values} values does not fit a block of {block}; choose fewer with --columns"
                    )));
                }
                Err(error) => return Err(error.into()),
            }
        }
        self.groups.clear();
        self.samples.clear();
        Ok(())
    }

    /// Says so if commits had to be smaller than asked.
    pub fn warn_of_split(&self, log: &HostLog) {
        if self.batch < self.asked {
            let (asked, block) = (self.asked, Size(log.geometry().block_size));
            let (rows, commits) = (Count(self.batch, "row"), Count(self.commits, "commit"));
            output::warn(format!(
                "--batch {asked} does not fit one block of {block}, so batches were split, down to {rows}; \
                 every row is stored, in {commits}"
            ));
        }
    }
}
