//! Looks for slices that can be taken as products.

use crate::{
    base::{bits::ones, pace::Pace},
    certificate::chain::{
        MAX_FORCED_CASES,
        lemma::{Axis, Rule},
        space::{Form, Subspace},
        tensor::{Tensor, independent},
    },
    scheme::Shape,
};
use itertools::{Itertools, iproduct};

const WORK_PER_CASE: u64 = 2;

pub enum Forced {
    Reaches(Rule),
    FallsShort,
    Undecided,
}

/// Tries each way to force the same combinations of rows in every column of B, or of C.
pub fn reach(base: Shape, tensor: &Tensor, bound: usize, budget: u64, pace: &Pace) -> Forced {
    let mut outcome = Forced::FallsShort;
    for axis in [Axis::C, Axis::B] {
        for slices in candidates(base, tensor, axis) {
            let pace = pace.limited(budget.min(WORK_PER_CASE * MAX_FORCED_CASES));
            if tensor.forced_products_reach(axis, &slices, bound, &mut || pace.spend(WORK_PER_CASE)) {
                return Forced::Reaches(Rule::ForcedProducts { axis, slices });
            }
            if pace.is_over() {
                outcome = Forced::Undecided;
            }
        }
    }
    outcome
}

/// Slices of rank one lose nothing when forced, so only spaces that they span are tried.
fn candidates(base: Shape, tensor: &Tensor, axis: Axis) -> Vec<Vec<u64>> {
    let columns = base.sides()[2];
    let rows = tensor.slices(axis).len() / columns;
    let in_column = |combination: Form, column: usize| {
        ones(combination.into()).map(|row| 1 << (row * columns + column)).sum::<u64>()
    };
    let slice = |combination: Form| tensor.combination(axis, in_column(combination, 0));
    let has_rank_one =
        |&combination: &Form| slice(combination).into_iter().filter(|&row| row != 0).unique().count() == 1;
    let sets = (1..1 << rows).filter(has_rank_one).collect_vec();
    let bases = (1..=rows).rev().flat_map(|count| sets.iter().copied().combinations(count));
    let bases = bases.filter(|basis| {
        independent(basis.iter().map(|&combination| slice(combination)).collect()).len() == basis.len()
    });
    let spaces = bases.unique_by(|basis| Subspace::spanned_by(basis.iter().copied()));
    spaces
        .map(|basis| iproduct!(basis, 0..columns).map(|(combination, column)| in_column(combination, column)).collect())
        .collect()
}
