//! The change of basis that gives a scheme its lowest growth factor, with small fractions.
//!
//! An orthogonal change keeps the norms, so a triangular matrix for each side is enough (Dumas, Pernet and
//! Sedoglavic, 2024). Their entries move one at a time, on a grid.

use crate::{
    base::pace::Pace,
    scheme::{Coefficient, Form, Scheme, coefficient},
};
use itertools::{Itertools, iproduct};
use num_traits::{Num, ToPrimitive};

/// Entries are multiples of one over this.
const GRID: i64 = 8;

/// The result is dense, so larger schemes are left as they are.
const MAX_SIDE: usize = 8;

type Matrix<T> = Vec<Vec<T>>;

/// Factor f of each product, on A, B and Cᵀ, as a matrix with `sides[f]` rows and `sides[f + 1]` columns.
type Products<T> = Vec<[Matrix<T>; 3]>;

pub fn balanced(scheme: &Scheme, pace: &Pace) -> Scheme {
    let sides = scheme.shape().sides();
    if sides.iter().any(|&side| side > MAX_SIDE) {
        return scheme.clone();
    }
    let rounded = as_matrices(scheme, |value| value.to_f64().unwrap_or(f64::NAN));
    let growth = |bases: &[Matrix<i64>; 3]| {
        let norm = |matrix: &Matrix<f64>| matrix.iter().flatten().map(|value| value * value).sum::<f64>().sqrt();
        let changed = changed(&rounded, bases, |entry| entry as f64 / GRID as f64);
        changed.iter().map(|product| product.iter().map(norm).product::<f64>()).sum::<f64>()
    };
    let mut bases =
        sides.map(|side| (0..side).map(|i| (0..side).map(|j| GRID * i64::from(i == j)).collect()).collect());
    let places = (0..3).flat_map(|axis| (0..sides[axis]).flat_map(move |i| (0..=i).map(move |j| (axis, i, j))));
    let (mut lowest, mut before) = (growth(&bases), f64::INFINITY);
    while lowest < before && pace.spend(1) {
        before = lowest;
        for ((axis, i, j), step) in iproduct!(places.clone(), [GRID / 2, -GRID / 2, 1, -1]) {
            let mut other = bases.clone();
            other[axis][i][j] += step;
            // A zero on the diagonal gives no number, and so is never lower.
            let its_growth = growth(&other);
            if its_growth < lowest * (1.0 - 1e-6) {
                (bases, lowest) = (other, its_growth);
            }
        }
    }
    let exact =
        changed(&as_matrices(scheme, Clone::clone), &bases, |entry| Coefficient::new(entry.into(), GRID.into()));
    let sparse = |matrix: Matrix<Coefficient>| coefficient::sparse(matrix.into_iter().flatten());
    Scheme::from_trace_products(scheme.shape(), exact.into_iter().map(|product| product.map(sparse)).collect())
}

fn as_matrices<T>(scheme: &Scheme, number: impl Fn(&Coefficient) -> T) -> Products<T> {
    let sides = scheme.shape().sides();
    let matrix = |factor: usize, form: &Form| {
        let (rows, columns) = (sides[factor], sides[(factor + 1) % 3]);
        coefficient::dense(form, rows * columns).chunks(columns).map(|row| row.iter().map(&number).collect()).collect()
    };
    scheme.trace_products().iter().map(|product| [0, 1, 2].map(|factor| matrix(factor, &product[factor]))).collect()
}

/// Takes factor f to `G[f]·F·G[f + 1]⁻¹`, for lower triangular `bases` G.
fn changed<T: Num + Clone>(products: &Products<T>, bases: &[Matrix<i64>; 3], number: impl Fn(i64) -> T) -> Products<T> {
    let bases = bases
        .each_ref()
        .map(|basis| basis.iter().map(|row| row.iter().map(|&it| number(it)).collect_vec()).collect_vec());
    let change = |factor: usize, matrix: &Matrix<T>| {
        let right = &bases[(factor + 1) % 3];
        let row = |left: &Vec<T>| {
            let entry =
                |j: usize| left.iter().zip(matrix).fold(T::zero(), |sum, (x, row)| sum + x.clone() * row[j].clone());
            let mut row = (0..right.len()).map(entry).collect_vec();
            for j in (0..right.len()).rev() {
                row[j] = row[j].clone() / right[j][j].clone();
                (0..j).for_each(|k| row[k] = row[k].clone() - row[j].clone() * right[j][k].clone());
            }
            row
        };
        bases[factor].iter().map(row).collect()
    };
    products.iter().map(|product| [0, 1, 2].map(|factor| change(factor, &product[factor]))).collect()
}
