//! Numeric conditions on channels and on the fields of JSON blobs.

use core::cmp::Ordering;

use super::number::parse_number;
use crate::Error;
use crate::log::Channel;

/// The name of a top-level field of a JSON blob.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FieldName {
    bytes: [u8; Self::MAX],
    length: u8,
}

impl FieldName {
    /// The most bytes in a name.
    pub const MAX: usize = 31;

    /// Takes a name of 1 to [`Self::MAX`] bytes, as it is written between the quotes.
    pub fn new(name: &[u8]) -> Result<Self, Error> {
        if name.is_empty() || name.len() > Self::MAX {
            return Err(Error::InvalidArgument);
        }
        let mut bytes = [0; Self::MAX];
        for (kept, &byte) in bytes.iter_mut().zip(name) {
            *kept = byte;
        }
        let length = name.len() as u8;
        Ok(Self { bytes, length })
    }

    /// The name.
    pub fn as_bytes(&self) -> &[u8] {
        self.bytes.get(..self.length.into()).unwrap_or_default()
    }
}

/// Where in an entry a number is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// A sample of a group.
    Channel(Channel),
    /// A number, `true` (1) or `false` (0) in a blob tagged as JSON.
    Field(FieldName),
}

impl Subject {
    /// Reads `#3` as channel 3, and any other text as a field's name.
    pub fn parse(text: &[u8]) -> Result<Self, Error> {
        let [b'#', digits @ ..] = text else {
            return FieldName::new(text).map(Self::Field);
        };
        let number = digits.iter().try_fold(0u8, |number, &digit| {
            let digit = digit.is_ascii_digit().then_some(digit & 0xF)?;
            number.checked_mul(10)?.checked_add(digit)
        });
        match number {
            Some(number) if !digits.is_empty() => Ok(Self::Channel(Channel(number))),
            _ => Err(Error::InvalidArgument),
        }
    }
}

/// How a stored number must relate to a condition's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compare {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `=` or `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `>=`
    AtLeast,
    /// `>`
    Greater,
}

impl Compare {
    /// The operator that `text` starts with, and what follows it.
    pub(crate) fn split(text: &[u8]) -> Option<(Self, &[u8])> {
        Some(match text {
            [b'<', b'=', value @ ..] => (Self::AtMost, value),
            [b'>', b'=', value @ ..] => (Self::AtLeast, value),
            [b'!', b'=', value @ ..] => (Self::NotEqual, value),
            [b'=', b'=', value @ ..] | [b'=', value @ ..] => (Self::Equal, value),
            [b'<', value @ ..] => (Self::Less, value),
            [b'>', value @ ..] => (Self::Greater, value),
            _ => return None,
        })
    }
}

/// A test of one number. An entry that lacks the number, or holds NaN, fails every test.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Condition {
    /// The number to test.
    pub subject: Subject,
    /// The relation.
    pub compare: Compare,
    /// What to compare it with.
    pub value: f32,
}

impl Condition {
    /// Reads text such as `temp>=21.5` or `#3 < 10`.
    pub fn parse(text: &[u8]) -> Result<Self, Error> {
        let (subject, rest) = text
            .iter()
            .position(|byte| matches!(byte, b'<' | b'>' | b'=' | b'!'))
            .and_then(|operator| text.split_at_checked(operator))
            .ok_or(Error::InvalidArgument)?;
        let (compare, value) = Compare::split(rest).ok_or(Error::InvalidArgument)?;
        Ok(Self {
            subject: Subject::parse(subject.trim_ascii())?,
            compare,
            value: parse_number(value.trim_ascii()).ok_or(Error::InvalidArgument)?,
        })
    }

    /// Whether the subject passes with this value.
    pub fn holds(&self, found: f32) -> bool {
        let test = match self.compare {
            Compare::Less => Ordering::is_lt,
            Compare::AtMost => Ordering::is_le,
            Compare::Equal => Ordering::is_eq,
            Compare::NotEqual => Ordering::is_ne,
            Compare::AtLeast => Ordering::is_ge,
            Compare::Greater => Ordering::is_gt,
        };
        found.partial_cmp(&self.value).is_some_and(test)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_operator_passes_what_it_should() {
        for (text, passes) in [
            ("#3<2", [true, false, false]),
            ("#3<=2", [true, true, false]),
            ("#3=2", [false, true, false]),
            (" #3 == 2.0 ", [false, true, false]),
            ("#3!=2", [true, false, true]),
            ("#3>=2", [false, true, true]),
            ("#3>2", [false, false, true]),
        ] {
            let condition = Condition::parse(text.as_bytes()).unwrap();
            assert_eq!(condition.subject, Subject::Channel(Channel(3)));
            assert_eq!([1.0, 2.0, 3.0].map(|found| condition.holds(found)), passes);
            assert!(!condition.holds(f32::NAN));
        }
    }

    #[test]
    fn malformed_conditions_are_refused() {
        let long = "a_name_of_more_than_thirty_one_bytes<1";
        for text in [
            "", "t", "t<", "<1", "t!1", "t<1x", "#<1", "#256<1", "#x<1", long,
        ] {
            let result = Condition::parse(text.as_bytes());
            assert_eq!(result, Err(Error::InvalidArgument), "{text}");
        }
    }
}
