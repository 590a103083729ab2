//! From a support to a ternary scheme.

use super::Task;
use crate::{
    base::{error::Result, pace::Pace},
    cnf::Assignment,
    model::{
        Constraints,
        signs::{self, Encoded},
    },
    scheme::{Orbits, Scheme, Support},
    solver::{Answer, Job, Solver},
};

/// A search spends no more than this on the signs of one support; it can find another.
const SIGN_BUDGET: u64 = 500_000;

/// This keeps the memory of a search small. Denser supports hardly ever take signs.
const MOST_SIGNS_IN_A_SEARCH: usize = 10_000;

pub enum Signs {
    /// Not yet verified.
    Found(Scheme),
    /// This support has none. That says nothing about other supports.
    Impossible,
    Undecided,
}

/// Signs for exactly this support, which must hold mod 2.
pub fn signs(support: &Support, solver: &dyn Solver, pace: &Pace) -> Result<Signs> {
    restricted_signs(support, None, &Constraints::default(), solver, pace)
}

fn restricted_signs(
    support: &Support,
    orbits: Option<Orbits>,
    constraints: &Constraints,
    solver: &dyn Solver,
    pace: &Pace,
) -> Result<Signs> {
    if !signs::is_within(support, signs::MAX_SIGNS) {
        return Ok(Signs::Undecided);
    }
    let (formula, decoder) = match signs::encode(support, orbits.as_ref(), constraints, pace) {
        Encoded::Contradictory => return Ok(Signs::Impossible),
        Encoded::Stopped => return Ok(Signs::Undecided),
        Encoded::Formula(formula, decoder) => (formula, decoder),
    };
    if formula.clause_count() == 0 {
        return Ok(Signs::Found(decoder.decode(&Assignment::default())));
    }
    Ok(match solver.solve(&Job::new(&formula, 1), pace)?.answer {
        Answer::Satisfiable(assignment) => Signs::Found(decoder.decode(&assignment)),
        Answer::Unsatisfiable => Signs::Impossible,
        Answer::Undecided => Signs::Undecided,
    })
}

/// A scheme in the task's ring with this support, if one is found soon.
pub fn in_ring(support: &Support, task: &Task, pace: &Pace) -> Result<Option<Scheme>> {
    let Task { problem, constraints, .. } = task;
    if !problem.is_ternary() {
        return Ok(Some(constraints.tidied(support.unsigned())));
    }
    if !signs::is_within(support, MOST_SIGNS_IN_A_SEARCH) {
        return Ok(None);
    }
    let orbits = match (problem.model.cyclic, constraints.is_empty()) {
        (false, _) => None,
        (true, true) => support.unsigned().orbits(),
        (true, false) => problem.orbits_in_order(&support.unsigned()),
    };
    Ok(match restricted_signs(support, orbits, constraints, &*task.solver, &pace.limited(SIGN_BUDGET))? {
        // A triple of three equal products is taken for three cubes, whose signs may then differ.
        Signs::Found(scheme) => Some(constraints.tidied(scheme))
            .filter(|scheme| !problem.model.cyclic || problem.admitting(scheme.rank()).admits_orbits(scheme)),
        Signs::Impossible | Signs::Undecided => None,
    })
}
