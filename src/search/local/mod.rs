//! Local search on the Brent equations mod 2, with signs by SAT. It finds, and never refutes.
//!
//! Heule, Kauers and Seidl search the CNF. This searches the coefficients alone: it picks a violated
//! equation, and flips one of its bits with a chance that falls with what the flip breaks.

mod board;
mod bounds;
mod descent;
mod start;
mod tuning;

#[cfg(test)]
mod tests;

use super::{Report, Task, finders::likely_case, lifting};
use crate::{
    base::{
        error::{Result, require},
        lanes::InstructionSet,
        pace::Pace,
        random::seeded,
    },
    model::Problem,
    scheme::{Ring, Scheme},
};
use board::{Layout, MAX_RANK};
use descent::{Descent, Lottery};
use start::Frame;

/// The words of a slab of equations. The smaller size holds those of 3×3×3 and 2×3×4.
const FEW_WORDS: usize = 2;
const MOST_WORDS: usize = 8;

pub fn require_fit(problem: &Problem) -> Result<()> {
    require!(
        problem.rank <= MAX_RANK && Layout::<MOST_WORDS>::fits(problem.shape),
        "local search takes up to {MAX_RANK} products, and shapes up to about 4×4×5; use another --engine"
    );
    Ok(())
}

pub fn run(task: &Task, pace: &Pace) -> Result<Option<Report>> {
    let search = if Layout::<FEW_WORDS>::fits(task.problem.shape) { search::<FEW_WORDS> } else { search::<MOST_WORDS> };
    let method = if task.start.is_some() { "local search for a support near the given one" } else { "local search" };
    Ok(search(task, pace)?.map(|scheme| Report::scheme(scheme, method)))
}

fn search<const WORDS: usize>(task: &Task, pace: &Pace) -> Result<Option<Scheme>> {
    let (random, lottery, constraints) = (&mut seeded(task.seed), &mut Lottery::new(), task.constraints.on_support());
    let cases = task.problem.with_model(|model| model.ring = Ring::Mod2).cases();
    let frames: Vec<Frame<WORDS>> = cases.iter().filter_map(|case| Frame::new(case, &constraints)).collect();
    let mut closest = u32::MAX;
    while !frames.is_empty() && pace.spend(tuning::WORK_OF_A_START) {
        let case = likely_case(&cases, random);
        let Some(frame) = frames.iter().find(|frame| frame.problem == *case) else { continue };
        let Some((mut board, effort)) = frame.start(task.start.as_deref(), random) else { continue };
        let violated = InstructionSet::fastest().run(Descent { board: &mut board, effort, lottery, random, pace });
        if violated < closest {
            closest = violated;
            task.progress.note("local search", format!("{closest} violated at best"));
        }
        if violated == 0
            && let Some(scheme) = lifting::in_ring(&board.support(), task, pace)?
            && task.problem.objection_under(&task.constraints, &scheme).is_none()
        {
            return Ok(Some(scheme));
        }
    }
    Ok(None)
}
