//! The atlas as text, Markdown, CSV or LaTeX.

use super::Row;
use crate::{
    base::{prose, table, text},
    scheme::{Ring, published},
};
use itertools::Itertools;
use std::cmp::Ordering;

/// How the rows stand against the published ranks.
pub fn summary(rows: &[Row], ring: Ring) -> String {
    let count = |ordering| rows.iter().filter(|row| row.standing() == Some(ordering)).count();
    let [below, level, above] = [Ordering::Less, Ordering::Equal, Ordering::Greater].map(count);
    let shapes = text::counted(below + level + above, "shape");
    format!(
        "Of {shapes} with a published {ring} rank ({}): {below} below it, {level} equal, {above} above.",
        published::DATE
    )
}

fn published(row: &Row) -> String {
    row.published.iter().join("")
}

fn at_least(row: &Row) -> String {
    row.lower.iter().map(|lower| lower.certified).join("")
}

fn recipe(row: &Row) -> String {
    text::one_line(&row.recipe.to_string())
}

pub fn terminal(rows: &[Row], ring: Ring) -> String {
    const RECIPE_COLUMN: usize = 38;
    let line = |row: &Row| {
        let recipe = prose::wrapped_within(&recipe(row), prose::COLUMNS - RECIPE_COLUMN);
        let recipe = recipe.replace('\n', &format!("\n{:RECIPE_COLUMN$}", ""));
        format!("{:9} {:>9} {:5}  {:>9}  {recipe}\n", row.shape, at_least(row), row.recipe.rank, published(row))
    };
    let lines: String = rows.iter().map(line).collect();
    format!("shape      at least  rank  published  recipe\n{lines}{}\n", prose::wrapped(&summary(rows, ring)))
}

pub fn markdown(rows: &[Row], ring: Ring) -> String {
    let headings = ["Shape", "At least", "Rank", "Published", "Recipe"].map(String::from).to_vec();
    let cells = rows.iter().map(|row| {
        vec![row.shape.to_string(), at_least(row), row.recipe.rank.to_string(), published(row), recipe(row)]
    });
    format!("{}\n{}\n", table::markdown(&[headings].into_iter().chain(cells).collect_vec()), summary(rows, ring))
}

pub fn csv(rows: &[Row], ring: Ring) -> String {
    let headings = ["n", "m", "p", "ring", "rank", "published_rank", "recipe", "lower_bound", "published_lower_bound"]
        .map(String::from)
        .to_vec();
    let cells = rows.iter().map(|row| {
        let claimed = row.lower.iter().map(|lower| lower.published).join("");
        let others =
            [ring.to_string(), row.recipe.rank.to_string(), published(row), recipe(row), at_least(row), claimed];
        row.shape.sides().map(|side| side.to_string()).into_iter().chain(others).collect()
    });
    table::csv([headings].into_iter().chain(cells))
}

/// For the package longtable. A rank below the published one is bold.
pub fn latex(rows: &[Row], ring: Ring) -> String {
    let escaped = |character: char| match character {
        '×' => "$\\times$".into(),
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => "\\textbackslash{}".into(),
        '^' | '~' | '<' | '>' | '|' => format!("\\texttt{{\\char{}}}", character as u8),
        _ if character.is_ascii() => character.to_string(),
        _ => "?".into(),
    };
    let line = |row: &Row| {
        let [shape, recipe] = [row.shape.to_string(), recipe(row)].map(|cell| cell.chars().map(escaped).join(""));
        let bold = if row.standing() == Some(Ordering::Less) { "\\bfseries " } else { "" };
        format!("{shape} & {} & {bold}{} & {} & {recipe} \\\\\n", at_least(row), row.recipe.rank, published(row))
    };
    format!(
        "% {}\n\\begin{{longtable}}{{lrrrp{{0.45\\textwidth}}}}\nShape & At least & Rank & Published & Recipe \\\\\n\\hline\n\\endhead\n\
         {}\\end{{longtable}}\n",
        summary(rows, ring),
        rows.iter().map(line).join("")
    )
}
