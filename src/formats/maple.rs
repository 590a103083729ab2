//! `.mpl`: the Maple files of Sedoglavic's catalogue, a `TriadSet` of `Triad([A, B, Cᵀ])`.

use super::{
    Loaded,
    cursor::Cursor,
    heading,
    matrices::{self, Grid, Triads},
};
use crate::{
    base::error::{Result, bad_input},
    scheme::{Ring, Scheme},
};
use itertools::Itertools;

const BRACKETS: [&str; 2] = ["[", "]"];

/// Reads the `TriadSet` alone: the symbolic matrices and the check around it say nothing more.
pub fn parse(bare: &str) -> Result<Loaded> {
    const KEYWORD: &str = "triadset";
    let opens = |&(at, _): &(usize, &str)| bare[at + KEYWORD.len()..].trim_start().starts_with('(');
    let (start, _) = bare
        .match_indices(KEYWORD)
        .find(opens)
        .ok_or_else(|| bad_input!("it looks like Maple, but has no TriadSet"))?;
    let mut cursor = Cursor::new(bare, 1);
    cursor.rest = &bare[start..];
    let mut triads = Triads::default();
    call(&mut cursor, KEYWORD, |cursor| {
        cursor.list(BRACKETS, |cursor| {
            let grids = call(cursor, "triad", |cursor| cursor.list(BRACKETS, matrix))?;
            triads.push(grids).map_err(|error| cursor.located(error))
        })
    })?;
    triads.finish()
}

fn call<'a, T>(cursor: &mut Cursor<'a>, name: &str, arguments: impl FnOnce(&mut Cursor<'a>) -> Result<T>) -> Result<T> {
    cursor.expect(name)?;
    cursor.expect("(")?;
    let value = arguments(cursor)?;
    cursor.expect(")").map(|()| value)
}

/// `Matrix(rows, columns, [[...]])`, where the sizes are optional.
fn matrix(cursor: &mut Cursor) -> Result<Grid> {
    call(cursor, "matrix", |cursor| {
        let sizes = cursor.take_while(|c| c.is_ascii_digit() || c.is_whitespace() || ",.".contains(c));
        let stated: Vec<_> =
            sizes.split(',').map(str::trim).filter(|size| !size.is_empty()).map(matrices::parse_count).collect();
        let grid = cursor.grid(BRACKETS)?;
        if !stated.is_empty() && stated != [Some(grid.size.0), Some(grid.size.1)] {
            return Err(cursor.located(bad_input!(
                "a matrix is {}x{}, not the size that it states",
                grid.size.0,
                grid.size.1
            )));
        }
        Ok(grid)
    })
}

pub fn write(scheme: &Scheme, ring: Ring) -> String {
    let [n, m, p] = scheme.shape().sides();
    let symbolic = [('A', n, m), ('B', m, p), ('C', p, n)].map(|(name, rows, columns)| {
        let row = |i| format!("[{}]", (1..=columns).map(|j| format!("{name}_{i}_{j}")).join(","));
        format!("{name}:=Matrix({rows}, {columns}, [{}]):\n", (1..=rows).map(row).join(","))
    });
    let matrix = |((rows, columns), lists): ((usize, usize), String)| format!("Matrix({rows}, {columns}, {lists})");
    let triads = matrices::nested_lists(scheme, BRACKETS)
        .map(|triad| format!("Triad([{}])", triad.map(matrix).join(", ")))
        .join(", ");
    let factor = |index| format!("LinearAlgebra:-Transpose(op([1,r,1,{index}],Tensor))");
    let term = format!("LinearAlgebra:-Trace({}.A)*LinearAlgebra:-Trace({}.B)*{}", factor(1), factor(2), factor(3));
    let simplify = if ring == Ring::Mod2 { "x->expand(x) mod 2" } else { "expand" };
    format!(
        "{}{}Tensor:=TriadSet([{triads}]):\nmap({simplify},A.B-add({term},r=1..{}));\n",
        heading(scheme, ring),
        symbolic.concat(),
        scheme.rank()
    )
}
