//! What a device is called.

use super::DateStyle;
use super::stored::{Fields, IDENTITY};
use crate::Error;
use crate::medium::Medium;
use crate::records::Records;

const SIZE: usize = 74;

/// Names that survive a factory reset. Each is text, padded with zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identity {
    /// The product.
    pub model: [u8; 24],
    /// Its memory chip.
    pub flash_model: [u8; 16],
    /// This unit.
    pub device_id: [u8; 32],
    /// How the shell writes dates.
    pub date_style: DateStyle,
}

impl Identity {
    /// Pads text for one of the fields, or fails with [`Error::InvalidArgument`] if it is too long.
    pub fn name<const N: usize>(text: &[u8]) -> Result<[u8; N], Error> {
        let name = core::array::from_fn(|index| text.get(index).copied().unwrap_or(0));
        (text.len() <= N)
            .then_some(name)
            .ok_or(Error::InvalidArgument)
    }

    /// Reads the identity. It is empty until one is saved.
    pub fn load<R: Medium>(records: &mut Records<'_, R>) -> Result<Self, Error> {
        let (mut identity, mut buffer) = (Self::default(), [0; SIZE]);
        if let Some(mut fields) = Fields::load(records, IDENTITY, &mut buffer)? {
            identity.date_style = DateStyle::from_number(fields.take(1) as u8).unwrap_or_default();
            for byte in identity.names() {
                *byte = fields.take(1) as u8;
            }
        }
        Ok(identity)
    }

    /// Stores the identity. Saving the same one again writes nothing.
    pub fn save<R: Medium>(mut self, records: &mut Records<'_, R>) -> Result<(), Error> {
        let mut buffer = [0; SIZE];
        let mut fields = Fields::new(&mut buffer);
        fields.put(self.date_style as u64, 1);
        for &mut byte in self.names() {
            fields.put(byte.into(), 1);
        }
        fields.save(records, IDENTITY)
    }

    fn names(&mut self) -> impl Iterator<Item = &mut u8> {
        let model = self.model.iter_mut();
        model
            .chain(&mut self.flash_model)
            .chain(&mut self.device_id)
    }
}
