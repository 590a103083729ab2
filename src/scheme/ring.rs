//! Where a scheme holds, and which ring it is judged in.

use super::{Coefficient, Form, Scheme, coefficient, verify::Failures};
use crate::base::json::named_variants;
use num_traits::{One, Signed};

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
    /// Only modulo 3. [`Scheme::verify`] does not try it; [`Scheme::holds_in`] does.
    Mod3,
    /// Over the Gaussian rationals. A [`Scheme`] cannot hold such coefficients; the command line verifies them.
    Complex,
}

named_variants!(Ring {
    Ternary => "ternary", Integer => "integer", Rational => "rational", Mod2 => "mod2", Mod3 => "mod3", Complex => "complex",
});

impl Ring {
    /// Whether every scheme of this ring is one in `other` too.
    pub(crate) fn serves(self, other: Ring) -> bool {
        match (self, other) {
            (Ring::Ternary, _) | (Ring::Rational, Ring::Complex) => true,
            (Ring::Integer, other) => other != Ring::Ternary,
            _ => self == other,
        }
    }

    pub(crate) fn modulus(self) -> Option<u8> {
        match self {
            Ring::Mod2 => Some(2),
            Ring::Mod3 => Some(3),
            Ring::Ternary | Ring::Integer | Ring::Rational | Ring::Complex => None,
        }
    }

    /// The ring with this modulus, which is 2 or 3.
    pub(crate) const fn modulo(prime: u8) -> Ring {
        if prime == 2 { Ring::Mod2 } else { Ring::Mod3 }
    }

    /// An integer as it is written in this ring: 0 or 1 mod 2, and 0, 1 or −1 mod 3.
    pub(crate) fn residue(self, value: i64) -> i64 {
        match self {
            Ring::Mod2 => value & 1,
            Ring::Mod3 => [0, 1, -1][value.rem_euclid(3) as usize],
            Ring::Ternary | Ring::Integer | Ring::Rational | Ring::Complex => value,
        }
    }

    /// Whether 1 and −1 differ.
    pub(crate) fn has_signs(self) -> bool {
        match self {
            Ring::Mod2 => false,
            Ring::Ternary | Ring::Integer | Ring::Rational | Ring::Mod3 | Ring::Complex => true,
        }
    }

    /// Whether its coefficients are just 0, 1 and −1, so that one formula holds every scheme.
    pub(crate) fn has_formula(self) -> bool {
        match self {
            Ring::Ternary | Ring::Mod2 | Ring::Mod3 => true,
            Ring::Integer | Ring::Rational | Ring::Complex => false,
        }
    }

    /// This ring if its schemes are all schemes in `other`, and else the integers, whose schemes are.
    pub(crate) fn narrowed_to(self, other: Ring) -> Ring {
        if self.serves(other) { self } else { Ring::Integer }
    }

    /// `MOD 2 ONLY`, for a ring whose schemes are wrong over the integers.
    pub(crate) fn warning(self) -> Option<String> {
        self.modulus().map(|modulus| format!("MOD {modulus} ONLY"))
    }
}

impl Scheme {
    /// With the coefficients as [the ring writes them](Ring::residue). The scheme must serve that ring.
    pub(crate) fn in_ring(self, ring: Ring) -> Scheme {
        let Some(mut reduced) = ring.modulus().and_then(|modulus| self.reduced(modulus)) else { return self };
        for (_, value) in reduced.products.iter_mut().flatten().flatten().filter(|term| !term.1.is_one()) {
            *value = coefficient::integer(-1);
        }
        reduced
    }

    /// Whether the scheme is right in a ring, and has its coefficients there.
    pub fn holds_in(&self, ring: Ring) -> bool {
        self.verify_in(ring).is_ok()
    }

