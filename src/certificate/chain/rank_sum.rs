//! The ranks of the first factors of a scheme for the whole product add up to at least N·M·P.
//!
//! The rule is Tomar's (arXiv:2610.11823).

use super::space::{Form, Points, Subspace};
use crate::scheme::Shape;

/// The forms of at most this `rank`, and how many of the first factors of `products` terms they can be.
pub fn capacity(base: Shape, rank: usize, products: usize) -> (Points, usize) {
    let [n, m, _] = base.sides();
    let rank_of = |form: Form| Subspace::spanned_by((0..n).map(|row| form >> (row * m) & ((1 << m) - 1))).dimension();
    let can_reach = |&low: &usize| low * rank + (products - low) * n.min(m) >= base.volume();
    let most = (0..=products).rev().find(can_reach).unwrap_or(0);
    (Points::of((1..1 << (n * m)).filter(|&form| rank_of(form) <= rank).map(usize::from)), most)
}
