//! `fmm-sat solve`.

use super::{
    Status,
    arguments::{ProblemArguments, SearchArguments},
    console::{self, Style},
    verdict::{self, Provenance},
    watch,
};
use crate::{
    Outcome, Search, Verdict,
    base::{error::Result, files},
};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// Save the scheme as JSON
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
    output.map(files::ensure_writable).transpose()?;
    let search = Search { proof: arguments.proof, ..arguments.search.search()? };
    let title = format!("{}:{}", problem.shape, problem.rank);
    let outcome = watch::with_progress(&title, &search.progress, || crate::solve(&problem, &search))?;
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
        }),
        sentence: format!("Engine {engine}{by}, solver {solver}, seed {seed}, {seconds:.3} s."),
    }
}
