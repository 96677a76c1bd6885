//! Without erase, all that a cut write touched may read one way at one boot and another at the next.

use flashkeep::Error;
use flashkeep::medium::{Geometry, Medium, MediumError};
use flashkeep::records::{Change, IndexEntry, Records};

use crate::support::*;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Reading {
    Old,
    New,
    Blank,
    Garbage,
}

const READINGS: [Reading; 4] = [Reading::Old, Reading::New, Reading::Blank, Reading::Garbage];

#[derive(Clone)]
struct Chip {
    geometry: Geometry,
    bytes: Vec<u8>,
    /// What the cut write aimed at, where no later write has been.
    torn: Vec<Option<u8>>,
    reading: Reading,
    /// Counts down to the write that is cut, and is negative after it.
    writes_left: i32,
}

impl Medium for Chip {
    fn geometry(&self) -> Geometry {
        self.geometry
    }

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), MediumError> {
        for (at, byte) in (offset as usize..).zip(bytes) {
            *byte = match (self.torn[at], self.reading) {
                (None, _) | (_, Reading::Old) => self.bytes[at],
                (Some(new), Reading::New) => new,
                (_, Reading::Blank) => 0xFF,
                (_, Reading::Garbage) => (at as u8).wrapping_mul(37),
            };
        }
        Ok(())
    }

    fn program(&mut self, offset: u32, bytes: &[u8]) -> Result<(), MediumError> {
        self.writes_left -= 1;
        for (at, &byte) in (offset as usize..).zip(bytes) {
            match self.writes_left {
                0.. => (self.bytes[at], self.torn[at]) = (byte, None),
                -1 => self.torn[at] = Some(byte),
                _ => {}
            }
        }
        (self.writes_left >= 0).then_some(()).ok_or(MediumError::Io)
    }

    fn erase(&mut self, _: u32, _: u32) -> Result<(), MediumError> {
        unreachable!("the chip has no erase")
    }
}

type Node<'a> = Records<'a, &'a mut Chip>;
type Call = fn(&mut Node) -> Result<(), Error>;

fn boot<T>(chip: &mut Chip, reading: Reading, writes: i32, run: impl Fn(&mut Node) -> T) -> T {
    (chip.reading, chip.writes_left) = (reading, writes);
    let mut index = [IndexEntry::NEW; 8];
    let mut node = Records::new(chip, &mut index);
    node.mount().unwrap();
    run(&mut node)
}

fn values(node: &mut Node) -> [Option<[u8; 3]>; 2] {
    [1, 2].map(|key| {
        let mut value = [0; 3];
        match node.get(key, &mut value) {
            Err(Error::NotFound) => None,
            found => Some(found.map(|_| value).unwrap()),
        }
    })
}

const fn put(key: u32, value: &[u8]) -> Change<'_> {
    Change::Put {
        key,
        value,
        protected: false,
    }
}

/// Key 1 is "old" and key 2 has no value. After the filler, the next write has to compact.
fn chips() -> impl Iterator<Item = Chip> {
    let [.., eeprom, rram] = geometries(3);
    [eeprom, rram].into_iter().flat_map(|geometry| {
        [false, true].map(|filler| {
            let mut store = fresh(geometry);
            store.put(1, b"old").unwrap();
            store.set_paused(true);
            let mut count = 0u8;
            while filler && store.put(9, &[count]).is_ok() {
                count += 1;
            }
            Chip {
                geometry,
                bytes: store.into_medium().into_bytes(),
                torn: vec![None; geometry.size as usize],
                reading: Reading::Old,
                writes_left: 0,
            }
        })
    })
}

const CUT_CALLS: [Call; 4] = [
    |node| node.put(1, b"new"),
    |node| node.put(2, b"new"),
    |node| node.delete(1),
    |node| node.transact(&[put(1, b"new"), put(2, b"new")]),
];

