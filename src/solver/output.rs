//! What solvers print, in the competition's format and the dialects of MiniSat, Glucose and Z3.
//!
//! Only a whole line is a status, and a missing status is never "unsatisfiable".

use super::{Answer, Statistics};
use crate::{
    base::{
        error::{Result, bad_input, require},
        text,
    },
    cnf::Assignment,
    scheme::coefficient,
};
use itertools::Itertools;

pub const MAX_OUTPUT_MIB: u64 = 512;

/// How many variables users may add to a formula without saying so in its `p` line.
const MAX_UNDECLARED_VARIABLES: usize = 1 << 24;

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Satisfiable,
    Unsatisfiable,
    Undecided,
}

fn status_of(line: &str) -> Option<Status> {
    if line.len() > 64 {
        return None;
    }
    let words = line.split_whitespace().join(" ").to_ascii_uppercase();
    match words.strip_prefix("S ").unwrap_or(&words) {
        "SATISFIABLE" | "SAT" => Some(Status::Satisfiable),
        "UNSATISFIABLE" | "UNSAT" => Some(Status::Unsatisfiable),
        "UNKNOWN" | "INDETERMINATE" | "INDET" | "TIMEOUT" | "C UNKNOWN" => Some(Status::Undecided),
        _ => None,
    }
}

/// Reads decoded output for a formula with `variables` variables.
pub fn parse(output: &str, variables: usize) -> Result<Answer> {
    let (mut status, mut values) = (None, Vec::new());
    let mut has_prefixed_values = false;
    for (number, line) in (1..).zip(output.lines().map(str::trim)) {
        if let Some(stated) = status_of(line) {
            require!(
                status.replace(stated).is_none_or(|earlier| earlier == stated),
                "line {number} contradicts an earlier status"
            );
        } else if line.to_ascii_uppercase().starts_with("S CURRENT BEST") {
            // A local search prints assignments that are no models.
            values.clear();
            status = status.filter(|&status| status != Status::Undecided);
            has_prefixed_values = true;
        } else if let Some(literals) = line.strip_prefix(['v', 'V']).filter(|rest| rest.starts_with([' ', '\t'])) {
            if !std::mem::replace(&mut has_prefixed_values, true) {
                values.clear();
            }
            values.push((number, literals, status.is_some()));
        } else if !has_prefixed_values && is_bare_model_line(line) {
            values.push((number, line, true));
        }
    }
    if values.iter().any(|&(_, _, follows_status)| follows_status) {
        values.retain(|&(_, _, follows_status)| follows_status);
    }
    let lines = values.iter().map(|&(number, literals, _)| (number, literals));
    match status {
        Some(Status::Satisfiable) => model(lines, variables).map(Answer::Satisfiable),
        Some(Status::Unsatisfiable) => Ok(Answer::Unsatisfiable),
        Some(Status::Undecided) => Ok(Answer::Undecided),
        // Glucose's result file holds the literals alone.
        None if !has_prefixed_values && !values.is_empty() => model(lines, variables).map(Answer::Satisfiable),
        None if output.to_ascii_uppercase().contains("S CURRENT BEST") => Ok(Answer::Undecided),
        None => Err(bad_input!("there is no status line such as `s SATISFIABLE`; is the output cut short?")),
    }
}

fn is_bare_model_line(line: &str) -> bool {
    !line.is_empty() && line.split_whitespace().all(|word| word == "-" || literal(word).is_some())
}

fn literal(word: &str) -> Option<i64> {
    word.parse().ok().or_else(|| coefficient::as_small_integer(&coefficient::parse(word).ok()?))
}

fn model<'a>(lines: impl Iterator<Item = (usize, &'a str)>, variables: usize) -> Result<Assignment> {
    let (mut assignment, mut is_terminated) = (Assignment::default(), false);
    let most = (variables.saturating_add(MAX_UNDECLARED_VARIABLES)).min(1 << 28) as u64;
    for (number, line) in lines {
        for word in line.split_whitespace().take_while(|word| !word.starts_with('#')) {
            let value = literal(word).filter(|value| value.unsigned_abs() <= most).ok_or_else(|| {
                bad_input!(
                    "line {number}: {} is not a literal of this formula; is the output cut short?",
                    text::excerpt(word)
                )
            })? as i32;
            require!(!is_terminated, "line {number}: values follow the 0 that ends the model");
            require!(assignment.get(value) != Some(false), "line {number}: variable {} has both values", value.abs());
            is_terminated = value == 0;
            if !is_terminated {
                assignment.set(value);
            }
        }
    }
    require!(
        is_terminated || assignment.highest_variable() > 0,
        "it says SATISFIABLE but has no model; MiniSat writes it to a result file, and Glucose needs -model"
    );
    // Z3 prints no final 0.
    require!(
        is_terminated || assignment.highest_variable() >= variables,
        "the model is cut short at variable {} of {variables}",
        assignment.highest_variable()
    );
    Ok(assignment)
}

/// The last counts of decisions and conflicts in lines such as `c conflicts: 1234`.
pub fn statistics(output: &str) -> Statistics {
    let count = |name: &str| {
        output.lines().rev().find_map(|line| {
            let rest = line.trim_start_matches("c ").trim_start().strip_prefix(name)?;
            rest.trim_start().strip_prefix(':')?.split_whitespace().next()?.parse().ok()
        })
    };
    Statistics { decisions: count("decisions"), conflicts: count("conflicts") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_dialect_gives_the_same_model() {
        let expected = Answer::Satisfiable([1, -2, 3].into_iter().collect());
        for output in [
            "c UNSATISFIABLE is not said\ns SATISFIABLE\nv 1 -2\nc between\nv 3 0\n",
            "SAT\n1 -2 3 0\n",
            "1 -2 3 0\n",
            "sat\n1 -2 3 \n",
            "s SATISFIABLE\nv 1 -2 3 \n",
            "v 1 -2 3 0\ns SATISFIABLE\n",
            "My run\n\n  S  satisfiable\nV +1 -2.0 3 0\n",
            "s CURRENT BEST\nv -1 2 3 0\ns SATISFIABLE\nv 1 -2 3 0\n",
        ] {
            assert_eq!(parse(output, 3).unwrap(), expected, "{output}");
        }
    }

    #[test]
    fn giving_up_is_undecided() {
        for output in ["s INDETERMINATE\n", "INDET\n", "s UNKNOWN\n", "c UNKNOWN\n", "s CURRENT BEST\nv 1 2 3 0\n"] {
            assert_eq!(parse(output, 3).unwrap(), Answer::Undecided, "{output}");
        }
    }

    #[test]
    fn damaged_output_is_an_error_and_never_unsatisfiable() {
        for output in [
            "",
            "c s UNSATISFIABLE\n",
            "s UNSATIS",
            "s SATISFIABLE\n",
            "s SATISFIABLE\nv 1 -2",
            "s SATISFIABLE\nv 1 -",
            "s SATISFIABLE\nv 1 -1 0",
            "s SATISFIABLE\nv 99999999999 0",
            "s SATISFIABLE\nv 1 0\ns UNSATISFIABLE\n",
            "v 1 -2 3 0\n",
        ] {
            assert!(parse(output, 3).is_err(), "{output}");
        }
    }

    #[test]
    fn counts_are_read_from_kissat_and_minisat() {
        let expected = Statistics { decisions: Some(20), conflicts: Some(10) };
        assert_eq!(statistics("c conflicts:    10   5.0 per second\nc decisions:  20  2.0 per conflict\n"), expected);
        assert_eq!(statistics("conflicts             : 10   (5 /sec)\ndecisions   : 20 (0.00 % random)\n"), expected);
    }
}
