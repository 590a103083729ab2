//! The Brent equations in exact arithmetic.
//!
//! Denominators are cleared first. The sums then run in machine integers where they provably fit and in big integers
//! otherwise. Time grows with the number of nonzero terms.

use super::{FAILURES_KEPT, Failure, Failures};
use crate::scheme::{Coefficient, Factor, Product, Scheme, Tensor};
use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};
use std::{
    borrow::Cow,
    ops::{AddAssign, Mul},
};

/// With a longer common denominator the work counts as endless.
const MAX_DENOMINATOR_BITS: u64 = 8192;

/// If one coefficient of W in so many is nonzero, adding whole rows is quicker than following the nonzero ones.
const DENSE_FROM_ONE_IN: usize = 4;

/// The scheme must have residues as coefficients if there is a modulus.
pub fn failures(scheme: &Scheme, modulus: Option<u8>) -> Failures {
    Cleared::new(scheme, modulus).failures()
}

/// The number of nonzero terms `U[a][r]·V[b][r]·W[c][r]`, each weighed by the cost of its arithmetic.
pub fn work(scheme: &Scheme) -> u128 {
    let mut common = BigInt::one();
    for value in scheme.coefficients().filter(|value| !value.is_integer()) {
        if !common.is_multiple_of(value.denom()) {
            common = common.lcm(value.denom());
        }
        if common.bits() > MAX_DENOMINATOR_BITS {
            return u128::MAX;
        }
    }
    let terms_of = |product: &Product| product.iter().map(|form| form.len() as u128).product::<u128>();
    let terms: u128 = scheme.products().iter().map(terms_of).sum();
    let numerator_bits = scheme.coefficients().map(|value| value.numer().bits()).max().unwrap_or(0);
    let words = u128::from(numerator_bits + common.bits()) / 32;
    if words == 0 { terms } else { terms * (32 + words * words) }
}

type IntegerProduct<N> = [Vec<(usize, N)>; 3];

/// Integer products that should add up to `scale` times the tensor.
struct Cleared<'s> {
    tensor: &'s Tensor,
    products: Vec<IntegerProduct<Cow<'s, BigInt>>>,
    scale: BigInt,
    modulus: Option<u8>,
}

impl<'s> Cleared<'s> {
    fn new(scheme: &'s Scheme, modulus: Option<u8>) -> Self {
        let scales: [BigInt; 3] = std::array::from_fn(|factor| {
            let values = scheme.products().iter().flat_map(|product| &product[factor]);
            let fractions = values.filter(|(_, value)| !value.is_integer());
            fractions.fold(BigInt::one(), |common, (_, value)| {
                if common.is_multiple_of(value.denom()) { common } else { common.lcm(value.denom()) }
            })
        });
        let products = scheme.products().iter().map(|product| {
            std::array::from_fn(|factor| {
                let cleared = |value: &'s Coefficient| match scales[factor].is_one() || &scales[factor] == value.denom()
                {
                    true => Cow::Borrowed(value.numer()),
                    false => Cow::Owned(value.numer() * (&scales[factor] / value.denom())),
                };
                product[factor].iter().map(|(entry, value)| (*entry, cleared(value))).collect()
            })
        });
        Cleared { tensor: scheme.tensor(), products: products.collect(), scale: scales.iter().product(), modulus }
    }

