//! Growing schemes out of smaller ones (after Arai, Ichikawa and Hukushima).
//!
//! A climb composes a start from pooled schemes of smaller shapes, climbing first for any part that
//! is not yet as good as it can be, and walks down from there. All orientations share one pool.

use super::{
    pool::Pools,
    recipes::{Aims, Recipe, is_schoolbook_optimal},
    tuning::{self, LEAST_PATIENCE},
    walker::Walk,
};
use crate::{
    base::{pace::Pace, random::Random},
    scheme::{
        Ring, Shape,
        packed::{Packed, Transvection},
    },
};
use rand::{RngExt, seq::IteratorRandom};
use rustc_hash::FxHashMap;

pub struct Ladder {
    pools: FxHashMap<Shape, Pools>,
    aims: Aims,
    pub random: Random,
    pub flips: u64,
}

impl Ladder {
    pub fn new(ring: Ring, random: Random) -> Ladder {
        Ladder { pools: FxHashMap::default(), aims: Aims::new(ring), random, flips: 0 }
    }

    /// One attempt at `goal` products, from a new start or a pooled one. Returns where it ended.
    pub fn climb(&mut self, shape: Shape, goal: usize, patience: u64, pace: &Pace) -> Packed {
        let goes_on = self.random.random_bool(tuning::CHANCE_TO_GO_ON);
        let pooled =
            self.pools.get(&shape.sorted()).filter(|_| goes_on).and_then(|pools| pools.above(goal, &mut self.random));
        let start = match pooled {
            Some(pooled) => {
                let pooled = pooled.oriented_as(shape, &mut self.random);
                if self.random.random_bool(tuning::CHANCE_TO_REGROW) {
                    self.regrow(pooled, patience, pace)
                } else {
                    pooled
                }
            }
            None => self.compose(shape, patience, pace),
        };
        self.walk(start, goal, patience, pace)
    }

    pub fn walk(&mut self, mut scheme: Packed, goal: usize, patience: u64, pace: &Pace) -> Packed {
        self.flips += Walk::new(goal, patience, &mut self.random).run(&mut scheme.products, &mut self.random, pace);
        self.pools.entry(scheme.shape.sorted()).or_default().offer(&scheme, &mut self.random);
        scheme
    }

    /// Drops a random row or column, improves what is left, and adds it back by the schoolbook method.
    /// That leaves a region of the flip graph that plus moves do not (Kauers and Wood).
    fn regrow(&mut self, mut scheme: Packed, patience: u64, pace: &Pace) -> Packed {
        let (shape, axis) = (scheme.shape, self.random.random_range(0..3));
        if shape.sides()[axis] < 3 {
            return scheme;
        }
        let mut cuts = Vec::new();
        for _ in 0..tuning::CUTS_COMPARED {
            for _ in 0..2 * shape.sides()[axis] {
                Transvection::random(shape, axis, &mut self.random)
                    .into_iter()
                    .for_each(|change| scheme.change_basis(change));
            }
            cuts.push(scheme.projected(axis));
        }
        let smaller = cuts.into_iter().min_by_key(Packed::rank).expect("there is a cut");
        let aim = self.aims.of(smaller.shape);
        let mut margin = shape.sides();
        margin[axis] = 1;
        self.walk(smaller, aim, patience / 2, pace).sum(&Packed::naive(Shape::of(margin)), axis)
    }

    fn compose(&mut self, shape: Shape, patience: u64, pace: &Pace) -> Packed {
        let Some(best) = self.aims.best_recipe(shape) else { return Packed::naive(shape) };
        let lowest = best.rank(|part| self.aims.of(part));
        let is_first = !self.pools.contains_key(&shape.sorted());
        let highest = lowest + lowest * tuning::RECIPE_SLACK_PERCENT / 100;
        let others = Recipe::all(shape).filter(|recipe| {
            !is_first && (is_schoolbook_optimal(recipe.parts()[1]) || recipe.rank(|part| self.aims.of(part)) <= highest)
        });
        let recipe = others.choose(&mut self.random).unwrap_or(best);

        let [first, second] = recipe.parts();
        let first = self.part(first, patience, pace);
        // Equal halves share all their factors on one matrix, which gives the walk many flips.
        let is_twin = second == first.shape && self.random.random_bool(tuning::CHANCE_OF_TWINS);
        let second = if is_twin { first.clone() } else { self.part(second, patience, pace) };
        match recipe {
            Recipe::Product(_) => first.kronecker(&second),
            Recipe::Sum(_, axis) if is_twin => first.sum(&second, axis),
            Recipe::Sum(_, axis) => self.aligned(first, &second, axis).sum(&second, axis),
        }
    }

    /// Changes the basis of `scheme` so that more of its factors on the shared matrix equal those of `other`.
    fn aligned(&mut self, mut scheme: Packed, other: &Packed, axis: usize) -> Packed {
        let shared = (axis + 1) % 3;
        let mut wanted: Vec<u64> = other.products.iter().map(|triad| triad[shared]).collect();
        wanted.sort_unstable();
        let matches = |scheme: &Packed| {
            scheme.products.iter().filter(|triad| wanted.binary_search(&triad[shared]).is_ok()).count()
        };
        let mut score = matches(&scheme);
        for _ in 0..tuning::ALIGNMENT_MOVES {
            let axis = (shared + self.random.random_range(0..2)) % 3;
            let Some(change) = Transvection::random(scheme.shape, axis, &mut self.random) else { continue };
            scheme.change_basis(change);
            let changed = matches(&scheme);
            if changed >= score || self.random.random_bool(0.2f64.powi((score - changed) as i32)) {
                score = changed;
            } else {
                scheme.change_basis(change);
            }
        }
        scheme
    }

    fn part(&mut self, shape: Shape, patience: u64, pace: &Pace) -> Packed {
        if is_schoolbook_optimal(shape) {
            return Packed::naive(shape);
        }
        let (aim, patience) = (self.aims.of(shape), patience / 2);
        let is_worthwhile = match self.pools.get(&shape.sorted()).map(Pools::lowest_rank) {
            None => true,
            Some(rank) => {
                patience >= LEAST_PATIENCE
                    && !pace.is_over()
                    && (rank > aim || self.random.random_bool(tuning::CHANCE_OF_FRESH_PART))
            }
        };
        if is_worthwhile {
            self.climb(shape, aim, patience.max(LEAST_PATIENCE), pace);
        }
        self.pools[&shape.sorted()].lowest(&mut self.random).oriented_as(shape, &mut self.random)
    }
}
