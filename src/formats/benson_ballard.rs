//! The files of Benson and Ballard: U, V and W as rows of numbers, between `#` lines.

use super::{
    Loaded, Third, heading,
    matrices::{self, Row},
};
use crate::{
    base::{
        error::{Result, bad_input, require},
        text,
    },
    scheme::{Factor, Ring, Scheme, coefficient},
};
use itertools::Itertools;

fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || c == ';')
        .map(|cell| cell.trim_matches([',', '"']))
        .filter(|cell| !cell.is_empty())
}

/// Most cells look like numbers. The others are then reported, not taken for a title.
pub fn looks_like_row(line: &str) -> bool {
    let is_numeric = |cell: &&str| cell.bytes().all(|byte| byte.is_ascii_digit() || b"+-./e".contains(&byte));
    2 * cells(line).filter(is_numeric).count() > cells(line).count()
}

/// Rows, and what parted each from the one before: 3 a bare `#`, 2 a comment, 1 a blank line, 0 nothing.
type Rows = Vec<(u8, Row)>;

pub fn parse(typed: &str) -> Result<Loaded> {
    let (mut rows, mut gap, mut may_be_title) = (Rows::new(), 0, true);
    let bare = text::without_comments(typed);
    for (number, (line, content)) in (1..).zip(typed.lines().zip(bare.lines())) {
        if cells(content).next().is_none() {
            // A bare `#` always parts two matrices. One with words may be a remark inside a matrix.
            gap = gap.max(match line.trim() {
                "#" => 3,
                other if other.starts_with('#') => 2,
                _ => 1,
            });
        } else if !std::mem::take(&mut may_be_title) || looks_like_row(content) {
            let mut row = Row::default();
            cells(content)
                .try_for_each(|cell| row.push_text(cell))
                .map_err(|error| error.at(format!("line {number}")))?;
            let columns = rows.first().map_or(row.length, |first| first.1.length);
            require!(row.length == columns, "line {number}: {} numbers, but the first row has {columns}", row.length);
            rows.push((std::mem::take(&mut gap), row));
        }
    }
    let starts = |least: u8| {
        rows.iter().enumerate().skip(1).filter(|(_, row)| row.0 >= least).map(|(place, _)| place).collect_tuple()
    };
    let (v_start, w_start) = [3, 2, 1]
        .into_iter()
        .find_map(starts)
        .ok_or_else(|| bad_input!("expected three matrices with `#` lines between them"))?;
    let mut u: Vec<Row> = rows.into_iter().map(|(_, row)| row).collect();
    let (w, v) = (u.split_off(w_start), u.split_off(v_start));
    let shape = matrices::shape_of([u.len(), v.len(), w.len()])?;
    Loaded::new(shape, matrices::products_from_columns(shape, [u, v, w])?, Third::C)
}

pub fn write(scheme: &Scheme, ring: Ring) -> String {
    let line = |row: &_| coefficient::dense(row, scheme.rank()).iter().join(" ") + "\n";
    heading(scheme, ring)
        + &Factor::ALL.map(|factor| scheme.rows(factor).iter().map(line).collect::<String>()).join("#\n")
}
