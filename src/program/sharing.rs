//! From a scheme's three linear maps to circuits with few additions.

use super::{
    greedy,
    network::{Network, Signed},
    rewiring,
};
use crate::{
    base::{pace::Pace, random::Random},
    scheme::{Circuit, Coefficient, Factor, Form, Scheme, coefficient},
};
use itertools::Itertools;
use num_traits::{One, Signed as _};
use std::collections::BTreeMap;

/// One randomised attempt at the circuit for a factor, with `rounds` of rewiring.
pub fn circuit(
    scheme: &Scheme,
    factor: Factor,
    mod2: bool,
    rounds: usize,
    random: &mut Random,
    pace: &Pace,
) -> Circuit {
    let columns = scheme.columns(factor);
    let shared = share(scheme.shape().entries(factor), &columns, mod2, rounds, random, pace);
    // W maps many products to few entries. Its transpose has few inputs, which suits the search.
    if factor == Factor::W { shared.transposed() } else { shared }
}

fn share(inputs: usize, forms: &[Form], mod2: bool, rounds: usize, random: &mut Random, pace: &Pace) -> Circuit {
    // The commonest magnitude in a form is applied last. Any other multiple of an input is an input of its own.
    let scales = forms.iter().map(commonest_magnitude).collect_vec();
    let mut multiples: BTreeMap<(usize, Coefficient), usize> = BTreeMap::new();
    let mut term = |(input, value): &(usize, Coefficient), scale: &Coefficient| {
        let (ratio, next) = (value.abs() / scale, inputs + multiples.len());
        let node = if ratio.is_one() { *input } else { *multiples.entry((*input, ratio)).or_insert(next) };
        Signed { node, is_negative: value.is_negative() }
    };
    let rows =
        forms.iter().zip(&scales).map(|(form, scale)| form.iter().map(|entry| term(entry, scale)).collect()).collect();
    let network = greedy::network(inputs + multiples.len(), rows, random, pace);
    let Network { steps, targets, .. } = rewiring::improve(network, mod2, rounds, random, pace);

    let scaled = multiples.into_iter().sorted_by_key(|entry| entry.1).map(|(multiple, _)| vec![multiple]);
    let operand =
        |term: Signed, scale: &Coefficient| (term.node, if term.is_negative { -scale } else { scale.clone() });
    let sums = steps.iter().map(|step| step.iter().map(|&term| operand(term, &coefficient::integer(1))).collect());
    let outputs =
        targets.iter().zip(&scales).map(|(target, scale)| target.iter().map(|&term| operand(term, scale)).collect());
    without_unused_sums(Circuit { inputs, sums: scaled.chain(sums).collect(), outputs: outputs.collect() })
}

fn commonest_magnitude(form: &Form) -> Coefficient {
    let magnitudes = form.iter().map(|(_, value)| value.abs()).sorted().dedup_with_count();
    magnitudes
        .max_by_key(|(count, magnitude)| (*count, magnitude.is_one()))
        .map_or_else(Coefficient::one, |(_, magnitude)| magnitude)
}

fn without_unused_sums(mut circuit: Circuit) -> Circuit {
    let mut is_used: Vec<bool> =
        (0..circuit.inputs + circuit.sums.len()).map(|operand| operand < circuit.inputs).collect();
    circuit.outputs.iter().flatten().for_each(|(operand, _)| is_used[*operand] = true);
    for (place, sum) in circuit.sums.iter().enumerate().rev() {
        sum.iter().for_each(|(operand, _)| is_used[*operand] |= is_used[circuit.inputs + place]);
    }
    let places = is_used
        .iter()
        .scan(0, |next, &is_used| Some(std::mem::replace(next, *next + usize::from(is_used))))
        .collect_vec();
    circuit.sums = circuit
        .sums
        .into_iter()
        .zip(&is_used[circuit.inputs..])
        .filter(|(_, is_used)| **is_used)
        .map(|(sum, _)| sum)
        .collect();
    circuit.sums.iter_mut().chain(&mut circuit.outputs).flatten().for_each(|(operand, _)| *operand = places[*operand]);
    circuit
}
