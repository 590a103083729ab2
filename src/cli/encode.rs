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
    console::ignoring_closed_pipe(crate::encode(&problem, &mut io::stdout().lock())).map(|()| Status::Done)
}
