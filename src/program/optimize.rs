//! The search for a program with few additions, or with a low growth factor.

use super::{
    Program, balancing,
    best::{Best, Goal},
    equivalents,
    sharing::{self, Effort},
};
use crate::{
    base::{
        error::{Error, Result, require},
        pace::Pace,
        progress::Progress,
        random::{seeded, worker_seed},
        stop::Stop,
    },
    scheme::{Circuit, Factor, Ring, Scheme},
    search::portfolio::thread_pool,
    solver::Solver,
};
use itertools::iproduct;
use rayon::prelude::*;

/// The rounds among other schemes that a search for a low growth factor takes without a time limit.
const ROUNDS_FOR_GROWTH: u64 = 40;

pub struct Settings<'a> {
    pub goal: Goal,
    /// Whether to search among other schemes until stopped. Otherwise the seed fixes the result.
    pub is_endless: bool,
    pub seed: u64,
    pub cores: usize,
    pub solver: &'a dyn Solver,
    pub stop: &'a Stop,
    pub progress: &'a Progress,
}

/// `scheme` was verified in `ring`. The result is never worse than the `given` circuits, if they fit it.
pub fn optimize(scheme: &Scheme, ring: Ring, given: Option<[Circuit; 3]>, settings: &Settings) -> Result<Program> {
    let Settings { goal, is_endless, seed, cores, solver, stop, progress } = *settings;
    require!(
        goal == Goal::Additions || ring != Ring::Mod2,
        "the scheme holds only mod 2, where nothing is rounded; `fmm-sat lift` may find signs for it"
    );
    let scheme = &scheme.clone().in_ring(ring).without_zero_products();
    let (pool, (attempts, rounds)) = (thread_pool(cores)?, Effort::Thorough.work(scheme));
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

    let (start, best) = (equivalents::start(&program), Best::new(program, goal, progress));
    let (workers, rounds) = match goal {
        _ if is_endless => (cores, None),
        Goal::Additions => (0, None),
        _ => (1, Some(ROUNDS_FOR_GROWTH)),
    };
    let search = |worker| {
        let (random, pace) = (&mut seeded(worker_seed(seed, worker)), &Pace::new(stop));
        start
            .clone()
            .map_or(Ok(()), |start| equivalents::Search { best: &best, solver, random, pace }.run(start, rounds))
    };
    if goal == Goal::GrowthWithFractions {
        let pace = &Pace::new(stop);
        best.consider(&balancing::balanced(scheme, pace), &mut seeded(seed), pace);
    }
    pool.install(|| (0..workers).into_par_iter().with_max_len(1).try_for_each(search))?;
    Ok(best.program())
}
