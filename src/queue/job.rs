//! Carries out one request, and tries again after a bus error.

use super::request::load_samples;
use super::{Operation, Request};
use crate::Error;
use crate::forward::Logger;
use crate::log::{Log, Sample};
use crate::medium::Medium;
use crate::records::Records;

/// A request in the hands of the worker.
pub struct Job<'v> {
    store: usize,
    operation: Operation,
    has_listener: bool,
    value: &'v [u8],
}

/// How to answer [`Error::Io`]. No other error is tried again.
#[derive(Clone, Copy)]
pub struct Retries<'p> {
    /// Attempts after the first.
    pub limit: u8,
    /// Called before each of them with its number, from 1: the place to sleep.
    pub pause: &'p dyn Fn(u8),
}

impl Retries<'_> {
    /// One attempt only.
    pub const NONE: Self = Self {
        limit: 0,
        pause: &|_| {},
    };

    fn run(self, attempt: &mut dyn FnMut() -> Result<u64, Error>) -> Result<u64, Error> {
        let mut result = attempt();
        for done in 0..self.limit {
            if result != Err(Error::Io) {
                break;
            }
            (self.pause)(done + 1);
            result = attempt();
        }
        result
    }
}

/// What an append holds.
#[derive(Clone, Copy)]
enum Payload<'p> {
    Group(&'p [Sample]),
    Blob(u8, &'p [u8]),
}

impl<'v> Job<'v> {
    pub(super) fn new<L>(request: &Request<L>, value: &'v [u8]) -> Self {
        Self {
            store: request.store,
            operation: request.operation,
            has_listener: request.listener.is_some(),
            value,
        }
    }

    /// Whether anyone hears the result. If not, a failure is the worker's to report.
    pub fn has_listener(&self) -> bool {
        self.has_listener
    }

    /// The request's `store`.
    pub fn store(&self) -> usize {
        self.store
    }

    /// What is asked.
    pub fn operation(&self) -> Operation {
        self.operation
    }

    /// The queued bytes.
    pub fn value(&self) -> &'v [u8] {
        self.value
    }

    /// Carries out a save or a delete, and returns 0.
    pub fn write_records<M: Medium>(
        &self,
        records: &mut Records<'_, M>,
        retries: Retries<'_>,
    ) -> Result<u64, Error> {
        let mut repeated = false;
        retries.run(&mut || {
            let result = match self.operation {
                Operation::Save { key, protected } if protected => {
                    records.put_protected(key, self.value)
                }
                Operation::Save { key, .. } => records.put(key, self.value),
                Operation::Delete { key } => match records.delete(key) {
                    // The attempt that seemed to fail has deleted it.
                    Err(Error::NotFound) if repeated => Ok(()),
                    other => other,
                },
                _ => Err(Error::InvalidArgument),
            };
            repeated = true;
            result.map(|()| 0)
        })
    }

    /// Carries out an append, and returns its sequence number. `room` must hold its samples.
    pub fn write_log<M: Medium>(
        &self,
        log: &mut Log<'_, M>,
        room: &mut [Sample],
        retries: Retries<'_>,
    ) -> Result<u64, Error> {
        let (time, payload) = self.entry(room)?;
        append_once(log, retries, &mut |log| match payload {
            Payload::Group(samples) => log.append(time, samples),
            Payload::Blob(tag, bytes) => log.append_blob(time, tag, bytes),
        })
    }

    /// As [`Self::write_log`], under the logger's clock guard and daily cap.
    pub fn write_logger<M: Medium, R: Medium>(
        &self,
        logger: &mut Logger<'_>,
        log: &mut Log<'_, M>,
        records: &mut Records<'_, R>,
        room: &mut [Sample],
        retries: Retries<'_>,
    ) -> Result<u64, Error> {
        let (time, payload) = self.entry(room)?;
        append_once(log, retries, &mut |log| match payload {
            Payload::Group(samples) => logger.append(log, records, time, samples),
            Payload::Blob(tag, bytes) => logger.append_blob(log, records, time, tag, bytes),
        })
    }

    fn entry<'p>(&'p self, room: &'p mut [Sample]) -> Result<(i64, Payload<'p>), Error> {
        match self.operation {
            Operation::Append { time } => {
                Ok((time, Payload::Group(load_samples(self.value, room)?)))
            }
            Operation::AppendBlob { time, tag } => Ok((time, Payload::Blob(tag, self.value))),
            _ => Err(Error::InvalidArgument),
        }
    }
}

type Append<'f, 'a, M> = &'f mut dyn FnMut(&mut Log<'a, M>) -> Result<u64, Error>;

/// An append that returned [`Error::Io`] may have left a frame, whole or half programmed. It can
/// be neither trusted nor doubled, so it is shut out before the next attempt. The borrow keeps
/// readers and other writers away meanwhile.
fn append_once<'a, M: Medium>(
    log: &mut Log<'a, M>,
    retries: Retries<'_>,
    append: Append<'_, 'a, M>,
) -> Result<u64, Error> {
    let mut before = None;
    retries.run(&mut || {
        if let Some(end) = &before {
            log.retract(end)?;
        }
        before = Some(log.firm_end()?);
        append(log)
    })
}
