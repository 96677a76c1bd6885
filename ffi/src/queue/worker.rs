//! Carrying requests out.

use core::ffi::{c_int, c_void};

use flashkeep::queue::{Job, Retries, Ticket};

use super::submit::fk_queue_t;
use crate::error::{Code, FK_OK, code};
use crate::handle::{call, shared};
use crate::log::fk_log_t;
use crate::log::sample::{fk_sample_t, group_mut};
use crate::pointer::{Output, checked, input};
use crate::records::fk_records_t;

/// A request in the hands of the worker. It is valid until the worker returns.
#[repr(C)]
pub struct fk_job_t {
    /// The request's store.
    pub store: *const c_void,
    /// For the worker to set, if it wants to sleep before the attempt with this number, from 1.
    pub pause: Option<unsafe extern "C" fn(attempt: u8)>,
    /// For the worker to set: how often to try again after #FK_ERR_IO. At first 0.
    pub retries: u8,
    /// Whether anyone hears the result. If not, a failure is the worker's to report.
    pub has_listener: bool,
    /// Set by the call that carries the job out.
    pub seq: u64,
    /// Not for the worker.
    pub opaque: *const c_void,
}

impl fk_job_t {
    /// Runs `write` with the engine's job, and keeps its sequence number.
    unsafe fn run(
        job: *mut Self,
        write: impl FnOnce(&Job<'_>, Retries<'_>) -> Result<u64, flashkeep::Error>,
    ) -> Result<(), Code> {
        let job = unsafe { checked(job)?.as_mut() };
        let sleep = job.pause;
        let retries = Retries {
            limit: job.retries,
            // SAFETY: the application promised a function of this type.
            pause: &|attempt| sleep.map_or((), |sleep| unsafe { sleep(attempt) }),
        };
        job.seq = write(unsafe { input(job.opaque.cast()) }?, retries)?;
        Ok(())
    }
}

/// Passes the oldest request to @p worker, then the worker's result to the request's listener.
///
/// The worker finds and locks the store, and calls the `fk_job_write_*` function that suits it.
///
/// @retval FK_ERR_END No request waits, or another call is still at work on one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_queue_run_next(
    queue: *mut fk_queue_t,
    worker: Option<unsafe extern "C" fn(job: *mut fk_job_t, context: *mut c_void) -> c_int>,
    context: *mut c_void,
) -> c_int {
    code(|| unsafe {
        let worker = worker.ok_or(Code::BAD_POINTER)?;
        let ran = shared(queue)?.run_next(|inner| {
            let mut job = fk_job_t {
                store: core::ptr::with_exposed_provenance(inner.store()),
                pause: None,
                retries: 0,
                has_listener: inner.has_listener(),
                seq: 0,
                opaque: core::ptr::from_ref(inner).cast(),
            };
            match worker(&mut job, context) {
                FK_OK => Ok(job.seq),
                error => Err(error),
            }
        });
        ran.then_some(()).ok_or(Code::END)
    })
}

/// Carries out a put or a delete.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_job_write_records(
    job: *mut fk_job_t,
    records: *mut fk_records_t,
) -> c_int {
    unsafe {
        call(records, |records| {
            fk_job_t::run(job, |job, retries| job.write_records(records, retries))
        })
    }
}

/// Carries out an append. However often it is tried, it is stored at most once.
///
/// @param job The job.
/// @param log A mounted log.
/// @param scratch Used only during the call.
/// @param scratch_count The most samples in a group.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_job_write_log(
    job: *mut fk_job_t,
    log: *mut fk_log_t,
    scratch: *mut fk_sample_t,
    scratch_count: usize,
) -> c_int {
    unsafe {
        call(log, |log| {
            let room = group_mut(scratch, scratch_count)?;
            fk_job_t::run(job, |job, retries| job.write_log(log, room, retries))
        })
    }
}

/// As fk_job_write_log(), under a logger's rules.
#[cfg(feature = "forward")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_job_write_logger(
    job: *mut fk_job_t,
    logger: *mut crate::forward::logger::fk_logger_t,
    scratch: *mut fk_sample_t,
    scratch_count: usize,
) -> c_int {
    unsafe {
        crate::forward::logger::with_logger(logger, &mut |logger, log, records| {
            let room = group_mut(scratch, scratch_count)?;
            fk_job_t::run(job, |job, retries| {
                job.write_logger(logger, log, records, room, retries)
            })
        })
    }
}

/// Gives a ticket that stands for every request queued so far.
///
/// To flush, run the queue or wait for its worker until fk_queue_is_done().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_queue_ticket(queue: *mut fk_queue_t, ticket: *mut u32) -> c_int {
    code(|| unsafe { Output::required(ticket)?.set(shared(queue)?.ticket().0) })
}

/// Tells whether every request before @p ticket is carried out and its listener has returned.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_queue_is_done(
    queue: *mut fk_queue_t,
    ticket: u32,
    done: *mut bool,
) -> c_int {
    code(|| unsafe { Output::required(done)?.set(shared(queue)?.is_done(Ticket(ticket))) })
}