/// Each call, cut in each of its writes.
fn cut_chips() -> Vec<Chip> {
    let mut cut = Vec::new();
    for (whole, call) in chips().flat_map(|chip| CUT_CALLS.map(|call| (chip.clone(), call))) {
        cut.extend((0..).map_while(|writes| {
            let mut chip = whole.clone();
            let outcome = boot(&mut chip, Reading::Old, writes, call);
            outcome.is_err().then_some(chip)
        }));
    }
    cut
}

/// What a boot sees of `keys` once `call` has answered, every later boot sees.
fn assert_answer_holds(keys: &[usize], call: Call) {
    for (case, cut) in cut_chips().iter().enumerate() {
        for first in READINGS {
            let mut chip = cut.clone();
            let seen = boot(&mut chip, first, i32::MAX, |node| {
                let outcome = call(node);
                assert!(matches!(
                    outcome,
                    Ok(()) | Err(Error::NotFound | Error::AlreadyExists)
                ));
                values(node)
            });
            for second in READINGS {
                let later = boot(&mut chip, second, 0, values);
                for key in keys {
                    let (later, seen) = (later[key - 1], seen[key - 1]);
                    assert_eq!(later, seen, "case {case}, {first:?}, {second:?}");
                }
            }
        }
    }
}

#[test]
fn a_delete_after_a_cut_write_holds() {
    assert_answer_holds(&[1], |node| node.delete(1));
    assert_answer_holds(&[2], |node| node.delete(2));
    assert_answer_holds(&[1, 2], |node| {
        node.transact(&[1, 2].map(|key| Change::Delete { key }))
    });
}

#[test]
fn a_put_of_the_old_or_the_cut_value_holds() {
    assert_answer_holds(&[1], |node| node.put(1, b"old"));
    assert_answer_holds(&[1], |node| node.put(1, b"new"));
}

#[test]
fn a_refusal_after_a_cut_write_holds() {
    assert_answer_holds(&[1], |node| node.create(1, b"any"));
    assert_answer_holds(&[2], |node| node.create(2, b"any"));
    assert_answer_holds(&[2], |node| node.replace(2, b"any"));
}

#[test]
fn a_write_to_another_key_decides_the_cut_one() {
    assert_answer_holds(&[1, 2], |node| node.put(3, b"any"));
}

#[test]
fn a_clean_store_writes_nothing_for_an_identical_value_at_any_boot() {
    for mut chip in chips() {
        for call in [CUT_CALLS[3], CUT_CALLS[1], |node| node.put(1, b"one")] {
            boot(&mut chip, Reading::Old, i32::MAX, call).unwrap();
            boot(&mut chip, Reading::Old, 0, call).unwrap();
        }
    }
}

#[test]
fn two_more_cuts_while_a_birth_is_made_firm_lose_nothing() {
    let (call, later): (Call, Call) = (CUT_CALLS[1], |node| node.put(9, b"any"));
    for whole in chips().skip(1).step_by(2) {
        let cut = |mut chip: Chip, reading, writes, call: Call| {
            boot(&mut chip, reading, writes, call)
                .is_err()
                .then_some(chip)
        };
        let cuts = (0..).map_while(|writes| cut(whole.clone(), Reading::Old, writes, call));
        // The last two writes are the seals.
        let births: Vec<_> = cuts.collect();
        for (mut chip, acknowledges) in births.into_iter().rev().zip([true, false]) {
            if acknowledges {
                boot(&mut chip, Reading::New, i32::MAX, call).unwrap();
            }
            for case in 0..4 * 4 * 8 * 8 {
                let (second, third) = (READINGS[case % 4], READINGS[case / 4 % 4]);
                let chip = cut(chip.clone(), second, case as i32 / 16 % 8, later)
                    .and_then(|chip| cut(chip, third, case as i32 / 128, later));
                for (mut chip, reading) in chip
                    .iter()
                    .flat_map(|it| READINGS.map(|at| (it.clone(), at)))
                {
                    let [one, two] = boot(&mut chip, reading, 0, values);
                    assert_eq!(one, Some(*b"old"), "case {case}, {reading:?}");
                    assert!(
                        !acknowledges || two == Some(*b"new"),
                        "case {case}, {reading:?}"
                    );
                }
            }
        }
    }
}
