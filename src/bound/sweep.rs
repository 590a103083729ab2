//! The bounds of all orbits of one base shape, raised from the largest subspaces down.

use super::{
    group::Element,
    orbits::Orbits,
    raise::{Memory, Raise},
    store::Store,
};
use crate::{
    base::{error::Result, pace::Pace, progress::Progress, stop::Stop},
    certificate::{
        Fault,
        chain::{
            self, Statements,
            lemma::{Citation, Lemma},
        },
        manifest::Name,
        own_work_checks,
    },
    solver::Solver,
};
use itertools::Itertools;
use rayon::prelude::*;
use std::{
    cmp::Reverse,
    collections::{HashMap, HashSet},
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    },
};

/// Who works on the orbits of one dimension, which are independent of each other.
pub struct Workers<'a> {
    pub pace: &'a Pace,
    /// Without a pool, the work is done in order on the pace's own turns.
    pub pool: Option<&'a rayon::ThreadPool>,
}

impl Workers<'_> {
    fn map<I: Sync, T: Send>(&self, items: &[I], work: impl Fn(&I, &Pace) -> Result<T> + Sync) -> Result<Vec<T>> {
        let stop = self.pace.stop();
        match self.pool {
            Some(pool) => {
                pool.install(|| items.par_iter().with_max_len(1).map(|item| work(item, &Pace::new(stop))).collect())
            }
            None => items.iter().map(|item| work(item, self.pace)).collect(),
        }
    }
}

pub fn lemma_name(orbit: usize, bound: usize) -> Name {
    Name::of(format!("orbit{orbit}-bound{bound}"))
}

pub struct Sweep {
    pub orbits: Orbits,
    pub store: Store,
    pub solver: Arc<dyn Solver>,
    /// By orbit. A bound above 0 has its lemma.
    pub bounds: Vec<usize>,
    pub memories: Vec<Memory>,
    lemmas: HashMap<Name, Lemma>,
    statements: Statements,
}

impl Sweep {
    pub fn new(orbits: Orbits, store: Store, solver: Arc<dyn Solver>) -> Sweep {
        let count = orbits.all.len();
        let (bounds, memories) = (vec![0; count], vec![Memory::default(); count]);
        Sweep { orbits, store, solver, bounds, memories, lemmas: HashMap::new(), statements: Statements::new() }
    }

    /// Takes up the saved lemmas whose premises are there. With `checkers`, only those that check.
    pub fn resume(&mut self, checkers: Option<&Workers>) -> Result<()> {
        let dimension = |lemma: &Lemma| lemma.subspace.len();
        let saved = self
            .store
            .saved_lemmas()?
            .into_iter()
            .sorted_by_key(|lemma| (Reverse(dimension(lemma)), lemma.name.clone()));
        for (_, level) in &saved.chunk_by(dimension) {
            let level = level.filter(|lemma| self.orbit_of(lemma).is_some()).collect_vec();
            let is_sound = |lemma: &Lemma, pace: &Pace| Ok(self.check(lemma, pace.stop()).is_ok());
            let verdicts = checkers.map_or(Ok(vec![true; level.len()]), |checkers| checkers.map(&level, is_sound))?;
            level.into_iter().zip(verdicts).filter(|(_, is_sound)| *is_sound).for_each(|(lemma, _)| self.adopt(lemma));
        }
        Ok(())
    }

    /// The orbit of a lemma that is as this search would have written it.
    fn orbit_of(&self, lemma: &Lemma) -> Option<usize> {
        let subspace = chain::statement(self.orbits.base, lemma).ok()?.0;
        let orbit = self.orbits.locate(&subspace).0;
        let is_own = lemma.subspace.iter().copied().eq(self.orbits.all[orbit].representative.basis())
            && lemma.name == lemma_name(orbit, lemma.bound);
        (is_own && lemma.premises().iter().all(|premise| self.lemmas.contains_key(premise))).then_some(orbit)
    }

    fn adopt(&mut self, lemma: Lemma) {
        if let Some(orbit) = self.orbit_of(&lemma) {
            self.bounds[orbit] = self.bounds[orbit].max(lemma.bound);
            self.statements.insert(lemma.name.clone(), (self.orbits.all[orbit].representative, lemma.bound));
            self.lemmas.insert(lemma.name.clone(), lemma);
        }
    }

