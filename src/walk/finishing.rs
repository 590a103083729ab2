//! From a support that the walk reached to a scheme that obeys all that was asked.

use super::{
    fitting,
    thinning::{self, Movable, Sparsity},
    tuning::FIRST_MOVES_PER_PRODUCT,
};
use crate::{
    base::{error::Result, pace::Pace, random::Random},
    scheme::Scheme,
    search::{Task, lifting},
};

/// Thins for up to `rounds` rounds, each twice as long as the last, and tries for signs after each.
pub fn finish(
    mut support: Movable,
    rounds: u32,
    task: &Task,
    random: &mut Random,
    pace: &Pace,
) -> Result<Option<Scheme>> {
    if !task.constraints.is_empty() {
        return fitting::fit(&support.packed(), task, random, pace);
    }
    let sparsity = Sparsity::of(&task.problem);
    for round in 0..rounds {
        let moves = (FIRST_MOVES_PER_PRODUCT * support.products().len() as u64) << round;
        thinning::thin(&mut support, sparsity, moves, random, pace);
        if pace.is_over() {
            break;
        }
        if sparsity.excess(&support) == 0 {
            let signed = lifting::in_ring(&support.packed().support(), task, pace)?;
            if signed.is_some() {
                return Ok(signed);
            }
        }
    }
    Ok(None)
}
