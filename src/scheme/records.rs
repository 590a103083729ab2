//! The best known ranks, from Perminov's FastMatrixMultiplication and Sedoglavic's catalogue
//! (August 2026). They steer effort and label output; no answer rests on them.

use super::{Ring, Shape};

/// Sorted sides, then the rank over the integers, over the rationals and mod 2.
const RECORDS: [([usize; 3], [usize; 3]); 16] = [
    ([2, 3, 3], [15, 15, 15]),
    ([2, 3, 4], [20, 20, 20]),
    ([2, 3, 5], [25, 25, 25]),
    ([2, 4, 4], [26, 26, 26]),
    ([2, 4, 5], [33, 32, 33]),
    ([2, 5, 5], [40, 40, 40]),
    ([3, 3, 3], [23, 23, 23]),
    ([3, 3, 4], [29, 29, 29]),
    ([3, 3, 5], [36, 36, 36]),
    ([3, 4, 4], [38, 38, 38]),
    ([3, 4, 5], [47, 47, 47]),
    ([3, 5, 5], [58, 58, 58]),
    ([4, 4, 4], [49, 48, 47]),
    ([4, 4, 5], [61, 61, 60]),
    ([4, 5, 5], [76, 76, 73]),
    ([5, 5, 5], [93, 93, 93]),
];

pub fn best_known_rank(shape: Shape, ring: Ring) -> Option<usize> {
    let column = match ring {
        Ring::Ternary | Ring::Integer => 0,
        Ring::Rational => 1,
        Ring::Mod2 => 2,
        Ring::Mod3 | Ring::Complex => return None,
    };
    match shape.sorted().sides() {
        [2, 2, p] => Some((7 * p).div_ceil(2)),
        sides => RECORDS.iter().find(|record| record.0 == sides).map(|record| record.1[column]),
    }
}

/// A rank at which a scheme is known to exist: the record, or else the schoolbook method's.
pub fn attainable_rank(shape: Shape, ring: Ring) -> usize {
    best_known_rank(shape, ring).unwrap_or(shape.volume())
}

/// Sorted sides, the best published lower bound mod 2 (November 2026; `docs/bibliography.md` has
/// the sources), and the bound that `prove` reaches within a minute.
const BOUNDS: [([usize; 3], [usize; 2]); 15] = [
    ([2, 3, 3], [15, 15]),
    ([2, 3, 4], [20, 20]),
    ([2, 3, 5], [25, 24]),
    ([2, 3, 7], [34, 33]),
    ([2, 3, 8], [39, 38]),
    ([2, 4, 4], [26, 25]),
    ([2, 4, 5], [31, 31]),
    ([2, 5, 5], [37, 36]),
    ([3, 3, 3], [23, 21]),
    ([3, 3, 4], [27, 26]),
    ([3, 3, 5], [30, 30]),
    ([3, 4, 4], [31, 30]),
    ([4, 4, 4], [35, 34]),
    ([4, 4, 5], [41, 38]),
    ([5, 5, 5], [53, 48]),
];

/// The best published lower bound, and the one that is quick to certify.
pub fn known_bounds(shape: Shape) -> Option<[usize; 2]> {
    match shape.sorted().sides() {
        [1, ..] | [2, 2, _] => Some([attainable_rank(shape, Ring::Mod2); 2]),
        sides => BOUNDS.iter().find(|known| known.0 == sides).map(|known| known.1),
    }
}
