//! Dense matrices of coefficients, which several formats hold.

use crate::{
    base::error::{Result, require},
    scheme::{Coefficient, Factor, Form, Product, Scheme, Shape, coefficient},
};
use num_traits::Zero;
use serde::{Deserialize, Deserializer, de};
use serde_json::{Value, value::RawValue};

/// A row of coefficients, stored without its zeros.
#[derive(Default)]
pub struct Row {
    pub length: usize,
    pub form: Form,
}

impl Row {
    pub fn push(&mut self, value: Coefficient) {
        if !value.is_zero() {
            self.form.push((self.length, value));
        }
        self.length += 1;
    }

    pub fn push_text(&mut self, text: &str) -> Result<()> {
        match text {
            "0" => self.length += 1,
            _ => self.push(coefficient::parse(text)?),
        }
        Ok(())
    }
}

/// Reads a JSON list of numbers, and of fractions as strings, without passing through floats.
impl<'de> Deserialize<'de> for Row {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Row, D::Error> {
        struct Visitor;
        impl<'de> de::Visitor<'de> for Visitor {
            type Value = Row;

            fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                formatter.write_str("a list of coefficients")
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, mut items: A) -> std::result::Result<Row, A::Error> {
                let mut row = Row::default();
                while let Some(item) = items.next_element::<&RawValue>()? {
                    row.push_text(item.get().trim_matches('"')).map_err(de::Error::custom)?;
                }
                Ok(row)
            }
        }
        deserializer.deserialize_seq(Visitor)
    }
}

/// An integer as a JSON number where every reader can hold it, and anything else as a string.
pub fn to_json(value: &Coefficient) -> Value {
    const LARGEST_EXACT_DOUBLE: u64 = 1 << 53;
    let small = coefficient::as_small_integer(value).filter(|small| small.unsigned_abs() <= LARGEST_EXACT_DOUBLE);
    small.map_or_else(|| value.to_string().into(), Value::from)
}

/// The products of matrices that have one row for each entry and one column for each product.
pub fn products_from_columns(shape: Shape, matrices: [Vec<Row>; 3]) -> Result<Vec<Product>> {
    let rank = matrices[0].first().map_or(0, |row| row.length);
    Scheme::require_size(shape, rank)?;
    let mut products = vec![Product::default(); rank];
    for (factor, rows) in Factor::ALL.into_iter().zip(matrices) {
        let entries = shape.entries(factor);
        require!(rows.len() == entries, "{factor:?} has {} rows, but {shape} needs {entries}", rows.len());
        for (entry, row) in rows.into_iter().enumerate() {
            require!(row.length == rank, "row {} of {factor:?} has {} columns, not {rank}", entry + 1, row.length);
            row.form.into_iter().for_each(|(product, value)| products[product][factor as usize].push((entry, value)));
        }
    }
    Ok(products)
}
