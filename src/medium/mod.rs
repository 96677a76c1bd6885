//! What a store needs of a chip: read, program, erase and a geometry.

mod adapters;
mod chain;
mod geometry;
mod region;

pub use adapters::{EepromMedium, FlashMedium};
pub use chain::{Chain, MAX_CHIPS};
pub use geometry::Geometry;
pub use region::Region;

/// Why a driver call failed. The stores treat the three very differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MediumError {
    /// The bus or the driver failed, which says nothing about the stored data.
    Io,
    /// The range holds a unit whose ECC is broken. Only for reads.
    Unreadable,
    /// The chip itself reports that a program or an erase did not succeed.
    Worn,
}

/// A range of memory that one store owns.
///
/// A store promises that programs are aligned to the write unit, stay within one page and never
/// touch a flash unit twice between erases; that no call moves more than `max_transfer` bytes; and
/// that it erases whole blocks, and only where the geometry needs it. Reads have no alignment.
///
/// The medium promises that a call that returned success is durable, or, without erase, is durable
/// once a later read of the same page returns.
pub trait Medium {
    /// The shape of this medium. It never changes.
    fn geometry(&self) -> Geometry;

    /// Fills `bytes` from `offset`.
    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError>;

    /// Writes `bytes` at `offset`.
    fn program(&mut self, offset: u32, bytes: &[u8]) -> Result<(), MediumError>;

    /// Makes `length` bytes from `offset` blank.
    fn erase(&mut self, offset: u32, length: u32) -> Result<(), MediumError>;
}

/// Lends a medium to a store. Stores on `&mut dyn Medium` share one copy of the engine.
impl<M: Medium + ?Sized> Medium for &mut M {
    fn geometry(&self) -> Geometry {
        (**self).geometry()
    }

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        (**self).read(offset, bytes)
    }

    fn program(&mut self, offset: u32, bytes: &[u8]) -> Result<(), MediumError> {
        (**self).program(offset, bytes)
    }

    fn erase(&mut self, offset: u32, length: u32) -> Result<(), MediumError> {
        (**self).erase(offset, length)
    }
}

/// Lets several [`Region`]s share one chip.
impl<M: Medium> Medium for &core::cell::RefCell<M> {
    fn geometry(&self) -> Geometry {
        self.borrow().geometry()
    }

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        self.borrow_mut().read(offset, bytes)
    }

    fn program(&mut self, offset: u32, bytes: &[u8]) -> Result<(), MediumError> {
        self.borrow_mut().program(offset, bytes)
    }

    fn erase(&mut self, offset: u32, length: u32) -> Result<(), MediumError> {
        self.borrow_mut().erase(offset, length)
    }
}
