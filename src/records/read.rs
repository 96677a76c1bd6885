//! Finding a key's record and reading its value.

use super::call::Call;
use super::{Record, Records};
use crate::Error;
use crate::block::{Device, Run};
use crate::bytes::ByteSource;
use crate::medium::Medium;

impl<M: Medium> Records<'_, M> {
    /// Reads a whole value into the start of `value`, whose bytes are unspecified after an error.
    ///
    /// Fails with [`Error::NotFound`], [`Error::Damaged`] or [`Error::BufferTooSmall`].
    pub fn get(&mut self, key: u32, value: &mut [u8]) -> Result<Record, Error> {
        let record = self.read(key, 0, value)?;
        match record.length as usize <= value.len() {
            true => Ok(record),
            false => Err(Error::BufferTooSmall),
        }
    }

    /// Reads as much of a value from `offset` on as `part` holds, and checks all of it. The record
    /// has the whole length, so an empty `part` asks for just that.
    pub fn read(&mut self, key: u32, offset: u32, part: &mut [u8]) -> Result<Record, Error> {
        let call = &mut self.call();
        call.attempt(|call| {
            if !call.look_up(key) {
                return Err(Error::NotFound);
            }
            call.stream(&mut |_, position, byte| {
                let place = position.checked_sub(offset);
                if let Some(place) = place.and_then(|it| part.get_mut(it as usize)) {
                    *place = byte;
                }
            })
        })?;
        Ok(call.entry.record())
    }

    /// The length of the longest value, which is nearly a block.
    pub fn max_value(&self) -> usize {
        self.device.longest_value() as usize
    }
}

impl<M: Medium> Call<'_, '_, M> {
    /// Gives each byte of the entry's value to `sink`, and then checks the very bytes that it gave.
    pub(super) fn stream(
        &mut self,
        sink: &mut dyn FnMut(&mut Device<M>, u32, u8),
    ) -> Result<(), Error> {
        if !self.entry.damaged {
            self.block.run.open(&mut self.io, self.frame.start);
            self.io.skip_to(self.entry.value);
            for position in 0..self.entry.length {
                let byte = self.io.take();
                sink(self.io.device, position, byte);
            }
            if Run::mismatch(&mut self.io, &self.frame) == 0 {
                return Ok(());
            }
            self.give_way(self.frame.start);
        }
        Err(Error::Damaged)
    }
}
