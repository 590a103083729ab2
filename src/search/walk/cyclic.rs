//! The member that walks on cyclic supports (after Moosbauer and Poole).
//!
//! The walk moves whole triples while the cubes stay. The cubes are guessed anew, or inherited from
//! one of the best supports so far with a small change.

use super::{
    finishing::finish,
    orbital::Orbital,
    pool::{Pools, Ranked},
    thinning::Movable,
    tuning,
    walker::Walk,
};
use crate::{
    base::{
        error::Result,
        pace::Pace,
        random::{Random, seeded},
    },
    model::{Problem, cubes},
    scheme::bit_matrix::unit,
    search::{Report, Task},
};
use rand::{Rng, RngExt, seq::IndexedRandom};
use std::collections::BTreeMap;

pub fn run(task: &Task, pace: &Pace) -> Result<Option<Report>> {
    let problem = task.problem;
    let mut random = seeded(task.seed);
    // By the number of cubes that was asked for.
    let mut pools: BTreeMap<usize, Pools<Orbital>> = BTreeMap::new();
    let mut given = task.start.as_deref().and_then(Orbital::of);
    for attempt in 1.. {
        let count = problem
            .model
            .cubes
            .or(given.as_ref().map(|given| given.cubes.len()))
            .unwrap_or_else(|| cube_count(&problem, &mut random));
        let goal = problem.rank.saturating_sub(count) / 3;
        let pools = pools.entry(count).or_default();
        let inherited = pools.above(0, &mut random).filter(|_| random.random_bool(tuning::CHANCE_TO_GO_ON)).cloned();
        let mut support = match (given.take().filter(|given| given.cubes.len() <= count), inherited) {
            (Some(given), _) => given,
            (None, Some(inherited)) => mutated(inherited, &mut random),
            (None, None) => Orbital::around(problem.shape, cubes::random(problem.shape.sides()[0], count, &mut random)),
        };
        let walk = Walk { cyclic: true, ..Walk::new(goal, tuning::patience(problem.shape, attempt), &mut random) };
        let flips = walk.run(&mut support.triples, &mut random, pace);
        task.record.note_walk(support.rank(), flips, &task.progress);
        if support.cubes.len() == count {
            pools.offer(&support, &mut random);
        }
        let mut thinning_random = seeded(random.next_u64());
        let is_at_goal = support.triples.len() <= goal && support.rank() <= problem.rank;
        if (is_at_goal || support.rank() < task.record.rank())
            && let Some(scheme) =
                finish(Movable::cyclic(&support), tuning::ROUNDS_AT_GOAL, task, &mut thinning_random, pace)?
        {
            if is_at_goal && problem.objection(&scheme).is_none() {
                return Ok(Some(Report::scheme(scheme, "the cyclic flip walk")));
            }
            task.record.offer(scheme, &problem)?;
        }
        if !pace.spend(10) {
            break;
        }
    }
    Ok(None)
}

/// An S that wastes no product. Each larger one is tried half as often.
fn cube_count(problem: &Problem, random: &mut Random) -> usize {
    let least = (problem.rank - 1) % 3 + 1;
    let steps = (0..).take_while(|_| random.random_bool(if problem.model.cyclic { 0.4 } else { 0.1 })).count();
    least + 3 * (steps % ((problem.rank - least) / 3 + 1))
}

fn mutated(mut support: Orbital, random: &mut Random) -> Orbital {
    let (side, count) = (support.shape.sides()[0], support.cubes.len());
    if count >= 2 && random.random_bool(tuning::CHANCE_TO_CHANGE_CUBES) {
        let first = random.random_range(0..count);
        let second = (first + random.random_range(1..count)) % count;
        let entry = unit(random.random_range(0..side), random.random_range(0..side));
        let factor = support.triples.as_flattened().choose(random).filter(|_| random.random()).copied();
        support.transfer([first, second], factor.unwrap_or(entry));
    }
    support
}
