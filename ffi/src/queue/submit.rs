//! Putting requests into a queue. Any thread or interrupt may do so at any time.

use core::ffi::{c_int, c_void};

use flashkeep::Error;
use flashkeep::queue::{Queue, Reservation, Slot};

use super::critical::Hooks;
use super::request::{fk_listener_t, fk_request_t};
use crate::error::{Code, code};
use crate::handle::{Handle, end, handle, init, shared, with};
use crate::log::sample::{fk_sample_t, group};
use crate::pointer::{Output, bytes, bytes_mut, checked, input, slice_mut};

/// The memory of a queue. Unlike other handles, it takes calls from several threads and
/// interrupts at once.
#[repr(C)]
pub struct fk_queue_t {
    opaque: [usize; 24],
}
handle!(fk_queue_t, b'Q', Queue<'static, fk_listener_t, Hooks>);

/// Room for one request, apart from its value.
#[repr(C)]
pub struct fk_queue_slot_t {
    opaque: [u64; 4],
    opaque_words: [usize; 10],
}

/// The memory of a slot that is being filled in place.
#[repr(C)]
pub struct fk_reservation_t {
    opaque: [usize; 8],
}
handle!(
    fk_reservation_t,
    b'V',
    Option<Reservation<'static, 'static, fk_listener_t, Hooks>>
);

/// Sets up an empty queue, before anything else uses it.
///
/// @param queue Its memory.
/// @param slots Kept by pointer.
/// @param slot_count The most requests that can wait or be reserved; at least 1.
/// @param values Kept by pointer.
/// @param size Each slot takes an equal share of these bytes, which limits the length of a value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_queue_init(
    queue: *mut fk_queue_t,
    slots: *mut fk_queue_slot_t,
    slot_count: usize,
    values: *mut c_void,
    size: usize,
) -> c_int {
    type Inner = Slot<'static, fk_listener_t>;
    const {
        assert!(size_of::<Inner>() <= size_of::<fk_queue_slot_t>());
        assert!(align_of::<Inner>() <= align_of::<fk_queue_slot_t>());
    }
    code(|| unsafe {
        checked(queue)?;
        let values = bytes_mut(values, size)?;
        let first = slice_mut(slots, slot_count)?.first_mut();
        first.ok_or(Error::InvalidArgument)?;
        let slots = slots.cast::<Inner>();
        for index in 0..slot_count {
            slots.add(index).write(Slot::NEW);
        }
        init(queue, Queue::with_section())?;
        Ok(shared(queue)?.attach(slice_mut(slots, slot_count)?, values)?)
    })
}

/// Queues a request with a copy of its value. It never blocks.
///
/// If this returns 0 the listener is called exactly once, and otherwise never.
///
/// @retval FK_ERR_QUEUE_FULL See fk_queue_on_room().
/// @retval FK_ERR_TOO_LARGE The value is longer than a slot's share.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_queue_submit(
    queue: *mut fk_queue_t,
    request: *const fk_request_t,
    value: *const c_void,
    length: usize,
) -> c_int {
    code(|| unsafe {
        Ok(shared(queue)?.submit(fk_request_t::read(request)?, bytes(value, length)?)?)
    })
}

/// As fk_queue_submit(), for #FK_REQUEST_APPEND with a copy of a group.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_queue_submit_samples(
    queue: *mut fk_queue_t,
    request: *const fk_request_t,
    samples: *const fk_sample_t,
    count: usize,
) -> c_int {
    code(|| unsafe {
        Ok(shared(queue)?.submit_samples(fk_request_t::read(request)?, group(samples, count)?)?)
    })
}

/// Takes a slot, for a value that is filled in place. It holds up no other request.
///
/// @param queue The queue.
/// @param length The length of the value.
/// @param[out] reservation End it with fk_queue_commit() or fk_queue_release().
/// @param[out] value Where to put the value. It holds whatever the slot held before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_queue_reserve(
    queue: *mut fk_queue_t,
    length: usize,
    reservation: *mut fk_reservation_t,
    value: *mut *mut c_void,
) -> c_int {
    code(|| unsafe {
        checked(reservation)?;
        let value = Output::required(value)?;
        init(reservation, Some(shared(queue)?.reserve(length)?))?;
        with(reservation, |reserved| {
            let place = reserved.as_mut().map(Reservation::bytes);
            value.set(place.unwrap_or_default().as_mut_ptr().cast())
        })
    })
}

/// Ends the handle, so that no slot is committed or released twice.
unsafe fn take(
    reservation: *mut fk_reservation_t,
) -> Result<<fk_reservation_t as Handle>::Inner, Code> {
    let reserved = unsafe { with(reservation, |reserved| Ok(reserved.take())) }?;
    unsafe { end(reservation) };
    Ok(reserved)
}

/// Queues a reserved value behind every request so far. On an error it stays reserved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_queue_commit(
    reservation: *mut fk_reservation_t,
    request: *const fk_request_t,
) -> c_int {
    code(|| unsafe {
        let request = fk_request_t::read(request)?;
        if let Some(reserved) = take(reservation)? {
            reserved.commit(request);
        }
        Ok(())
    })
}

/// Gives a reserved slot back unused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_queue_release(reservation: *mut fk_reservation_t) -> c_int {
    code(|| unsafe { take(reservation) }.map(drop))
}

/// Sets who is told, once, when a slot comes free after an #FK_ERR_QUEUE_FULL. NULL is nobody.
///
/// The listener is copied. It is called by the worker, or by fk_queue_release().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_queue_on_room(
    queue: *mut fk_queue_t,
    listener: *const fk_listener_t,
) -> c_int {
    code(|| unsafe {
        let listener = match listener.is_null() {
            true => None,
            false => input(listener)?.if_set(),
        };
        shared(queue)?.set_room_listener(listener);
        Ok(())
    })
}
