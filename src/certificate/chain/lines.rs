//! What a whole row or column of A adds to a restriction: the P slices that vanish with it.
//!
//! This generalises a lemma of Hopcroft and Kerr (1971) about 2×2×n.

use super::space::{Form, Quotient, Subspace};
use crate::{base::bits::ones, scheme::Shape};

/// Every sum of rows of A, and every sum of columns, as the subspace of points that its entries span.
pub struct Lines {
    pub spans: Vec<Subspace>,
    slices: usize,
}

impl Lines {
    pub fn new(base: Shape, quotient: &Quotient) -> Lines {
        let [n, m, p] = base.sides();
        let span = |sum: u64, stride: usize, length: usize, step: usize| {
            let entry = |place: usize| ones(sum).map(|line| 1 << (line * stride + place * step)).sum::<Form>();
            Subspace::spanned_by((0..length).map(|place| quotient.point_of(entry(place))))
        };
        let rows = (1..1 << n).map(|sum| span(sum, m, m, 1));
        let columns = (1..1 << m).map(|sum| span(sum, 1, n, m));
        Lines { spans: rows.chain(columns).collect(), slices: p }
    }

    /// The largest dimension of a line that lies in `points`.
    pub fn width_in(&self, points: &Subspace) -> usize {
        self.spans.iter().filter(|line| points.contains(line)).map(Subspace::dimension).max().unwrap_or(0)
    }

    /// The products that a scheme needs if `inside` of its first factors lie in a subspace whose restriction needs
    /// `bound`, and which holds a line of this `width` with at most `on_line` of them.
    pub fn needed(&self, bound: usize, width: usize, on_line: usize, inside: usize) -> usize {
        let Some(free) = on_line.checked_div(width) else { return inside + bound };
        // A slice takes `width` terms, and one more once the terms on the line itself are used up.
        let made = (inside / width).min((inside + free) / (width + 1));
        inside + self.slices.saturating_sub(made) + bound
    }

    /// The most first factors of a scheme with `products` products that can lie in such a subspace.
    pub fn capacity(&self, bound: usize, width: usize, on_line: usize, products: usize) -> usize {
        (1..=products).take_while(|&inside| self.needed(bound, width, on_line, inside) <= products).count()
    }
}
