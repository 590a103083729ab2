//! The capacity formula: R points, with no more in any cited subspace than it can hold.

use super::space::{Form, Subspace};
use crate::cnf::{Cnf, Lit, unary::Unary};
use rustc_hash::FxHashMap;

/// At most `most` first factors lie in `points`, a subspace of the quotient.
#[derive(Clone, Copy)]
pub struct Capacity {
    pub points: Subspace,
    pub most: usize,
}

/// A unary count for each point of a space of this `dimension`, which add up to `products`. The
/// counts are no smaller, lexicographically, than their images under each of the `permutations`.
pub fn encode(cnf: &mut Cnf, dimension: usize, products: usize, capacities: &[Capacity], permutations: &[Vec<Form>]) {
    let mut counters = Counters {
        products,
        most_in: FxHashMap::default(),
        most_at: vec![products; 1 << dimension],
        made: FxHashMap::default(),
    };
    for &Capacity { points, most } in capacities {
        counters.most_in.entry(points).and_modify(|least| *least = most.min(*least)).or_insert(most);
        for point in points.members() {
            counters.most_at[usize::from(point)] = most.min(counters.most_at[usize::from(point)]);
        }
    }
    let total = counters.count(cnf, 0, Subspace::spanned_by((0..dimension).map(|place| 1 << place)));
    cnf.clause(&[total.at_least(products)]);
    for capacity in capacities {
        if cnf.is_abandoned() {
            return;
        }
        counters.count(cnf, 0, capacity.points);
    }
    for permutation in permutations {
        let (mut images, mut own): (Vec<Lit>, Vec<Lit>) = Default::default();
        for (point, &image) in (0..).zip(permutation) {
            let [at_point, at_image] = [point, image].map(|point| counters.count(cnf, point, Subspace::default()));
            for count in 1..=at_point.0.len().max(at_image.0.len()) {
                images.push(at_image.at_least(count));
                own.push(at_point.at_least(count));
            }
        }
        cnf.lexicographic(&images, &own, Lit::FALSE);
    }
}

/// A subspace's count is the sum of a hyperplane's and its coset's, so subspaces share counters.
struct Counters {
    products: usize,
    most_in: FxHashMap<Subspace, usize>,
    most_at: Vec<usize>,
    made: FxHashMap<(Form, Subspace), Unary>,
}

impl Counters {
    /// The count in `offset + subspace`, which is bounded by the capacity of its span.
    fn count(&mut self, cnf: &mut Cnf, offset: Form, subspace: Subspace) -> Unary {
        if let Some(made) = self.made.get(&(offset, subspace)) {
            return made.clone();
        }
        let count = match subspace.basis().last() {
            None if offset == 0 => Unary::default(),
            None => cnf.unary_variable(self.most_at[usize::from(offset)]),
            Some(top) => {
                let lower = Subspace::spanned_by(subspace.basis().filter(|&row| row != top));
                let halves = [offset, offset ^ top].map(|offset| self.count(cnf, offset, lower));
                let most = self.most_in.get(&subspace.with(offset)).copied().unwrap_or(self.products);
                cnf.unary_sum(&halves[0], &halves[1], most)
            }
        };
        self.made.insert((offset, subspace), count.clone());
        count
    }
}
