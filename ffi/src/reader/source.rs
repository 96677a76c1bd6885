//! The bodies that a reader, a search and an upload share. Their types have the same methods.

use crate::log::fk_log_t;

/// A reader of any kind, and the log that it reads.
#[repr(C)]
pub(crate) struct Bound<S> {
    pub(crate) log: *mut fk_log_t,
    pub(crate) source: S,
}

macro_rules! next {
    ($type:ident, $handle:ident, $entry:ident) => {
        call($handle, |Bound { log, source }| {
            let mut entry = $crate::pointer::checked($entry)?;
            $crate::handle::with(*log, |log| match &source.next(log) {
                Ok(Some(item)) => {
                    let count = $crate::log::sample::fill(source, $type::samples, &mut []);
                    entry.write(fk_entry_t::EMPTY);
                    entry.as_mut().length = count as u32;
                    entry.as_mut().describe(item);
                    Ok(())
                }
                Ok(None) => Err($crate::error::Code::END),
                Err(error) => Err((*error).into()),
            })
        })
    };
}

macro_rules! samples {
    ($type:ident, $handle:ident, $samples:ident, $capacity:ident, $count:ident) => {
        call($handle, |Bound { source, .. }| {
            $crate::log::sample::copy_samples(source, $type::samples, $samples, $capacity, $count)
        })
    };
}

macro_rules! blob {
    ($handle:ident, $offset:ident, $data:ident, $capacity:ident, $length:ident) => {
        call($handle, |Bound { log, source }| {
            let length = $crate::pointer::Output::optional($length)?;
            let data = $crate::pointer::bytes_mut($data, $capacity)?;
            $crate::handle::with(*log, |log| {
                length.set(source.read_blob(log, $offset, data)?)
            })
        })
    };
}

pub(crate) use {blob, next, samples};
