//! Rows of numbers as text or CSV: three blocks, as Benson and Ballard's files have, or any lines under `N M P R`.

use super::{
    Matrix, keyed,
    layout::{self, COLUMNS, Known},
};
use crate::{
    base::error::{Result, bad_input, require},
    formats::{
        Loaded,
        content::{MAX_MEMBERS, Member},
        loaded::{ON_C, shape_of},
        number::{Number, Row},
    },
    scheme::{Factor, Form, Scheme, Shape, coefficient},
};
use itertools::Itertools;

const MAX_ROWS: usize = 1 << 22;
const MOST_STRAY_GAPS: usize = 8;

/// What parts a row from the one before. A stronger gap outranks weaker ones, which may lie inside a matrix.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    Blank,
    /// A comment with words, or a label such as `V:`.
    Words,
    Hash,
}

struct Line {
    number: usize,
    gap: Gap,
    row: Row,
}

/// A comma parts cells unless something else does, and is then a decimal point.
fn cells(line: &str) -> Vec<String> {
    let is_separator = |c: char| c.is_whitespace() || c == ';';
    let words = line
        .split(is_separator)
        .map(|cell| cell.trim_matches([',', '"']))
        .filter(|cell| !cell.is_empty())
        .collect_vec();
    match words[..] {
        [only] => only
            .split(',')
            .map(|cell| cell.trim_matches('"'))
            .filter(|cell| !cell.is_empty())
            .map(String::from)
            .collect(),
        _ => words.iter().map(|cell| cell.replace(',', ".")).collect(),
    }
}

fn is_numeric(cell: &str) -> bool {
    cell.bytes().all(|byte| byte.is_ascii_digit() || b"+-./ej()".contains(&byte))
        && cell.contains(|c: char| c.is_ascii_digit())
}

/// Most cells look like numbers. The others are then reported, not taken for a title.
pub fn looks_like_row(line: &str) -> bool {
    let cells = cells(line);
    2 * cells.iter().filter(|cell| is_numeric(cell)).count() > cells.len()
}

/// The rows, and those after `# Substitution information` with the number of the block that each is in.
fn lines(typed: &str, bare: &str) -> Result<(Vec<Line>, Option<[Matrix; 3]>)> {
    let (mut lines, mut gap, mut has_index) = (Vec::new(), Gap::None, false);
    let mut substitutions: Option<([Matrix; 3], usize)> = None;
    for (number, (line, content)) in (1..).zip(typed.lines().map(str::trim).zip(bare.lines())) {
        let cells = cells(content);
        let is_title = !cells.is_empty() && lines.is_empty() && !looks_like_row(content);
        // pandas numbers the columns above an empty corner, and then each row.
        let is_numbering = content.starts_with([',', ';'])
            && cells.len() > 2
            && (0..).zip(&cells).all(|(at, cell)| *cell == at.to_string());
        has_index |= is_numbering;
        if is_title
            || is_numbering
            || !cells.iter().any(|cell| is_numeric(cell)) && (cells.len() <= 2 || gap > Gap::None)
        {
            if line.to_ascii_lowercase().contains("substitution information") {
                substitutions = Some(Default::default());
            } else if let Some((_, block)) = substitutions.as_mut().filter(|_| line == "#") {
                *block = (*block + 1).min(2);
            }
            gap = gap.max(match line {
                "#" => Gap::Hash,
                _ if line.starts_with('#') || !cells.is_empty() => Gap::Words,
                _ => Gap::Blank,
            });
            continue;
        }
        let is_label = |cell: &String| {
            has_index || cell.starts_with(['a', 'b', 'c', 'm']) && cell.ends_with(|c: char| c.is_ascii_digit())
        };
        let mut row = Row::default();
        let pushed =
            cells.iter().skip(cells.first().is_some_and(is_label).into()).try_for_each(|cell| row.push_text(cell));
        pushed.map_err(|error| error.at(format!("line {number}")))?;
        require!(number <= MAX_ROWS, "it has more than the limit of {MAX_ROWS} lines");
        match &mut substitutions {
            Some((blocks, block)) => blocks[*block].push(row),
            None => lines.push(Line { number, gap: std::mem::replace(&mut gap, Gap::None), row }),
        }
    }
    Ok((lines, substitutions.map(|(blocks, _)| blocks)))
}

