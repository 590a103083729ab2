use crate::harness::{Sandbox, assert_multiplies, sparsity};
use itertools::Itertools;

#[test]
fn local_search_finds_schemes_in_both_rings() {
    for question in ["1 1 1 1", "1 2 3 9", "2 2 2 7", "2 2 3 11", "3 2 3 15", "2 2 4 14 --ring mod2", "2 2 7 27"] {
        let found = Sandbox::new().expect("found", &format!("solve {question} --engine local"));
        assert_eq!(found["engine"], "local");
        assert_multiplies(&found["scheme"]);
    }
}

#[test]
fn it_obeys_sparsity_and_the_cyclic_form() {
    let sandbox = Sandbox::new();
    for (flags, k1) in [("2 2 3 11", 4), ("2 2 2 7 --cyclic", 4), ("2 2 2 7 --cyclic --cubes 4", 6)] {
        let scheme = &sandbox.expect("found", &format!("solve {flags} --k1 {k1} --k2 4 --engine local"))["scheme"];
        assert_multiplies(scheme);
        assert!(sparsity(scheme).0 <= k1 && sparsity(scheme).1 <= 4);
    }
}

#[test]
fn it_starts_from_a_scheme() {
    let sandbox = Sandbox::new();
    // A scheme with a product cut in two is one merge from a rank that local search would not reach alone.
    sandbox.copy_result("3x4x4-38-ternary.json", "s.json");
    sandbox.edit_json("s.json", |scheme| {
        let product =
            (0..38).find(|&r| scheme["u"].as_array().unwrap().iter().filter(|row| row[r] != 0).count() > 1).unwrap();
        let entry = scheme["u"].as_array().unwrap().iter().position(|row| row[product] != 0).unwrap();
        for (key, index) in ["u", "v", "w"].into_iter().cartesian_product(0..16) {
            let Some(row) = scheme[key].get_mut(index).and_then(|row| row.as_array_mut()) else { continue };
            let moved = match key {
                "u" if index == entry => std::mem::replace(&mut row[product], 0.into()),
                "u" => 0.into(),
                _ => row[product].clone(),
            };
            row.push(moved);
        }
        scheme["rank"] = 39.into();
    });
    assert_multiplies(&sandbox.expect("found", "solve 3 4 4 38 --engine local --from s.json --timeout 100")["scheme"]);
}

#[test]
fn it_repeats_a_seed_never_refutes_and_names_its_limits() {
    let sandbox = Sandbox::new();
    let scheme = |seed| {
        sandbox.expect("found", &format!("solve 2 2 3 11 --engine local --threads 1 --seed {seed}"))["scheme"]
            .to_string()
    };
    assert_eq!([1, 1, 2].map(scheme).iter().unique().count(), 2);
    sandbox.expect("unknown", "solve 2 2 2 3 --engine local --timeout 0.2");
    sandbox.refuses("solve 5 5 5 98 --engine local", "64 products");
}
