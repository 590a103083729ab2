//! Schemes from their coefficients, and back.

use crate::{
    Error, Result, Ring, Scheme, Tensor,
    base::error::{bad_input, require},
    scheme::{Coefficient, Product, coefficient, linear},
};
use std::{fmt, str::FromStr};

/// An exact coefficient of any size. As text it is such as `-2` or `1/3`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fraction(Coefficient);

impl From<i64> for Fraction {
    fn from(value: i64) -> Fraction {
        Fraction(coefficient::integer(value))
    }
}

impl FromStr for Fraction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Fraction> {
        coefficient::parse(text).map(Fraction)
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Scheme {
    /// From terms `([matrix, entry, product], value)`, all counted from 0, where the matrices are U, V and W. Terms at one place add up.
    ///
    /// The scheme is not verified. Fails on a term outside the matrices, and on a rank of zero or above 100,000.
    pub fn from_terms(
        tensor: impl Into<Tensor>,
        rank: usize,
        terms: impl IntoIterator<Item = ([usize; 3], Fraction)>,
    ) -> Result<Scheme> {
        Scheme::require_rank(rank)?;
        let tensor = tensor.into();
        let (sizes, mut products) = (tensor.sizes(), vec![Product::default(); rank]);
        for (place @ [matrix, entry, product], Fraction(value)) in terms {
            let is_inside = product < rank && sizes.get(matrix).is_some_and(|&size| entry < size);
            require!(is_inside, "the term at {place:?} lies outside U, V and W for {tensor} with the rank {rank}");
            products[product][matrix].push((entry, value));
        }
        Ok(Scheme::new(tensor, products.into_iter().map(|product| product.map(linear::gathered)).collect()))
    }

    /// From the rows of U, V and W one after the other, each with a coefficient for every product.
    ///
    /// The scheme is not verified. Fails on another number of coefficients, and on a rank of zero or above 100,000.
    pub fn from_integers(tensor: impl Into<Tensor>, rank: usize, rows: &[i64]) -> Result<Scheme> {
        Scheme::require_rank(rank)?;
        let tensor = tensor.into();
        let [a, b, c] = tensor.sizes();
        let (given, needed) = (rows.len(), (a + b + c) * rank);
        require!(given == needed, "{tensor} with the rank {rank} needs {needed} coefficients, not {given}");
        let mut nonzero = vec![0; a.max(b).max(c)];
        let mut form = |start: usize, entries: usize| {
            // Without a branch, since the zeros of a random candidate cannot be predicted.
            let (value, mut count) = (|entry: usize| rows[start + entry * rank], 0);
            for entry in 0..entries {
                nonzero[count] = entry;
                count += usize::from(value(entry) != 0);
            }
            nonzero[..count].iter().map(|&entry| (entry, coefficient::integer(value(entry)))).collect()
        };
        let products =
            (0..rank).map(|at| [form(at, a), form(a * rank + at, b), form((a + b) * rank + at, c)]).collect();
        Ok(Scheme::new(tensor, products))
    }

    /// The nonzero coefficients, as [`Scheme::from_terms`] takes them.
    pub fn terms(&self) -> impl Iterator<Item = ([usize; 3], Fraction)> {
        self.products().iter().enumerate().flat_map(|(product, forms)| {
            forms.iter().enumerate().flat_map(move |(matrix, form)| {
                form.iter().map(move |(entry, value)| ([matrix, *entry, product], Fraction(value.clone())))
            })
        })
    }

    /// From U, V and W as floating-point numbers, each with a row for each entry and a column for each product. It is for
    /// [`round`](crate::round), since such a scheme is hardly ever right as it stands.
    pub fn approximate(tensor: impl Into<Tensor>, matrices: &[Vec<Vec<f64>>; 3]) -> Result<Scheme> {
        let (tensor, rank) = (tensor.into(), matrices[0].first().map_or(0, Vec::len));
        let fits =
            |(rows, size): (&Vec<Vec<f64>>, usize)| rows.len() == size && rows.iter().all(|row| row.len() == rank);
        require!(matrices.iter().zip(tensor.sizes()).all(fits), "the sizes of U, V and W do not fit {tensor}");
        require!(matrices.iter().flatten().flatten().all(|value| value.is_finite()), "a coefficient is not finite");
        let column = |rows: &Vec<Vec<f64>>, at: usize| {
            coefficient::sparse(rows.iter().filter_map(|row| Coefficient::from_float(row[at])))
        };
        Scheme::checked(
            tensor,
            (0..rank).map(|product| matrices.each_ref().map(|rows| column(rows, product))).collect(),
        )
    }

    /// As [`Scheme::verify`], but it tries mod 3 too. Fails if the scheme is wrong.
    pub fn ring(&self) -> Result<Ring> {
        self.ring_or_among(&[Ring::Mod2, Ring::Mod3])
            .ok_or_else(|| bad_input!("the scheme is wrong, so it has no ring"))
    }

    /// How many Brent equations fail mod 2 or mod 3 if that is the ring, and else over the rationals.
    ///
    /// Above 4·10⁹ terms it counts only some of them. Fails if the scheme divides by the modulus.
    pub fn failing_equations(&self, ring: Ring) -> Result<usize> {
        let Some(modulus) = ring.modulus() else { return Ok(self.failures().count) };
        let failures = self.failures_mod(modulus).ok_or_else(|| bad_input!("the scheme divides by {modulus}"))?;
        Ok(failures.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scheme::examples::strassen;

    #[test]
    fn rows_of_integers_give_the_scheme_back() {
        let (right, rows) = (strassen(), strassen().integer_matrices().unwrap().concat().concat());
        assert_eq!(Scheme::from_integers(right.shape(), 7, &rows).unwrap(), right);
        assert!(Scheme::from_integers(right.shape(), 6, &rows).is_err());
    }

    #[test]
    fn terms_give_the_scheme_back_in_any_order_and_add_up() {
        let (right, half) = (strassen(), |text: &str| ([2, 3, 6], text.parse::<Fraction>().unwrap()));
        let built = |terms: Vec<_>| Scheme::from_terms(right.shape(), 7, terms.into_iter().rev());
        assert_eq!(built(right.terms().chain([half("1/2"), half("-1/2")]).collect()).unwrap(), right);
        let halved = built(right.terms().chain([half("1/2")]).collect()).unwrap();
        assert!(halved.ring().is_err() && halved.failing_equations(Ring::Mod2).is_err());
        assert_eq!(built(Vec::new()).unwrap().failing_equations(Ring::Ternary).unwrap(), 8);
        for outside in [[3, 0, 0], [0, 4, 0], [0, 0, 7]] {
            assert!(built(vec![(outside, 1.into())]).is_err());
        }
    }
}
