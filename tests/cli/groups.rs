use crate::harness::{Sandbox, assert_multiplies, corpus};
use itertools::{Itertools, iproduct};
use serde_json::{Value, json};

const SWAP: &str = r#"{"generators": [{"p": [[0, 1], [1, 0]], "q": [[0, 1], [1, 0]], "r": [[0, 1], [1, 0]]}]}"#;
const ROTATION: &str = r#"{"generators": [{"rotations": 1}]}"#;

/// Checks that reversing all indices reorders the products of a scheme with units as coefficients, without the crate's code.
#[track_caller]
fn assert_is_kept_by_the_swap(scheme: &Value) {
    let [u, v, w] = ["u", "v", "w"].map(|key| serde_json::from_value::<Vec<Vec<i64>>>(scheme[key].clone()).unwrap());
    let product = |r: usize| iproduct!(&u, &v, &w).map(|(u, v, w)| u[r] * v[r] * w[r]).collect_vec();
    let products = (0..u[0].len()).map(product).sorted().collect_vec();
    assert_eq!(products.iter().map(|it| it.iter().copied().rev().collect_vec()).sorted().collect_vec(), products);
}

#[test]
fn each_engine_obeys_a_group_or_says_that_it_cannot() {
    let sandbox = Sandbox::new();
    sandbox.write("swap.json", SWAP);
    for (engine, ring) in iproduct!(["auto", "sat", "plain", "walk", "numeric"], ["ternary", "mod2", "mod3"]) {
        // The walk keeps the orbits of the schoolbook method, which are all free.
        let rank = if engine == "walk" { 8 } else { 7 };
        let line = sandbox.expect(
            "found",
            &format!("solve 2x2x2:{rank} --group swap.json --engine {engine} --ring {ring} --symmetry --threads 1"),
        );
        assert_is_kept_by_the_swap(&line["scheme"]);
    }
    sandbox.refuses("solve 2x2x2:7 --group swap.json --engine local", "cannot obey --group");
    sandbox.refuses("solve 2x2x2:7 --group swap.json --cyclic", "neither --cyclic");
    sandbox.write("two.json", SWAP.replacen('{', r#"{"ring": "mod2", "#, 1));
    sandbox.refuses("solve 2x2x2:7 --group two.json --ring mod3", "only mod 2");
    assert_multiplies(&sandbox.expect("found", "solve 2x2x2:7 --group two.json")["scheme"]);
}

#[test]
fn the_walk_lowers_the_rank_under_a_group() {
    let sandbox = Sandbox::new();
    sandbox.write("swap.json", r#"{"generators": [{"p": [[0, 1], [1, 0]], "q": [[0, 1], [1, 0]], "r": [[0, 0, 0, 1], [0, 0, 1, 0], [0, 1, 0, 0], [1, 0, 0, 0]]}]}"#);
    for ring in ["ternary", "mod2", "mod3"] {
        let line = sandbox
            .expect("found", &format!("solve 2x2x4:14 --group swap.json --engine walk --ring {ring} --threads 1"));
        assert_is_kept_by_the_swap(&line["scheme"]);
    }
}

#[test]
fn refuting_a_group_is_exhausted_and_leaves_no_certificate() {
    let sandbox = Sandbox::new();
    sandbox.write("rotation.json", ROTATION);
    sandbox.expect("exhausted", "solve 2x2x2:6 --group rotation.json --ring mod2 --proof proof");
    assert!(!sandbox.path("proof").exists());
    sandbox.expect("unknown", "solve 2x2x2:6 --group rotation.json --engine numeric --timeout 0.2");
}

#[test]
fn a_formula_under_a_group_names_it_and_decodes() {
    let sandbox = Sandbox::new();
    sandbox.write("rotation.json", ROTATION.replace("}]}", r#"}], "orbits": [[], [], ["g1"]]}"#));
    let cnf = sandbox.run("encode 2x2x2:7 --ring mod2 --group rotation.json").succeeded();
    assert!(cnf.starts_with("c fmm-sat/cnf/3 "));
    let mut solver = varisat::Solver::new();
    solver.add_dimacs_cnf(cnf.as_bytes()).unwrap();
    assert!(solver.solve().unwrap());
    sandbox.write("model", format!("s SATISFIABLE\nv {} 0\n", solver.model().unwrap().iter().join(" ")));
    sandbox.write("x.cnf", cnf);
    assert_eq!(sandbox.expect("found", "decode x.cnf model")["scheme"]["rank"], 7);
    sandbox.write("unsat", "s UNSATISFIABLE\n");
    sandbox.expect("exhausted", "decode x.cnf unsat");
    sandbox.refuses("encode 2x2x2:7 --group search", "give --group a file");
}

#[test]
fn a_bad_group_gets_its_cause() {
    let sandbox = Sandbox::new();
    for (question, text, cause) in [
        ("2x2x2:7", r#"{"generators": [{"p": [[1, 1], [0, 1]]}]}"#, "infinite"),
        ("2x2x2:7", r#"{"generators": [{}, {"q": [[1, 1], [1, 1]]}]}"#, "generator 2: `q` has no inverse"),
        ("2x2x3:11", r#"{"generators": [{"r": [[0, 1], [1, 0]]}]}"#, "`r` must have 3 rows"),
        ("2x2x3:11", ROTATION, "another shape"),
        ("2x2x2:7", r#"{"generators": [{"p": [[0.707, 0.707], [-0.707, 0.707]]}]}"#, "write integers"),
        ("2x2x2:7", r#"{"generators": [{"rotate": 1}]}"#, "rotate"),
        ("2x2x2:7", r#"{"generators": [{"rotations": 1}], "orbits": [["g2"]]}"#, "orbit 1"),
        ("2x2x2:7", r#"{"generators": [{"rotations": 1}], "orbits": [[], [], []]}"#, "9 products"),
        ("2x2x2:7", r#"{"format": "fmm-sat/group/2", "generators": []}"#, "this release reads"),
        ("poly-2:3", r#"{"generators": [{"u": [[0, 1], [1, 0]]}]}"#, "does not keep the tensor"),
        ("poly-2:3", ROTATION, "no matrix product"),
    ] {
        sandbox.write("g.json", text);
        sandbox.refuses(&format!("solve {question} --group g.json"), cause);
    }
}

#[test]
fn the_group_of_a_scheme_leads_to_a_scheme_with_that_group() {
    let sandbox = Sandbox::new();
    sandbox.copy_result("2x2x2-7-ternary.json", "s.json");
    for ring in ["rational", "mod2", "mod3"] {
        let line = sandbox.expect("done", &format!("symmetries s.json --ring {ring} -o g.json"));
        assert_eq!(
            (&line["order"], &line["orbits"], &line["group"]),
            (&json!(36), &json!([6, 1]), &sandbox.json("g.json"))
        );
        sandbox.expect("found", &format!("solve 2x2x2:7 --group g.json --ring {ring} -o again.json"));
        assert_eq!(sandbox.expect("done", "symmetries again.json")["order"], 36);
    }
    sandbox.edit_json("s.json", |scheme| scheme["u"][0][0] = json!(5));
    sandbox.expect("invalid", "symmetries s.json");
}

#[test]
fn the_search_chooses_its_own_groups_also_in_a_campaign() {
    let sandbox = Sandbox::new();
    for ring in ["rational", "ternary", "mod2", "mod3"] {
        let line = sandbox.expect("found", &format!("solve 2x3x4:20 --group search --ring {ring} --threads 1"));
        assert!(line["method"].as_str().unwrap().ends_with("group"), "{line}");
    }
    sandbox.refuses("solve poly-2:3 --group search", "only matrix products");
    sandbox.refuses("solve 2x2x2:7 --group search --engine sat", "cannot choose groups");
    sandbox.write("swap.json", SWAP);
    let presets = json!([{"name": "given", "group": "swap.json"}, {"name": "own", "group": "search"}]);
    sandbox.write("c.json", json!({"cases": ["2x2x2:7"], "presets": presets, "engines": ["numeric"]}).to_string());
    sandbox.expect("done", "campaign plan c.json -o c");
    std::fs::remove_file(sandbox.path("swap.json")).unwrap();
    assert_eq!(sandbox.expect("done", "campaign run c")["ran"], 2);
    assert_eq!(sandbox.json("c/plan.json")["format"], "fmm-sat/plan/3");
    assert_eq!(sandbox.run("campaign report c --json").succeeded().matches(r#""answer":"found""#).count(), 2);
}

#[test]
#[ignore = "needs the corpus"]
fn published_schemes_have_their_groups_and_come_back_from_them() {
    let sandbox = Sandbox::new();
    // Burichenko gives S₄.
    assert_eq!(
        sandbox.expect("done", &format!("symmetries {}", corpus("perminov-m/Laderman-333-23-98.m")))["order"],
        24
    );
    for (file, question) in [("plinopt/4x4x4_48_rational_L.sms", "4x4x4:48"), ("plinopt/3x3x6_40_L.sms", "3x3x6:40")] {
        sandbox.expect("done", &format!("symmetries {} -o g.json", corpus(file)));
        sandbox.expect("found", &format!("solve {question} --ring rational --group g.json --threads 1 --timeout 300"));
    }
}
