//! A year in the life of a node. `YEARS=200` runs that many seeds of each test.

mod audit;
mod firmware;
mod receiver;

use std::collections::BTreeMap;
use std::ops::Range;

use flashkeep::Error;
use flashkeep::forward::{ClockPolicy, DAY_MS, WhenFull};
use flashkeep::log::{BlockState, Gap};
use flashkeep::packet::Place;
use flashkeep_sim::{Faults, Profile, Rng, Worn};

use crate::support::*;
use receiver::{Content, Receiver};

const TICKS_A_DAY: i64 = 144;
const TICK: i64 = DAY_MS / TICKS_A_DAY;

/// What happened, to show that the year was as hard as it should be.
#[derive(Debug, Default)]
struct Tally {
    reboots: u32,
    cuts: u32,
    bus_errors: u32,
    wrong_times: u32,
    full: u32,
    answered: u32,
    freed: u32,
}

struct World {
    node: Node,
    rng: Rng,
    now: i64,
    clock_error: i64,
    in_reach: bool,
    /// The radio stack keeps this across reboots.
    frame_count: u32,
    /// These two are in the node's RAM.
    next: Option<Place>,
    requests: Vec<u32>,
    receiver: Receiver,
    card: BTreeMap<u64, i64>,
    card_gaps: Vec<Gap>,
    attempts: Vec<(i64, Content)>,
    /// Sequence numbers with their places in `attempts`.
    acknowledged: Vec<(u64, usize)>,
    /// The numbers of the blocks in which a byte was changed.
    damaged: Vec<Range<u64>>,
    tally: Tally,
}

impl World {
    fn new(profile: Profile, when_full: WhenFull, clock: ClockPolicy, seed: u64) -> Self {
        // About three weeks of entries, so that the month out of reach does not fit.
        let size = if profile == Profile::Rram {
            64 << 10
        } else {
            40 << 10
        };
        let config = config(|it| (it.when_full, it.clock) = (when_full, clock));
        let mut node = Node::new(profile.geometry(size), config);
        for medium in node.media() {
            medium.set_faults(Faults::all(profile.has_ecc()));
        }
        Self {
            node,
            rng: Rng::new(seed),
            now: START,
            clock_error: 0,
            in_reach: true,
            frame_count: 0,
            next: None,
            requests: Vec::new(),
            receiver: Receiver::default(),
            card: BTreeMap::new(),
            card_gaps: Vec::new(),
            attempts: Vec::new(),
            acknowledged: Vec::new(),
            damaged: Vec::new(),
            tally: Tally::default(),
        }
    }

    /// Runs a job of the firmware, and boots again if the power failed under it.
    fn run(&mut self, job: impl FnOnce(&mut Self) -> Result<(), Error>) {
        let outcome = job(self);
        if self.node.media().iter().any(|medium| medium.is_cut()) {
            self.tally.cuts += 1;
            return self.reboot();
        }
        match outcome {
            Ok(()) | Err(Error::Full) => {}
            Err(Error::Io) => self.tally.bus_errors += 1,
            Err(error) => panic!("{error}"),
        }
    }

    fn reboot(&mut self) {
        self.node.power_cycle();
        (self.next, self.requests) = (None, Vec::new());
        self.tally.reboots += 1;
        if self.rng.one_in(4) {
            self.arm_fault(true);
        }
        self.run(|world| world.node.start());
    }

    fn arm_fault(&mut self, cut: bool) {
        let (which, writes, seed) = (self.rng.index(2), self.rng.below(8), self.rng.next_u64());
        let medium = &mut self.node.media()[which];
        match cut {
            true => medium.cut_after(writes, seed),
            false => medium.fail_write_after(writes, seed),
        }
    }

    /// Changes a byte in a block that is no longer written.
    fn damage_a_block(&mut self) -> Result<(), Error> {
        let log = &mut self.node.log;
        let (status, block_size) = (log.status()?, log.geometry().block_size);
        let blocks = (0..status.blocks).map(|index| Ok((log.block(index)?, index)));
        let mut blocks = blocks.collect::<Result<Vec<_>, Error>>()?;
        blocks.retain(|(block, _)| block.state == BlockState::Used);
        blocks.sort_by_key(|(block, index)| (block.lap, *index));
        if let [.., (block, index), (next, _), _] = blocks[..] {
            let offset = index * block_size + self.rng.below(block_size.into()) as u32;
            log.medium_mut().bytes_mut()[offset as usize] ^= 1 << self.rng.below(8);
            self.damaged.push(block.first_seq..next.first_seq);
        }
        Ok(())
    }

