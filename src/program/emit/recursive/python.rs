//! Python over NumPy.

use super::Recursion;
use crate::{
    base::error::Result,
    program::schedule::{Block, Pass, Step},
    scheme::{Factor, Ring, Scheme},
};
use itertools::Itertools;
use num_traits::One;

pub fn python(scheme: &Scheme, ring: Ring) -> Result<String> {
    let recursion = Recursion::of(scheme, ring)?;
    let entries = Factor::ALL.map(|factor| {
        let ((rows, columns), letter) = (scheme.shape().grid(factor), factor.letter());
        format!("[{}] = _blocks({letter}, {rows}, {columns})", recursion.blocks_of(factor).map(|it| it.0).join(", "))
    });
    let temporaries = Factor::ALL.into_iter().flat_map(|factor| {
        (0..recursion.schedule.temporaries[factor as usize]).map(move |slot| Block::Temporary(factor, slot))
    });
    let temporaries = format!("[{}] = work[0]", temporaries.map(|block| recursion.name(block)).join(", "));
    let steps = recursion.schedule.steps.iter().flat_map(|step| match step {
        Step::Pass(pass) => strips(&recursion, pass),
        Step::Product(blocks) => vec![format!("_step({}, work[1:])", blocks.map(|it| recursion.name(it)).join(", "))],
    });
    let step = entries.into_iter().chain([temporaries]).chain(steps).map(|line| format!("    {line}\n")).collect();
    let divides = recursion.passes().flat_map(|pass| &pass.outputs).any(|(_, divisor)| !divisor.is_one());
    let kinds = if divides || ring != Ring::Ternary { "fc" } else { "iufcO" };
    Ok(recursion.filled(&include_str!("python.txt").replace("$KINDS$", kinds), step))
}

fn strips(recursion: &Recursion, pass: &Pass) -> Vec<String> {
    let strip = |block: Block| format!("{}[i]", recursion.name(block));
    let mut values = recursion.assignments(pass, strip);
    // A bare block is a view, which an earlier store could change.
    values.iter_mut().filter(|(_, sum)| !sum.contains([' ', '-'])).for_each(|(_, sum)| *sum += ".copy()");
    let stores = (1..).zip(&pass.outputs).map(|(number, &(block, _))| (strip(block), format!("y{number}")));
    let body = values.into_iter().chain(stores).map(|(name, value)| format!("    {name} = {value}"));
    [format!("for i in _strips({}):", recursion.name(pass.outputs[0].0))].into_iter().chain(body).collect()
}
