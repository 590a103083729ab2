//! Matrices of coefficients, in the layouts that several formats share.

use super::{Loaded, Third};
use crate::{
    base::error::{Result, bad_input, require},
    scheme::{Circuit, Coefficient, Factor, Form, Product, Scheme, Shape, coefficient},
};
use itertools::Itertools;
use num_traits::Zero;
use serde::{Deserialize, Deserializer, de};
use serde_json::{Value, value::RawValue};

/// Refuses input that would take gigabytes as exact numbers, before any is made.
pub fn require_few_nonzeros(count: usize, what: &str) -> Result<()> {
    const MAX_NONZEROS: usize = 1 << 23;
    require!(count <= MAX_NONZEROS, "{count} nonzero {what} are above the limit of {MAX_NONZEROS}");
    Ok(())
}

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

/// A size or an index, also spelt `4.0`.
pub fn parse_count(text: &str) -> Option<usize> {
    coefficient::as_small_integer(&coefficient::parse(text).ok()?)?.try_into().ok()
}

/// The shape whose A, B and C have these numbers of entries.
pub fn shape_of(entries: [usize; 3]) -> Result<Shape> {
    let [nm, mp, np] = entries.map(|count| count as u128);
    let n = (nm * np).checked_div(mp).unwrap_or(0).isqrt();
    let is_shape = n > 0 && nm % n == 0 && np % n == 0 && (nm / n) * (np / n) == mp;
    require!(is_shape, "U, V and W are over {nm}, {mp} and {np} entries, which fits no N, M and P");
    Shape::new(n as usize, (nm / n) as usize, (np / n) as usize)
}

/// A factor written as a matrix.
pub struct Grid {
    pub size: (usize, usize),
    pub form: Form,
}

/// Collects products that are written as the three matrices A, B and Cᵀ.
#[derive(Default)]
pub struct Triads {
    sizes: Option<[(usize, usize); 3]>,
    products: Vec<Product>,
}

impl Triads {
    pub fn push(&mut self, grids: Vec<Grid>) -> Result<()> {
        let grids: [Grid; 3] =
            grids.try_into().map_err(|all: Vec<_>| bad_input!("a product has {} matrices, not 3", all.len()))?;
        let sizes @ [(n, m), (b_rows, p), third] = grids.each_ref().map(|grid| grid.size);
        // A third matrix with the size of C is read as it lies, so that `verify` can say what is amiss.
        require!(
            m == b_rows && (third == (p, n) || third == (n, p)),
            "matrices of the sizes {sizes:?} are not A, B and C transposed"
        );
        require!(
            *self.sizes.get_or_insert(sizes) == sizes,
            "a product's matrices differ in size from those of the first"
        );
        self.products.push(grids.map(|grid| grid.form));
        Scheme::require_size(Shape::new(n, m, p)?, self.products.len())
    }

    pub fn finish(self) -> Result<Loaded> {
        let [(n, m), (_, p), _] = self.sizes.ok_or_else(|| bad_input!("the scheme has no products"))?;
        Loaded::new(Shape::new(n, m, p)?, self.products, Third::CTransposed)
    }
}

/// For each product, the size of A, B and Cᵀ and each as a list of rows.
pub fn nested_lists(
    scheme: &Scheme,
    [open, close]: [&'static str; 2],
) -> impl Iterator<Item = [((usize, usize), String); 3]> {
    let sides = scheme.shape().sides();
    scheme.trace_products().into_iter().map(move |product| {
        std::array::from_fn(|factor| {
            let (rows, columns) = (sides[factor], sides[(factor + 1) % 3]);
            let values = coefficient::dense(&product[factor], rows * columns);
            let mut lists = values.chunks(columns).map(|row| format!("{open}{}{close}", row.iter().join(", ")));
            ((rows, columns), format!("{open}{}{close}", lists.join(", ")))
        })
    })
}

/// A linear form in JSON as a list of `{"index": 0, "value": 1}`.
pub type Sparse = Vec<SparseTerm>;

#[derive(Deserialize)]
pub struct SparseTerm {
    index: usize,
    #[serde(deserialize_with = "exact")]
    value: Coefficient,
}

fn exact<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Coefficient, D::Error> {
    coefficient::parse(<&RawValue>::deserialize(deserializer)?.get().trim_matches('"')).map_err(de::Error::custom)
}

pub fn sparse_to_json(forms: &[Form]) -> Value {
    let term = |(index, value): &(usize, Coefficient)| serde_json::json!({"index": index, "value": to_json(value)});
    forms.iter().map(|form| form.iter().map(term).collect::<Value>()).collect()
}

/// The circuits for U, V and W from their shared sums and their outputs.
pub fn circuits(shape: Shape, rank: usize, parts: [(Vec<Sparse>, Vec<Sparse>); 3]) -> Result<[Circuit; 3]> {
    let forms = |sparse: Vec<Sparse>| {
        sparse.into_iter().map(|form| form.into_iter().map(|term| (term.index, term.value)).collect()).collect()
    };
    let circuit = |factor: Factor, (sums, outputs)| {
        let inputs = if factor == Factor::W { rank } else { shape.entries(factor) };
        Circuit::in_any_order(inputs, forms(sums), forms(outputs))
            .map_err(|error| error.at(format!("the shared sums of {factor:?}")))
    };
    let [u, v, w] = parts;
    Ok([circuit(Factor::U, u)?, circuit(Factor::V, v)?, circuit(Factor::W, w)?])
}
