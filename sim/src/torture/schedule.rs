//! When the power is cut.

use super::rig::Rig;
use crate::Rng;
use crate::oracle::Verdict;

/// The work of one boot, unless a cut ends it early.
#[derive(Clone, Copy, Debug)]
pub(super) struct Boot {
    /// Picks the operations.
    pub seed: u64,
    /// Whether to read everything back after the mount.
    pub check: bool,
    /// How many writing calls follow.
    pub steps: u64,
}

/// Drives one kind of store, and remembers what it acknowledged and what is in doubt.
pub(super) trait Oracle: Clone {
    fn new(rig: &Rig, rng: &mut Rng) -> Self;

    /// Mounts with nothing kept in RAM, and works until done or cut.
    fn boot(&mut self, rig: &Rig, boot: Boot) -> Verdict;

    /// Whether so many calls are in doubt that the next boot should be left to finish.
    fn needs_rest(&self) -> bool;
}

#[derive(Clone, Copy, Debug)]
enum Mishap {
    None,
    Cut { writes: u64 },
    WriteError { writes: u64 },
    ReadError { reads: u64 },
}

struct Case<'a, O> {
    rig: &'a Rig,
    rng: &'a mut Rng,
    oracle: O,
}

/// The largest medium on which every write is cut in turn.
const LARGEST_SWEEP: u32 = 4096;

pub(super) fn run<O: Oracle>(rig: &Rig, rng: &mut Rng) -> Verdict {
    let oracle = O::new(rig, rng);
    let sweep = rig.geometry.size <= LARGEST_SWEEP && rng.one_in(3);
    let mut case = Case { rig, rng, oracle };
    if sweep { case.sweep() } else { case.history() }
}

impl<O: Oracle> Case<'_, O> {
    fn boot(&mut self, boot: Boot, mishap: Mishap) -> Verdict {
        self.rig.note(|| format!("{boot:?}, {mishap:?}"));
        self.rig.report.borrow_mut().boots += 1;
        let (mut chip, seed) = (self.rig.chip.borrow_mut(), self.rng.next_u64());
        chip.power_on();
        match mishap {
            Mishap::None => {}
            Mishap::Cut { writes } => chip.cut_after(writes, seed),
            Mishap::WriteError { writes } => chip.fail_write_after(writes, seed),
            Mishap::ReadError { reads } => chip.fail_read_after(reads),
        }
        drop(chip);
        self.oracle.boot(self.rig, boot)
    }

    /// Most boots check first. The others write on whatever the mount alone made of the medium.
    fn random_boot(&mut self, steps: u64, mishap: Mishap) -> Verdict {
        let rest = self.oracle.needs_rest();
        let boot = Boot {
            seed: self.rng.next_u64(),
            check: rest || !self.rng.one_in(4),
            steps,
        };
        self.boot(boot, if rest { Mishap::None } else { mishap })
    }

    fn final_check(&mut self) -> Verdict {
        let boot = Boot {
            seed: self.rng.next_u64(),
            check: true,
            steps: 0,
        };
        self.boot(boot, Mishap::None)
    }

    fn laps_written(&self) -> f64 {
        let counters = self.rig.chip.borrow().counters();
        counters.program_bytes as f64 / f64::from(self.rig.geometry.size)
    }

    /// Cuts every program and erase of more than a lap from the blank chip on, each on its own copy.
    fn sweep(&mut self) -> Verdict {
        while self.laps_written() < 1.5 {
            let boot = Boot {
                seed: self.rng.next_u64(),
                check: false,
                steps: 1 + self.rng.below(4),
            };
            let (chip, oracle) = (self.rig.snapshot(), self.oracle.clone());
            for writes in 0.. {
                self.boot(boot, Mishap::Cut { writes })?;
                if !self.rig.is_cut() {
                    break;
                }
                self.aftermath()?;
                self.rig.restore(&chip);
                self.oracle = oracle.clone();
            }
        }
        self.final_check()
    }

    /// Cuts the recovery and the first writes after it, then sees that the store works on.
    fn aftermath(&mut self) -> Verdict {
        for _ in 0..self.rng.below(5) {
            let writes = self.rng.pick(&[0, 0, 0, 1, 1, 2, 3, 4]);
            self.random_boot(4, Mishap::Cut { writes })?;
        }
        let steps = 1 + self.rng.below(3);
        self.random_boot(steps, Mishap::None)?;
        self.final_check()
    }

    /// One long life, with calm stretches, brown-outs and failing calls.
    fn history(&mut self) -> Verdict {
        let size = u64::from(self.rig.geometry.size);
        let head_start = self.rng.pick(&[0.0, 0.0, 0.9]);
        let mut idle_boots = 0;
        while self.laps_written() < head_start {
            let writes = self.rig.writes();
            let seed = writes | idle_boots << 32;
            self.boot(
                Boot {
                    seed,
                    check: false,
                    steps: size / 128,
                },
                Mishap::None,
            )?;
            idle_boots += u64::from(self.rig.writes() == writes);
        }
        // Checks read the whole medium, so larger ones get fewer cuts.
        let last_cut = self.rig.cuts() + ((1 << 19) / size).clamp(16, 400);
        while self.rig.cuts() < last_cut {
            let writes_between = self.rng.pick(&[1, 2, 4, 4, 8, 16, size / 64]);
            for _ in 0..8 {
                let writes = self.rng.below(writes_between);
                let mishap = match self.rng.below(16) {
                    0 => Mishap::None,
                    1 => Mishap::WriteError { writes },
                    2 => Mishap::ReadError {
                        reads: self.rng.below(16 * writes_between),
                    },
                    _ => Mishap::Cut { writes },
                };
                self.random_boot(writes + 3, mishap)?;
            }
        }
        self.final_check()
    }
}