/// `None` unless the text is one matrix, which is no scheme by itself.
pub fn lone_matrix(typed: &str, bare: &str) -> Option<Matrix> {
    let (lines, _) = lines(typed, bare).ok()?;
    let is_one = lines.iter().map(|line| line.row.length).all_equal()
        && blocks(&lines).is_err()
        && header(&lines.first()?.row).is_none();
    is_one.then(|| lines.into_iter().map(|line| line.row).collect())
}

pub fn members<'a>(typed: &'a str, bare: &str) -> Result<Vec<Member<'a>>> {
    let (lines, substitutions) = lines(typed, bare)?;
    // A file of several schemes may start with their number.
    let uncounted = if lines.len() > 1 && lines[0].row.length == 1 { &lines[1..] } else { &lines[..] };
    if uncounted.first().is_some_and(|line| header(&line.row).is_some()) {
        match under_headers(uncounted, typed) {
            Err(_) if blocks(&lines).is_ok() => {}
            members => return members,
        }
    }
    if let Some(substitutions) = substitutions {
        let matrices = blocks(&lines)?.0;
        return Ok(vec![Member::new("", move || with_substitutions(&matrices, &substitutions))]);
    }
    let (matrices, gap) = blocks(&lines)?;
    let known = if gap == Gap::Hash { Known::laid_out(COLUMNS, ON_C) } else { Known::default() };
    let declared = Loaded::ring_in(typed);
    Ok(vec![Member::new("", move || layout::find(std::slice::from_ref(&matrices), Known { ring: declared, ..known }))])
}

fn blocks(lines: &[Line]) -> Result<([Matrix; 3], Gap)> {
    let starts = |least: Gap| {
        lines.iter().enumerate().skip(1).filter(|(_, line)| line.gap >= least).map(|(at, _)| at).collect_tuple()
    };
    // Where stray empty lines add gaps, the sizes tell which two are meant.
    let by_sizes = || {
        let gaps = (1..lines.len()).filter(|&at| lines[at].gap > Gap::None).take(MOST_STRAY_GAPS).collect_vec();
        let fits = |&(v, w): &(usize, usize)| {
            shape_of([v, w - v, lines.len() - w]).is_ok() || (2 * v, 3 * v) == (w, lines.len())
        };
        let pair = gaps.iter().copied().array_combinations().map(|[v, w]| (v, w)).filter(fits).exactly_one().ok();
        pair.filter(|_| gaps.len() < MOST_STRAY_GAPS).map(|pair| (pair, Gap::Blank))
    };
    let split =
        [Gap::Hash, Gap::Words, Gap::Blank].into_iter().find_map(|gap| Some((starts(gap)?, gap))).or_else(by_sizes);
    let ((v, w), gap) = split.ok_or_else(|| {
        bad_input!("expected three matrices with `#` or empty lines between them, or `N M P R` above them, or files X_U, X_V and X_W")
    })?;
    let blocks = [&lines[..v], &lines[v..w], &lines[w..]];
    for block in blocks {
        if let Some(Line { number, row, .. }) = block.iter().find(|line| line.row.length != block[0].row.length) {
            return Err(bad_input!(
                "line {number}: {} numbers, but the first row of its matrix has {}",
                row.length,
                block[0].row.length
            ));
        }
    }
    Ok((blocks.map(|block| block.iter().map(|line| line.row.clone()).collect()), gap))
}

