//! This project's JSON: the paper's U, V and W, with C row-major.

use super::{
    Loaded,
    matrices::{self, Row},
};
use crate::{
    base::{
        error::{Result, require},
        json,
    },
    scheme::{Factor, Ring, Scheme, Shape, coefficient},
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
}

pub fn parse(strict: &str) -> Result<Loaded> {
    json::require_format(strict, FORMAT)?;
    let file: File = json::parse(strict)?;
    let products = matrices::products_from_columns(file.shape, [file.u, file.v, file.w])?;
    let stated = file.rank.unwrap_or(products.len());
    require!(stated == products.len(), "`rank` is {stated}, but the matrices have {} columns", products.len());
    Ok(Loaded { scheme: Scheme::checked(file.shape, products)?, declared: file.ring })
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
