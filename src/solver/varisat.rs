//! varisat (Harder), in process and in pure Rust.
//!
//! It has no way to interrupt it, but it gives up when its proof cannot be written. So it always
//! writes its native proof to a writer that discards it, counts it as work, and fails on demand.

use super::{Answer, Job, Run, Solver, load, shuffle::Shuffle, varisat_proof::LratWriter};
use crate::base::{
    error::{Error, Result},
    files,
    pace::Pace,
};
use std::io;
use varisat::{ExtendFormula, Lit, ProofFormat, solver::SolverError};

const PROOF_BYTES_PER_MICROSECOND: u64 = 12;

pub struct Varisat;

struct Paced<'a>(&'a Pace);

impl io::Write for Paced<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0.spend(bytes.len() as u64 / PROOF_BYTES_PER_MICROSECOND) {
            true => Ok(bytes.len()),
            false => Err(io::Error::other("stopped")),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Solver for Varisat {
    fn name(&self) -> &str {
        "varisat"
    }

    fn solve(&self, job: &Job, pace: &Pace) -> Result<Run> {
        let shuffle = Shuffle::new(job.formula, job.seed);
        let Some(files) = job.proof else { return search(&shuffle, None, pace).map(Run::from) };
        if !job.write_formula(&files.cnf, pace)? {
            return Ok(Answer::Undecided.into());
        }
        let mut answer = Ok(Answer::Undecided);
        files::write_unsynced(&files.lrat, |output| {
            let mut lrat = LratWriter::new(output, &shuffle);
            answer = search(&shuffle, Some(&mut lrat), pace);
            lrat.failure.map_or(Ok(()), Err)
        })?;
        answer.map(Run::from)
    }
}

fn search(shuffle: &Shuffle, lrat: Option<&mut LratWriter>, pace: &Pace) -> Result<Answer> {
    let mut solver = varisat::Solver::new();
    solver.write_proof(Paced(pace), ProofFormat::Varisat);
    if let Some(lrat) = lrat {
        solver.add_proof_processor(lrat);
    }
    let mut literals = Vec::new();
    let is_loaded = load(shuffle.clauses(), pace, |clause| {
        literals.clear();
        literals.extend(clause.iter().map(|&literal| Lit::from_dimacs(shuffle.shuffled(literal) as isize)));
        solver.add_clause(&literals);
    });
    if !is_loaded {
        return Ok(Answer::Undecided);
    }
    match solver.solve() {
        Ok(true) => {
            let model = solver.model().unwrap_or_default();
            Ok(Answer::Satisfiable(model.iter().map(|literal| shuffle.original(literal.to_dimacs() as i32)).collect()))
        }
        Ok(false) => Ok(Answer::Unsatisfiable),
        Err(SolverError::ProofIoError { .. }) => Ok(Answer::Undecided),
        Err(error) => Err(Error::Solver(format!("varisat: {error}"))),
    }
}
