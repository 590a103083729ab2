//! `.exp` (Kauers, Moosbauer): a line `(a11+a22)*(b11+b22)*(c11+c22)` for each product, on Cᵀ.

use super::{Loaded, Third, cursor::Cursor};
use crate::{
    base::error::{Result, bad_input, require},
    scheme::{Coefficient, Factor, Form, MAX_RANK, Scheme, Shape, coefficient},
};
use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::collections::BTreeMap;

const MAX_NESTING: usize = 32;
const MAX_SCALAR_BITS: u64 = 4096;

/// Coefficients by row and column, from 1.
type Linear = BTreeMap<(usize, usize), Coefficient>;

/// A scalar times at most one linear form in each of A, B and C.
struct Value {
    scalar: Coefficient,
    forms: [Option<Linear>; 3],
}

pub fn looks_like_product(line: &str) -> bool {
    let names = |letter: u8| {
        line.as_bytes()
            .windows(2)
            .any(|pair| pair[0] == letter && (pair[1].is_ascii_digit() || b"_[".contains(&pair[1])))
    };
    b"abc".iter().filter(|&&letter| names(letter)).count() >= 2 && line.contains(['*', '(', ' '])
}

pub fn parse(bare: &str) -> Result<Loaded> {
    let mut products = Vec::new();
    for (place, (number, line)) in (1..).zip(bare.lines()).filter(|(_, line)| !line.trim().is_empty()).enumerate() {
        if place > 0 || looks_like_product(line) {
            require!(products.len() < MAX_RANK, "line {number}: more than the limit of {MAX_RANK} products");
            products.push(product(&mut Cursor::new(line.trim_end().trim_end_matches([',', ';', '+']), number))?);
        }
    }
    let extent = |factor: usize| {
        let places = products.iter().flat_map(|product: &[Linear; 3]| product[factor].keys());
        places.fold((0, 0), |(rows, columns), &(row, column)| (row.max(rows), column.max(columns)))
    };
    let [a, b, c] = [0, 1, 2].map(extent);
    // Indices that fit only C are laid out as C. The scheme then fails, and `verify` can say why.
    let is_on_c = (c.0 > b.1 || c.1 > a.0) && c.0 <= a.0 && c.1 <= b.1;
    let (n, p) = if is_on_c { (a.0, b.1) } else { (a.0.max(c.1), b.1.max(c.0)) };
    let shape = Shape::new(n, a.1.max(b.0), p)?;
    let widths = [shape.sides()[1], p, if is_on_c { p } else { n }];
    let flat = |linear: Linear, width: usize| -> Form {
        linear.into_iter().map(|((i, j), value)| ((i - 1) * width + j - 1, value)).collect()
    };
    let products = products.into_iter().map(|[u, v, w]| [flat(u, widths[0]), flat(v, widths[1]), flat(w, widths[2])]);
    Loaded::new(shape, products.collect(), Third::CTransposed)
}

/// The scalar of a whole line cancels against its factors where it can, which keeps integers integers.
fn product(cursor: &mut Cursor) -> Result<[Linear; 3]> {
    let Value { mut scalar, forms } = sum(cursor, 0)?;
    if cursor.peek().is_some() {
        return Err(cursor.expected("the end of the line"));
    }
    let [Some(u), Some(v), Some(w)] = forms else {
        return Err(cursor.located(bad_input!("a product needs one factor in each of a, b and c")));
    };
    let mut factors = [u, v, w];
    for factor in factors.iter_mut().filter(|factor| factor.values().all(Coefficient::is_integer)) {
        let common = Coefficient::from(
            factor.values().fold(scalar.denom().clone(), |common: BigInt, value| common.gcd(value.numer())),
        );
        scale(factor, &common.recip());
        scalar *= common;
    }
    scale(&mut factors[0], &scalar);
    Ok(factors)
}

fn scale(linear: &mut Linear, scalar: &Coefficient) {
    if !scalar.is_one() {
        linear.values_mut().for_each(|value| *value *= scalar);
    }
}

fn sum(cursor: &mut Cursor, depth: usize) -> Result<Value> {
    let mut total = term(cursor, depth)?;
    while matches!(cursor.peek(), Some('+' | '-')) {
        let mut next = term(cursor, depth)?;
        let (Some((factor, mine)), Some((other_factor, theirs))) = (total.as_linear(), next.as_linear()) else {
            return Err(cursor.located(bad_input!(
                "only entries of one matrix can be added; put each product on a line of its own"
            )));
        };
        if factor != other_factor {
            return Err(cursor.located(bad_input!("a sum mixes entries of different matrices")));
        }
        for (place, value) in std::mem::take(theirs) {
            let entry = mine.entry(place).or_insert_with(Coefficient::zero);
            *entry += value;
            require_modest(entry, cursor)?;
        }
    }
    Ok(total)
}

