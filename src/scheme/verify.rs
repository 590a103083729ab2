//! The Brent equations `Σ_r U[a][r]·V[b][r]·W[c][r] = T[a][b][c]`, in exact arithmetic.
//!
//! Denominators are cleared first. The sums then run in `i128` where they provably fit and in big
//! integers otherwise. Only nonzero terms are visited, so time grows with their number.

use super::{Coefficient, Factor, Scheme, Shape, Support, coefficient};
use crate::base::{
    error::{Result, require},
    json::named_variants,
};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::ops::{AddAssign, Mul};

/// The most nonzero terms `U[a][r]·V[b][r]·W[c][r]`, each weighed by the cost of its arithmetic.
const MAX_TERMS: u128 = 4_000_000_000;
const MAX_DENOMINATOR_BITS: u64 = 8192;
const FAILURES_KEPT: usize = 5;

/// Where a scheme holds, narrowest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ring {
    /// Over the integers, with coefficients in {-1, 0, 1}.
    Ternary,
    /// Over the integers.
    Integer,
    /// Over the rationals; some coefficient is a fraction.
    Rational,
    /// Only modulo 2.
    Mod2,
}

named_variants!(Ring { Ternary => "ternary", Integer => "integer", Rational => "rational", Mod2 => "mod2" });

impl Ring {
    /// Whether every scheme of this ring is one in `other` too.
    pub(crate) fn serves(self, other: Ring) -> bool {
        match (self, other) {
            (Ring::Ternary, _) => true,
            (Ring::Integer, other) => other != Ring::Ternary,
            _ => self == other,
        }
    }
}

/// One equation that does not hold.
#[derive(Clone, Debug)]
pub struct Failure {
    pub entries: [usize; 3],
    pub found: Coefficient,
}

impl Failure {
    pub fn describe(&self, shape: Shape) -> String {
        let [a, b, c] = Factor::ALL.map(|factor| shape.entry_name(factor, self.entries[factor as usize]));
        let expected = u8::from(shape.has_term(self.entries));
        format!("{a}*{b} has the coefficient {} in {c}, and should have {expected}", self.found)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Failures {
    pub count: usize,
    pub is_mod2: bool,
    pub first: Vec<Failure>,
}

impl Scheme {
    /// The first of ternary, integer, rational and mod 2 in which the scheme is right, if any.
    ///
    /// A scheme with a negative coefficient or a fraction is not meant mod 2, where a wrong sign would not show.
    pub fn verify(&self) -> Option<Ring> {
        self.verify_as(None).ok()
    }

    /// As [`Scheme::verify`], for a scheme that may be `meant` for a ring; or the equations that fail there.
    pub(crate) fn verify_as(&self, meant: Option<Ring>) -> std::result::Result<Ring, Failures> {
        let failures = self.failures();
        if failures.count == 0 {
            return Ok(self.ring_of_coefficients());
        }
        let is_unsigned = || self.coefficients().all(|value| value.is_integer() && value.is_positive());
        match meant.map_or_else(is_unsigned, |ring| ring == Ring::Mod2).then(|| self.failures_mod2()).flatten() {
            Some(mod2) if mod2.count == 0 => Ok(Ring::Mod2),
            Some(mod2) if meant.is_some() || mod2.count < failures.count => Err(mod2),
            _ => Err(failures),
        }
    }

    /// The narrowest ring inside `asked` that the scheme holds in. If only its coefficients lie outside, no equation fails.
    pub(crate) fn verify_in(&self, asked: Ring) -> std::result::Result<Ring, Failures> {
        match (asked, self.failures_mod2().filter(|_| asked == Ring::Mod2)) {
            (_, Some(mod2)) if mod2.count == 0 => Ok(asked),
            (_, Some(mod2)) => Err(mod2),
            _ => self
                .verify_as(Some(asked))
                .and_then(|ring| ring.serves(asked).then_some(ring).ok_or_else(Failures::default)),
        }
    }

    fn ring_of_coefficients(&self) -> Ring {
        if self.coefficients().all(coefficient::is_unit) {
            Ring::Ternary
        } else if self.coefficients().all(Coefficient::is_integer) {
            Ring::Integer
        } else {
            Ring::Rational
        }
    }

    /// The equations that fail over the rationals.
    pub(crate) fn failures(&self) -> Failures {
        Cleared::new(self).failures(false)
    }

    /// The equations that fail mod 2, or `None` if a denominator is even.
    pub(crate) fn failures_mod2(&self) -> Option<Failures> {
        Support::of(self).map(|support| Cleared::new(&support.unsigned()).failures(true))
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
}

impl Cleared {
    fn new(scheme: &Scheme) -> Cleared {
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
        Cleared { shape: scheme.shape(), products: products.collect(), scale: scales.iter().product() }
    }

    fn failures(&self, mod2: bool) -> Failures {
        let widest = |factor: usize| {
            self.products.iter().flat_map(|product| &product[factor]).map(|(_, value)| value.bits()).max()
        };
        let term_bits: u64 = (0..3).filter_map(widest).sum();
        let sum_bits = term_bits.max(self.scale.bits()) + u64::from((self.products.len() + 1).ilog2()) + 1;
        if sum_bits < 127 {
            self.failures_in::<i128>(mod2, |value| value.to_i128().expect("the sums fit in 127 bits"))
        } else {
            self.failures_in::<BigInt>(mod2, BigInt::clone)
        }
    }

    fn failures_in<N>(&self, mod2: bool, convert: impl Fn(&BigInt) -> N) -> Failures
    where
        N: Clone + Integer + Signed + AddAssign + Into<BigInt>,
        for<'a> &'a N: Mul<&'a N, Output = N>,
    {
        let convert_form = |form: &Vec<(usize, BigInt)>| form.iter().map(|(at, value)| (*at, convert(value))).collect();
        let products: Vec<IntegerProduct<N>> =
            self.products.iter().map(|product| product.each_ref().map(convert_form)).collect();
        let [_, m, p] = self.shape.sides();
        let scale = convert(&self.scale);
        let mut users_of_a = vec![Vec::new(); self.shape.entries(Factor::U)];
        for product in &products {
            product[0].iter().for_each(|(a, u)| users_of_a[*a].push((u, product)));
        }

        let mut failures = Failures { is_mod2: mod2, ..Failures::default() };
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
                    if if mod2 { excess.is_odd() } else { !excess.is_zero() } {
                        self.record(&mut failures, [a, b, c], excess, mod2);
                    }
                }
            }
        }
        failures
    }

    fn record(&self, failures: &mut Failures, entries: [usize; 3], excess: impl Into<BigInt>, mod2: bool) {
        failures.count += 1;
        if failures.first.len() < FAILURES_KEPT {
            let expected = if self.shape.has_term(entries) { self.scale.clone() } else { BigInt::zero() };
            let sum = excess.into() + expected;
            let sum = if mod2 { sum.mod_floor(&2.into()) } else { sum };
            failures.first.push(Failure { entries, found: Coefficient::new(sum, self.scale.clone()) });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{base::random::seeded, scheme::examples::strassen};
    use itertools::iproduct;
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
            assert_eq!(
                scheme.failures_mod2().unwrap().count,
                excesses.iter().filter(|&&excess| excess % 2 != 0).count()
            );
        }
    }
}