    fn mishaps(&mut self, tick: i64) {
        match self.rng.below(1500) {
            0..10 => self.arm_fault(true),
            10..12 => self.arm_fault(false),
            12..20 => self.reboot(),
            20 => self.clock_error = self.rng.pick(&[-self.now, -HOUR, 3650 * DAY_MS]),
            _ => {}
        }
        // The network sets the clock, and now and then sets it wrongly.
        if self.in_reach && self.rng.one_in(100) {
            self.clock_error = if self.rng.one_in(40) { 500 * DAY_MS } else { 0 };
            let time = self.now + self.clock_error;
            self.run(|world| call!(world.node, accept_time, time));
        }
        if tick % (130 * TICKS_A_DAY) == 50 * TICKS_A_DAY {
            let block = self.rng.below(self.node.log.geometry().blocks().into()) as u32;
            let how = self
                .rng
                .pick(&[Worn::Reported, Worn::Frozen, Worn::DropsBits]);
            self.node.log.medium_mut().wear_out(block, how);
        }
    }

    fn live_a_year(&mut self) {
        self.open_cursors();
        let away = 60 + self.rng.below(240) as i64;
        for tick in 0..365 * TICKS_A_DAY {
            self.now += TICK;
            self.in_reach = !(away..away + 31).contains(&(tick / TICKS_A_DAY));
            if self.in_reach || self.clock_error == 0 || !self.rng.one_in(50) {
                self.mishaps(tick);
            } else {
                // Out of reach, a satellite fix does it.
                self.clock_error = 0;
                self.run(|world| call!(world.node, accept_time, world.now));
            }
            if tick == (away + 30) * TICKS_A_DAY || tick % 9001 == 9000 {
                self.run(Self::damage_a_block);
            }
            self.run(Self::measure);
            if tick % 18 == 0 {
                self.run(Self::transmit);
            }
            if tick % TICKS_A_DAY == 0 && self.in_reach {
                self.run(Self::copy_to_card);
                self.run(Self::tidy);
            }
        }
        for _ in 0..50 {
            self.run(Self::transmit);
            self.run(Self::copy_to_card);
        }
    }
}

fn years(when_full: WhenFull, usual_seed: u64) {
    let count = std::env::var("YEARS").map(|count| count.parse().unwrap());
    for seed in count.map_or(usual_seed..usual_seed + 1, |count| 0..count) {
        let profile = Profile::ALL[seed as usize % Profile::ALL.len()];
        let clock = [ClockPolicy::Refuse, ClockPolicy::Flag][seed as usize % 2];
        println!("seed {seed}: {profile}, {when_full:?} when full, {clock:?} wrong times");
        let mut world = World::new(profile, when_full, clock, seed);
        world.live_a_year();
        let (overwritten, damaged) = world.audit();
        world.audit_card();
        let (tally, stored) = (&world.tally, world.acknowledged.len());
        let (repeats, bad) = (world.receiver.repeats, world.node.log.bad_blocks().len());
        println!("  {stored} stored, {overwritten} overwritten, {damaged} damaged");
        println!("  {repeats} repeats, {bad} bad blocks, {tally:?}");
        assert_eq!(overwritten == 0, when_full == WhenFull::Refuse);
        assert!(stored > 40_000 && overwritten < 5000 && bad > 0);
        assert!(tally.cuts > 100 && tally.answered > 100 && tally.freed > 0);
        let flagged = world.receiver.entries.values().any(|entry| entry.0.flagged);
        assert_eq!(
            (flagged, tally.wrong_times == 0),
            (clock == ClockPolicy::Flag, flagged)
        );
    }
}

#[test]
fn overwriting_delivers_or_reports_every_entry() {
    years(WhenFull::Overwrite, 0);
}

#[test]
fn refusing_delivers_every_entry_that_is_not_damaged() {
    years(WhenFull::Refuse, 7);
}