/// Factors with `*`, `/` or nothing between them.
fn term(cursor: &mut Cursor, depth: usize) -> Result<Value> {
    let mut value = signed_atom(cursor, depth)?;
    loop {
        let divides = cursor.eat("/");
        if !divides && !cursor.eat("*") && !cursor.peek().is_some_and(|c| c == '(' || c.is_ascii_alphabetic()) {
            return Ok(value);
        }
        let next = signed_atom(cursor, depth)?;
        if divides && (next.scalar.is_zero() || next.forms.iter().any(Option::is_some)) {
            return Err(cursor.located(bad_input!("a divisor must be a number other than 0")));
        }
        value.scalar *= if divides { next.scalar.recip() } else { next.scalar };
        require_modest(&value.scalar, cursor)?;
        for (mine, theirs) in value.forms.iter_mut().zip(next.forms).filter(|(_, theirs)| theirs.is_some()) {
            if std::mem::replace(mine, theirs).is_some() {
                return Err(cursor.located(bad_input!("a product has two factors in one matrix")));
            }
        }
    }
}

fn signed_atom(cursor: &mut Cursor, depth: usize) -> Result<Value> {
    let is_negative = cursor.take_while(|c| c.is_whitespace() || c == '+' || c == '-').matches('-').count() % 2 == 1;
    let mut value = Value { scalar: Coefficient::one(), forms: [None, None, None] };
    if cursor.eat("(") {
        if depth == MAX_NESTING {
            return Err(cursor.located(bad_input!("brackets nest deeper than the limit of {MAX_NESTING}")));
        }
        value = sum(cursor, depth + 1)?;
        // A scalar inside a factor's brackets belongs to that factor.
        value.as_linear();
        cursor.expect(")")?;
    } else if let Some(factor) = ["a", "b", "c"].iter().position(|letter| cursor.eat(letter)) {
        value.forms[factor] = Some(Linear::from([(place(cursor)?, Coefficient::one())]));
    } else {
        match cursor.take_while(|c| c.is_ascii_digit() || c == '.') {
            "" => return Err(cursor.expected("a number, an entry such as a11, or `(`")),
            digits => value.scalar = coefficient::parse(digits).map_err(|error| cursor.located(error))?,
        }
    }
    Ok(Value { scalar: if is_negative { -value.scalar } else { value.scalar }, ..value })
}

/// `12`, `1_12`, `_1_12` or `[1,12]`.
fn place(cursor: &mut Cursor) -> Result<(usize, usize)> {
    let written = if cursor.rest.starts_with('[') {
        let inside = cursor.take_while(|c| c != ']');
        cursor.expect("]").map(|()| inside)?
    } else {
        cursor.take_while(|c| c.is_ascii_digit() || c == '_')
    };
    let indices = match written.split(['_', '[', ',', ' ']).filter(|part| !part.is_empty()).collect_vec()[..] {
        [both] if both.len() == 2 && both.is_ascii() => Some(both.split_at(1)),
        [row, column] => Some((row, column)),
        _ => None,
    };
    let index = |digits: &str| digits.parse::<u16>().ok().filter(|&index| index > 0).map(usize::from);
    indices.and_then(|(row, column)| index(row).zip(index(column))).ok_or_else(|| {
        let written = crate::base::text::excerpt(written);
        cursor.located(bad_input!(
            "the index {written} is ambiguous; write a row and a column from 1, as in a12 or a1_12"
        ))
    })
}

fn require_modest(value: &Coefficient, cursor: &Cursor) -> Result<()> {
    match value.numer().bits() + value.denom().bits() {
        ..=MAX_SCALAR_BITS => Ok(()),
        _ => Err(cursor.located(bad_input!("a coefficient is above the limit of {MAX_SCALAR_BITS} bits"))),
    }
}

impl Value {
    /// If this is a form in one matrix, multiplies the scalar into it and returns it.
    fn as_linear(&mut self) -> Option<(usize, &mut Linear)> {
        let (factor, form) = self
            .forms
            .iter_mut()
            .enumerate()
            .filter_map(|(factor, form)| Some((factor, form.as_mut()?)))
            .exactly_one()
            .ok()?;
        scale(form, &std::mem::replace(&mut self.scalar, Coefficient::one()));
        Some((factor, form))
    }
}

pub fn write(scheme: &Scheme) -> Result<String> {
    let [n, m, p] = scheme.shape().sides();
    require!(
        n.max(m).max(p) <= 9,
        ".exp has one digit for each index, so it cannot express {}; choose another --to",
        scheme.shape()
    );
    let factor = |factor: Factor, form: &Form| {
        let width = [m, p, n][factor as usize];
        let terms =
            form.iter().map(|(entry, value)| (scheme.shape().grid_name(factor, entry / width, entry % width), value));
        format!("({})", coefficient::signed_sum(terms, coefficient::times).replace(' ', ""))
    };
    let products = scheme.clone().without_zero_products().trace_products();
    Ok(products.iter().map(|product| Factor::ALL.map(|f| factor(f, &product[f as usize])).join("*") + "\n").collect())
}