    /// As [`Scheme::verify_as`], and then mod 3 if nothing else is meant and the coefficients are residues.
    ///
    /// Unlike mod 2, a wrong sign shows mod 3, so trying it hides no mistake.
    pub(crate) fn verify_in_any_ring(&self, meant: Option<Ring>) -> Result<Ring, Failures> {
        self.verify_as(meant).or_else(|failures| {
            if meant.is_none() && self.holds_despite(&failures, Ring::Mod3) { Ok(Ring::Mod3) } else { Err(failures) }
        })
    }

    /// The ring of a scheme that is right over the rationals, or else the first of `modular` that it holds in.
    pub(crate) fn ring_or_among(&self, modular: &[Ring]) -> Option<Ring> {
        match self.failures() {
            failures if failures.count == 0 => Some(self.ring_of_coefficients()),
            failures => modular.iter().copied().find(|&ring| self.holds_despite(&failures, ring)),
        }
    }

    fn holds_despite(&self, failures: &Failures, modular: Ring) -> bool {
        modular.modulus().is_some_and(|modulus| failures.may_vanish_mod(modulus, self.tensor()))
            && self.is_written_for(modular)
            && self.verify_in(modular).is_ok()
    }

    /// Whether the coefficients suggest that it is meant mod 2, or mod 3.
    fn is_written_for(&self, modular: Ring) -> bool {
        self.coefficients().all(|value| match modular {
            Ring::Mod2 => value.is_integer() && value.is_positive(),
            _ => matches!(coefficient::as_small_integer(value), Some(-1..=2)),
        })
    }

    /// The first of ternary, integer, rational and mod 2 in which the scheme is right, if any.
    ///
    /// The arithmetic is exact, unless the scheme is [very large](Scheme::is_verified_exactly).
    /// A scheme with a negative coefficient or a fraction is not meant mod 2, where a wrong sign would not show.
    pub fn verify(&self) -> Option<Ring> {
        self.ring_or_among(&[Ring::Mod2])
    }

    /// As [`Scheme::verify`], for a scheme that may be `meant` for a ring; or the equations that fail there.
    pub(crate) fn verify_as(&self, meant: Option<Ring>) -> Result<Ring, Failures> {
        let failures = self.failures();
        if failures.count == 0 {
            return Ok(self.ring_of_coefficients());
        }
        let ring = meant.or_else(|| self.is_written_for(Ring::Mod2).then_some(Ring::Mod2));
        match ring.and_then(|ring| Some((ring, self.failures_mod(ring.modulus()?)?))) {
            Some((ring, modular)) if meant.is_some() || modular.count < failures.count => modular.or_holds_in(ring),
            _ => Err(failures),
        }
    }

    /// The narrowest ring inside `asked` that the scheme holds in. If only a coefficient lies outside, no equation fails.
    pub(crate) fn verify_in(&self, asked: Ring) -> Result<Ring, Failures> {
        match asked.modulus().and_then(|modulus| self.failures_mod(modulus)) {
            Some(failures) => failures.or_holds_in(asked),
            None => self
                .verify_as(Some(asked))
                .and_then(|ring| ring.serves(asked).then_some(ring).ok_or_else(Failures::default)),
        }
    }

    /// For a scheme that holds in `ring`, the first of ternary, integer and rational that it holds in, if `ring` is one.
    pub(crate) fn narrowest_within(&self, ring: Ring) -> Ring {
        if matches!(ring, Ring::Integer | Ring::Rational) { self.ring_of_coefficients() } else { ring }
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

    /// With residues mod 2 or 3 as coefficients, and without the products that vanish; `None` if it divides by the modulus.
    pub(crate) fn reduced(&self, modulus: u8) -> Option<Scheme> {
        let residue = |(entry, value): &(usize, Coefficient)| Some((*entry, coefficient::residue(value, modulus)?));
        let form = |form: &Form| form.iter().map(residue).collect::<Option<Form>>();
        let products = self.products.iter().map(|[u, v, w]| Some([form(u)?, form(v)?, form(w)?]));
        Some(self.with_products(products.collect::<Option<_>>()?).without_zero_products())
    }
}
