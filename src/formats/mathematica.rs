//! `.m`: a Mathematica list of `{A, B, Cᵀ}`.

use super::{
    Loaded,
    cursor::Cursor,
    matrices::{self, Triads},
};
use crate::{base::error::Result, scheme::Scheme};
use itertools::Itertools;

const BRACES: [&str; 2] = ["{", "}"];

pub fn parse(bare: &str) -> Result<Loaded> {
    let mut cursor = Cursor::new(bare, 1);
    // A title, or `name =`.
    cursor.take_while(|c| c != '{');
    let mut triads = Triads::default();
    cursor.list(BRACES, |cursor| {
        let grids = cursor.list(BRACES, |cursor| cursor.grid(BRACES))?;
        triads.push(grids).map_err(|error| cursor.located(error))
    })?;
    cursor.eat(";");
    if cursor.peek().is_some() {
        return Err(cursor.expected("the end of the file"));
    }
    triads.finish()
}

pub fn write(scheme: &Scheme) -> String {
    let triads = matrices::nested_lists(scheme, BRACES);
    format!("{{{}}}\n", triads.map(|triad| format!("{{{}}}", triad.map(|(_, lists)| lists).join(", "))).join(",\n "))
}
