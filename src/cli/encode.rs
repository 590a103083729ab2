//! `fmm-sat encode`.

use super::{Status, arguments::ProblemArguments, console};
use crate::base::error::Result;
use std::io;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    problem: ProblemArguments,
}

pub fn run(arguments: Arguments) -> Result<Status> {
    let problem = arguments.problem.problem()?;
    if problem.model.cyclic && problem.model.cubes.is_none() {
        problem.require_encodable()?;
        console::note(&format!("No --cubes given; a formula has one S, so taking {}.", problem.rank % 3));
    }
    let (constraints, numbering) = (arguments.problem.constraints(&problem)?, arguments.problem.numbering());
    let encoded = crate::encode_with(&problem, &constraints, numbering, &mut io::stdout().lock());
    console::ignoring_closed_pipe(encoded).map(|()| Status::Done)
}
