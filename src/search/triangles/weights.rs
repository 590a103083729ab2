//! The products of a figure, and their weights in C over the integers.
//!
//! With `α_k(u) = uᵀA·c_k` and `β_k(v) = det(c_k, Bv)` for three vectors c_k that add up to zero, a point of colour k has
//! the products `F = α_k+2(u)·β_k+1(v)` and `G = α_k+1(u)·β_k+2(v)`, and `F − G = uᵀCv`. A triangle, with signs such that its u
//! and its v add up to zero, has `E = (α_1(u_0) − α_0(u_1))·(β_1(v_0) − β_0(v_1))`, and
//! `E + G_0 + G_1 + G_2 = −(u_0ᵀCv_1 + u_0ᵀCv_0 + u_1ᵀCv_1)`. Inverting these sums gives each entry of C.

use super::{figure::Figure, point::Vector};
use crate::scheme::{Form, Scheme, Shape, bit_matrix::MAX_SIDE, coefficient};
use itertools::{Itertools, iproduct};
use std::{array::from_fn, collections::VecDeque};

const ENTRIES: usize = MAX_SIDE * MAX_SIDE;

/// A number for each entry of an 8×8 matrix.
type Matrix = [i16; ENTRIES];

const DIRECTIONS: [[i16; 2]; 3] = [[1, 0], [0, 1], [-1, -1]];

/// Elimination gives up above this, where W is of no use. It may wrap around before it notices, which verifying shows.
const LARGEST_FACTOR: u16 = 100;

/// In the size of W, each unit by which a weight exceeds 1 counts as this many nonzeros.
const WEIGHT_OF_EXCESS: u32 = 6;

/// For F and G of each point, and then for E of each triangle.
pub struct Weights(Vec<Matrix>);

impl Weights {
    /// A size to stand for weights that are no small integers.
    pub const LARGE: f64 = 50_000.0;

    pub fn of(figure: &Figure) -> Option<Weights> {
        let mut sums = figure.points.iter().map(|point| outer(point.vectors)).collect_vec();
        for triangle in &figure.triangles {
            let [[u0, v0], [u1, v1], _] = signed(figure, triangle).0;
            let parts = [[u0, v1], [u0, v0], [u1, v1]].map(outer);
            sums.push(from_fn(|entry| -(parts[0][entry] + parts[1][entry] + parts[2][entry])));
        }
        let inverse = inverse(&sums, figure.sides)?;
        let (of_points, of_triangles) = inverse.split_at(figure.points.len());
        let mut weights = of_points.iter().flat_map(|of_f| [*of_f, of_f.map(|weight| -weight)]).collect_vec();
        for (triangle, of_e) in figure.triangles.iter().zip(of_triangles) {
            for (corner, sign) in triangle.iter().zip(signed(figure, triangle).1) {
                weights[2 * corner + 1].iter_mut().zip(of_e).for_each(|(weight, of_e)| *weight += sign * of_e);
            }
        }
        weights.extend(of_triangles);
        Some(Weights(weights))
    }

    pub fn size(&self) -> f64 {
        let sizes = self.0.as_flattened().iter().map(|weight| u32::from(weight.unsigned_abs()));
        f64::from(sizes.map(|size| size.min(1) + WEIGHT_OF_EXCESS * size.saturating_sub(1)).sum::<u32>())
    }

    pub fn are_ternary(&self) -> bool {
        self.0.as_flattened().iter().all(|weight| weight.abs() <= 1)
    }

