//! The search for a program, with the means that a [`Search`] allows.

use super::Search;
use crate::{
    base::error::Result,
    program::{self, Goal, Program, Settings},
    scheme::{Circuit, Ring, Scheme},
};

/// `scheme` was verified in `ring`. The `given` circuits are kept where they are better.
pub fn optimize(
    scheme: &Scheme,
    ring: Ring,
    given: Option<[Circuit; 3]>,
    goal: Goal,
    search: &Search,
) -> Result<Program> {
    let settings = Settings {
        goal,
        is_endless: search.timeout.is_some(),
        seed: search.seed,
        cores: search.cores()?,
        solver: &*search.solver.resolve()?,
        stop: &search.started(),
        progress: &search.progress,
    };
    program::optimize(scheme, ring, given, &settings)
}
