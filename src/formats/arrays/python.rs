//! Literal arrays anywhere in a Python file, a notebook or a MATLAB script. The code around them is passed over.

use super::{
    Array, FACTOR_NAMES, keyed,
    layout::Known,
    literal::{Node, Parser},
};
use crate::{
    base::{
        error::{Result, bad_input},
        text,
    },
    formats::content::{MAX_MEMBERS, Member},
};
use itertools::Itertools;
use serde::Deserialize;
use serde_json::Value;

/// The code cells of a Jupyter notebook, one after another.
pub fn source_of_notebook(typed: &str) -> Option<String> {
    #[derive(Deserialize)]
    struct Notebook {
        cells: Vec<Cell>,
    }
    #[derive(Deserialize)]
    struct Cell {
        cell_type: String,
        source: Value,
    }
    let strict = typed.contains("\"cell_type\"").then(|| crate::base::json::strict(typed))?;
    let cells = serde_json::from_str::<Notebook>(&strict).ok()?.cells;
    let lines = |cell: &Cell| match &cell.source {
        Value::Array(lines) => lines.iter().filter_map(Value::as_str).collect(),
        whole => whole.as_str().unwrap_or_default().to_owned(),
    };
    Some(text::decode(
        cells.iter().filter(|cell| cell.cell_type.eq_ignore_ascii_case("code")).map(lines).join("\n").as_bytes(),
    ))
}

pub fn has_arrays(typed: &str) -> bool {
    let wraps_lists = |(at, call): (usize, &str)| {
        let inside = typed[at + call.len()..].trim_start().strip_prefix('[');
        inside.is_some_and(|inside| {
            inside.trim_start().strip_prefix('[').is_some_and(|row| !row.trim_start().starts_with(char::is_alphabetic))
        })
    };
    !typed.trim_start().starts_with("{\"")
        && ["array(", "tensor("].iter().any(|call| typed.match_indices(call).any(wraps_lists))
}

/// In Python only `#` starts a comment, and `(*` does not.
pub fn bare_text(typed: &str) -> String {
    typed.lines().map(|line| line.split('#').next().unwrap_or(line)).join("\n").to_ascii_lowercase()
}

/// A scheme is one literal, or three matrices that follow one another.
pub fn members(bare: &str) -> Result<Vec<Member<'_>>> {
    let (mut parser, mut found, mut function) = (Parser::new(bare, 0), Vec::new(), "");
    let (mut matrices, mut first_mistake): (Vec<(&str, Node)>, _) = (Vec::new(), None);
    while let Some(at) = parser.rest.find(['[', '(', '{']).filter(|_| found.len() <= MAX_MEMBERS) {
        let before = &parser.rest[..at];
        let callee = last_word(before);
        // A function ends at the first line that is not indented.
        if before.split('\n').skip(1).any(|line| line.starts_with(char::is_alphabetic)) {
            function = "";
        }
        function = before.trim_end_matches(callee).trim_end().strip_suffix("def").map_or(function, |_| callee);
        let is_wrapped = ["array", "tensor", "matrix"].iter().any(|wrapper| callee.ends_with(wrapper));
        let start = if is_wrapped { at - callee.len() } else { at };
        let name =
            before[..at - callee.len()].trim_end().strip_suffix('=').map_or("", |left| last_word(left.trim_end()));
        let (is_list, opening) = (parser.rest[at..].starts_with('['), &parser.rest[at + 1..]);
        parser.rest = &parser.rest[start..];
        match parser.attempt() {
            // The arguments of a call are no matrix.
            Ok(node) if node.depth() == 2 && node.is_numeric() && (is_wrapped || is_list) => {
                matrices.push((name, node))
            }
            Ok(node) => keyed::collect(node, if function.is_empty() { name } else { function }, bare, &mut found),
            Err(mistake) => {
                let is_data = opening.trim_start().starts_with('[') || opening.trim_start().starts_with("np.array(");
                first_mistake = first_mistake.or(is_data.then_some(mistake));
                parser.rest = std::cmp::min_by_key(parser.rest, opening, |rest| rest.len());
            }
        }
        if let [.., (u, _), (v, _), (w, _)] = matrices[..] {
            let shared = FACTOR_NAMES.iter().find_map(|names| rest_of_names([u, v, w], names));
            if let Some(shared) = shared.or([u, v, w].iter().all(|name| name.is_empty()).then_some("")) {
                let three = Node::List(matrices.drain(matrices.len() - 3..).map(|matrix| matrix.1).collect());
                let name = if function.is_empty() { shared.trim_matches('_') } else { function };
                found.push(Member::new(name, move || as_factors(&three, bare)));
            }
        }
    }
    if found.is_empty() && matrices.len() == 3 && first_mistake.is_none() {
        let three = Node::List(matrices.into_iter().map(|matrix| matrix.1).collect());
        found.push(Member::new("", move || as_factors(&three, bare)));
    }
    match first_mistake {
        Some(mistake) if found.is_empty() => Err(parser.explain(mistake)),
        _ if found.is_empty() => Err(bad_input!(
            "it has no three literal matrices U, V and W; code is never run, so save what it computes with np.savez"
        )),
        _ => Ok(found),
    }
}

fn as_factors(three: &Node, bare: &str) -> Result<crate::formats::Loaded> {
    three.array(bare).and_then(|array: Array| array.scheme(Known::default()))
}

fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || "_.".contains(c)).len()..]
}

/// What `u_333`, `v_333` and `w_333` share beside the names of the factors.
fn rest_of_names<'a>(names: [&'a str; 3], factors: &[&str; 3]) -> Option<&'a str> {
    let after = (0..3).map(|at| names[at].strip_prefix(factors[at])).all_equal_value().ok().flatten();
    after.or((0..3).map(|at| names[at].strip_suffix(factors[at])).all_equal_value().ok().flatten())
}
