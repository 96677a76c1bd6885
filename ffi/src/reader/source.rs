//! What a reader, a search and an upload have in common.

use core::ffi::{c_int, c_void};

use flashkeep::Error;
use flashkeep::log::{Item, Log};

use super::entry::fk_entry_t;
use crate::error::{Code, FK_ERR_END};
use crate::handle::{Handle, call, with};
use crate::log::fk_log_t;
use crate::log::sample::{Samples, copy_samples, fk_sample_t};
use crate::medium::Driver;
use crate::pointer::{Output, bytes_mut, checked};

pub(crate) type OpenLog = Log<'static, Driver>;

/// Gives the entries of a log.
pub(crate) trait Source: Samples {
    fn next_item(&mut self, log: &mut OpenLog) -> Result<Option<Item>, Error>;
    fn blob(&mut self, log: &mut OpenLog, offset: u32, bytes: &mut [u8]) -> Result<usize, Error>;
}

/// Makes a [`Source`] of a type with the methods of the engine's reader.
macro_rules! source {
    ($type:ident) => {
        const _: () = {
            use flashkeep::Error;
            use flashkeep::log::{Item, Sample};
            use $crate::reader::source::{OpenLog, Source};

            impl $crate::log::sample::Samples for $type<'_> {
                fn group(&self) -> impl Iterator<Item = Sample> {
                    self.samples()
                }
            }

            impl Source for $type<'_> {
                #[inline(always)]
                fn next_item(&mut self, log: &mut OpenLog) -> Result<Option<Item>, Error> {
                    self.next(log)
                }

                fn blob(
                    &mut self,
                    log: &mut OpenLog,
                    at: u32,
                    to: &mut [u8],
                ) -> Result<usize, Error> {
                    self.read_blob(log, at, to)
                }
            }
        };
    };
}
pub(crate) use source;

/// A source and the log that it reads.
#[repr(C)]
pub(crate) struct Bound<S> {
    pub(crate) log: *mut fk_log_t,
    pub(crate) source: S,
}

#[inline(always)]
pub(crate) unsafe fn next<S: Source>(
    handle: *mut impl Handle<Inner = Bound<S>>,
    entry: *mut fk_entry_t,
) -> c_int {
    unsafe {
        call(handle, |Bound { log, source }| {
            let mut entry = checked(entry)?;
            with(*log, |log| match &source.next_item(log) {
                Ok(Some(item)) => {
                    entry.write(fk_entry_t::EMPTY);
                    let entry = entry.as_mut();
                    entry.length = source.count() as u32;
                    entry.describe(item);
                    Ok(())
                }
                Ok(None) => Err(Code::new(FK_ERR_END)),
                Err(error) => Err((*error).into()),
            })
        })
    }
}

#[inline(always)]
pub(crate) unsafe fn samples<S: Source>(
    handle: *mut impl Handle<Inner = Bound<S>>,
    samples: *mut fk_sample_t,
    capacity: usize,
    count: *mut usize,
) -> c_int {
    unsafe {
        call(handle, |bound| {
            copy_samples(&bound.source, samples, capacity, count)
        })
    }
}

#[inline(always)]
pub(crate) unsafe fn blob<S: Source>(
    handle: *mut impl Handle<Inner = Bound<S>>,
    offset: u32,
    data: *mut c_void,
    capacity: usize,
    length: *mut usize,
) -> c_int {
    unsafe {
        call(handle, |Bound { log, source }| {
            let (length, data) = (Output::optional(length)?, bytes_mut(data, capacity)?);
            length.set(with(*log, |log| Ok(source.blob(log, offset, data)?))?)
        })
    }
}
