use super::{Atlas, built_in};
use crate::{
    base::random::seeded,
    scheme::{Ring, Shape},
};
use itertools::Itertools;
use rand::seq::IteratorRandom;
use rayon::prelude::*;
use std::cmp::Ordering;

#[test]
fn the_built_in_schemes_are_small_right_and_of_our_own_finding() {
    assert!(built_in::PACKED.len() < 2_000_000);
    let leaves = built_in::leaves(|_, _| true);
    for (label, leaf) in built_in::labels().zip_eq(&leaves) {
        assert_eq!(
            (leaf.scheme.shape(), leaf.rank(), leaf.scheme.verify()),
            (label.shape, label.rank, Some(label.ring))
        );
        let found = leaf.found.as_deref().unwrap();
        assert!(
            ["fmm-sat solve", "the flip walk", "Hopcroft and Kerr's triangles"].iter().any(|it| found.starts_with(it)),
            "{found}"
        );
    }
}

#[test]
fn a_seeded_sample_of_each_table_is_built_and_verified() {
    let cases = [
        (Ring::Rational, 32, 16),
        (Ring::Rational, 16, 24),
        (Ring::Ternary, 20, 30),
        (Ring::Integer, 16, 20),
        (Ring::Mod2, 16, 20),
    ];
    cases.into_par_iter().for_each(|(ring, longest, count)| {
        let mut atlas = Atlas::new(Shape::of([longest; 3]), ring, Vec::new());
        for shape in Shape::all_up_to(longest).sample(&mut seeded(1), count) {
            let [n, m, p] = shape.sides();
            let row = atlas.row(Shape::of([m, n, p]));
            let (scheme, narrowest) = atlas.scheme(&row).unwrap();
            assert!(scheme.shape() == row.shape && narrowest.serves(ring), "{shape}");
            assert!(ring == Ring::Mod2 || narrowest.serves(row.recipe.ring), "{shape}");
        }
    });
}

#[test]
fn a_shape_alone_gets_the_rank_of_its_row_in_the_table() {
    let mut whole = Atlas::new(Shape::of([14; 3]), Ring::Rational, Vec::new());
    for shape in Shape::all_up_to(14).sample(&mut seeded(2), 12) {
        assert_eq!(Atlas::new(shape, Ring::Rational, Vec::new()).row(shape).recipe.rank, whole.row(shape).recipe.rank);
    }
}

#[test]
fn the_table_of_results_shows_the_atlas() {
    let mut lines = include_str!("../../results/atlas.csv").lines().map(|line| line.split(',').collect_vec());
    let (headings, lines) = (lines.next().unwrap(), lines.collect_vec());
    [Ring::Rational, Ring::Ternary, Ring::Integer, Ring::Mod2].into_par_iter().for_each(|ring| {
        let column = headings.iter().position(|heading| *heading == ring.to_string()).unwrap();
        let (mut atlas, mut below) = (Atlas::new(Shape::of([32; 3]), ring, Vec::new()), 0);
        for (shape, cells) in Shape::all_up_to(32).zip_eq(&lines).filter(|(_, cells)| !cells[column].is_empty()) {
            let row = atlas.row(shape);
            assert_eq!(
                cells[column..column + 2],
                [row.recipe.rank, row.published.unwrap()].map(|it| it.to_string()),
                "{shape}"
            );
            below += usize::from(row.standing() == Some(Ordering::Less));
        }
        assert!(below > 0);
    });
}
