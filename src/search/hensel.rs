//! Hensel lifting: from a support to a scheme mod 4, mod 8 and so on, and from there to fractions (as in Kauers and Moosbauer).
//!
//! If x is right mod 2ᵏ, then `x + 2ᵏd` is right mod 2ᵏ⁺¹ exactly if `J·d = (T − E(x))/2ᵏ` mod 2. The Jacobian J is the same
//! at every step. The first step has no choice before it, so if it fails, no scheme with odd denominators has this
//! support, in any basis. A later failure may be due to an earlier choice.

use crate::{
    base::{
        bits::{add, ones_in},
        pace::Pace,
        random::Random,
    },
    scheme::{Coefficient, Factor, Scheme, Support, coefficient},
};
use itertools::{Itertools, iproduct};
use rand::seq::SliceRandom;

/// Enough for numerators and denominators up to about a million.
const MOST_BITS: u32 = 42;

pub const MAX_MEGABYTES: u64 = 1000;

pub enum Lift {
    /// It holds over the rationals.
    Found(Scheme),
    /// The first step fails.
    Impossible,
    /// Other choices may succeed.
    Undecided,
}

/// What elimination takes at most.
pub fn megabytes(support: &Support) -> u64 {
    let unknowns = (support.products.len() * support.shape.coefficients_per_product()) as u64;
    unknowns.saturating_mul(support.shape.equations() + unknowns) / 8_000_000
}

/// One attempt, for a support that holds mod 2. Coefficients that are zero stay so where they can.
pub fn lift(support: &Support, random: &mut Random, pace: &Pace) -> Lift {
    let entries = Factor::ALL.map(|factor| support.shape.entries(factor));
    let dense = |product: &[Vec<usize>; 3]| {
        [0, 1, 2].map(|f| (0..entries[f]).map(|it| product[f].contains(&it).into()).collect())
    };
    let mut values: Vec<[Vec<u64>; 3]> = support.products.iter().map(dense).collect();
    let mut unknowns =
        iproduct!(0..values.len(), 0..3).flat_map(|(r, f)| (0..entries[f]).map(move |it| [r, f, it])).collect_vec();
    unknowns.shuffle(random);
    unknowns.sort_by_key(|&[r, f, entry]| values[r][f][entry] == 0);
    let Some(jacobian) = Echelon::of_jacobian(support, &unknowns, pace) else { return Lift::Undecided };

    let mut previous = None;
    for bits in (1..MOST_BITS).take_while(|_| pace.spend(1 + support.shape.equations() / 100)) {
        let Some(step) = jacobian.solve(&errors(support, &values, bits)) else {
            return if bits == 1 { Lift::Impossible } else { Lift::Undecided };
        };
        ones_in(&step).map(|index| unknowns[index]).for_each(|[r, f, entry]| values[r][f][entry] += 1 << bits);
        let fractions: Option<Vec<_>> =
            values.iter().flatten().flatten().map(|&value| fraction(value, bits + 1)).collect();
        // Verifying is slow, and only fractions that have stopped changing can be right.
        if let Some(fractions) = fractions.as_ref().filter(|_| fractions == previous) {
            let mut coefficients = fractions
                .iter()
                .map(|&(numerator, denominator)| Coefficient::new(numerator.into(), denominator.into()));
            let mut product = |_| entries.map(|count| coefficient::sparse(coefficients.by_ref().take(count)));
            let scheme = Scheme::new(support.shape, (0..values.len()).map(&mut product).collect());
            if scheme.failures().count == 0 {
                return Lift::Found(scheme);
            }
        }
        previous = fractions;
    }
    Lift::Undecided
}

fn equation(support: &Support, [a, b, c]: [usize; 3]) -> usize {
    (a * support.shape.entries(Factor::V) + b) * support.shape.entries(Factor::W) + c
}

/// The equations that hold mod 2^`bits` and not beyond.
fn errors(support: &Support, values: &[[Vec<u64>; 3]], bits: u32) -> Vec<usize> {
    let mut sums = vec![0u64; support.shape.equations() as usize];
    support.shape.terms().for_each(|term| sums[equation(support, term)] = u64::MAX);
    for [u, v, w] in values {
        for ((a, u), (b, v)) in
            iproduct!(u.iter().enumerate(), v.iter().enumerate()).filter(|(u, v)| *u.1 != 0 && *v.1 != 0)
        {
            let row = sums[equation(support, [a, b, 0])..].iter_mut().zip(w);
            row.for_each(|(sum, w)| *sum = sum.wrapping_add(u.wrapping_mul(*v).wrapping_mul(*w)));
        }
    }
    sums.iter().positions(|sum| sum >> bits & 1 == 1).collect()
}