    fn failures(&self) -> Failures {
        let widest = |factor: usize| {
            self.products.iter().flat_map(|product| &product[factor]).map(|(_, value)| value.bits()).max()
        };
        let term_bits: u64 = (0..3).filter_map(widest).sum();
        let largest = self.tensor.terms().map(|term| term.1.abs()).max().unwrap_or(1);
        let sum_bits = term_bits.max((&self.scale * largest).bits()) + u64::from((self.products.len() + 1).ilog2()) + 1;
        if sum_bits < 15 {
            self.failures_in::<i16>(|value| value.to_i16().expect("the sums fit in 15 bits"))
        } else if sum_bits < 63 {
            self.failures_in::<i64>(|value| value.to_i64().expect("the sums fit in 63 bits"))
        } else if sum_bits < 127 {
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
        let convert_form =
            |form: &Vec<(usize, Cow<BigInt>)>| form.iter().map(|(at, value)| (*at, convert(value))).collect();
        let products: Vec<IntegerProduct<N>> =
            self.products.iter().map(|product| product.each_ref().map(convert_form)).collect();
        let mut terms = self.tensor.terms().peekable();
        let (scale, modulus) = (convert(&self.scale), self.modulus.map(|modulus| convert(&modulus.into())));
        let mut users_of_a = vec![Vec::new(); self.tensor.entries(Factor::U)];
        for (place, product) in products.iter().enumerate() {
            product[0].iter().for_each(|(a, u)| users_of_a[*a].push((u, place)));
        }
        let fails = |excess: &N| !excess.is_zero() && modulus.as_ref().is_none_or(|it| !excess.is_multiple_of(it));

        let mut failures = Failures { modulus: self.modulus, ..Failures::default() };
        let mut users_of_pair = vec![Vec::new(); self.tensor.entries(Factor::V)];
        let mut sums = Sums::<N>::new(&products, self.tensor.entries(Factor::W));
        let (mut touched_b, mut expected) = (Vec::new(), Vec::new());
        for (a, users) in users_of_a.iter().enumerate() {
            touched_b.extend(terms.clone().take_while(|term| term.0[0] == a).map(|term| term.0[1]));
            for &(u, place) in users {
                for (b, v) in &products[place][1] {
                    if users_of_pair[*b].is_empty() {
                        touched_b.push(*b);
                    }
                    users_of_pair[*b].push((u * v, place));
                }
            }
            touched_b.sort_unstable();
            touched_b.dedup();
            for b in touched_b.drain(..) {
                for ([_, _, c], value) in terms.peeking_take_while(|term| term.0[..2] == [a, b]) {
                    expected.push(c);
                    sums.add(c, &scale * &convert(&(-value).into()));
                }
                users_of_pair[b].drain(..).for_each(|(uv, place)| sums.add_product(place, &uv));
                failures.terms_missed += expected.drain(..).filter(|&c| fails(&sums.values[c])).count();
                sums.take_each(|c, excess| {
                    let is_wrong = fails(&excess);
                    failures.count += usize::from(is_wrong);
                    if failures.first.len() < FAILURES_KEPT && is_wrong {
                        failures.first.push(self.failure([a, b, c], excess.into()));
                    }
                });
            }
        }
        failures
    }

    #[cold]
    fn failure(&self, entries: [usize; 3], excess: BigInt) -> Failure {
        let sum = excess + &self.scale * self.tensor.value(entries);
        let sum = self.modulus.map_or(sum.clone(), |modulus| sum.mod_floor(&modulus.into()));
        Failure { entries, found: Coefficient::new(sum, self.scale.clone()), is_imaginary: false }
    }
}

/// For one pair of entries of A and B, a sum for each entry of C.
struct Sums<'p, N> {
    values: Vec<N>,
    /// Where they may be nonzero. With dense rows, that is anywhere.
    touched: Vec<usize>,
    products: &'p [IntegerProduct<N>],
    /// The products' weights in C with their zeros, one row after the other; empty if W is sparse.
    dense_rows: Vec<N>,
}

impl<'p, N> Sums<'p, N>
where
    N: Clone + Integer + AddAssign,
    for<'a> &'a N: Mul<&'a N, Output = N>,
{
    fn new(products: &'p [IntegerProduct<N>], entries: usize) -> Self {
        let (nonzero, mut dense_rows) = (products.iter().map(|product| product[2].len()).sum::<usize>(), Vec::new());
        if nonzero * DENSE_FROM_ONE_IN >= products.len() * entries {
            dense_rows.resize(products.len() * entries, N::zero());
            for (row, product) in dense_rows.chunks_mut(entries).zip(products) {
                product[2].iter().for_each(|(c, w)| row[*c] = w.clone());
            }
        }
        Sums { values: vec![N::zero(); entries], touched: Vec::new(), products, dense_rows }
    }

    fn add(&mut self, c: usize, value: N) {
        if self.values[c].is_zero() {
            self.touched.push(c);
        }
        self.values[c] += value;
    }

    fn add_product(&mut self, place: usize, times: &N) {
        if self.dense_rows.is_empty() {
            self.products[place][2].iter().for_each(|(c, w)| self.add(*c, times * w));
        } else {
            let row = &self.dense_rows[place * self.values.len()..];
            self.values.iter_mut().zip(row).for_each(|(sum, w)| *sum += times * w);
        }
    }

    /// Leaves zeros behind, so a second visit to an entry is harmless.
    fn take_each(&mut self, mut visit: impl FnMut(usize, N)) {
        if !self.dense_rows.is_empty() {
            self.touched.extend(0..self.values.len());
        }
        self.touched.drain(..).for_each(|c| visit(c, std::mem::replace(&mut self.values[c], N::zero())));
    }
}
