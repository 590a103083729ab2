//! Writes this project's JSON: the paper's U, V and W, with C row-major, and optionally shared sums.

use crate::{
    base::json,
    scheme::{Circuit, Coefficient, Factor, Form, Ring, Scheme, coefficient},
};
use serde_json::{Value, json};

pub const FORMAT: &str = "fmm-sat/scheme/1";

pub fn to_value(scheme: &Scheme, ring: Ring) -> Value {
    let [u, v, w] = Factor::ALL.map(|factor| dense(&scheme.rows(factor), scheme.rank()));
    json!({"format": FORMAT, "shape": scheme.shape(), "rank": scheme.rank(), "ring": ring, "u": u, "v": v, "w": w})
}

pub fn write(scheme: &Scheme, ring: Ring) -> String {
    json::readable(&to_value(scheme, ring))
}

pub fn write_with_circuits(scheme: &Scheme, ring: Ring, circuits: &[Circuit; 3]) -> String {
    let term = |(index, value): &(usize, Coefficient)| json!({"index": index, "value": number(value)});
    let sparse = |forms: &[Form]| forms.iter().map(|form| form.iter().map(term).collect::<Value>()).collect::<Value>();
    let [u, v, w] =
        circuits.each_ref().map(|circuit| json!({"sums": sparse(&circuit.sums), "outputs": sparse(&circuit.outputs)}));
    let mut value = to_value(scheme, ring);
    value["shared_sums"] = json!({"u": u, "v": v, "w": w});
    json::readable(&value)
}

pub(super) fn dense(rows: &[Form], length: usize) -> Value {
    rows.iter().map(|row| coefficient::dense(row, length).iter().map(number).collect::<Value>()).collect()
}

/// An integer as a JSON number where every reader can hold it, and anything else as a string.
fn number(value: &Coefficient) -> Value {
    const LARGEST_EXACT_DOUBLE: u64 = 1 << 53;
    let small = coefficient::as_small_integer(value).filter(|small| small.unsigned_abs() <= LARGEST_EXACT_DOUBLE);
    small.map_or_else(|| value.to_string().into(), Value::from)
}
