//! Answering "is there a scheme with at most R products?".

use super::{Engine, Outcome, Search, Verdict, mix, storing::Destination};
use crate::{
    base::{
        error::{Error, Result, require},
        pace::Pace,
        random::worker_seed,
        stop::Stop,
    },
    model::{Problem, Scope},
    scheme::records::attainable_rank,
    search::{
        Finding, Report, Task,
        portfolio::{self, Member},
    },
    solver::{Solver, Statistics},
};
use std::{sync::Arc, time::Instant};

/// The work for each core at one level of `--widen`. A level that is neither solved nor refuted by
/// then is left, since proving a tight bound impossible can be far harder than the question itself.
const LEVEL_BUDGET: u64 = 3_000_000;

/// Finds a scheme, proves that none exists, or runs until it is stopped.
pub fn solve(problem: &Problem, search: &Search) -> Result<Outcome> {
    let started = Instant::now();
    require!(
        search.proof.is_none() || search.solver.in_process().is_some(),
        "--proof needs a solver in process; use --solver varisat, or leave --solver out"
    );
    let destination = search.proof.as_ref().map(|path| Destination::prepare(path, problem.shape, problem.rank + 1));
    let run =
        Run { search, solver: search.solver.resolve()?, stop: search.started(), destination: destination.transpose()? };
    let mut outcome = Outcome {
        verdict: Verdict::Unknown(None),
        engine: search.engine,
        solver: run.solver.name().into(),
        seed: search.seed,
        seconds: 0.0,
        method: "",
        statistics: Statistics::default(),
    };
    let levels = problem.widenings();
    for (index, level) in levels.iter().enumerate() {
        let is_last = index + 1 == levels.len();
        if levels.len() > 1 {
            search.progress.note("widening", format!("level {} of {}", index + 1, levels.len()));
        }
        match run.race(level, if is_last { u64::MAX } else { LEVEL_BUDGET })? {
            Some((Report { finding: Finding::Refuted { scope: Scope::Restricted, .. }, .. }, ..)) if !is_last => {}
            Some((report, engine, seed)) => {
                let verdict = run.verdict(report.finding, level, levels.last().unwrap_or(level))?;
                outcome =
                    Outcome { verdict, engine, seed, method: report.method, statistics: report.statistics, ..outcome };
                break;
            }
            None if run.stop.is_requested() => break,
            None => {}
        }
    }
    Ok(Outcome { seconds: started.elapsed().as_secs_f64(), ..outcome })
}

struct Run<'a> {
    search: &'a Search,
    solver: Arc<dyn Solver>,
    stop: Stop,
    destination: Option<Destination>,
}

impl Run<'_> {
    fn race(&self, problem: &Problem, budget: u64) -> Result<Option<(Report, Engine, u64)>> {
        let cores = self.search.cores()?;
        // The schoolbook method obeys every bound that any scheme obeys, so more products never help.
        let may_shrink = self.search.engine != Engine::Plain && problem.model.cubes.is_none();
        let problem = Problem {
            rank: if may_shrink { problem.rank.min(problem.shape.volume()) } else { problem.rank },
            ..*problem
        };
        let entries = mix::entries(self.search.engine, &problem, cores)?;
        let weights: u64 = entries.iter().map(|entry| u64::from(entry.share.weight)).sum();
        let member = |(index, entry): (usize, mix::Entry)| {
            let task = Task {
                problem,
                solver: Arc::clone(&self.solver),
                seed: worker_seed(self.search.seed, entry.worker),
                progress: self.search.progress.clone(),
                proof_folder: self.destination.as_ref().map(|destination| destination.scratch_for(index)),
            };
            let budget = (budget / weights).saturating_mul(cores as u64 * u64::from(entry.share.weight));
            let run = move |pace: &Pace| {
                Ok((entry.method)(&task, &pace.limited(budget))?.map(|report| (report, entry.engine, task.seed)))
            };
            Member { share: entry.share, run: Box::new(run) }
        };
        portfolio::race(entries.into_iter().enumerate().map(member).collect(), cores, &self.stop)
    }

    /// Nothing that a member says is passed on unchecked, where a check exists.
    fn verdict(&self, finding: Finding, level: &Problem, widest: &Problem) -> Result<Verdict> {
        match finding {
            Finding::Scheme(scheme) => match level.objection(&scheme) {
                None => Ok(Verdict::Found(scheme)),
                Some(objection) => Err(Error::Solver(format!(
                    "the search with {} gave a wrong scheme ({objection}); change --solver",
                    self.solver.name()
                ))),
            },
            Finding::Refuted { scope, .. } if scope == Scope::Restricted || widest.scope() == Scope::Restricted => {
                Ok(Verdict::Exhausted)
            }
            Finding::Refuted { certificate, .. } => {
                require_plausible_refutation(widest, &format!("the solver {}", self.solver.name()))?;
                let Some((destination, certificate)) = self.destination.as_ref().zip(certificate) else {
                    return Ok(Verdict::Infeasible(None));
                };
                let theorem = destination.install(&certificate, self.search.cores()?, &self.stop)?;
                Ok(theorem.map_or(Verdict::Unknown(None), |theorem| Verdict::Infeasible(Some(theorem))))
            }
        }
    }
}

/// A solver's "unsatisfiable" comes with no proof, but a known scheme exposes a false one.
pub(super) fn require_plausible_refutation(problem: &Problem, claimant: &str) -> Result<()> {
    let known = attainable_rank(problem.shape, problem.model.ring);
    if problem.rank < known {
        return Ok(());
    }
    Err(Error::Solver(format!(
        "{claimant} says unsatisfiable, but {} has a scheme with {known} products; change --solver or --solver-command",
        problem.shape
    )))
}
