//! What can be queued, and who hears the result.

use core::ffi::{c_int, c_void};

use flashkeep::Error;
use flashkeep::queue::{Listener, Operation, Request, SAMPLE_SIZE};

use crate::error::{Code, FK_OK};
use crate::pointer::{all_zero, input};

/// As fk_records_put().
pub const FK_REQUEST_PUT: u8 = 1;
/// As fk_records_put_protected().
pub const FK_REQUEST_PUT_PROTECTED: u8 = 2;
/// As fk_records_delete(). The value is ignored.
pub const FK_REQUEST_DELETE: u8 = 3;
/// As fk_log_append(). The value holds samples of #FK_QUEUE_SAMPLE_SIZE bytes.
pub const FK_REQUEST_APPEND: u8 = 4;
/// As fk_log_append_blob().
pub const FK_REQUEST_APPEND_BLOB: u8 = 5;

/// Bytes of a queued sample: its channel, then its value in little-endian order.
pub const FK_QUEUE_SAMPLE_SIZE: usize = 5;
const _: () = assert!(FK_QUEUE_SAMPLE_SIZE == SAMPLE_SIZE);

/// Who hears how a request ended.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct fk_listener_t {
    /// Called once, outside the critical section; it may queue more. A result of 0 means durable,
    /// and comes with an append's sequence number. NULL is nobody.
    pub function:
        Option<unsafe extern "C" fn(result: c_int, seq: u64, tag: u32, context: *mut c_void)>,
    /// Passed on.
    pub context: *mut c_void,
    /// Passed on.
    pub tag: u32,
}

impl fk_listener_t {
    pub(crate) fn if_set(self) -> Option<Self> {
        self.function.map(|_| self)
    }
}

impl Listener for fk_listener_t {
    type Error = c_int;

    fn notify(self, result: Result<u64, c_int>) {
        let (result, seq) = result.map_or_else(|error| (error, 0), |seq| (FK_OK, seq));
        if let Some(function) = self.function {
            // SAFETY: the application promised a function of this type.
            unsafe { function(result, seq, self.tag, self.context) };
        }
    }
}

/// One write for the worker to carry out. Zero what is not used.
#[repr(C)]
pub struct fk_request_t {
    /// The time of an append.
    pub time_ms: i64,
    /// Tells the worker which store is meant. The queue only passes it on.
    pub store: *const c_void,
    /// Who hears the result.
    pub listener: fk_listener_t,
    /// The key of a record.
    pub key: u32,
    /// One of the `FK_REQUEST_*` values.
    pub operation: u8,
    /// The tag of a blob.
    pub blob_tag: u8,
    /// Must be zero.
    pub reserved: [u8; 10],
}

impl fk_request_t {
    pub(crate) unsafe fn read(request: *const Self) -> Result<Request<fk_listener_t>, Code> {
        let given = unsafe { input(request) }?;
        all_zero(&given.reserved)?;
        let (key, time, tag) = (given.key, given.time_ms, given.blob_tag);
        let operation = match given.operation {
            FK_REQUEST_PUT | FK_REQUEST_PUT_PROTECTED => Operation::Save {
                key,
                protected: given.operation == FK_REQUEST_PUT_PROTECTED,
            },
            FK_REQUEST_DELETE => Operation::Delete { key },
            FK_REQUEST_APPEND => Operation::Append { time },
            FK_REQUEST_APPEND_BLOB => Operation::AppendBlob { time, tag },
            _ => return Err(Error::InvalidArgument.into()),
        };
        Ok(Request {
            store: given.store.expose_provenance(),
            operation,
            listener: given.listener.if_set(),
        })
    }
}