/// `N M P R`.
fn header(row: &Row) -> Option<(Shape, usize)> {
    let size = |(_, value): &(usize, Number)| usize::try_from(coefficient::as_small_integer(&value.real)?).ok();
    let (n, m, p, rank) = row.terms.iter().map(size).collect_tuple().filter(|_| row.length == 4)?;
    Some((Shape::new(n?, m?, p?).ok()?, rank?))
        .filter(|&(shape, rank)| 2 * rank > shape.entries(Factor::U).max(shape.entries(Factor::V)))
}

/// Line breaks mean nothing under a header.
fn under_headers<'a>(lines: &[Line], typed: &str) -> Result<Vec<Member<'a>>> {
    let (mut members, mut lines, ring) = (Vec::new(), lines.iter(), Loaded::ring_in(typed));
    while let Some(Line { number, row, .. }) = lines.next().filter(|_| members.len() <= MAX_MEMBERS) {
        let (shape, rank) = header(row).ok_or_else(|| bad_input!("line {number}: numbers follow the last product"))?;
        Scheme::require_size(shape, rank)?;
        let (mut numbers, needed) = (Row::default(), rank * shape.coefficients_per_product());
        while let Some(line) = (numbers.length < needed).then(|| lines.next()).flatten() {
            numbers.append(line.row.clone());
        }
        require!(
            numbers.length == needed,
            "line {number}: {shape} with {rank} products needs {needed} numbers, but {} follow; is the file cut short?",
            numbers.length
        );
        let known = Known { shape: Some(shape), rank: Some(rank), ring, ..Known::default() };
        members.push(Member::new("", move || layout::find(&ways_to_cut(&numbers, shape, rank), known)));
    }
    Ok(members)
}

/// U, V and W one after another with products as rows or as columns; or each product with its three factors.
fn ways_to_cut(numbers: &Row, shape: Shape, rank: usize) -> [[Matrix; 3]; 3] {
    let entries = Factor::ALL.map(|factor| shape.entries(factor));
    let before = [0, entries[0], entries[0] + entries[1]];
    let products = numbers.cut(0, rank, shape.coefficients_per_product());
    [
        [0, 1, 2].map(|f| numbers.cut(before[f] * rank, rank, entries[f])),
        [0, 1, 2].map(|f| numbers.cut(before[f] * rank, entries[f], rank)),
        [0, 1, 2].map(|f| products.iter().flat_map(|product| product.cut(before[f], 1, entries[f])).collect()),
    ]
}

/// Each substitution defines an extra row of U or V, or an extra column of W.
fn with_substitutions([u, v, w]: &[Matrix; 3], sums: &[Matrix; 3]) -> Result<Loaded> {
    require!(
        [u, v, w].into_iter().chain(sums).flatten().flat_map(|row| &row.terms).all(|term| term.1.imaginary.is_none()),
        "shared sums must be real"
    );
    let forms = |rows: &Matrix| -> Vec<Form> {
        rows.iter().map(|row| row.terms.iter().map(|(at, value)| (*at, value.real.clone())).collect()).collect()
    };
    let (rank, inputs) = (u[0].length, |factor: usize| [u, v][factor].len().saturating_sub(sums[factor].len()));
    let shape = shape_of([inputs(0), inputs(1), w.len()])?;
    Scheme::require_size(shape, rank)?;
    require!(
        (v[0].length, w[0].length) == (rank, rank + sums[2].len()),
        "the substitutions do not fit the sizes of V and W"
    );
    let columns = |rows: &Matrix| {
        let mut columns = vec![Form::new(); rank];
        for (entry, form) in forms(rows).into_iter().enumerate() {
            form.into_iter().for_each(|(product, value)| columns[product].push((entry, value)));
        }
        columns
    };
    let parts = [[forms(&sums[0]), columns(u)], [forms(&sums[1]), columns(v)], [forms(&sums[2]), forms(w)]];
    Loaded::of_circuits(shape, keyed::circuits(shape, rank, parts)?)
}
