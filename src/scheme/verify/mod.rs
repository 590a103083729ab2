//! The Brent equations `Σ_r U[a][r]·V[b][r]·W[c][r] = T[a][b][c]`.
//!
//! They are expanded [exactly](exact) where that is quick, and else tested [at random points](sampled). An equation that is
//! said to fail has always been worked out exactly.

mod exact;
mod sampled;

use super::{Coefficient, Factor, Product, Ring, Scheme, Tensor, coefficient};
use itertools::{Itertools, iproduct};
use num_integer::Integer;

/// The most work for which a right scheme is expanded, and for which the failures of a wrong one are counted.
const MOST_WORK_TO_VERIFY: u128 = 200_000_000;
const MOST_WORK_TO_COUNT: u128 = 4_000_000_000;

const FAILURES_KEPT: usize = 5;

/// Where failures are not counted, so many terms of the product are worked out to see how far off the scheme is.
const TERMS_SAMPLED: usize = 64;

/// One equation that does not hold.
#[derive(Clone, Debug)]
pub struct Failure {
    pub entries: [usize; 3],
    pub found: Coefficient,
    /// Whether it is the equation's imaginary part, which should be 0.
    is_imaginary: bool,
}

impl Failure {
    pub fn describe(&self, tensor: &Tensor) -> String {
        let [a, b, c] = Factor::ALL.map(|factor| tensor.entry_name(factor, self.entries[factor as usize]));
        let expected = coefficient::integer(tensor.value(self.entries));
        match self.is_imaginary {
            true => format!("{a}*{b} has the imaginary part {} in {c}, and should have 0", &self.found - expected),
            false => format!("{a}*{b} has the coefficient {} in {c}, and should have {expected}", self.found),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Failures {
    pub count: usize,
    /// Whether there may be more than `count`, since the scheme is too large to expand.
    pub is_partial: bool,
    /// How many of them are among the terms of the tensor; an estimate if the count is partial.
    pub terms_missed: usize,
    pub modulus: Option<u8>,
    pub first: Vec<Failure>,
}

impl Failures {
    /// Whether those that were kept leave it open that the scheme holds modulo this number.
    pub fn may_vanish_mod(&self, modulus: u8, tensor: &Tensor) -> bool {
        let excess = |failure: &Failure| &failure.found - coefficient::integer(tensor.value(failure.entries));
        self.modulus.is_some() || self.first.iter().all(|it| excess(it).numer().is_multiple_of(&modulus.into()))
    }

    pub fn or_holds_in(self, ring: Ring) -> std::result::Result<Ring, Failures> {
        if self.count == 0 { Ok(ring) } else { Err(self) }
    }
}

impl Scheme {
    /// Whether [`Scheme::verify`] expands every equation. Above 2·10⁸ terms it tests at fresh random points instead, and
    /// then passes a wrong scheme with a chance below 2⁻¹⁰⁰.
    pub fn is_verified_exactly(&self) -> bool {
        exact::work(self) <= MOST_WORK_TO_VERIFY
    }

    /// The equations that fail over the rationals.
    pub(crate) fn failures(&self) -> Failures {
        self.failures_of_residues(None)
    }

    /// The equations that fail mod 2 or 3, or `None` if the scheme divides by that.
    pub(crate) fn failures_mod(&self, modulus: u8) -> Option<Failures> {
        self.reduced(modulus).map(|reduced| reduced.failures_of_residues(Some(modulus)))
    }

    /// The equations that fail in a ring that the scheme has passed in, however long expanding them takes.
    pub(crate) fn exact_failures(&self, ring: Ring) -> Failures {
        let reduced = ring.modulus().and_then(|modulus| self.reduced(modulus));
        exact::failures(reduced.as_ref().unwrap_or(self), ring.modulus())
    }

    fn failures_of_residues(&self, modulus: Option<u8>) -> Failures {
        let work = exact::work(self);
        if work > MOST_WORK_TO_VERIFY {
            let Some(entries) = sampled::failing_equation(self, modulus) else { return Failures::default() };
            if work > MOST_WORK_TO_COUNT {
                return self.some_failures(entries, modulus);
            }
        }
        exact::failures(self, modulus)
    }

    /// One equation that is known to fail, and those that do among a sample of the terms of the product.
    fn some_failures(&self, known: [usize; 3], modulus: Option<u8>) -> Failures {
        let failure = |entries: [usize; 3]| {
            let value = |product: &Product, at: usize| {
                product[at]
                    .binary_search_by_key(&entries[at], |term| term.0)
                    .ok()
                    .map(|found| product[at][found].1.clone())
            };
            let terms = self.products.iter().filter_map(|it| Some(value(it, 0)? * value(it, 1)? * value(it, 2)?));
            let sum: Coefficient = terms.sum();
            let residue = |value: Coefficient| match modulus {
                Some(modulus) => value.to_integer().mod_floor(&modulus.into()).into(),
                None => value,
            };
            let (found, expected) = (residue(sum), residue(coefficient::integer(self.tensor.value(entries))));
            (found != expected).then_some(Failure { entries, found, is_imaginary: false })
        };
        let stride = (self.tensor.term_count() / TERMS_SAMPLED) | 1;
        let sample = self.tensor.terms().step_by(stride).map(|term| term.0);
        let missed = sample.filter(|&term| term != known).filter_map(failure).collect_vec();
        let (count, terms_missed) = (missed.len() + 1, missed.len() * stride);
        let first = failure(known).into_iter().chain(missed).take(FAILURES_KEPT).collect();
        Failures { count, is_partial: true, terms_missed, modulus, first }
    }

    /// For this scheme plus i times `imaginary`. The real and imaginary parts count as equations of their own.
    pub(crate) fn complex_failures(&self, imaginary: &Scheme, failures: impl Fn(&Scheme) -> Failures) -> Failures {
        let [mut real, imaginary] = self.multiplied_out(imaginary).each_ref().map(failures);
        (real.count, real.is_partial) = (real.count + imaginary.count, real.is_partial || imaginary.is_partial);
        let more = imaginary.first.into_iter().take(FAILURES_KEPT - real.first.len());
        real.first.extend(more.map(|failure| Failure { is_imaginary: true, ..failure }));
        real
    }

    /// The real part of the sum of the complex products; and the imaginary part plus the tensor.
    pub(crate) fn multiplied_out(&self, imaginary: &Scheme) -> [Scheme; 2] {
        let mut parts = [Vec::new(), Scheme::naive(self.tensor.clone()).products];
        for (pair, choice) in iproduct!(self.products.iter().zip(&imaginary.products), 0..8u32) {
            let mut product = [0, 1, 2].map(|factor| [pair.0, pair.1][choice as usize >> factor & 1][factor].clone());
            let power_of_i = choice.count_ones() as usize;
            product[0].iter_mut().filter(|_| power_of_i >= 2).for_each(|(_, value)| *value = -value.clone());
            parts[power_of_i % 2].push(product);
        }
        parts.map(|products| self.with_products(products).without_zero_products())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        base::random::seeded,
        scheme::{Shape, Support, examples::strassen},
    };
    use rand::RngExt;

    fn rescaled(factor: &str) -> Scheme {
        let factor = coefficient::parse(factor).unwrap();
        let mut products = strassen().products().to_vec();
        products[0][0].iter_mut().for_each(|(_, value)| *value *= &factor);
        products[0][2].iter_mut().for_each(|(_, value)| *value /= &factor);
        Scheme::new(strassen().shape(), products)
    }

    #[test]
    fn the_ring_is_the_first_that_holds() {
        assert_eq!(rescaled("-1").verify(), Some(Ring::Ternary));
        assert_eq!(rescaled("2").verify(), Some(Ring::Rational));
        assert_eq!(rescaled(&"9".repeat(60)).verify(), Some(Ring::Rational));
        assert_eq!(Support::of(&strassen()).unwrap().unsigned().verify(), Some(Ring::Mod2));
    }

    #[test]
    fn an_error_of_a_power_of_two_does_not_wrap_to_zero() {
        for bits in [16, 64, 128] {
            let mut products = strassen().products().to_vec();
            products[0][0][0].1 += coefficient::integer(2).pow(bits);
            let scheme = Scheme::new(strassen().shape(), products);
            assert_eq!((scheme.verify(), scheme.verify_as(Some(Ring::Mod2)).ok()), (None, Some(Ring::Mod2)));
        }
    }

    #[test]
    fn random_points_pass_a_right_scheme_and_name_a_failing_equation_of_a_wrong_one() {
        let (mut random, right) = (seeded(1), rescaled("5/7").kronecker(&strassen()));
        // The last is a multiple of primes that a test with fixed ones might take.
        let errors = [
            "1",
            "1/5",
            "6",
            &(num_bigint::BigInt::from((1u64 << 61) - 1) * 1_000_003u64 * 2_147_483_647u64).to_string(),
        ];
        for (error, modulus) in iproduct!(errors, [None, Some(2), Some(3)]) {
            let mut products = right.products().to_vec();
            products[random.random_range(0..49)][random.random_range(0..3)][0].1 += coefficient::parse(error).unwrap();
            let wrong = Scheme::new(right.shape(), products);
            let wrong = modulus.map_or(wrong.clone(), |modulus| wrong.reduced(modulus).unwrap());
            assert_eq!(sampled::failing_equation(&right, modulus), None);
            let named = sampled::failing_equation(&wrong, modulus);
            assert_eq!(named.is_some(), error != "6" || modulus.is_none(), "{error} mod {modulus:?}");
            assert!(named.is_none_or(|entries| wrong.some_failures(entries, modulus).first[0].entries == entries));
        }
    }

    #[test]
    fn for_a_pair_of_entries_the_missing_term_is_named_first() {
        let one = |entry| vec![(entry, coefficient::integer(1))];
        let products = vec![[one(0), one(0), one(0)], [one(0), one(1), one(0)]];
        let failures = Scheme::new(Shape::of([1, 1, 2]), products).failures();
        assert_eq!(failures.first.iter().map(|failure| failure.entries).collect_vec(), [[0, 1, 1], [0, 1, 0]]);
    }

    #[test]
    fn failures_are_counted_as_by_the_dense_definition() {
        let mut random = seeded(1);
        // Dense and sparse rows, with sums on both sides of the limit of 16 bits.
        for (largest, density, _) in iproduct!([1, 7, 15, 16, 1 << 19], [1.0, 0.2], 0..20) {
            let shape = Shape::of(std::array::from_fn(|_| random.random_range(1..=3)));
            let mut value = |_| random.random_range(-largest..=largest) * i64::from(random.random_bool(density));
            let mut form =
                |factor| coefficient::sparse((0..shape.entries(factor)).map(&mut value).map(coefficient::integer));
            let scheme = Scheme::new(shape, (0..4).map(|_| Factor::ALL.map(&mut form)).collect());
            let [u, v, w] = scheme.integer_matrices().unwrap();
            let excesses: Vec<i64> = iproduct!(0..u.len(), 0..v.len(), 0..w.len())
                .map(|(a, b, c)| {
                    (0..4).map(|r| u[a][r] * v[b][r] * w[c][r]).sum::<i64>() - i64::from(shape.has_term([a, b, c]))
                })
                .collect();
            assert_eq!(scheme.failures().count, excesses.iter().filter(|&&excess| excess != 0).count());
            let at_terms = iproduct!(0..u.len(), 0..v.len(), 0..w.len()).zip(&excesses);
            let missed = at_terms.filter(|&((a, b, c), &excess)| shape.has_term([a, b, c]) && excess != 0);
            assert_eq!(scheme.failures().terms_missed, missed.count());
            for modulus in [2, 3] {
                let expected = excesses.iter().filter(|&&excess| excess % i64::from(modulus) != 0).count();
                assert_eq!(scheme.failures_mod(modulus).unwrap().count, expected);
            }
        }
    }
}
