//! C, with each operation a macro that can be defined for blocks.

use super::super::{
    Program,
    listing::{Sum, Value, Variable},
};
use crate::{base::error::Result, scheme::coefficient};
use itertools::Itertools;
use num_traits::Signed;

pub fn c(program: &Program) -> Result<String> {
    let mut macros = match program.is_mod2() {
        true => vec![("FMM_T", "int"), ("FMM_ADD(x, y)", "((x) ^ (y))"), ("FMM_MUL(x, y)", "((x) & (y) & 1)")],
        false => vec![
            ("FMM_T", "double"),
            ("FMM_ADD(x, y)", "((x) + (y))"),
            ("FMM_SUB(x, y)", "((x) - (y))"),
            ("FMM_NEG(x)", "(-(x))"),
            ("FMM_MUL(x, y)", "((x) * (y))"),
        ],
    };
    macros.extend(
        program
            .needs_scaling()?
            .then_some(("FMM_SCALE(x, numerator, denominator)", "((x) * (numerator) / (denominator))")),
    );
    let defaults = macros.iter().map(|(head, body)| {
        format!("#ifndef {}\n#define {head} {body}\n#endif\n", head.split('(').next().unwrap_or(head))
    });

    let name = |variable: Variable| match variable {
        Variable::Entry(factor, entry) => format!("{}[{entry}]", factor.letter()),
        _ => program.name(variable),
    };
    let spelt = |sum: &Sum| {
        let terms = sum.iter().map(|(variable, value)| match coefficient::is_unit(value) {
            true => (name(*variable), value.is_negative()),
            false => (
                format!("FMM_SCALE({}, {}, {})", name(*variable), value.numer().abs(), value.denom()),
                value.is_negative(),
            ),
        });
        terms.fold(String::new(), |sum, (term, is_negative)| match (sum.is_empty(), is_negative) {
            (true, false) => term,
            (true, true) => format!("FMM_NEG({term})"),
            (false, false) => format!("FMM_ADD({sum}, {term})"),
            (false, true) => format!("FMM_SUB({sum}, {term})"),
        })
    };
    let statements = program.assignments().into_iter().map(|(variable, value)| {
        let declaration = if matches!(variable, Variable::Entry(..)) { "" } else { "const FMM_T " };
        let value = match value {
            Value::Sum(sum) => spelt(&sum),
            Value::Product(left, right) => format!("FMM_MUL({}, {})", spelt(&left), spelt(&right)),
        };
        format!("    {declaration}{} = {value};\n", name(variable))
    });
    let [n, m, p] = program.scheme.shape().sides();
    Ok(format!(
        "/* {}\n * The matrices are row-major. Define the macros first for another type of entry. */\n\n{}\n\
         void {}(const FMM_T a[{}], const FMM_T b[{}], FMM_T c[{}])\n{{\n{}}}\n",
        program.description().join("\n * "),
        defaults.format(""),
        program.function_name(),
        n * m,
        m * p,
        n * p,
        statements.format(""),
    ))
}
