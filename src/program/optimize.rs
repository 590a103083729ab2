//! The search for a program with few additions.

use super::{Program, equivalents, sharing};
use crate::{
    base::{
        error::{Error, Result},
        pace::Pace,
        progress::Progress,
        random::{Random, seeded, worker_seed},
        stop::Stop,
    },
    scheme::{Circuit, Factor, Ring, Scheme, Support},
    search::portfolio::thread_pool,
    solver::Solver,
};
use itertools::iproduct;
use rayon::prelude::*;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Above this many nonzero coefficients, one attempt takes seconds and more gain little.
const MOST_NONZEROS_FOR_RESTARTS: usize = 5_000;

const ATTEMPTS: usize = 12;
const MOST_ROUNDS: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Glance,
    /// A fixed amount of work on the scheme as it is, so the seed fixes the result.
    Thorough,
    /// That, and then equivalent schemes until the search is stopped.
    UntilStopped,
}

impl Effort {
    /// Attempts for each factor, and rounds of rewiring in each.
    fn work(self, scheme: &Scheme) -> (usize, usize) {
        match self {
            _ if scheme.coefficients().count() > MOST_NONZEROS_FOR_RESTARTS => (1, 0),
            Effort::Glance => (2, 2),
            _ => (ATTEMPTS, scheme.rank().min(MOST_ROUNDS)),
        }
    }
}

pub struct Settings<'a> {
    pub effort: Effort,
    pub seed: u64,
    pub cores: usize,
    pub solver: &'a dyn Solver,
    pub stop: &'a Stop,
    pub progress: &'a Progress,
}

/// `scheme` was verified in `ring`. The result is never worse than the `given` circuits, if they fit it.
pub fn optimize(scheme: &Scheme, ring: Ring, given: Option<[Circuit; 3]>, settings: &Settings) -> Result<Program> {
    let Settings { effort, seed, cores, solver, stop, progress } = *settings;
    let support = Support::of(scheme).filter(|_| ring == Ring::Mod2);
    let scheme = &support.map_or_else(|| scheme.clone().without_zero_products(), |support| support.unsigned());
    let (pool, (attempts, rounds)) = (thread_pool(cores)?, effort.work(scheme));
    let attempt = |(index, factor): (usize, Factor)| {
        let mut random = seeded(worker_seed(seed, 3 * index + factor as usize));
        (factor, sharing::circuit(scheme, factor, ring == Ring::Mod2, rounds, &mut random, &Pace::new(stop)))
    };
    let jobs: Vec<_> = iproduct!(0..attempts, Factor::ALL).collect();
    let mut found: Vec<(Factor, Circuit)> =
        pool.install(|| jobs.into_par_iter().with_max_len(1).map(attempt).collect());
    found.extend(
        given
            .and_then(|given| Program::checked(scheme, ring, given))
            .into_iter()
            .flat_map(|given| Factor::ALL.into_iter().zip(given.circuits)),
    );
    let shortest = |factor| {
        found.iter().filter(|found| found.0 == factor).map(|found| &found.1).min_by_key(|circuit| circuit.additions())
    };
    let circuits = Factor::ALL.map(|factor| shortest(factor).expect("each factor had an attempt").clone());
    let program = Program::checked(scheme, ring, circuits).ok_or_else(|| {
        Error::Solver(
            "the shared sums do not expand to the scheme, or it is too large to expand; try another --seed".into(),
        )
    })?;

    let Some(start) = equivalents::start(&program).filter(|_| effort == Effort::UntilStopped) else {
        return Ok(program);
    };
    progress.note("additions", program.additions().to_string());
    let best = Best { program: Mutex::new(program), progress };
    let search = |worker| {
        equivalents::search(start.clone(), &best, solver, &mut seeded(worker_seed(seed, worker)), &Pace::new(stop))
    };
    pool.install(|| (0..cores).into_par_iter().with_max_len(1).try_for_each(search))?;
    Ok(best.program.into_inner().unwrap_or_else(PoisonError::into_inner))
}

/// The best program so far, which the workers share.
pub struct Best<'a> {
    program: Mutex<Program>,
    progress: &'a Progress,
}

impl Best<'_> {
    fn program(&self) -> MutexGuard<'_, Program> {
        self.program.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn ring(&self) -> Ring {
        self.program().ring
    }

    /// Shares the sums of another scheme, and keeps it if it is better and verifies.
    pub fn consider(&self, scheme: &Scheme, effort: Effort, random: &mut Random, pace: &Pace) {
        let (mod2, (attempts, rounds)) = (self.ring() == Ring::Mod2, effort.work(scheme));
        let circuits = Factor::ALL.map(|factor| {
            let circuits = (0..attempts).map(|_| sharing::circuit(scheme, factor, mod2, rounds, random, pace));
            circuits.min_by_key(Circuit::additions).expect("there is an attempt")
        });
        let mut best = self.program();
        if circuits.iter().map(Circuit::additions).sum::<usize>() >= best.additions() {
            return;
        }
        let ring = scheme
            .verify()
            .filter(|&ring| mod2 || ring == Ring::Ternary)
            .map(|ring| if mod2 { Ring::Mod2 } else { ring });
        if let Some(program) = ring.and_then(|ring| Program::checked(scheme, ring, circuits)) {
            self.progress.note("additions", program.additions().to_string());
            *best = program;
        }
    }
}
