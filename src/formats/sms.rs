//! PLinOpt's three sparse matrices `_L`, `_R` and `_P.sms`: a product is a row of L and R and a column of P.

use super::{Loaded, Third, heading, matrices};
use crate::{
    base::{
        error::{Result, bad_input, require},
        text::excerpt,
    },
    scheme::{Coefficient, Factor, Form, Product, Ring, Scheme, coefficient},
};
use itertools::Itertools;
use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

const SUFFIXES: [&str; 3] = ["_L", "_R", "_P"];

pub struct Matrix {
    size: (usize, usize),
    entries: BTreeMap<(usize, usize), Coefficient>,
}

/// `rows columns R`.
fn header(line: &str) -> Option<(usize, usize)> {
    let (rows, columns, kind) = line.split_whitespace().collect_tuple()?;
    ["r", "m", "i", "q"].contains(&kind).then_some((matrices::parse_count(rows)?, matrices::parse_count(columns)?))
}

pub fn looks_like_header(line: &str) -> bool {
    header(line).is_some()
}

/// The matrices that follow one another in lower-case text without comments.
pub fn matrices(bare: &str) -> Result<Vec<Matrix>> {
    matrices::require_few_nonzeros(bare.lines().count(), "entries")?;
    let (mut all, mut open, mut may_be_title) = (Vec::new(), None::<Matrix>, true);
    for (number, line) in (1..).zip(bare.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        let is_first = std::mem::take(&mut may_be_title);
        match (&mut open, header(line)) {
            (None, Some(size)) => open = Some(Matrix { size, entries: BTreeMap::new() }),
            (None, None) => require!(is_first, "line {number}: expected `rows columns R`, found {}", excerpt(line)),
            (Some(matrix), _) => {
                if !matrix.read_entry(line).map_err(|error| error.at(format!("line {number}")))? {
                    all.extend(open.take());
                }
            }
        }
    }
    require!(open.is_none(), "the final `0 0 0` is missing; is the file cut short?");
    Ok(all)
}

impl Matrix {
    /// Returns false for the closing `0 0 0`.
    fn read_entry(&mut self, line: &str) -> Result<bool> {
        let malformed = || bad_input!("expected `row column value`, found {}", excerpt(line));
        let (row, column, value) = line.split_whitespace().collect_tuple().ok_or_else(malformed)?;
        let (row, column) = matrices::parse_count(row).zip(matrices::parse_count(column)).ok_or_else(malformed)?;
        let value = coefficient::parse(value)?;
        if (row, column) == (0, 0) {
            return Ok(false);
        }
        let (rows, columns) = self.size;
        require!(
            (1..=rows).contains(&row) && (1..=columns).contains(&column),
            "row {row}, column {column} is outside the {rows}x{columns} matrix"
        );
        require!(
            self.entries.insert((row - 1, column - 1), value).is_none(),
            "row {row}, column {column} is given twice"
        );
        Ok(true)
    }
}

pub fn assemble(matrices: Vec<Matrix>) -> Result<Loaded> {
    let (left, right, output) = matrices.into_iter().collect_tuple().ok_or_else(|| {
        bad_input!(
            "an .sms scheme is three matrices: name one of the files NAME_L.sms, NAME_R.sms and NAME_P.sms, \
             or give all three in that order"
        )
    })?;
    let rank = left.size.0;
    require!(
        (right.size.0, output.size.1) == (rank, rank),
        "L, R and P have {rank}, {} and {} products",
        right.size.0,
        output.size.1
    );
    let shape = matrices::shape_of([left.size.1, right.size.1, output.size.0])?;
    Scheme::require_size(shape, rank)?;
    let mut products = vec![Product::default(); rank];
    for (factor, matrix) in [left, right, output].into_iter().enumerate() {
        for ((row, column), value) in matrix.entries {
            let (product, entry) = if factor == 2 { (column, row) } else { (row, column) };
            products[product][factor].push((entry, value));
        }
    }
    Loaded::new(shape, products, Third::C)
}

/// The three files of which `path` is one, if its name says so.
pub fn triple_of(path: &Path) -> Option<[PathBuf; 3]> {
    let stem = path.file_stem()?.to_str()?;
    let (base, suffix) = stem.split_at_checked(stem.len().checked_sub(2)?)?;
    SUFFIXES.contains(&&*suffix.to_ascii_uppercase()).then_some(())?;
    let ending = path.extension().map(|ending| format!(".{}", ending.to_string_lossy())).unwrap_or_default();
    let cased = |other: &str| if SUFFIXES.contains(&suffix) { other.into() } else { other.to_ascii_lowercase() };
    Some(SUFFIXES.map(|other| path.with_file_name(format!("{base}{}{ending}", cased(other)))))
}

/// The files that `-o NAME`, `-o NAME.sms` or `-o NAME_L.sms` stands for.
pub fn output_triple(path: &Path) -> [PathBuf; 3] {
    let has_ending = path.extension().is_some_and(|ending| ending == "sms");
    let base = if has_ending { path.with_extension("") } else { path.into() };
    triple_of(path).filter(|_| has_ending).unwrap_or_else(|| {
        SUFFIXES.map(|suffix| {
            let mut name = base.clone().into_os_string();
            name.push(format!("{suffix}.sms"));
            name.into()
        })
    })
}

pub fn write(scheme: &Scheme, ring: Ring) -> [String; 3] {
    Factor::ALL.map(|factor| {
        let (rows, columns): (Vec<Form>, usize) = match factor {
            Factor::W => (scheme.rows(factor), scheme.rank()),
            _ => (scheme.columns(factor), scheme.shape().entries(factor)),
        };
        let entries = (1..)
            .zip(&rows)
            .flat_map(|(row, form)| form.iter().map(move |(column, value)| format!("{row} {} {value}\n", column + 1)));
        format!("{}{} {columns} R\n{}0 0 0\n", heading(scheme, ring), rows.len(), entries.collect::<String>())
    })
}
