//! Writes that are asked for now, also from an interrupt, and carried out later by a worker.
//!
//! A critical section only ever moves a buffer between two lists. Values are copied, stores are
//! written and listeners are called outside it.

mod job;
mod request;
mod slots;

use core::cell::RefCell;
use core::marker::PhantomData;

use critical_section::{CriticalSection, Mutex};

pub use job::{Job, Retries};
pub use request::{Callback, Listener, Operation, Request, SAMPLE_SIZE};
pub use slots::Slot;

use crate::Error;
use crate::log::Sample;
use slots::{Slots, Waiting};

/// Requests waiting for a worker, in memory that the caller provides.
pub struct Queue<'a, L = Callback, S = GlobalSection> {
    slots: Mutex<RefCell<Slots<'a, L>>>,
    section: PhantomData<S>,
}

/// How a queue shuts out interrupts and other threads.
pub trait Section {
    /// Runs `action` in a critical section.
    fn with<T>(action: impl FnOnce(CriticalSection<'_>) -> T) -> T;
}

/// The program's one implementation of `critical-section`.
pub struct GlobalSection;

impl Section for GlobalSection {
    fn with<T>(action: impl FnOnce(CriticalSection<'_>) -> T) -> T {
        critical_section::with(action)
    }
}

/// Stands for every request that was queued before it was taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ticket(pub u32);

impl<L: Listener> Queue<'_, L> {
    /// A queue without memory, fit for a `static`. It refuses requests until [`Self::attach`].
    pub const fn new() -> Self {
        Self::with_section()
    }
}

impl<'a, L: Listener, S: Section> Queue<'a, L, S> {
    /// As [`Queue::new`], for a library that must leave `critical-section` to the program.
    pub const fn with_section() -> Self {
        Self {
            slots: Mutex::new(RefCell::new(Slots::none())),
            section: PhantomData,
        }
    }

    /// Gives the queue its memory, once. Each slot takes an equal share of `bytes` for its value.
    pub fn attach(&self, slots: &'a mut [Slot<'a, L>], bytes: &'a mut [u8]) -> Result<(), Error> {
        let filled = Slots::new(slots, bytes)?;
        self.with(|slots| slots.adopt(filled))
            .unwrap_or(Err(Error::InvalidArgument))
    }

    /// Queues a request with a copy of `value`.
    ///
    /// On an error nothing is queued and the listener is not called.
    pub fn submit(&self, request: Request<L>, value: &[u8]) -> Result<(), Error> {
        let mut reservation = self.reserve(value.len())?;
        for (stored, &byte) in reservation.bytes().iter_mut().zip(value) {
            *stored = byte;
        }
        reservation.commit(request);
        Ok(())
    }

    /// Queues an [`Operation::Append`] with a copy of `samples`.
    pub fn submit_samples(&self, request: Request<L>, samples: &[Sample]) -> Result<(), Error> {
        if !matches!(request.operation, Operation::Append { .. }) {
            return Err(Error::InvalidArgument);
        }
        let mut reservation = self.reserve(samples.len().saturating_mul(SAMPLE_SIZE))?;
        request::store_samples(samples, reservation.bytes());
        reservation.commit(request);
        Ok(())
    }

    /// Takes a slot, for a value of `length` bytes to be filled in place.
    pub fn reserve(&self, length: usize) -> Result<Reservation<'_, 'a, L, S>, Error> {
        let buffer = self
            .with(|slots| slots.take_buffer(length))
            .unwrap_or(Err(Error::QueueFull))?;
        Ok(Reservation {
            queue: self,
            buffer: Some(buffer),
            length,
        })
    }

    /// Sets who is told, with `Ok(0)`, when a slot comes free after an [`Error::QueueFull`].
    ///
    /// It is called by the worker, or by whoever releases a reservation.
    pub fn set_room_listener(&self, listener: Option<L>) {
        self.with(|slots| slots.room_listener = listener);
    }

    /// To flush, take a ticket, then run the queue or wait for its worker until [`Self::is_done`].
    pub fn ticket(&self) -> Ticket {
        Ticket(self.with(|slots| slots.queued).unwrap_or(0))
    }

    /// Whether every request before `ticket` has been carried out and its listener has returned.
    pub fn is_done(&self, ticket: Ticket) -> bool {
        self.with(|slots| slots.finished.wrapping_sub(ticket.0) as i32 >= 0)
            .unwrap_or(false)
    }

    /// Passes the oldest request to `write`, then its result to the request's listener.
    ///
    /// Returns false if no request waits, or if another call is still at work on one.
    pub fn run_next(&self, write: impl FnOnce(&Job<'_>) -> Result<u64, L::Error>) -> bool {
        let Some(waiting) = self.with(Slots::start).flatten() else {
            return false;
        };
        let request = waiting.request;
        let value = waiting.buffer.get(..waiting.length).unwrap_or_default();
        let result = write(&Job::new(&request, value));
        // The slot is free before the listener runs, so that it can queue the next step.
        let starved = self.with(|slots| slots.return_buffer(waiting.buffer));
        if let Some(listener) = request.listener {
            listener.notify(result);
        }
        announce_room(starved.flatten());
        self.with(Slots::finish);
        true
    }

    /// Never `None` in fact: no action calls back into the queue.
    fn with<T>(&self, action: impl FnOnce(&mut Slots<'a, L>) -> T) -> Option<T> {
        S::with(|section| {
            let mut slots = self.slots.borrow(section).try_borrow_mut().ok()?;
            Some(action(&mut slots))
        })
    }
}

impl<L: Listener> Default for Queue<'_, L> {
    fn default() -> Self {
        Self::new()
    }
}

fn announce_room(listener: Option<impl Listener>) {
    if let Some(listener) = listener {
        listener.notify(Ok(0));
    }
}

/// A slot being filled. It holds up no other request, and dropping it releases the slot.
pub struct Reservation<'q, 'a, L: Listener, S: Section = GlobalSection> {
    queue: &'q Queue<'a, L, S>,
    buffer: Option<&'a mut [u8]>,
    length: usize,
}

impl<L: Listener, S: Section> Reservation<'_, '_, L, S> {
    /// The value, of the reserved length. It starts with whatever the slot held before.
    pub fn bytes(&mut self) -> &mut [u8] {
        let buffer = self.buffer.as_deref_mut().unwrap_or_default();
        buffer.get_mut(..self.length).unwrap_or_default()
    }

    /// Queues the value behind every request that was queued so far.
    pub fn commit(mut self, request: Request<L>) {
        if let Some(buffer) = self.buffer.take() {
            let waiting = Waiting {
                request,
                buffer,
                length: self.length,
            };
            self.queue.with(|slots| slots.push(waiting));
        }
    }
}

impl<L: Listener, S: Section> Drop for Reservation<'_, '_, L, S> {
    fn drop(&mut self) {
        if let Some(buffer) = self.buffer.take() {
            let starved = self.queue.with(|slots| slots.return_buffer(buffer));
            announce_room(starved.flatten());
        }
    }
}
