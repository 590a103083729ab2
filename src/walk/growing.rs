//! Work on any shapes of a catalogue (after Kauers and Wood's meta flip graph).

use super::{
    cyclic,
    ladder::Ladder,
    plain, sharing,
    tuning::{
        self, CHANCE_OF_SYMMETRY, CHANCE_OF_TRIANGLES, FIRST_BUDGET, LARGEST_VOLUME_FOR_SHARING,
        PROMISE_ABOVE_A_KNOWN_RANK, WORK_PER_WORK_ON_SHARING,
    },
};
use crate::{
    base::{error::Result, pace::Pace, progress::Progress, random::seeded},
    construct::Aims,
    model::{Constraints, Instance, Model},
    scheme::{LowerBounds, Ring, Shape},
    search::{Finding, Incumbent, Report, Task, triangles},
};
use rand::{Rng, RngExt, seq::IteratorRandom};
use std::sync::Arc;

pub struct Grower<'a> {
    /// Gives the catalogue, the solver and the seed.
    task: &'a Task,
    ring: Ring,
    ladder: Ladder,
}

/// A shape that may still improve.
struct Prospect {
    shape: Shape,
    aim: usize,
    rank: usize,
    /// The work spent on it since it last improved.
    unsuccessful: u64,
}

impl<'a> Grower<'a> {
    pub fn new(task: &'a Task, ring: Ring) -> Grower<'a> {
        Grower { task, ring, ladder: Ladder::new(ring, Some(Arc::clone(&task.catalogue)), seeded(task.seed)) }
    }

    /// Gives the catalogue ever better schemes for a shape, until one has at most `goal` products or the pace ends.
    pub fn improve(&mut self, shape: Shape, goal: usize, pace: &Pace) -> Result<()> {
        let task = self.task_for(shape, goal);
        let random = &mut self.ladder.random;
        let report = if triangles::suit(shape) && random.random_bool(CHANCE_OF_TRIANGLES) {
            triangles::run(&task, pace)
        } else if cyclic::suits(shape) && random.random_bool(CHANCE_OF_SYMMETRY) {
            cyclic::run(&task, pace)
        } else {
            plain::search(&mut self.ladder, &task, pace)
        };
        match report? {
            Some(Report { finding: Finding::Scheme(scheme), method, .. }) => task.offer(scheme, method),
            _ => Ok(()),
        }
    }

    fn task_for(&mut self, shape: Shape, goal: usize) -> Task {
        // Schemes over the integers and the rationals are the lifts of supports that take no signs.
        let ring = if self.ring == Ring::Mod2 { Ring::Mod2 } else { Ring::Ternary };
        Task {
            instance: Instance {
                tensor: shape.into(),
                rank: goal,
                model: Model { ring, ..Model::default() },
                constraints: Constraints::default(),
                group: None,
            },
            seed: self.ladder.random.next_u64(),
            progress: Progress::default(),
            incumbent: Arc::new(Incumbent::below(self.task.catalogue.rank(shape, self.ring))),
            start: None,
            ..self.task.clone()
        }
    }

    /// Looks for a scheme of the best rank that shares more factors, among new supports and neighbours of those held.
    fn favour_sharing(&mut self, shape: Shape, rank: usize, pace: &Pace) -> Result<()> {
        let patience = tuning::patience(shape, 1);
        let reached = match self.ladder.at_goal(shape, rank).filter(|_| self.ladder.random.random()) {
            Some(held) => self.ladder.walk(held, 0, patience / 4, pace),
            None => self.ladder.climb(shape, rank, patience, pace),
        };
        let task = self.task_for(shape, rank);
        if reached.rank() <= rank { sharing::favour(&reached, &task, &mut self.ladder.random, pace) } else { Ok(()) }
    }

    /// Works on all shapes with sides up to `longest` until the pace ends, or all ranks are the least possible.
    ///
    /// It takes turns by [`Prospect::priority`]. When a shape improves, here or in another run, its unsuccessful work is
    /// reset, and that of its neighbours halved.
    pub fn grow(&mut self, longest: usize, pace: &Pace) -> Result<()> {
        let (catalogue, mut aims) = (&self.task.catalogue, Aims::new(self.ring));
        let prospect = |shape| Prospect { shape, aim: aims.of(shape), rank: usize::MAX, unsuccessful: 0 };
        let mut prospects: Vec<Prospect> = Shape::all_up_to(longest).map(prospect).collect();
        let mut spent_on_sharing = 0;
        while !pace.is_over() {
            catalogue.refresh();
            for index in (0..prospects.len()).take_while(|_| !pace.is_over()) {
                let shape = prospects[index].shape;
                catalogue.fill_in(shape, self.ring);
                let rank = catalogue.recipe(shape, self.ring).rank;
                if rank < prospects[index].rank {
                    (prospects[index].rank, prospects[index].unsuccessful) = (rank, 0);
                    prospects
                        .iter_mut()
                        .filter(|other| other.is_next_to(shape))
                        .for_each(|other| other.unsuccessful /= 2);
                }
            }
            let priorities = prospects
                .iter_mut()
                .filter(|prospect| !prospect.is_settled())
                .map(|prospect| (self.ladder.random.random_range(0.5..1.0) * prospect.priority(), prospect));
            let Some((_, next)) = priorities.max_by(|x, y| x.0.total_cmp(&y.0)) else { break };
            self.task.progress.note("walking", format!("{}:{}", next.shape, next.rank - 1));
            let spent = pace.spent();
            self.improve(next.shape, next.rank - 1, &pace.limited(next.budget()))?;
            next.unsuccessful += pace.spent() - spent + 1;
            while spent_on_sharing < pace.spent() / WORK_PER_WORK_ON_SHARING && !pace.is_over() {
                let outer =
                    prospects.iter().filter(|it| it.shape.volume() <= LARGEST_VOLUME_FOR_SHARING && it.rank <= it.aim);
                let Some(outer) = outer.choose(&mut self.ladder.random) else { break };
                let spent = pace.spent();
                self.favour_sharing(outer.shape, outer.rank, pace)?;
                spent_on_sharing += pace.spent() - spent + 1;
            }
        }
        Ok(())
    }
}

impl Prospect {
    fn is_settled(&self) -> bool {
        LowerBounds::of(self.shape).is_some_and(|bounds| self.rank <= bounds.published)
    }

    fn is_next_to(&self, other: Shape) -> bool {
        self.shape.sides().into_iter().zip(other.sides()).map(|(mine, theirs)| mine.abs_diff(theirs)).sum::<usize>()
            == 1
    }

    fn budget(&self) -> u64 {
        (FIRST_BUDGET * self.shape.volume() as u64 / 16).max(self.unsuccessful / 8)
    }

    /// It falls with unsuccessful work. Shapes above a published rank come sooner, and so do small ones, which are quick
    /// and serve as parts of the others.
    fn priority(&self) -> f64 {
        let promise = if self.rank > self.aim { PROMISE_ABOVE_A_KNOWN_RANK } else { 1.0 };
        promise / self.shape.volume() as f64 / (self.unsuccessful + self.budget()) as f64
    }
}
