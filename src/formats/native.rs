//! This project's JSON: the paper's U, V and W, with C row-major, and optionally shared sums.

use super::{
    Loaded, Third,
    matrices::{self, Row, Sparse},
};
use crate::{
    base::{
        error::{Result, require},
        json,
    },
    scheme::{Circuit, Factor, Ring, Scheme, Shape, coefficient},
};
use serde::Deserialize;
use serde_json::{Value, json};

const FORMAT: &str = "fmm-sat/scheme/1";

#[derive(Deserialize)]
struct File {
    shape: Shape,
    rank: Option<usize>,
    ring: Option<Ring>,
    u: Vec<Row>,
    v: Vec<Row>,
    w: Vec<Row>,
    shared_sums: Option<SharedSums>,
}

#[derive(Deserialize)]
struct SharedSums {
    u: Sums,
    v: Sums,
    w: Sums,
}

#[derive(Deserialize)]
struct Sums {
    sums: Vec<Sparse>,
    outputs: Vec<Sparse>,
}

pub fn parse(strict: &str) -> Result<Loaded> {
    json::require_format(strict, FORMAT)?;
    let file: File = json::parse(strict)?;
    let products = matrices::products_from_columns(file.shape, [file.u, file.v, file.w])?;
    let rank = products.len();
    require!(file.rank.is_none_or(|stated| stated == rank), "`rank` is not the number of columns, which is {rank}");
    let parts = file.shared_sums.map(|SharedSums { u, v, w }| [u, v, w].map(|part| (part.sums, part.outputs)));
    let circuits = parts.map(|parts| matrices::circuits(file.shape, rank, parts)).transpose()?;
    Ok(Loaded { declared: file.ring, circuits, ..Loaded::new(file.shape, products, Third::C)? })
}

pub fn to_value(scheme: &Scheme, ring: Ring) -> Value {
    let dense = |row| coefficient::dense(row, scheme.rank()).iter().map(matrices::to_json).collect::<Value>();
    let rows = Factor::ALL.map(|factor| scheme.rows(factor));
    let [u, v, w] = rows.each_ref().map(|rows| rows.iter().map(dense).collect::<Value>());
    json!({"format": FORMAT, "shape": scheme.shape(), "rank": scheme.rank(), "ring": ring, "u": u, "v": v, "w": w})
}

pub fn write(scheme: &Scheme, ring: Ring) -> String {
    json::readable(&to_value(scheme, ring))
}

pub fn write_with_circuits(scheme: &Scheme, ring: Ring, circuits: &[Circuit; 3]) -> String {
    let [u, v, w] = circuits.each_ref().map(|circuit| {
        json!({"sums": matrices::sparse_to_json(&circuit.sums), "outputs": matrices::sparse_to_json(&circuit.outputs)})
    });
    let mut value = to_value(scheme, ring);
    value["shared_sums"] = json!({"u": u, "v": v, "w": w});
    json::readable(&value)
}