    /// For p×2×n. It is not yet verified.
    pub fn scheme(&self, figure: &Figure) -> Scheme {
        let [p, n] = figure.sides;
        let form = |values: &mut dyn Iterator<Item = i16>| -> Form {
            coefficient::sparse(values.map(|it| coefficient::integer(it.into())))
        };
        // Each takes a sum of vectors, each with its direction.
        let alpha = |terms: &[(Vector, usize)]| {
            let value = |(i, j): (usize, usize)| terms.iter().map(|(u, k)| u.entries()[i] * DIRECTIONS[k % 3][j]).sum();
            form(&mut iproduct!(0..p, 0..2).map(value))
        };
        let beta = |terms: &[(Vector, usize)]| {
            let value = |(j, l): (usize, usize)| {
                terms.iter().map(|(v, k)| v.entries()[l] * [-1, 1][j] * DIRECTIONS[k % 3][1 - j]).sum()
            };
            form(&mut iproduct!(0..2, 0..n).map(value))
        };
        let of_points = iproduct!(&figure.points, [[2, 1], [1, 2]]).map(|(point, [on_u, on_v])| {
            let ([u, v], k) = (point.vectors, usize::from(point.colour) - 1);
            [alpha(&[(u, k + on_u)]), beta(&[(v, k + on_v)])]
        });
        let of_triangles = figure.triangles.iter().map(|triangle| {
            let [[u0, v0], [u1, v1], _] = signed(figure, triangle).0;
            [alpha(&[(u0, 1), (u1.times(-1), 0)]), beta(&[(v0, 1), (v1.times(-1), 0)])]
        });
        let products = of_points.chain(of_triangles).zip(&self.0).map(|([on_a, on_b], weights)| {
            [on_a, on_b, form(&mut iproduct!(0..p, 0..n).map(|(i, l)| weights[MAX_SIDE * i + l]))]
        });
        Scheme::new(Shape::of([p, 2, n]), products.collect())
    }
}

/// The u and v of a triangle's points with the signs that make them add up to zero, and what those do to each G.
fn signed(figure: &Figure, triangle: &[usize; 3]) -> ([[Vector; 2]; 3], [i16; 3]) {
    let points = triangle.map(|corner| figure.points[corner]);
    let [[s1, s2], [t1, t2]] = points[0].signs_of_triangle(points[1], points[2]).expect("it is a triangle");
    let signs = [[1, 1], [s1, t1], [s2, t2]];
    (
        from_fn(|corner| from_fn(|side| points[corner].vectors[side].times(signs[corner][side]))),
        signs.map(|[s, t]| s * t),
    )
}

fn outer(vectors: [Vector; 2]) -> Matrix {
    let [u, v] = vectors.map(Vector::entries);
    from_fn(|entry| u[entry / MAX_SIDE] * v[entry % MAX_SIDE])
}

/// For each of `sums`, its weight in each entry of C. Elimination takes only 1 and -1 as pivots, and may fail.
fn inverse(sums: &[Matrix], [p, n]: [usize; 2]) -> Option<Vec<Matrix>> {
    // A row is a linear form: its value at each sum, and its coefficients.
    let row = |(i, l): (usize, usize)| {
        let entry = MAX_SIDE * i + l;
        [from_fn(|index| sums.get(index).map_or(0, |sum| sum[entry])), from_fn(|other| i16::from(other == entry))]
    };
    let mut rows: Vec<[Matrix; 2]> = iproduct!(0..p, 0..n).map(row).collect();
    let (mut open, mut done, mut put_off) = ((0..sums.len()).collect::<VecDeque<_>>(), Vec::new(), 0);
    while let Some(sum) = open.pop_front() {
        let Some(found) = (done.len()..rows.len()).find(|&row| rows[row][0][sum].unsigned_abs() == 1) else {
            put_off = Some(put_off + 1).filter(|&count| count <= open.len())?;
            open.push_back(sum);
            continue;
        };
        rows.swap(found, done.len());
        let sign = rows[done.len()][0][sum];
        let pivot = rows[done.len()].map(|half| half.map(|value| value.wrapping_mul(sign)));
        if largest(&pivot) > LARGEST_FACTOR {
            return None;
        }
        for row in rows.iter_mut().filter(|row| row[0][sum] != 0) {
            let factor = row[0][sum];
            let pairs = row.as_flattened_mut().iter_mut().zip(pivot.as_flattened());
            pairs.for_each(|(value, pivot)| *value = value.wrapping_sub(factor.wrapping_mul(*pivot)));
        }
        (rows[done.len()], put_off) = (pivot, 0);
        done.push(sum);
    }
    let by_sum = done.into_iter().zip(&rows).sorted_by_key(|(sum, _)| *sum);
    by_sum.map(|(_, row)| (largest(row) <= LARGEST_FACTOR).then_some(row[1])).collect()
}

fn largest(row: &[Matrix; 2]) -> u16 {
    row.as_flattened().iter().fold(0, |largest, value| largest.max(value.unsigned_abs()))
}
