//! The comments at the top of a CNF, which say how to decode it and how to derive it again.

use super::{ENCODING_VERSION, Model, Problem};
use crate::{
    base::{
        error::{Result, bad_input, require},
        json, text,
    },
    scheme::Shape,
};
use serde::{Deserialize, Serialize};

const FORMAT_FAMILY: &str = "fmm-sat/cnf/";
const FORMAT: &str = "fmm-sat/cnf/1";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Header {
    encoding: u32,
    shape: Shape,
    rank: usize,
    model: Model,
}

pub fn comments(problem: &Problem) -> Vec<String> {
    let Problem { shape, rank, model } = *problem;
    let header = serde_json::to_string(&Header { encoding: ENCODING_VERSION, shape, rank, model });
    let numbering = match model.cubes {
        None => {
            format!("x = {}r + e for product r and entry e of U, V, W, both from 0", shape.coefficients_per_product())
        }
        Some(cubes) => format!(
            "U = [A B C D], V = [A D B C], W on C transposed = [A C D B]; A has {cubes} columns, B, C and D have {}; \
             x = {}j + e for column j of [A B C D] and entry e, both from 0",
            (rank - cubes) / 3,
            shape.sides()[0].pow(2)
        ),
    };
    let variables = if problem.is_ternary() {
        "nonzero is variable 2x + 1, negative is 2x + 2"
    } else {
        "nonzero is variable x + 1"
    };
    vec![format!("{FORMAT} {}", header.expect("a header is plain data")), numbering, variables.into()]
}

pub fn parse(comments: &[String]) -> Result<Problem> {
    let (format, fields) = comments
        .iter()
        .filter_map(|comment| comment.split_once(char::is_whitespace))
        .find(|(format, _)| format.to_ascii_lowercase().starts_with(FORMAT_FAMILY))
        .ok_or_else(|| bad_input!("the line `c {FORMAT} ...` is missing; is this a CNF from `fmm-sat encode`?"))?;
    require!(format.eq_ignore_ascii_case(FORMAT), "{} needs a later release of fmm-sat", text::excerpt(format));
    let header: Header = json::parse(&json::strict(fields)).map_err(|error| error.at("its header"))?;
    require!(header.encoding == ENCODING_VERSION, "encoding {} needs a later release of fmm-sat", header.encoding);
    require!(header.model.cyclic == header.model.cubes.is_some(), "its header has a cyclic form without its cubes");
    let problem = Problem::new(header.shape, header.rank, header.model)?;
    problem.require_encodable()?;
    Ok(problem)
}
