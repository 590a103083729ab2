//! The Brent equations of a restricted product mod 2, with the first factors given.

use super::{lemma::Axis, space::Form, tensor::Tensor};
use crate::cnf::{Cnf, Lit};
use itertools::{Itertools, iproduct};

/// Satisfiable exactly when some V and W, zero columns allowed, complete these first factors.
pub fn encode(cnf: &mut Cnf, tensor: &Tensor, points: &[Form]) {
    let [b_entries, c_entries] = [Axis::B, Axis::C].map(|axis| tensor.slices(axis).len());
    let mut columns =
        |entries: usize| points.iter().map(|_| (0..entries).map(|_| cnf.variable()).collect_vec()).collect_vec();
    let (v, w) = (columns(b_entries), columns(c_entries));
    for (b, c) in iproduct!(0..b_entries, 0..c_entries) {
        let pairs: Vec<Lit> = v.iter().zip(&w).map(|(v, w)| cnf.and(v[b], w[c])).collect();
        for (coordinate, row) in tensor.along_b[b].iter().enumerate() {
            let live = points.iter().zip(&pairs).filter(|(point, _)| *point >> coordinate & 1 == 1);
            cnf.parity(&live.map(|(_, &pair)| pair).collect_vec(), row >> c & 1 == 1);
        }
    }
    // Products with the same first factor can trade places.
    for product in (1..points.len()).filter(|&product| points[product - 1] == points[product]) {
        cnf.lexicographic(&v[product - 1], &v[product], Lit::FALSE);
    }
}
