//! Explores every history of a small store within a scope, on the real engine.
//!
//! A state is a chip that is switched off, with what its store has acknowledged and what is in
//! doubt. From each, a boot is run for every choice of calls, of readings and of the write that is
//! cut; the cut then leaves each class of tear in turn. Equal states are explored once.

mod boot;
mod chip;
mod log;
mod records;
mod scopes;
mod tape;

use std::collections::HashSet;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};

use flashkeep::medium::Geometry;

use crate::oracle::{Verdict, panic_text};
use boot::{Boot, Budget};
use chip::{Chip, Tear};
pub use scopes::{large, small};
use tape::Tape;

/// One store on one chip, and how far its histories are followed.
#[derive(Clone, Debug)]
pub struct Scope {
    name: String,
    geometry: Geometry,
    ecc: bool,
    script: Script,
    depth: Depth,
}

#[derive(Clone, Copy, Debug)]
enum Script {
    Log(Calls<log::Call>),
    Records(Calls<records::Call>),
}

#[derive(Clone, Copy, Debug)]
struct Calls<C: 'static> {
    /// Made in this order and without a cut, at the start of the first boot.
    prelude: &'static [C],
    /// Made in any order after that.
    menu: &'static [C],
}

#[derive(Clone, Copy, Debug)]
struct Depth {
    budget: Budget,
    /// How often within one boot a tear may change from the reading that it last gave.
    flips: u32,
    finer_tears: bool,
}

/// A store's driver, and what it knows that the store must hold.
trait Subject: Clone + Hash {
    /// Whether its guarantees hold if a cut erase also breaks the ECC of blank units.
    const BEARS_BROKEN_BLANKS: bool;

    fn boot(&mut self, boot: &Boot) -> Verdict;
}

/// How much a search has covered.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Coverage {
    /// Different states.
    pub states: u64,
    /// Boots that were run from them.
    pub boots: u64,
}

/// A history that breaks a guarantee.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// What went wrong.
    pub message: String,
    /// The boots, calls, writes and tears that led to it.
    pub trace: Vec<String>,
}

impl fmt::Display for Scope {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.name)
    }
}

impl Scope {
    /// Explores all of it, or up to the first broken guarantee.
    pub fn explore(&self) -> Result<Coverage, Counterexample> {
        match self.script {
            Script::Log(calls) => self.explore_from(log::LogSubject::new(&self.geometry, calls)),
            Script::Records(calls) => self.explore_from(records::RecordsSubject::new(calls)),
        }
    }

    fn explore_from<S: Subject>(&self, subject: S) -> Result<Coverage, Counterexample> {
        let mut search = Search {
            scope: self,
            tears: Tear::all(&self.geometry, self.ecc, self.depth.finer_tears),
            seen: HashSet::new(),
            coverage: Coverage::default(),
        };
        search.visit(&State {
            chip: Chip::blank(&self.geometry),
            subject,
            budget: self.depth.budget,
        })?;
        Ok(search.coverage)
    }
}

#[derive(Clone, Hash)]
struct State<S> {
    chip: Chip,
    subject: S,
    budget: Budget,
}

struct Search<'a> {
    scope: &'a Scope,
    tears: Vec<Tear>,
    /// Hashes of 64 bits. Among ten million, two are equal by chance once in 400,000 searches.
    seen: HashSet<u64>,
    coverage: Coverage,
}

impl Search<'_> {
    fn is_new(&mut self, value: impl Hash) -> bool {
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        self.seen.insert(hasher.finish())
    }

    fn visit<S: Subject>(&mut self, state: &State<S>) -> Result<(), Counterexample> {
        if !self.is_new(state) {
            return Ok(());
        }
        self.coverage.states += 1;
        let tape = &mut Tape::default();
        loop {
            self.coverage.boots += 1;
            if let Err(mut found) = self.follow(state, tape) {
                tape.rewind();
                let mut boot = self.boot(state, tape);
                boot.trace = Some(vec!["boot".to_owned()].into());
                let _ = run(&mut state.subject.clone(), &boot);
                let lines = boot.trace.unwrap_or_default().into_inner();
                found.trace.splice(..0, lines);
                return Err(found);
            }
            if !tape.advance() {
                return Ok(());
            }
        }
    }

    fn boot<'t, S>(&self, state: &State<S>, tape: &'t mut Tape) -> Boot<'t> {
        let (geometry, flips) = (self.scope.geometry, self.scope.depth.flips);
        Boot::new(geometry, state.chip.clone(), state.budget, flips, tape)
    }

    /// Runs the boot that the tape is set to, and visits the states that it can leave.
    fn follow<S: Subject>(
        &mut self,
        state: &State<S>,
        tape: &mut Tape,
    ) -> Result<(), Counterexample> {
        let (boot, mut subject) = (self.boot(state, tape), state.subject.clone());
        let trace = Vec::new();
        run(&mut subject, &boot).map_err(|message| Counterexample { message, trace })?;
        if boot.overdrawn.get() {
            return Ok(());
        }
        let mut next = State {
            chip: boot.chip.into_inner(),
            subject,
            budget: boot.budget.get(),
        };
        let Some(write) = boot.cut.into_inner() else {
            return self.visit(&next);
        };
        if !self.is_new((&next, &write)) {
            return Ok(());
        }
        let (needs_erase, tears) = (self.scope.geometry.needs_erase, &self.tears);
        let torn = (next.chip).torn(&write, tears, needs_erase, S::BEARS_BROKEN_BLANKS);
        for ((tear, other), chip) in torn {
            next.chip = chip;
            self.visit(&next).map_err(|mut found| {
                let line = format!("  the cut leaves it {tear:?}, wavering to {other:?}");
                found.trace.insert(0, line);
                found
            })?;
        }
        Ok(())
    }
}

fn run(subject: &mut impl Subject, boot: &Boot) -> Verdict {
    let verdict = catch_unwind(AssertUnwindSafe(|| subject.boot(boot)));
    verdict.unwrap_or_else(|panic| Err(panic_text(&*panic)))
}
