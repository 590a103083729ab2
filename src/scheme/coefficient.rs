//! Exact coefficients.

use super::Form;
use crate::base::{
    error::{Result, bad_input, require},
    text::excerpt,
};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

pub type Coefficient = BigRational;

const MAX_CHARACTERS: usize = 400;

/// A decimal such as 0.125 is exact; one such as 0.333 is the rounding of something unknown.
const LARGEST_DECIMAL_DENOMINATOR: u64 = 1024;

#[inline]
pub fn integer(value: i64) -> Coefficient {
    Coefficient::from_integer(value.into())
}

pub fn as_small_integer(coefficient: &Coefficient) -> Option<i64> {
    coefficient.is_integer().then(|| coefficient.numer().to_i64()).flatten()
}

/// Whether the coefficient is 1 or -1.
pub fn is_unit(coefficient: &Coefficient) -> bool {
    coefficient.is_integer() && coefficient.numer().magnitude().is_one()
}

/// `x·y`, without the search for common divisors where none can arise.
pub fn product(x: &Coefficient, y: &Coefficient) -> Coefficient {
    if x.is_integer() && y.is_integer() || is_unit(x) || is_unit(y) {
        return Coefficient::new_raw(x.numer() * y.numer(), x.denom() * y.denom());
    }
    x * y
}

/// `x + y`, likewise.
pub fn sum(x: &Coefficient, y: &Coefficient) -> Coefficient {
    if x.is_integer() && y.is_integer() { Coefficient::from_integer(x.numer() + y.numer()) } else { x + y }
}

/// The value mod 2, which a fraction with an even denominator lacks.
pub fn parity(coefficient: &Coefficient) -> Option<bool> {
    coefficient.denom().is_odd().then(|| coefficient.numer().is_odd())
}

/// The value mod 2 or mod 3, counted from 0. `None` if it divides by the modulus.
pub fn residue(coefficient: &Coefficient, prime: u8) -> Option<Coefficient> {
    let [numerator, denominator] = [coefficient.numer(), coefficient.denom()].map(|part| part.mod_floor(&prime.into()));
    // Modulo these primes, every unit is its own inverse.
    (!denominator.is_zero()).then(|| (numerator * denominator % prime).into())
}

pub fn dense(form: &Form, length: usize) -> Vec<Coefficient> {
    let mut values = vec![Coefficient::zero(); length];
    for (entry, coefficient) in form {
        values[*entry] = coefficient.clone();
    }
    values
}

pub fn sparse(values: impl IntoIterator<Item = Coefficient>) -> Form {
    values.into_iter().enumerate().filter(|(_, value)| !value.is_zero()).collect()
}

/// Reads `-2`, `1/2`, `1.0`, `0.25` or `1.0e+00`.
pub fn parse(text: &str) -> Result<Coefficient> {
    let text = text.trim();
    if let Ok(small) = text.parse() {
        return Ok(integer(small));
    }
    if let Some((Ok(numerator), Ok(denominator @ 1..))) =
        text.split_once('/').map(|(x, y)| (x.parse(), y.parse::<i64>()))
    {
        let divisor = i128::gcd(&i64::into(numerator), &denominator.into()) as i64;
        return Ok(Coefficient::new_raw(BigInt::from(numerator / divisor), (denominator / divisor).into()));
    }
    require!(text.len() <= MAX_CHARACTERS, "a number is longer than the limit of {MAX_CHARACTERS} characters");
    let Some((numerator, denominator)) = text.split_once('/') else {
        return parse_decimal(text);
    };
    let denominator = parse_decimal(denominator.trim())?;
    require!(!denominator.is_zero(), "{} divides by zero", excerpt(text));
    Ok(parse_decimal(numerator.trim())? / denominator)
}

fn parse_decimal(text: &str) -> Result<Coefficient> {
    let value = decimal_value(text).ok_or_else(|| bad_input!("{} is not an integer or a fraction", excerpt(text)))?;
    let is_exact = value
        .denom()
        .to_u64()
        .is_some_and(|denominator| denominator.is_power_of_two() && denominator <= LARGEST_DECIMAL_DENOMINATOR);
    require!(
        is_exact,
        "{} looks approximate; give an optimiser's numbers to `fmm-sat round`, and write fractions such as 1/3 exactly",
        excerpt(text)
    );
    Ok(value)
}

fn decimal_value(text: &str) -> Option<Coefficient> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent: i32 = exponent.parse::<i8>().ok()?.into();
    let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = format!("{whole}{fraction}");
    let digits: BigInt = digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())??;
    let magnitude = Coefficient::from_integer(digits) * integer(10).pow(exponent - fraction.len() as i32);
    Some(if mantissa.starts_with('-') { -magnitude } else { magnitude })
}

/// `a11 - 2*a12`: the terms with their signs, `scaled` spelling a magnitude other than 1.
pub fn signed_sum<'a>(
    terms: impl IntoIterator<Item = (String, &'a Coefficient)>,
    scaled: impl Fn(&Coefficient, &str) -> String,
) -> String {
    let mut sum = String::new();
    for (name, coefficient) in terms {
        sum += match (sum.is_empty(), coefficient.is_negative()) {
            (true, true) => "-",
            (true, false) => "",
            (false, true) => " - ",
            (false, false) => " + ",
        };
        sum += &if is_unit(coefficient) { name } else { scaled(&coefficient.abs(), &name) };
    }
    if sum.is_empty() { "0".into() } else { sum }
}

/// The plain way to scale a name: `1/2*a11`.
pub fn times(magnitude: &Coefficient, name: &str) -> String {
    format!("{magnitude}*{name}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_spellings_are_read_and_others_refused() {
        let exact = [("+1", "1"), ("-1.0", "-1"), ("1.", "1"), ("-.5", "-1/2"), ("2/-4", "-1/2"), ("1.000e+00", "1")];
        for (text, value) in exact {
            assert_eq!(parse(text).unwrap().to_string(), value);
        }
        for text in ["", "x", "0.333", "0.1", "1/0", "1e999", "--1", "1_000", "nan", "1/2/3"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
