//! CaDiCaL (Biere and others), in process.

use super::{Answer, Job, Run, Solver, Statistics, environment, load};
use crate::{
    base::{
        error::{Error, Result, bad_input},
        pace::Pace,
        random::seeded,
    },
    certificate::ProofFiles,
};
use cadical_sys::{CaDiCal, Status, Terminator};
use rand::RngExt;
use std::path::Path;

/// CaDiCaL clamps larger seeds.
const SEEDS: u64 = 2_000_000_000;

/// The seed alone barely changes the search, so it gets random decisions, and none of the fixed
/// "lucky" assignments. Factoring adds RAT steps, which some checkers lack.
const OPTIONS: [(&str, i32); 5] = [("shuffle", 1), ("shufflerandom", 1), ("randec", 1), ("lucky", 0), ("factor", 0)];

pub struct Cadical;

/// CaDiCaL asks this once in about ten decisions or conflicts.
struct Paced {
    pace: Pace,
    work_per_call: u64,
}

impl Terminator for Paced {
    fn terminated(&mut self) -> bool {
        !self.pace.spend(self.work_per_call)
    }
}

impl Solver for Cadical {
    fn name(&self) -> &str {
        "cadical"
    }

    fn solve(&self, job: &Job, pace: &Pace) -> Result<Run> {
        let mut solver = environment::without_cadical_variables(CaDiCal::new);
        let seed = (job.seed % SEEDS) as i32;
        for (option, value) in OPTIONS.into_iter().chain([("seed", seed)]) {
            solver.set(option, value);
        }
        let variables = job.formula.variables() as i32;
        if let Some(files) = job.proof {
            if !job.write_formula(&files.cnf, pace)? {
                return Ok(Answer::Undecided.into());
            }
            trace_and_read(&mut solver, files)?;
        } else {
            solver.resize(variables);
            let add = |clause: &[i32]| clause.iter().chain(&[0]).for_each(|&literal| solver.add(literal));
            if !load(job.formula.clauses(), pace, add) {
                return Ok(Answer::Undecided.into());
            }
        }
        let work_per_call = 8 + (job.formula.clause_count() as u64).isqrt() / 3;
        solver.connect_terminator(Paced { pace: pace.clone(), work_per_call });
        let answer = match scattered_solve(&mut solver, job) {
            Status::SATISFIABLE => Answer::Satisfiable((1..=variables).map(|variable| solver.val(variable)).collect()),
            Status::UNSATISFIABLE => Answer::Unsatisfiable,
            Status::UNKNOWN => Answer::Undecided,
        };
        if job.proof.is_some() {
            solver.close_proof_trace(false);
        }
        let count = |name| u64::try_from(solver.get_statistic_value(name)).ok();
        Ok(Run { answer, statistics: Statistics { decisions: count("decisions"), conflicts: count("conflicts") } })
    }
}

/// The seeded options act only after a thousand conflicts. A glance under random assumptions leaves
/// phases and scores behind that make the search differ from its start.
fn scattered_solve(solver: &mut CaDiCal, job: &Job) -> Status {
    const GLANCES: usize = 4;
    const ASSUMPTIONS: usize = 4;
    const CONFLICTS: i32 = 10;
    let (mut random, variables) = (seeded(job.seed), job.formula.variables() as i32);
    for _ in (0..GLANCES).take_while(|_| variables > 0) {
        (0..ASSUMPTIONS)
            .for_each(|_| solver.assume(random.random_range(1..=variables) * if random.random() { 1 } else { -1 }));
        solver.limit("conflicts", CONFLICTS);
        if solver.solve() == Status::SATISFIABLE {
            return Status::SATISFIABLE;
        }
    }
    solver.solve()
}

/// Clause ids in the proof are right only if the formula comes from a file.
fn trace_and_read(solver: &mut CaDiCal, files: &ProofFiles) -> Result<()> {
    fn utf8(path: &Path) -> Result<&str> {
        path.to_str()
            .ok_or_else(|| bad_input!("CaDiCaL needs a UTF-8 path, not {}; use --solver varisat", path.display()))
    }
    solver.set("lrat", 1);
    solver.set("binary", 0);
    if !solver.trace_proof2(utf8(&files.lrat)?) {
        return Err(Error::writing(&files.lrat)(std::io::Error::last_os_error()));
    }
    solver.read_dimacs2(utf8(&files.cnf)?, &mut 0, 1).map_err(|reason| Error::Solver(format!("cadical: {reason}")))
}
