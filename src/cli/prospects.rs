//! Tells at once that a question is open or hopeless, before someone waits a day for it.

use crate::{
    Instance, Ring, Search, Shape, Tensor, atlas,
    construct::known_rank,
    scheme::{LowerBounds, packed::Packed, published},
};

/// For a named tensor, up to so many products are refuted in seconds: by the formula, and mod 2 by lemmas.
const QUICKLY_REFUTED: usize = 5;
const QUICKLY_REFUTED_MOD_2: usize = 12;

/// For `solve`. `None` if a scheme is known, or the refutation is quick.
pub fn of_finding(instance: &Instance, search: &Search) -> Option<String> {
    let Instance { ref tensor, rank, model, .. } = *instance;
    let Some(shape) = tensor.shape() else { return of_named(tensor, Some(rank), model.ring, search) };
    let is_refuted = model.ring.has_formula() && model.ring.serves(Ring::Mod2) && rank < quick_bound(shape);
    (!is_refuted && rank < known_rank(shape, model.ring)?).then(|| warning(shape, Some(rank), model.ring, search))
}

/// For `prove`.
pub fn of_refuting(tensor: &Tensor, rank: usize, search: &Search) -> Option<String> {
    let Some(shape) = tensor.shape() else { return of_named(tensor, Some(rank), Ring::Mod2, search) };
    let known = known_rank(shape, Ring::Ternary)?;
    (quick_bound(shape) <= rank && rank < known).then(|| warning(shape, Some(rank), Ring::Mod2, search))
}

/// For `rank`.
pub fn of_settling(tensor: &Tensor, search: &Search) -> Option<String> {
    let Some(shape) = tensor.shape() else { return of_named(tensor, None, Ring::Mod2, search) };
    (quick_bound(shape) < known_rank(shape, Ring::Ternary)?).then(|| warning(shape, None, Ring::Ternary, search))
}

fn of_named(tensor: &Tensor, rank: Option<usize>, ring: Ring, search: &Search) -> Option<String> {
    let [lower, upper] = published::bounds(tensor, ring)?;
    let (rank, quick) =
        (rank.unwrap_or(upper - 1), if ring == Ring::Mod2 { QUICKLY_REFUTED_MOD_2 } else { QUICKLY_REFUTED });
    let outlook = if rank < lower { "is known to be too few" } else { "is open in the literature" };
    let known = format!(
        "The best known rank of {tensor} in this ring is {upper}, and the best published lower bound is {lower}."
    );
    (quick + 1..upper).contains(&rank).then(|| format!("R = {rank} {outlook}. {known} {}", ways_to_stop(search)))
}

fn quick_bound(shape: Shape) -> usize {
    LowerBounds::of(shape).map_or(0, |bounds| bounds.quick)
}

fn warning(shape: Shape, rank: Option<usize>, ring: Ring, search: &Search) -> String {
    let record = published::reference(shape, ring);
    let bound = LowerBounds::of(shape).map(|bounds| bounds.published).filter(|_| ring.serves(Ring::Mod2));
    let outlook = match (rank, published::rank(shape, ring), bound) {
        (Some(rank), ..) if atlas::built_in_rank(shape, ring).is_some_and(|held| held <= rank) => {
            format!("`fmm-sat atlas` has a scheme for R = {rank} at once.")
        }
        (Some(rank), Some(record), _) if rank >= record => format!("R = {rank} cannot be refuted."),
        (Some(_), ..) if matches!(ring, Ring::Integer | Ring::Rational) => {
            format!("This may never be found, and --ring {ring} is never refuted.")
        }
        (Some(rank), _, Some(bound)) if rank < bound => {
            format!("A paper claims that R = {rank} is too few, but this program has no quick proof of that.")
        }
        (Some(rank), Some(_), _) if Packed::fits(shape) => format!("R = {rank} is an open question."),
        _ => "This may never be settled; `fmm-sat atlas` has our best scheme.".into(),
    };
    let known = known_rank(shape, ring).unwrap_or(shape.volume());
    let upper = match record {
        Some((record, Ring::Mod2)) if record <= known => format!("The best known rank of {shape} mod 2 is {record}"),
        Some((record, ring)) if record <= known => {
            format!("The best known rank of {shape} with {ring} coefficients is {record}")
        }
        _ => {
            let against = record.map(|(record, _)| format!(", against {record} published")).unwrap_or_default();
            format!("Known schemes and constructions give {shape} with {known} products{against}")
        }
    };
    let lower = bound.map(|bound| format!(", and the best published lower bound is {bound}")).unwrap_or_default();
    format!("{outlook} {upper}{lower}. {}", ways_to_stop(search))
}

fn ways_to_stop(search: &Search) -> String {
    let limit = if search.timeout.is_some() { "or --timeout will" } else { "and --timeout sets a limit" };
    format!("Ctrl-C stops the run with what it has, {limit}.")
}
