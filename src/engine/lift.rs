//! Ternary signs for a scheme mod 2.

use super::Search;
use crate::{
    base::{
        error::{Error, Result, bad_input, require},
        pace::Pace,
        random::{seeded, worker_seed},
        turns::Share,
    },
    model::{Model, Problem, signs},
    scheme::{Ring, Scheme, Support, packed::Packed},
    search::{
        Task,
        lifting::{self, Signs},
        portfolio::{self, Member},
        walk::{finishing::finish, thinning::Movable},
    },
};

/// Without a time limit, each core thins this many times.
const ATTEMPTS: usize = 16;
const ROUNDS: u32 = 9;

/// What the given support gets before thinning is tried too.
const SIGN_BUDGET: u64 = 10_000_000;

pub enum Lifted {
    /// Verified.
    Found { scheme: Scheme, was_thinned: bool },
    /// The given support has no signs, and a fixed amount of thinning found none.
    NoSigns,
    /// The search was stopped.
    NoneYet { is_support_refuted: bool, reason: &'static str },
}

/// `scheme` was verified in `ring`.
pub fn lift(scheme: &Scheme, ring: Ring, may_thin: bool, search: &Search) -> Result<Lifted> {
    let (solver, stop, cores) = (search.solver.resolve()?, search.started(), search.cores()?);
    if ring == Ring::Ternary {
        return Ok(Lifted::Found { scheme: scheme.clone().without_zero_products(), was_thinned: false });
    }
    let support =
        Support::of(scheme).ok_or_else(|| bad_input!("the scheme divides by 2, so it has no form mod 2 to lift"))?;
    let problem = Problem::new(scheme.shape(), scheme.rank(), Model::default())?;
    let found = |scheme: Scheme, was_thinned| match problem.objection(&scheme) {
        None => Ok(Lifted::Found { scheme, was_thinned }),
        Some(objection) => {
            Err(Error::Solver(format!("the solver {} gave wrong signs ({objection}); change --solver", solver.name())))
        }
    };
    let may_thin = may_thin && Packed::fits(support.shape);
    require!(
        may_thin || signs::is_within(&support, signs::MAX_SIGNS),
        "the scheme is above the limit for finding signs: {} nonzero coefficients, which expand to {} terms",
        signs::MAX_SIGNS,
        signs::MAX_SIGNS * signs::TERMS_PER_SIGN
    );
    let pace = Pace::new(&stop).limited(if may_thin { SIGN_BUDGET } else { u64::MAX });
    let is_support_refuted = match lifting::signs(&support, &*solver, &pace)? {
        Signs::Found(scheme) => return found(scheme, false),
        Signs::Impossible => true,
        Signs::Undecided => false,
    };
    let attempts = if search.timeout.is_some() { usize::MAX } else { ATTEMPTS };
    let member = |worker| {
        let task = Task::new(problem, solver.clone(), worker_seed(search.seed, worker), search.progress.clone());
        let start = Movable::plain(&Packed::of(&support));
        let run = move |pace: &Pace| {
            let mut random = seeded(task.seed);
            let mut attempts = (1..=attempts)
                .take_while(|_| !pace.is_over())
                .inspect(|attempt| task.progress.note("thinning", format!("attempt {attempt}")));
            attempts.find_map(|_| finish(start.clone(), ROUNDS, &task, &mut random, pace).transpose()).transpose()
        };
        Member { share: Share::weighted(1), run: Box::new(run) }
    };
    if may_thin && let Some(scheme) = portfolio::race((0..cores).map(member).collect(), cores, &stop)? {
        return found(scheme, true);
    }
    Ok(if is_support_refuted && !stop.is_requested() {
        Lifted::NoSigns
    } else {
        Lifted::NoneYet {
            is_support_refuted,
            reason: stop.reason().unwrap_or("the work for a run without --timeout is spent"),
        }
    })
}
