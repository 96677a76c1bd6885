//! Paging tokens: a place in the results of one query, under a checksum that covers the query too.
//!
//! ```text
//! 0..8    sequence number of the entry at the edge of the page, times 2, plus 1 for "before"
//! 8..12   how far below that the query's `latest` window starts; all ones if it has none
//! 12..16  CRC-32 of the query, then of the bytes above
//! ```

use super::{Kind, Query, Subject};
use crate::Error;
use crate::crc::Crc;

const NO_WINDOW: u32 = u32::MAX;

/// Names a page of one query's results. It stays good across appends and reboots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PageToken(pub [u8; 16]);

impl PageToken {
    /// The token as lower-case hexadecimal digits.
    pub fn text(&self) -> [u8; 32] {
        let mut text = [0; 32];
        let digits = self.0.iter().flat_map(|byte| [byte >> 4, byte & 0xF]);
        for (letter, digit) in text.iter_mut().zip(digits) {
            *letter = digit + if digit < 10 { b'0' } else { b'a' - 10 };
        }
        text
    }

    /// Reads what [`Self::text`] wrote. The checksum is checked by the search.
    pub fn parse(text: &[u8]) -> Result<Self, Error> {
        let digits = <&[u8; 32]>::try_from(text).or(Err(Error::InvalidArgument))?;
        let number = digits.iter().try_fold(0u128, |number, &letter| {
            Some((number << 4) | u128::from(char::from(letter).to_digit(16)?))
        });
        Ok(Self(number.ok_or(Error::InvalidArgument)?.to_be_bytes()))
    }
}

/// What a token says.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) seq: u64,
    /// The page comes before `seq` in the query's order, not after it.
    pub(super) before: bool,
    /// Where `latest` started for the first page, so that appends do not shift later ones.
    pub(super) window: Option<u64>,
}

impl Place {
    pub(super) fn token(self, fingerprint: u32) -> PageToken {
        let distance = |start| u32::try_from(self.seq.wrapping_sub(start)).ok();
        let window = self.window.and_then(distance).unwrap_or(NO_WINDOW);
        let mut bytes = (u128::from(window) << 64
            | u128::from((self.seq << 1) | u64::from(self.before)))
        .to_le_bytes();
        let [body @ .., a, b, c, d] = &mut bytes;
        [*a, *b, *c, *d] = Crc::after(fingerprint).with(body).value().to_le_bytes();
        PageToken(bytes)
    }

    pub(super) fn of(token: PageToken, fingerprint: u32) -> Result<Self, Error> {
        let number = u128::from_le_bytes(token.0);
        let (seq, distance) = (number as u64 >> 1, (number >> 64) as u32);
        let place = Self {
            seq,
            before: number & 1 == 1,
            window: (distance != NO_WINDOW).then_some(seq.wrapping_sub(distance.into())),
        };
        let genuine = place.token(fingerprint) == token;
        genuine.then_some(place).ok_or(Error::InvalidArgument)
    }
}

/// A checksum of everything in a query that decides what its results are.
pub(super) fn fingerprint(query: &Query) -> u32 {
    let selection = &query.selection;
    let kind = match query.kind {
        Kind::Tagged(tag) => tag.into(),
        Kind::Any => 256,
        Kind::Groups => 257,
        Kind::Blobs => 258,
    };
    let numbers = [
        selection.first_seq,
        selection.end_seq,
        selection.from as u64,
        selection.to as u64,
        selection.channel.map_or(256, |channel| channel.0.into()),
        selection.latest.map_or(u64::MAX, u64::from),
        selection.newest_first.into(),
        query.every.max(1).into(),
        kind,
    ];
    let mut crc = Crc::new();
    for number in numbers {
        crc = crc.with(&number.to_le_bytes());
    }
    for condition in query.conditions.iter().flatten() {
        crc = match &condition.subject {
            Subject::Channel(channel) => crc.with(&[0, channel.0]),
            Subject::Field(name) => crc.with(name.as_bytes()),
        };
        crc.push(condition.compare as u8);
        crc = crc.with(&condition.value.to_le_bytes());
    }
    crc.value()
}
