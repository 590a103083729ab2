//! Perminov's JSON, with a row for each product and the third factor on Cᵀ; and its reduced form
//! with shared sums.

use super::{
    Loaded, Third,
    matrices::{self, Row, Sparse},
};
use crate::{
    base::{
        error::{Result, require},
        json,
    },
    scheme::{Factor, Ring, Scheme, Shape, coefficient},
};
use itertools::izip;
use serde::Deserialize;
use serde_json::{Value, json};

/// The text fields are ambiguous, and are ignored.
#[derive(Deserialize)]
struct File<Line> {
    n: Sides,
    m: Option<usize>,
    z2: Option<bool>,
    u: Vec<Line>,
    v: Vec<Line>,
    w: Vec<Line>,
    #[serde(default)]
    u_fresh: Vec<Sparse>,
    #[serde(default)]
    v_fresh: Vec<Sparse>,
    #[serde(default)]
    w_fresh: Vec<Sparse>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(untagged, expecting = "`n` must be a list of three sizes within the limits, or one size")]
enum Sides {
    Three(Shape),
    One(usize),
}

impl<Line> File<Line> {
    fn shape_and_rank(&self) -> Result<(Shape, usize)> {
        let shape = match self.n {
            Sides::Three(shape) => shape,
            Sides::One(side) => Shape::new(side, side, side)?,
        };
        let rank = self.m.unwrap_or(self.u.len());
        require!(
            (self.u.len(), self.v.len()) == (rank, rank),
            "`m` is {rank}, but `u` and `v` have {} and {} rows",
            self.u.len(),
            self.v.len()
        );
        Scheme::require_size(shape, rank).map(|()| (shape, rank))
    }
}

fn ring(z2: bool) -> Ring {
    if z2 { Ring::Mod2 } else { Ring::Rational }
}

pub fn parse(strict: &str, has_fresh_sums: bool) -> Result<Loaded> {
    if has_fresh_sums || strict.contains("\"index\"") {
        return parse_reduced(json::parse(strict)?);
    }
    let file: File<Row> = json::parse(strict)?;
    let (shape, rank) = file.shape_and_rank()?;
    require!(file.w.len() == rank, "`w` has {} rows, not {rank}", file.w.len());
    let mut products = Vec::new();
    for (number, u, v, w) in izip!(1.., file.u, file.v, file.w) {
        let lengths = Factor::ALL.map(|factor| shape.entries(factor));
        require!(
            [u.length, v.length, w.length] == lengths,
            "product {number}: {shape} needs rows of the lengths {lengths:?}"
        );
        products.push([u.form, v.form, w.form]);
    }
    Ok(Loaded { declared: file.z2.map(ring), ..Loaded::new(shape, products, Third::CTransposed)? })
}

fn parse_reduced(file: File<Sparse>) -> Result<Loaded> {
    let (shape, rank) = file.shape_and_rank()?;
    let [n, _, p] = shape.sides();
    require!(file.w.len() == n * p, "`w` has {} rows, but {shape} needs {}", file.w.len(), n * p);
    let mut circuits =
        matrices::circuits(shape, rank, [(file.u_fresh, file.u), (file.v_fresh, file.v), (file.w_fresh, file.w)])?;
    circuits[2].outputs = (0..n * p).map(|entry| circuits[2].outputs[entry % p * n + entry / p].clone()).collect();
    let scheme = Scheme::from_circuits(shape, &circuits)?;
    Ok(Loaded { scheme, declared: file.z2.map(ring), circuits: Some(circuits), third: Third::CTransposed })
}

pub fn write(scheme: &Scheme, ring: Ring) -> String {
    let products = scheme.trace_products();
    let [u, v, w] = Factor::ALL.map(|factor| {
        let row = |form| {
            coefficient::dense(form, scheme.shape().entries(factor)).iter().map(matrices::to_json).collect::<Value>()
        };
        products.iter().map(|product| row(&product[factor as usize])).collect::<Value>()
    });
    json::readable(&json!({
        "n": scheme.shape(), "m": scheme.rank(), "z2": ring == Ring::Mod2, "complexity": scheme.additions(),
        "u": u, "v": v, "w": w,
    }))
}
