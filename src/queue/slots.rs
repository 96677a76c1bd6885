//! The queue's bookkeeping: a stack of free buffers and a ring of waiting requests.
//!
//! There are as many buffers as slots, so neither can overflow. Whoever holds a buffer owns it,
//! which is why it can be filled or written out with interrupts enabled.

use super::Request;
use crate::Error;

/// Room for one request, apart from its value.
pub struct Slot<'a, L = super::Callback> {
    free: Option<&'a mut [u8]>,
    waiting: Option<Waiting<'a, L>>,
}

impl<L> Slot<'_, L> {
    /// A slot not yet given to a queue.
    pub const NEW: Self = Self {
        free: None,
        waiting: None,
    };
}

pub(super) struct Waiting<'a, L> {
    pub(super) request: Request<L>,
    pub(super) buffer: &'a mut [u8],
    pub(super) length: usize,
}

pub(super) struct Slots<'a, L> {
    slots: &'a mut [Slot<'a, L>],
    value_size: usize,
    free_count: usize,
    oldest: usize,
    vacant: usize,
    running: bool,
    starved: bool,
    pub(super) queued: u32,
    pub(super) finished: u32,
    pub(super) room_listener: Option<L>,
}

impl<'a, L: Copy> Slots<'a, L> {
    pub(super) const fn none() -> Self {
        Self {
            slots: &mut [],
            value_size: 0,
            free_count: 0,
            oldest: 0,
            vacant: 0,
            running: false,
            starved: false,
            queued: 0,
            finished: 0,
            room_listener: None,
        }
    }

    pub(super) fn new(slots: &'a mut [Slot<'a, L>], bytes: &'a mut [u8]) -> Result<Self, Error> {
        let share = bytes.len().checked_div(slots.len());
        let value_size = share.ok_or(Error::InvalidArgument)?;
        let mut rest = bytes;
        for slot in slots.iter_mut() {
            let (buffer, after) = rest.split_at_mut_checked(value_size).unwrap_or_default();
            slot.free = Some(buffer);
            slot.waiting = None;
            rest = after;
        }
        Ok(Self {
            free_count: slots.len(),
            slots,
            value_size,
            ..Self::none()
        })
    }

    pub(super) fn adopt(&mut self, filled: Self) -> Result<(), Error> {
        if !self.slots.is_empty() {
            return Err(Error::AlreadyExists);
        }
        *self = Self {
            room_listener: self.room_listener,
            ..filled
        };
        Ok(())
    }

    pub(super) fn take_buffer(&mut self, length: usize) -> Result<&'a mut [u8], Error> {
        if self.slots.is_empty() {
            return Err(Error::NotMounted);
        }
        if length > self.value_size {
            return Err(Error::TooLarge);
        }
        let top = self.free_count.wrapping_sub(1);
        let Some(buffer) = self.slots.get_mut(top).and_then(|slot| slot.free.take()) else {
            self.starved = true;
            return Err(Error::QueueFull);
        };
        self.free_count = top;
        Ok(buffer)
    }

    /// Returns the room listener if it is due a notice.
    pub(super) fn return_buffer(&mut self, buffer: &'a mut [u8]) -> Option<L> {
        self.slots.get_mut(self.free_count)?.free = Some(buffer);
        self.free_count += 1;
        let starved = core::mem::take(&mut self.starved);
        self.room_listener.filter(|_| starved)
    }

    pub(super) fn push(&mut self, waiting: Waiting<'a, L>) {
        if let Some(slot) = self.slots.get_mut(self.vacant) {
            slot.waiting = Some(waiting);
            self.vacant = self.after(self.vacant);
            self.queued = self.queued.wrapping_add(1);
        }
    }

    pub(super) fn start(&mut self) -> Option<Waiting<'a, L>> {
        if self.running {
            return None;
        }
        let waiting = self.slots.get_mut(self.oldest)?.waiting.take()?;
        self.oldest = self.after(self.oldest);
        self.running = true;
        Some(waiting)
    }

    pub(super) fn finish(&mut self) {
        self.running = false;
        self.finished = self.finished.wrapping_add(1);
    }

    fn after(&self, index: usize) -> usize {
        if index + 1 < self.slots.len() {
            index + 1
        } else {
            0
        }
    }
}
