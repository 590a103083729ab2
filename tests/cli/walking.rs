use crate::harness::{Sandbox, assert_multiplies, finish, signal, sparsity, wait_until};
use serde_json::json;

#[test]
fn no_flags_find_the_best_known_ranks_in_any_orientation() {
    let sandbox = Sandbox::new();
    for case in ["1 1 1 1", "2 2 5 18", "3 2 3 15", "4 2 3 20", "3 3 3 23", "4 4 2 26", "4 4 4 49"] {
        let scheme = &sandbox.expect("found", &format!("solve {case}"))["scheme"];
        assert_multiplies(scheme);
        assert_eq!(
            format!("{} {} {} {}", scheme["shape"][0], scheme["shape"][1], scheme["shape"][2], scheme["rank"]),
            case
        );
    }
}

#[test]
fn the_walk_obeys_sparsity_and_symmetry() {
    let sandbox = Sandbox::new();
    for (case, k1, k2) in [
        ("2 2 4 14", 4, 4),
        ("4 4 4 64", 2, 4),
        ("3 3 3 23", 8, 7),
        ("3 3 3 23 --cyclic --cubes 5", 9, 10),
        ("2 2 2 7 --cyclic --cubes 4", 6, 4),
    ] {
        let scheme = &sandbox.expect("found", &format!("solve {case} --engine walk --k1 {k1} --k2 {k2}"))["scheme"];
        assert_multiplies(scheme);
        assert!(sparsity(scheme).0 <= k1 && sparsity(scheme).1 <= k2);
    }
}

#[test]
fn a_cyclic_answer_is_invariant_under_rotation() {
    let scheme = &Sandbox::new().expect("found", "solve 3 3 3 23 --cyclic")["scheme"];
    let column = |key: &str, r: usize, order: [usize; 9]| order.map(|entry| scheme[key][entry][r].as_i64().unwrap());
    let (plain, transposed) = ([0, 1, 2, 3, 4, 5, 6, 7, 8], [0, 3, 6, 1, 4, 7, 2, 5, 8]);
    let products: Vec<_> =
        (0..23).map(|r| [column("u", r, plain), column("v", r, plain), column("w", r, transposed)]).collect();
    assert!(products.iter().all(|&[a, b, c]| products.contains(&[b, c, a])));
}

#[test]
fn the_walk_never_says_infeasible() {
    let sandbox = Sandbox::new();
    for case in ["2 2 2 6", "1 1 2 1", "2 2 2 7 --k1 2", "2 2 2 6 --cyclic", "1 1 1 3 --cyclic --cubes 0"] {
        sandbox.expect("unknown", &format!("solve {case} --engine walk --timeout 0.1"));
    }
}

#[test]
fn large_shapes_are_composed_or_refused() {
    let sandbox = Sandbox::new();
    for case in ["2 2 12 42", "9 3 3 69", "6 6 6 161", "8 4 8 196", "9 9 9 600 --cyclic", "1 40 2 80"] {
        assert_multiplies(&sandbox.expect("found", &format!("solve {case}"))["scheme"]);
    }
    assert!(sandbox.expect("unknown", "solve 3 3 22 140 --engine walk")["best_rank"].as_u64().unwrap() <= 165);
    sandbox.refuses("solve 33 30 30 20000", "too large");
    sandbox.refuses("solve 9 9 9 400 --cyclic", "--cyclic");
}

#[test]
fn an_interrupted_or_killed_run_keeps_its_best_and_resumes() {
    for ending in ["INT", "KILL"] {
        let sandbox = Sandbox::new();
        let child = sandbox.spawn("solve 3 3 3 22 -o best.json --json --engine walk");
        wait_until(|| sandbox.path("best.json").exists() && sandbox.json("best.json")["rank"] == 23);
        signal(&child, ending);
        let output = finish(child);
        if ending == "INT" {
            let reported = output.with_status("unknown");
            assert_eq!((&reported["best_scheme"], &reported["scheme"]), (&sandbox.json("best.json"), &json!(null)));
        }
        assert_multiplies(&sandbox.json("best.json"));
        assert_eq!(sandbox.expect("unknown", "solve 3 3 3 22 --from best.json --timeout 0")["best_rank"], 23);
    }
}

#[test]
fn a_saved_scheme_is_not_replaced_by_a_worse_one_or_by_none() {
    let sandbox = Sandbox::new();
    sandbox.expect("found", "solve 3 3 3 23 -o s.json");
    let saved = sandbox.read("s.json");
    assert_eq!(sandbox.expect("unknown", "solve 3 3 3 22 -o s.json --timeout 0")["best_rank"], 27);
    sandbox.expect("infeasible", "solve 2 3 3 14 -o s.json");
    sandbox.expect("infeasible", "solve 2 3 3 14 -o new.json");
    assert_eq!((sandbox.read("s.json"), sandbox.names_in(".")), (saved, vec!["s.json".into()]));
}

#[test]
fn shapes_with_a_side_of_two_go_below_hopcroft_and_kerr() {
    for question in ["2 5 6 47", "6 6 2 56", "7 2 7 75 --ring mod2"] {
        assert_multiplies(&Sandbox::new().expect("found", &format!("solve {question} --threads 1"))["scheme"]);
    }
}

#[test]
fn each_engine_goes_on_from_a_users_scheme() {
    let sandbox = Sandbox::new();
    sandbox.expect("found", "solve 2 2 2 7 --threads 1 -o small.json");
    sandbox.expect("found", "solve 3 2 2 12 --engine sat --k1 2 -o naive.json");
    sandbox.expect("found", "solve 3 3 3 23 --cyclic --ring mod2 --threads 1 -o cyclic.json");
    for engine in ["walk", "sat", "auto"] {
        for question in
            ["2 2 3 11 --from naive.json", "2 2 4 14 --from small.json", "3 3 3 23 --cyclic --from cyclic.json"]
        {
            assert_multiplies(&sandbox.expect("found", &format!("solve {question} --engine {engine}"))["scheme"]);
        }
    }
    let near = sandbox.expect("found", "solve 3 3 3 23 --engine sat --from cyclic.json");
    assert!(near["method"].as_str().unwrap().contains("near the given one"));
    sandbox.refuses("solve 2 2 2 7 --from naive.json", "does not fit");
    sandbox.refuses("solve 2 2 2 7 --from small.json --engine plain", "--from");
}

#[test]
fn a_run_that_ends_at_once_has_what_the_constructions_give() {
    for (question, rank) in [("5 5 5 92", 93), ("7 6 7 200", 204), ("9 9 9 400", 473)] {
        assert_eq!(Sandbox::new().expect("unknown", &format!("solve {question} --timeout 0"))["best_rank"], rank);
    }
}
