//! The ways to make a scheme for one shape from schemes for smaller ones.

use crate::scheme::{Ring, Shape, records::best_known_rank};
use itertools::iproduct;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug)]
pub enum Recipe {
    /// The two parts side by side along an axis.
    Sum([Shape; 2], usize),
    /// The first part on blocks, and the second inside them.
    Product([Shape; 2]),
}

impl Recipe {
    pub fn all(shape: Shape) -> impl Iterator<Item = Recipe> {
        let sides = shape.sides();
        let with_side = move |axis: usize, side: usize| {
            Shape::of(std::array::from_fn(|at| if at == axis { side } else { sides[at] }))
        };
        let sums = (0..3).flat_map(move |axis| {
            (1..=sides[axis] / 2)
                .map(move |part| Recipe::Sum([with_side(axis, sides[axis] - part), with_side(axis, part)], axis))
        });
        // A part with a side of 1 is schoolbook, and such a product is no better than a sum.
        let divisors =
            move |axis: usize| (2..=sides[axis] / 2).filter(move |divisor| sides[axis].is_multiple_of(*divisor));
        let products = iproduct!(divisors(0), divisors(1), divisors(2)).map(move |(n, m, p)| {
            Recipe::Product([[n, m, p], [sides[0] / n, sides[1] / m, sides[2] / p]].map(Shape::of))
        });
        products.chain(sums)
    }

    pub fn parts(self) -> [Shape; 2] {
        match self {
            Recipe::Sum(parts, _) | Recipe::Product(parts) => parts,
        }
    }

    pub fn rank(self, rank_of: impl FnMut(Shape) -> usize) -> usize {
        let [first, second] = self.parts().map(rank_of);
        match self {
            Recipe::Sum(..) => first + second,
            Recipe::Product(_) => first * second,
        }
    }
}

pub fn is_schoolbook_optimal(shape: Shape) -> bool {
    shape.sides().contains(&1)
}

/// The rank to aim for in each shape: its record, or what recipes make of the records. An aim only
/// tells a search when to stop working on a part.
pub struct Aims {
    ring: Ring,
    /// Records count for shapes whose N·M·P is at most this.
    most_volume: usize,
    known: FxHashMap<Shape, usize>,
}

impl Aims {
    pub fn new(ring: Ring) -> Aims {
        Aims::with_records_up_to(ring, usize::MAX)
    }

    pub fn with_records_up_to(ring: Ring, most_volume: usize) -> Aims {
        Aims { ring, most_volume, known: FxHashMap::default() }
    }

    pub fn record(&self, shape: Shape) -> Option<usize> {
        best_known_rank(shape, self.ring).filter(|_| shape.volume() <= self.most_volume)
    }

    /// The lowest rank that the records, or recipes made of them, give. `None` for a shape too large to compose.
    pub fn best_known(shape: Shape, ring: Ring) -> Option<usize> {
        (shape.volume() <= super::composed::MAX_VOLUME).then(|| Aims::new(ring).of(shape))
    }

    pub fn of(&mut self, shape: Shape) -> usize {
        let shape = shape.sorted();
        if let Some(aim) = self.record(shape).or_else(|| self.known.get(&shape).copied()) {
            return aim;
        }
        let aim = self.best_recipe(shape).map_or(shape.volume(), |recipe| recipe.rank(|part| self.of(part)));
        self.known.insert(shape, aim);
        aim
    }

    /// `None` where nothing beats the schoolbook method.
    pub fn best_recipe(&mut self, shape: Shape) -> Option<Recipe> {
        Recipe::all(shape)
            .take_while(|_| !is_schoolbook_optimal(shape))
            .min_by_key(|recipe| recipe.rank(|part| self.of(part)))
    }
}
