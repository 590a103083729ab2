use super::check;
use crate::{
    base::{random::seeded, stop::Stop},
    cnf::Formula,
};
use rand::RngExt;

fn accepts(clauses: &[&[i32]], proof: &[u8]) -> bool {
    let (mut formula, ()) = Formula::build(|cnf| (0..3).for_each(|_| _ = cnf.variable()));
    clauses.iter().for_each(|clause| formula.push(clause));
    check(&formula, Box::new(proof), &Stop::default()).is_ok()
}

const SQUARE: &[&[i32]] = &[&[1, 2], &[-1, 2], &[1, -2], &[-1, -2]];

#[test]
fn text_and_binary_proofs_are_accepted_whole_and_not_cut() {
    let text = b"c comment\n5 2 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0";
    let binary = b"a\x0a\x04\x00\x02\x04\x00d\x02\x04\x00a\x0c\x00\x0a\x06\x08\x00";
    for proof in [&text[..], &binary[..]] {
        assert!(accepts(SQUARE, proof));
        assert!((0..proof.len()).all(|length| !accepts(SQUARE, &proof[..length])));
    }
}

#[test]
fn deleted_missing_and_non_unit_hints_are_rejected() {
    for proof in [
        "4 d 1 0 5 2 0 1 2 0 6 0 5 3 4 0",
        "5 2 0 1 9 0 6 0 5 3 4 0",
        "5 0 1 2 3 4 0",
        "4 2 0 1 2 0 6 0 4 3 0",
        "5 0 0",
    ] {
        assert!(!accepts(SQUARE, proof.as_bytes()), "{proof}");
    }
}

#[test]
fn a_rat_step_must_cover_every_resolvent() {
    assert!(accepts(SQUARE, b"5 1 0 -2 1 -4 3 0 6 0 5 2 4 0"));
    assert!(!accepts(SQUARE, b"5 1 0 -2 1 0 6 0 5 2 4 0"));
    assert!(accepts(SQUARE, b"5 7 -1 0 0 6 -7 1 0 -5 0 7 2 0 1 2 0 8 0 7 3 4 0"));
    assert!(!accepts(&[&[1, 2]], b"2 3 0 0 3 -3 0 0 4 0 2 3 0"));
}

#[test]
fn no_random_proof_refutes_a_satisfiable_formula() {
    let mut random = seeded(1);
    let mut refuted_the_square = 0;
    for _ in 0..100_000 {
        let mut proof = String::new();
        for id in 5..8 {
            let mut numbers = |count, most: i32| -> String {
                let number = |_| random.random_range(1..=most) * if random.random_ratio(1, 4) { -1 } else { 1 };
                (0..count).map(number).map(|number| format!("{number} ")).collect()
            };
            proof += &format!("{id} {}0 {}0\n", numbers(7 - id, 2), numbers(3, id - 1));
        }
        assert!(!accepts(&[SQUARE[0], SQUARE[1], SQUARE[2], &[-1, -2, 3]], proof.as_bytes()), "{proof}");
        refuted_the_square += usize::from(accepts(SQUARE, proof.as_bytes()));
    }
    assert!(refuted_the_square > 0, "the random proofs are too weak to test anything");
}

#[test]
fn a_long_clause_cannot_be_cited_over_and_over() {
    let proof =
        |citations: usize| format!("5 {}0 0 6 2 0 {}1 2 0 7 0 6 3 4 0", "9 ".repeat(2000), "5 ".repeat(citations));
    assert!(accepts(SQUARE, proof(1).as_bytes()));
    assert!(!accepts(SQUARE, proof(2).as_bytes()));
}