/// The small fraction that is `value` mod 2^`bits`, by half of Euclid's algorithm (Wang).
fn fraction(value: u64, bits: u32) -> Option<(i64, i64)> {
    let bound = (1i64 << (bits - 1)).isqrt();
    let (mut before, mut now) = ((1i64 << bits, 0), (value as i64, 1i64));
    while now.0 > bound {
        let quotient = before.0 / now.0;
        (before, now) = (now, (before.0 - quotient * now.0, before.1 - quotient * now.1));
    }
    (now.1.abs() <= bound && now.1 % 2 != 0).then(|| (now.0 * now.1.signum(), now.1.abs()))
}

/// Columns mod 2 in echelon form. Each has a bit for every equation, and then one for every unknown that it is a sum of.
struct Echelon {
    equation_words: usize,
    words: usize,
    /// By its first equation, each column from the word of that equation on.
    columns: Vec<Option<Box<[u64]>>>,
}

impl Echelon {
    /// Earlier unknowns are the pivots. `None` if the pace ends.
    fn of_jacobian(support: &Support, unknowns: &[[usize; 3]], pace: &Pace) -> Option<Echelon> {
        let equation_words = (support.shape.equations() as usize).div_ceil(64);
        let words = equation_words + unknowns.len().div_ceil(64);
        let mut echelon = Echelon { equation_words, words, columns: vec![None; 64 * equation_words] };
        for (index, &[product, factor, entry]) in unknowns.iter().enumerate() {
            let own = [entry];
            let [u, v, w] =
                [0, 1, 2].map(|at| if at == factor { &own[..] } else { &support.products[product][at][..] });
            let equations = iproduct!(u, v, w).map(|(&a, &b, &c)| equation(support, [a, b, c]));
            let mut column = echelon.with_bits(equations.chain([64 * equation_words + index]));
            let (first, work) = echelon.reduce(&mut column);
            if let Some(first) = first {
                echelon.columns[first] = Some(column[first / 64..=equation_words + index / 64].into());
            }
            pace.spend(1 + work / 2000).then_some(())?;
        }
        Some(echelon)
    }

    /// The unknowns whose columns add up to these equations.
    fn solve(&self, equations: &[usize]) -> Option<Vec<u64>> {
        let mut column = self.with_bits(equations.iter().copied());
        self.reduce(&mut column).0.is_none().then(|| column.split_off(self.equation_words))
    }

    fn with_bits(&self, bits: impl Iterator<Item = usize>) -> Vec<u64> {
        let mut column = vec![0; self.words];
        bits.for_each(|bit| column[bit / 64] ^= 1 << (bit % 64));
        column
    }

    /// Returns the first equation that cannot be cleared, and how many words were added.
    fn reduce(&self, column: &mut [u64]) -> (Option<usize>, u64) {
        let mut work = 0;
        for word in 0..self.equation_words {
            while column[word] != 0 {
                let first = 64 * word + column[word].trailing_zeros() as usize;
                let Some(pivot) = &self.columns[first] else { return (Some(first), work) };
                add(&mut column[word..], pivot);
                work += pivot.len() as u64;
            }
        }
        (None, work)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{base::random::seeded, scheme::examples::strassen};

    #[test]
    fn small_fractions_come_back_from_their_residues() {
        for (numerator, denominator) in [(0i64, 1i64), (1, 1), (-1, 1), (2, 3), (-22, 7), (1, 101)] {
            let residue = (0..1u64 << 16).find(|&it| (it as i64 * denominator - numerator) % (1 << 16) == 0).unwrap();
            assert_eq!(fraction(residue, 16), Some((numerator, denominator)));
        }
    }

    #[test]
    fn a_lift_has_the_support_that_it_came_from() {
        let mut random = seeded(1);
        for (scheme, least) in [(strassen(), 1), (strassen().kronecker(&strassen()), 0)] {
            let (support, mut found) = (Support::of(&scheme).unwrap(), 0);
            for _ in 0..10 {
                match lift(&support, &mut random, &Pace::default()) {
                    Lift::Found(lifted) => {
                        assert_eq!((lifted.failures().count, Support::of(&lifted)), (0, Some(support.clone())));
                        found += 1;
                    }
                    Lift::Impossible => panic!("it has signs"),
                    Lift::Undecided => {}
                }
            }
            assert!(found >= least);
        }
    }
}
