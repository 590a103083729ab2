//! The Brent equations `Σ_r U[a][r]·V[b][r]·W[c][r] = T[a][b][c]`, in exact arithmetic.
//!
//! Denominators are cleared first. The sums then run in `i128` where they provably fit and in big
//! integers otherwise. Only nonzero terms are visited, so time grows with their number.

use super::{Coefficient, Factor, Ring, Scheme, Shape, coefficient};
use crate::base::error::{Result, require};
use itertools::iproduct;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::ops::{AddAssign, Mul};

/// The most nonzero terms `U[a][r]·V[b][r]·W[c][r]`, each weighed by the cost of its arithmetic.
const MAX_TERMS: u128 = 4_000_000_000;
const MAX_DENOMINATOR_BITS: u64 = 8192;
const FAILURES_KEPT: usize = 5;

/// One equation that does not hold.
#[derive(Clone, Debug)]
pub struct Failure {
    pub entries: [usize; 3],
    pub found: Coefficient,
    /// Whether it is the equation's imaginary part, which should be 0.
    is_imaginary: bool,
}

impl Failure {
    pub fn describe(&self, shape: Shape) -> String {
        let [a, b, c] = Factor::ALL.map(|factor| shape.entry_name(factor, self.entries[factor as usize]));
        let expected = coefficient::integer(shape.has_term(self.entries).into());
        match self.is_imaginary {
            true => format!("{a}*{b} has the imaginary part {} in {c}, and should have 0", &self.found - expected),
            false => format!("{a}*{b} has the coefficient {} in {c}, and should have {expected}", self.found),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Failures {
    pub count: usize,
    /// How many of them are among the N·M·P terms of the product.
    pub terms_missed: usize,
    pub modulus: Option<u8>,
    pub first: Vec<Failure>,
}

impl Failures {
    pub fn or_holds_in(self, ring: Ring) -> std::result::Result<Ring, Failures> {
        if self.count == 0 { Ok(ring) } else { Err(self) }
    }
}

impl Scheme {
    /// The equations that fail over the rationals.
    pub(crate) fn failures(&self) -> Failures {
        Cleared::new(self, None).failures()
    }

    /// The equations that fail mod 2 or 3, or `None` if the scheme divides by that.
    pub(crate) fn failures_mod(&self, modulus: u8) -> Option<Failures> {
        self.reduced(modulus).map(|reduced| Cleared::new(&reduced, Some(modulus)).failures())
    }

    /// For this scheme plus i times `imaginary`. The real and imaginary parts count as equations of their own.
    pub(crate) fn complex_failures(&self, imaginary: &Scheme) -> Failures {
        let [mut real, imaginary] = self.multiplied_out(imaginary).map(|part| part.failures());
        real.count += imaginary.count;
        let more = imaginary.first.into_iter().take(FAILURES_KEPT - real.first.len());
        real.first.extend(more.map(|failure| Failure { is_imaginary: true, ..failure }));
        real
    }

    pub(crate) fn require_tractable_with(&self, imaginary: &Scheme) -> Result<()> {
        self.multiplied_out(imaginary).iter().try_for_each(require_tractable)
    }

    /// The real part of the sum of the complex products; and the imaginary part plus the tensor.
    fn multiplied_out(&self, imaginary: &Scheme) -> [Scheme; 2] {
        let mut parts = [Vec::new(), Scheme::naive(self.shape).products];
        for (pair, choice) in iproduct!(self.products.iter().zip(&imaginary.products), 0..8u32) {
            let mut product = [0, 1, 2].map(|factor| [pair.0, pair.1][choice as usize >> factor & 1][factor].clone());
            let power_of_i = choice.count_ones() as usize;
            product[0].iter_mut().filter(|_| power_of_i >= 2).for_each(|(_, value)| *value = -value.clone());
            parts[power_of_i % 2].push(product);
        }
        parts.map(|products| Scheme::new(self.shape, products).without_zero_products())
    }
}

/// Refuses a scheme whose verification would take minutes.
pub(super) fn require_tractable(scheme: &Scheme) -> Result<()> {
    let mut common = BigInt::one();
    for value in scheme.coefficients().filter(|value| !value.is_integer()) {
        common = common.lcm(value.denom());
        require!(
            common.bits() <= MAX_DENOMINATOR_BITS,
            "the common denominator is above the limit of {MAX_DENOMINATOR_BITS} bits"
        );
    }
    let terms_of = |product: &super::Product| product.iter().map(|form| form.len() as u128).product::<u128>();
    let terms: u128 = scheme.products().iter().map(terms_of).sum();
    let numerator_bits = scheme.coefficients().map(|value| value.numer().bits()).max().unwrap_or(0);
    let words = u128::from(numerator_bits + common.bits()) / 32;
    let limit = if words == 0 { MAX_TERMS } else { MAX_TERMS / (32 + words * words) };
    require!(terms <= limit, "the scheme expands to {terms} terms, above the limit of {limit} for numbers of its size");
    Ok(())
}

type IntegerProduct<N> = [Vec<(usize, N)>; 3];

/// Integer products that should add up to `scale` times the tensor.
struct Cleared {
    shape: Shape,
    products: Vec<IntegerProduct<BigInt>>,
    scale: BigInt,
    modulus: Option<u8>,
}

impl Cleared {
    fn new(scheme: &Scheme, modulus: Option<u8>) -> Cleared {
        let scales: [BigInt; 3] = std::array::from_fn(|factor| {
            let values = scheme.products().iter().flat_map(|product| &product[factor]);
            let fractions = values.filter(|(_, value)| !value.is_integer());
            fractions.fold(BigInt::one(), |common, (_, value)| common.lcm(value.denom()))
        });
        let products = scheme.products().iter().map(|product| {
            std::array::from_fn(|factor| {
                let cleared = |value: &Coefficient| value.numer() * (&scales[factor] / value.denom());
                product[factor].iter().map(|(entry, value)| (*entry, cleared(value))).collect()
            })
        });
        Cleared { shape: scheme.shape(), products: products.collect(), scale: scales.iter().product(), modulus }
    }

    fn failures(&self) -> Failures {
        let widest = |factor: usize| {
            self.products.iter().flat_map(|product| &product[factor]).map(|(_, value)| value.bits()).max()
        };
        let term_bits: u64 = (0..3).filter_map(widest).sum();
        let sum_bits = term_bits.max(self.scale.bits()) + u64::from((self.products.len() + 1).ilog2()) + 1;
        if sum_bits < 127 {
            self.failures_in::<i128>(|value| value.to_i128().expect("the sums fit in 127 bits"))
        } else {
            self.failures_in::<BigInt>(BigInt::clone)
        }
    }

    fn failures_in<N>(&self, convert: impl Fn(&BigInt) -> N) -> Failures
    where
        N: Clone + Integer + Signed + AddAssign + Into<BigInt>,
        for<'a> &'a N: Mul<&'a N, Output = N>,
    {
        let convert_form = |form: &Vec<(usize, BigInt)>| form.iter().map(|(at, value)| (*at, convert(value))).collect();
        let products: Vec<IntegerProduct<N>> =
            self.products.iter().map(|product| product.each_ref().map(convert_form)).collect();
        let [_, m, p] = self.shape.sides();
        let (scale, modulus) = (convert(&self.scale), self.modulus.map(|modulus| convert(&modulus.into())));
        let mut users_of_a = vec![Vec::new(); self.shape.entries(Factor::U)];
        for product in &products {
            product[0].iter().for_each(|(a, u)| users_of_a[*a].push((u, product)));
        }

        let mut failures = Failures { modulus: self.modulus, ..Failures::default() };
        let mut users_of_pair = vec![Vec::new(); self.shape.entries(Factor::V)];
        let mut sums = vec![N::zero(); self.shape.entries(Factor::W)];
        let (mut touched_b, mut touched_c) = (Vec::new(), Vec::new());
        for (a, users) in users_of_a.iter().enumerate() {
            touched_b.extend((0..p).map(|k| a % m * p + k));
            for (u, [v, w]) in users.iter().map(|(u, [_, v, w])| (*u, [v, w])) {
                for (b, v) in v {
                    if users_of_pair[*b].is_empty() {
                        touched_b.push(*b);
                    }
                    users_of_pair[*b].push((u * v, w));
                }
            }
            touched_b.sort_unstable();
            touched_b.dedup();
            for b in touched_b.drain(..) {
                if b / p == a % m {
                    touched_c.push(a / m * p + b % p);
                    sums[touched_c[0]] = -scale.clone();
                }
                for (uv, w) in users_of_pair[b].drain(..) {
                    for (c, w) in w {
                        if sums[*c].is_zero() {
                            touched_c.push(*c);
                        }
                        sums[*c] += &uv * w;
                    }
                }
                for c in touched_c.drain(..) {
                    let excess = std::mem::replace(&mut sums[c], N::zero());
                    if !excess.is_zero() && modulus.as_ref().is_none_or(|modulus| !excess.is_multiple_of(modulus)) {
                        self.record(&mut failures, [a, b, c], excess);
                    }
                }
            }
        }
        failures
    }

    fn record(&self, failures: &mut Failures, entries: [usize; 3], excess: impl Into<BigInt>) {
        failures.count += 1;
        failures.terms_missed += usize::from(self.shape.has_term(entries));
        if failures.first.len() < FAILURES_KEPT {
            let expected = if self.shape.has_term(entries) { self.scale.clone() } else { BigInt::zero() };
            let sum = excess.into() + expected;
            let sum = self.modulus.map_or(sum.clone(), |modulus| sum.mod_floor(&modulus.into()));
            failures.first.push(Failure {
                entries,
                found: Coefficient::new(sum, self.scale.clone()),
                is_imaginary: false,
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        base::random::seeded,
        scheme::{Support, examples::strassen},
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
        for bits in [64, 128] {
            let mut products = strassen().products().to_vec();
            products[0][0][0].1 += coefficient::integer(2).pow(bits);
            let scheme = Scheme::new(strassen().shape(), products);
            assert_eq!((scheme.verify(), scheme.verify_as(Some(Ring::Mod2)).ok()), (None, Some(Ring::Mod2)));
        }
    }

    #[test]
    fn failures_are_counted_as_by_the_dense_definition() {
        let mut random = seeded(1);
        for _ in 0..100 {
            let shape = Shape::of(std::array::from_fn(|_| random.random_range(1..=3)));
            let mut form = |factor| {
                coefficient::sparse(
                    (0..shape.entries(factor)).map(|_| coefficient::integer(random.random_range(-1..=1))),
                )
            };
            let scheme = Scheme::new(shape, (0..4).map(|_| Factor::ALL.map(&mut form)).collect());
            let [u, v, w] = scheme.integer_matrices().unwrap();
            let excesses: Vec<i64> = iproduct!(0..u.len(), 0..v.len(), 0..w.len())
                .map(|(a, b, c)| {
                    (0..4).map(|r| u[a][r] * v[b][r] * w[c][r]).sum::<i64>() - i64::from(shape.has_term([a, b, c]))
                })
                .collect();
            assert_eq!(scheme.failures().count, excesses.iter().filter(|&&excess| excess != 0).count());
            for modulus in [2, 3] {
                let expected = excesses.iter().filter(|&&excess| excess % i64::from(modulus) != 0).count();
                assert_eq!(scheme.failures_mod(modulus).unwrap().count, expected);
            }
        }
    }
}
