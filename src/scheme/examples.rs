//! Schemes for tests.

use super::{Scheme, Shape, coefficient};

/// Strassen's scheme (1969).
pub fn strassen() -> Scheme {
    let products: [[[i64; 4]; 3]; 7] = [
        [[1, 0, 0, 1], [1, 0, 0, 1], [1, 0, 0, 1]],
        [[0, 0, 1, 1], [1, 0, 0, 0], [0, 0, 1, -1]],
        [[1, 0, 0, 0], [0, 1, 0, -1], [0, 1, 0, 1]],
        [[0, 0, 0, 1], [-1, 0, 1, 0], [1, 0, 1, 0]],
        [[1, 1, 0, 0], [0, 0, 0, 1], [-1, 1, 0, 0]],
        [[-1, 0, 1, 0], [1, 1, 0, 0], [0, 0, 0, 1]],
        [[0, 1, 0, -1], [0, 0, 1, 1], [1, 0, 0, 0]],
    ];
    let form = |values: [i64; 4]| coefficient::sparse(values.map(coefficient::integer));
    Scheme::new(Shape::of([2, 2, 2]), products.map(|product| product.map(form)).into())
}