    /// One pass over all orbits, which leaves the best bound of any at the unrestricted product.
    /// Once `goal` is met or the pace ends, only the free rules are used.
    pub fn run(&mut self, round: u32, goal: usize, workers: &Workers, progress: &Progress) -> Result<()> {
        let [n, m, _] = self.orbits.base.sides();
        (0..=n * m).rev().try_for_each(|dimension| {
            self.raise(&self.orbits.of_dimension(dimension).collect_vec(), Some(round), goal, workers, progress)
        })
    }

    /// Raises orbits of one dimension; without a `round`, by the free rules alone.
    pub fn raise(
        &mut self,
        orbits: &[usize],
        round: Option<u32>,
        goal: usize,
        workers: &Workers,
        progress: &Progress,
    ) -> Result<()> {
        let best = self.bounds.iter().copied().max().unwrap_or(0);
        let (is_met, finished) = (
            AtomicBool::new(best >= goal),
            AtomicUsize::new(self.bounds.len() - orbits.last().map_or(0, |last| last + 1)),
        );
        let raised = workers.map(orbits, |&orbit, pace| {
            let mut raise = Raise::new(self, orbit, goal);
            raise.by_inspection(pace)?;
            if let Some(round) = round.filter(|_| raise.is_open() && !is_met.load(Relaxed) && !pace.is_over()) {
                let (place, count) = (finished.fetch_add(1, Relaxed) + 1, self.bounds.len());
                progress.note(
                    "lemmas",
                    format!("{} needs {best}; round {round}, orbit {place} of {count}", self.orbits.base),
                );
                raise.by_search(round, pace)?;
            }
            is_met.fetch_or(raise.bound() >= goal, Relaxed);
            Ok((raise.memory, raise.lemmas))
        })?;
        for (&orbit, (memory, lemmas)) in orbits.iter().zip(raised) {
            self.memories[orbit] = memory;
            lemmas.into_iter().for_each(|lemma| self.adopt(lemma));
        }
        Ok(())
    }

    /// Whether more work could raise any orbit.
    pub fn is_open(&self, goal: usize) -> bool {
        (0..self.bounds.len()).any(|orbit| Raise::new(self, orbit, goal).is_open())
    }

    pub fn citation(&self, orbit: usize, witness: Element) -> Citation {
        Citation { lemma: lemma_name(orbit, self.bounds[orbit]), witness: self.orbits.group.symmetry(witness) }
    }

    /// Grows whenever a capacity that bears on the orbit shrinks.
    pub fn sum_of_bounds_above(&self, orbit: usize) -> usize {
        let mut is_above = vec![false; self.bounds.len()];
        for lower in orbit..self.bounds.len() {
            if lower == orbit || is_above[lower] {
                self.orbits.all[lower].above.iter().for_each(|&(upper, _)| is_above[upper] = true);
            }
        }
        self.bounds.iter().zip(is_above).filter(|(_, is_above)| *is_above).map(|(bound, _)| bound).sum()
    }

    fn check(&self, lemma: &Lemma, stop: &Stop) -> std::result::Result<(), Fault> {
        chain::check_lemma(self.orbits.base, lemma, &self.statements, &self.store.folder, stop)
    }

    /// Returns false if the check was stopped.
    pub fn check_and_save(&self, lemma: &Lemma, stop: &Stop) -> Result<bool> {
        let is_checked = own_work_checks(self.check(lemma, stop), "a new lemma")?;
        if is_checked {
            self.store.save(lemma)?;
        }
        Ok(is_checked)
    }

    /// The lemmas that an orbit's bound rests on, premises first.
    pub fn chain_for(&self, orbit: usize) -> Vec<Lemma> {
        let mut pending = vec![&self.lemmas[&lemma_name(orbit, self.bounds[orbit])]];
        let (mut seen, mut needed) = (HashSet::new(), Vec::new());
        while let Some(lemma) = pending.pop() {
            pending.extend(
                lemma
                    .premises()
                    .into_iter()
                    .filter(|&premise| seen.insert(premise))
                    .map(|premise| &self.lemmas[premise]),
            );
            needed.push(lemma.clone());
        }
        needed.sort_by_key(|lemma| (Reverse(lemma.subspace.len()), lemma.name.clone()));
        needed
    }
}
