//! Schemes for one shape made from schemes for others.

use super::{Factor, Form, Orientation, Product, Scheme, Shape};
use itertools::iproduct;

/// The form on the transpose of a matrix with `rows` rows and `columns` columns.
pub fn transposed(form: &Form, (rows, columns): (usize, usize)) -> Form {
    let mut moved: Form =
        form.iter().map(|(entry, value)| (entry % columns * rows + entry / columns, value.clone())).collect();
    moved.sort_by_key(|&(entry, _)| entry);
    moved
}

impl Scheme {
    /// The products with the third factor on Cᵀ (P×N), as in tr(A·B·Cᵀ) and most file formats.
    pub(crate) fn trace_products(&self) -> Vec<Product> {
        let grid = self.shape.grid(Factor::W);
        self.products.iter().map(|[u, v, w]| [u.clone(), v.clone(), transposed(w, grid)]).collect()
    }

    /// The inverse of [`Scheme::trace_products`].
    pub(crate) fn from_trace_products(shape: Shape, mut products: Vec<Product>) -> Scheme {
        let (rows, columns) = shape.grid(Factor::W);
        for product in &mut products {
            product[2] = transposed(&product[2], (columns, rows));
        }
        Scheme::new(shape, products)
    }

    /// The same algorithm for another order of the sides, if `target` is one.
    pub(crate) fn oriented_as(&self, target: Shape) -> Option<Scheme> {
        self.shape.orientations_to(target).next().map(|orientation| self.oriented(orientation))
    }

    fn oriented(&self, orientation: Orientation) -> Scheme {
        let [n, m, p] = self.shape.sides();
        let mut products = self.trace_products();
        for product in &mut products {
            if orientation.reflected {
                let [u, v, w] = &*product;
                *product = [transposed(v, (m, p)), transposed(u, (n, m)), transposed(w, (p, n))];
            }
            product.rotate_left(orientation.rotations);
        }
        Scheme::from_trace_products(self.shape.oriented(orientation), products)
    }

    /// Both schemes side by side, for the shape in which their sides along `axis` add up.
    pub(crate) fn sum(&self, other: &Scheme, axis: usize) -> Scheme {
        let mut offsets = [0; 3];
        offsets[axis] = self.shape.sides()[axis];
        let mut sides = other.shape.sides();
        sides[axis] += offsets[axis];
        let shape = Shape::of(sides);
        let placed = |scheme: &Scheme, offsets: [usize; 3]| -> Vec<Product> {
            let place = |factor: Factor, form: &Form| -> Form {
                let (down, across) = Shape::of(offsets).grid(factor);
                let (width, new_width) = (scheme.shape.grid(factor).1, shape.grid(factor).1);
                let moved = |entry: usize| (entry / width + down) * new_width + entry % width + across;
                form.iter().map(|(entry, value)| (moved(*entry), value.clone())).collect()
            };
            scheme.products.iter().map(|product| Factor::ALL.map(|f| place(f, &product[f as usize]))).collect()
        };
        Scheme::new(shape, [placed(self, [0; 3]), placed(other, offsets)].concat())
    }

    /// This scheme on blocks, with `inner` multiplying the blocks.
    pub(crate) fn kronecker(&self, inner: &Scheme) -> Scheme {
        let shape = Shape::of(std::array::from_fn(|axis| self.shape.sides()[axis] * inner.shape.sides()[axis]));
        let nested = |factor: Factor, outer_form: &Form, inner_form: &Form| -> Form {
            let width = self.shape.grid(factor).1;
            let (block_height, block_width) = inner.shape.grid(factor);
            iproduct!(outer_form, inner_form)
                .map(|((block, x), (entry, y))| {
                    let row = block / width * block_height + entry / block_width;
                    let column = block % width * block_width + entry % block_width;
                    (row * width * block_width + column, x * y)
                })
                .collect()
        };
        let products = iproduct!(&self.products, &inner.products)
            .map(|(outer, inner)| Factor::ALL.map(|f| nested(f, &outer[f as usize], &inner[f as usize])));
        Scheme::new(shape, products.collect())
    }
}

#[cfg(test)]
mod tests {
    use crate::scheme::{Ring, Scheme, Shape, examples::strassen};
    use itertools::Itertools;

    #[test]
    fn sums_products_and_orientations_are_schemes() {
        let wide = strassen().kronecker(&Scheme::naive(Shape::of([1, 2, 1])));
        let scheme = wide.sum(&Scheme::naive(Shape::of([2, 4, 1])), 2);
        assert_eq!((scheme.shape(), scheme.rank()), (Shape::of([2, 4, 3]), 22));
        for sides in [2, 3, 4].into_iter().permutations(3) {
            let turned = scheme.oriented_as(Shape::of([sides[0], sides[1], sides[2]])).unwrap();
            for axis in 0..3 {
                assert_eq!(turned.sum(&turned, axis).verify(), Some(Ring::Ternary));
            }
        }
    }
}
