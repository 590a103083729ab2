//! Each step of a search tree, and each closed-form rule, forged by hand.

use super::{
    Statements, check_lemma,
    lemma::{Axis, Lemma, Rule},
    space::Subspace,
    tree::{CASE, FULL, MAGIC, SUM},
};
use crate::{
    base::stop::Stop,
    certificate::{Fault, Folder, manifest::Name},
    scheme::Shape,
};

const IDENTITY: [usize; 3] = [0b1001, 0b1001, 0];

/// A is `[[x, y], [y, x + y]]`, a field of four elements. Its three points are alike, and each leaves 4 products.
const FIELD: [u16; 2] = [0b0110, 0b1011];

/// Multiplies A by a generator of the field, which permutes the three points in a cycle.
const ROTATION: [usize; 3] = [0b1110, 0b1001, 0];
const INVERSE_ROTATION: [usize; 3] = [0b0111, 0b1001, 0];

fn verdict(subspace: &[u16], bound: usize, rule: Rule, tree: &[usize]) -> Result<(), String> {
    let (folder, name) = (tempfile::tempdir().unwrap(), |name: &str| Name::of(name.into()));
    let numbers = tree.iter().map(|&number| u8::try_from(number).unwrap());
    std::fs::write(folder.path().join("it.tree"), MAGIC.iter().copied().chain(numbers).collect::<Vec<_>>()).unwrap();
    let statements = Statements::from([(name("point"), (Subspace::spanned_by(FIELD).with(1), 4))]);
    let lemma = Lemma { name: name("it"), subspace: subspace.into(), bound, rule };
    check_lemma(Shape::of([2, 2, 2]), &lemma, &statements, &Folder::new(folder.path()), &Stop::default()).map_err(
        |fault| match fault {
            Fault::Invalid(reason) => reason,
            other => panic!("{other:?}"),
        },
    )
}

/// A tree that cites the capacity of each point.
fn tree_verdict(bound: usize, steps: &[&[usize]]) -> Result<(), String> {
    let citations = [&[3, 0][..], &IDENTITY, &[0], &ROTATION, &[0], &INVERSE_ROTATION].concat();
    let rule = Rule::Tree { premises: vec![Name::of("point".into())], profiles: Vec::new() };
    verdict(&FIELD, bound, rule, &[citations, steps.concat()].concat())
}

#[track_caller]
fn assert_rejected(verdict: Result<(), String>, cause: &str) {
    let reason = verdict.unwrap_err();
    assert!(reason.starts_with("lemma it: ") && reason.contains(cause), "{reason}");
}

const ALL_THREE: &[usize] = &[SUM, 3, 0, 1, 1, 1, 2, 1];

#[test]
fn a_weighted_sum_must_cover_every_open_point_cheaply_enough() {
    assert_eq!(tree_verdict(6, &[ALL_THREE]), Ok(()));
    assert_rejected(tree_verdict(7, &[ALL_THREE]), "leaves room");
    assert_rejected(tree_verdict(6, &[&[SUM, 2, 0, 1, 1, 1]]), "leaves room");
    assert_rejected(tree_verdict(6, &[&[SUM, 3, 0, 9, 1, 1, 2, 1]]), "leaves room");
    assert_rejected(tree_verdict(6, &[&[SUM, 0]]), "leaves room");
}

#[test]
fn only_a_full_subspace_closes_its_points() {
    assert_eq!(tree_verdict(5, &[&[FULL, 0, FULL, 1, FULL, 2, SUM, 0]]), Ok(()));
    assert_rejected(tree_verdict(6, &[&[FULL, 0, FULL, 1, FULL, 2, SUM, 0]]), "has room");
}

#[test]
fn a_case_settles_only_the_points_that_its_witnesses_reach() {
    let rest: &[usize] = &[SUM, 0];
    assert_eq!(tree_verdict(6, &[&[CASE, 1, 2], &ROTATION, &INVERSE_ROTATION, ALL_THREE, rest]), Ok(()));
    assert_rejected(tree_verdict(6, &[&[CASE, 1, 1], &ROTATION, ALL_THREE, rest]), "a case is missing");
    assert_rejected(tree_verdict(6, &[&[CASE, 1, 2], &ROTATION, &INVERSE_ROTATION, rest]), "a case is missing");
    assert_rejected(tree_verdict(6, &[&[CASE, 1, 1, 0b1111, 0b1001, 0], ALL_THREE, rest]), "not invertible");
    assert_rejected(
        tree_verdict(6, &[&[CASE, 1, 1, 0b1011, 0b1001, 0], ALL_THREE, rest]),
        "does not keep the lemma's subspace",
    );
    // The rotation moves the point that is placed, and the one that is decided.
    assert_rejected(tree_verdict(6, &[&[CASE, 1, 0, CASE, 2, 1], &ROTATION, ALL_THREE]), "does not keep its case");
    assert_rejected(
        tree_verdict(6, &[&[CASE, 1, 0], ALL_THREE, &[CASE, 2, 1], &ROTATION, ALL_THREE]),
        "does not keep its case",
    );
    assert_rejected(tree_verdict(6, &[&[CASE, 1, 0]]), "cut short");
    assert_rejected(tree_verdict(6, &[ALL_THREE, rest]), "bytes follow");
}

#[test]
fn forced_products_must_be_independent_and_reach_the_bound() {
    // A is [[0, x], [x, y]], so the first row of C is two single products.
    let forced = |bound, slices: &[u64]| {
        verdict(&[0b0001, 0b0110], bound, Rule::ForcedProducts { axis: Axis::C, slices: slices.into() }, &[])
    };
    assert_eq!(forced(6, &[1, 2]), Ok(()));
    assert_rejected(forced(7, &[1, 2]), "do not give 7");
    assert_rejected(forced(7, &[1, 2, 3]), "do not give 7");
    assert_rejected(forced(7, &[1, 2, 1 << 40]), "do not give 7");
}

#[test]
fn the_zero_product_needs_nothing() {
    let empty = Rule::Tree { premises: Vec::new(), profiles: Vec::new() };
    assert_rejected(verdict(&[1, 2, 4, 8], 2, empty, &[0, SUM, 0]), "its product is zero");
    assert_rejected(verdict(&[], 5, Rule::Flattening, &[]), "flattening gives only 4");
}
