//! The member that walks on supports of any symmetry.

use super::{composed, finishing::finish, ladder::Ladder, pool::Pools, thinning::Movable, tuning, walker::Walk};
use crate::{
    base::{
        error::Result,
        pace::Pace,
        random::{Random, seeded},
    },
    scheme::{Scheme, Support, packed::Packed},
    search::{Report, Task, lifting},
};
use rand::{Rng, RngExt};

/// A search that ends sooner spends nothing on schemes above its goal.
const WORK_BEFORE_KEEPING: u64 = 5_000;

pub fn run(task: &Task, pace: &Pace) -> Result<Option<Report>> {
    let mut ladder = Ladder::new(task.problem.model.ring, seeded(task.seed));
    Ok(search(&mut ladder, task, pace)?.map(|scheme| Report::scheme(scheme, "the flip walk")))
}

/// Another scheme with no more products, a short walk away, if that one takes signs.
pub fn neighbour(mut packed: Packed, task: &Task, random: &mut Random, pace: &Pace) -> Result<Option<Scheme>> {
    Walk::new(0, 1 << random.random_range(tuning::NEIGHBOUR_DISTANCE_BITS), random).run(
        &mut packed.products,
        random,
        pace,
    );
    // Thinning leads many supports to the same few, so it is the second choice.
    let as_it_is = lifting::in_ring(&packed.support(), task, pace)?;
    if as_it_is.as_ref().is_some_and(|scheme| task.problem.objection_under(&task.constraints, scheme).is_none()) {
        return Ok(as_it_is);
    }
    finish(Movable::plain(&packed), tuning::ROUNDS_FOR_A_NEIGHBOUR, task, random, pace)
}

/// Climbs until a support at the goal takes signs, and offers what it meets on the way as the best so far.
pub fn search(ladder: &mut Ladder, task: &Task, pace: &Pace) -> Result<Option<Scheme>> {
    let (shape, goal) = (task.problem.shape, task.problem.rank);
    let mut given = task.start.as_deref().map(Packed::of);
    let mut unsigned: Pools = Pools::default();
    for attempt in 1u64.. {
        let patience = tuning::patience(shape, attempt);
        if composed::is_large(shape) && given.as_ref().is_none_or(|given| task.record.rank() < given.rank()) {
            given = task.record.scheme().as_ref().and_then(Support::of).map(|support| Packed::of(&support));
        }
        let flips = ladder.flips;
        let reached = if let Some(unsigned) =
            unsigned.above(0, &mut ladder.random).filter(|_| ladder.random.random_bool(tuning::CHANCE_TO_REVISIT))
        {
            // Its neighbours at the same rank may take signs.
            ladder.walk(unsigned.clone(), 0, patience / 4, pace)
        } else if let Some(given) = given.as_mut().filter(|_| attempt % 4 != 0) {
            *given = ladder.walk(given.clone(), goal, patience, pace);
            given.clone()
        } else {
            ladder.climb(shape, goal, patience, pace)
        };
        task.record.note_walk(reached.rank(), ladder.flips - flips, &task.progress);
        // Whether a support is finished depends on the other workers, and must not change this one's walk.
        let mut thinning_random = seeded(ladder.random.next_u64());
        let is_at_goal = reached.rank() <= goal;
        if is_at_goal || reached.rank() < task.record.rank() && pace.spent() > WORK_BEFORE_KEEPING {
            let rounds = if is_at_goal {
                tuning::ROUNDS_AT_GOAL + attempt.trailing_zeros().min(4)
            } else {
                tuning::ROUNDS_ON_THE_WAY
            };
            match finish(Movable::plain(&reached), rounds, task, &mut thinning_random, pace)? {
                Some(scheme) if is_at_goal => return Ok(Some(scheme)),
                Some(scheme) => task.record.offer(scheme, &task.problem)?,
                None if is_at_goal => unsigned.offer(&reached, &mut ladder.random),
                None => {}
            }
        }
        if !pace.spend(1) {
            break;
        }
    }
    Ok(None)
}
