//! The member for large shapes: it walks their parts, and composes the results.

use super::{
    ladder::Ladder,
    plain,
    recipes::{Aims, Recipe},
};
use crate::{
    base::{error::Result, pace::Pace, random::seeded},
    model::Problem,
    scheme::{Scheme, Shape},
    search::{Record, Report, Task},
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The largest N·M·P that is composed.
pub const MAX_VOLUME: usize = 4096;

const FIRST_BUDGET: u64 = 20_000;
const FIRST_PART_VOLUME: usize = 27;
const PART_VOLUME_PER_ROUND: usize = 5;

/// The largest side of a part that is walked rather than composed again.
const LARGEST_PART: usize = 5;

pub fn is_large(shape: Shape) -> bool {
    shape.sorted().sides()[2] > LARGEST_PART
}

/// Ends without an answer once every part has reached its aim and the whole is still above R.
pub fn run(task: &Task, pace: &Pace) -> Result<Option<Report>> {
    let ring = task.problem.model.ring;
    let mut composer = Composer {
        task,
        aims: Aims::new(ring),
        ladder: Ladder::new(ring, seeded(task.seed)),
        parts: FxHashMap::default(),
    };
    let aim = composer.aims.of(task.problem.shape);
    for round in 0.. {
        // The records of larger parts take long to reach, so the first rounds do without them.
        composer.aims = Aims::with_records_up_to(ring, FIRST_PART_VOLUME + PART_VOLUME_PER_ROUND * round);
        let scheme =
            composer.build(task.problem.shape, FIRST_BUDGET << round.min(32), &mut FxHashMap::default(), pace)?;
        if task.problem.objection(&scheme).is_none() {
            return Ok(Some(Report::scheme(scheme, "composed from smaller shapes")));
        }
        let is_final = scheme.rank() <= aim;
        task.record.offer(scheme, &task.problem)?;
        if is_final || !pace.spend(100) {
            break;
        }
    }
    Ok(None)
}

struct Composer<'a> {
    task: &'a Task,
    aims: Aims,
    ladder: Ladder,
    parts: FxHashMap<Shape, Arc<Record>>,
}

impl Composer<'_> {
    fn build(
        &mut self,
        shape: Shape,
        budget: u64,
        built: &mut FxHashMap<Shape, Scheme>,
        pace: &Pace,
    ) -> Result<Scheme> {
        let sorted = shape.sorted();
        if !built.contains_key(&sorted) {
            let is_part = !is_large(sorted) && self.aims.record(sorted).is_some();
            let scheme = match self.aims.best_recipe(sorted) {
                None => Scheme::naive(sorted),
                Some(_) if is_part => self.walk_part(sorted, &pace.limited(budget))?,
                Some(recipe) => {
                    let [first, second] = recipe.parts();
                    let (first, second) =
                        (self.build(first, budget, built, pace)?, self.build(second, budget, built, pace)?);
                    match recipe {
                        Recipe::Sum(_, axis) => first.sum(&second, axis),
                        Recipe::Product(_) => first.kronecker(&second),
                    }
                }
            };
            built.insert(sorted, scheme);
        }
        Ok(built[&sorted].oriented_as(shape).expect("the sides agree"))
    }

    fn walk_part(&mut self, shape: Shape, pace: &Pace) -> Result<Scheme> {
        let model = crate::model::Model { ring: self.task.problem.model.ring, ..Default::default() };
        let problem = Problem { shape, rank: self.aims.of(shape), model };
        let record = Arc::clone(self.parts.entry(shape).or_default());
        let task = Task { problem, record, start: None, ..self.task.clone() };
        if task.record.rank() > problem.rank
            && let Some(scheme) = plain::search(&mut self.ladder, &task, pace)?
        {
            task.record.offer(scheme, &problem)?;
        }
        Ok(task.record.scheme().unwrap_or_else(|| Scheme::naive(shape)))
    }
}
