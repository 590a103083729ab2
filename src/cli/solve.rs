//! `fmm-sat solve`.

use super::{
    Status,
    arguments::{ProblemArguments, SearchArguments},
    console::{self, Style},
    keeper::Keeper,
    verdict::{self, Provenance},
    watch,
};
use crate::{Outcome, Search, Verdict, base::error::Result};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// Save the scheme as JSON, and until it is found the best so far
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// If no scheme exists, write a certificate here and check it
    #[arg(long, value_name = "DIR")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    problem: ProblemArguments,
    #[command(flatten)]
    search: SearchArguments,
}

pub fn run(arguments: Arguments) -> Result<Status> {
    let problem = arguments.problem.problem()?;
    let output = arguments.output.as_deref();
    let keeper = output.map(Keeper::new).transpose()?;
    let listener = keeper.as_ref().map(|keeper| keeper.listener(problem.shape, problem.model.ring)).unwrap_or_default();
    let search = Search { proof: arguments.proof, listener, ..arguments.search.search()? };
    let title = format!("{}:{}", problem.shape, problem.rank);
    let outcome = watch::with_progress(&title, &search.progress, || crate::solve(&problem, &search))?;
    keeper.map(|keeper| keeper.close(&outcome.verdict)).transpose()?;
    if search.proof.is_some() && outcome.verdict == Verdict::Exhausted {
        console::note("No certificate was written: a sparse or cyclic search proves nothing about the rank.");
    }
    verdict::report(&problem, &outcome.verdict, provenance(&outcome), output, arguments.style)
}

fn provenance(outcome: &Outcome) -> Provenance {
    let Outcome { engine, solver, seed, seconds, method, statistics, .. } = outcome;
    let method = Some(*method).filter(|method| !method.is_empty());
    let by = method.map(|method| format!(" ({method})")).unwrap_or_default();
    Provenance {
        fields: json!({
            "engine": engine, "solver": solver, "seed": seed, "seconds": seconds, "method": method,
            "decisions": statistics.decisions, "conflicts": statistics.conflicts,
            "flips": outcome.lowest_support.map(|_| outcome.flips), "best_support_rank": outcome.lowest_support,
        }),
        sentence: format!("Engine {engine}{by}, solver {solver}, seed {seed}, {seconds:.3} s."),
    }
}
