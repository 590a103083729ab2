use crate::harness::{Sandbox, assert_multiplies};
use serde_json::{Value, json};

#[test]
fn a_shape_comes_in_any_orientation_with_its_recipe_and_the_published_rank() {
    let sandbox = Sandbox::new();
    let line = sandbox.expect("found", "atlas 14x6x6");
    assert_multiplies(&line["scheme"]);
    assert_eq!(
        [&line["shape"], &line["rank"], &line["published_rank"]],
        [&json!([14, 6, 6]), &json!(329), &json!(343)]
    );
    assert_eq!([&line["recipe"], &line["ring"]], ["the cylinder construction", "ternary"]);
    for (question, rank, ring) in
        [("8 8 8 --ring mod2", 329, "mod2"), ("3 10 4 --ring rational", 90, "rational"), ("1 2 3", 6, "ternary")]
    {
        assert_eq!(sandbox.expect("found", &format!("atlas {question} -o s.json"))["rank"], rank);
        assert_eq!(sandbox.expect("valid", "verify s.json")["ring"], ring);
    }
    assert!(sandbox.expect("found", "atlas 2 8 8")["rank"].as_u64().unwrap() <= 96);
    sandbox.shell("fmm atlas 4 4 5 | fmm verify -").succeeded();
    for (arguments, cause) in
        [("33 33 33", "too large"), ("2 2", "N M P"), ("2 2 2 --format csv", "--format"), ("--max-side 33", "33")]
    {
        sandbox.refuses(&format!("atlas {arguments}"), cause);
    }
}

#[test]
fn the_lower_end_is_what_prove_certifies_and_is_left_out_for_fractions() {
    let sandbox = Sandbox::new();
    for (shape, ends) in [("5x2x3", [25, 25]), ("2x3x8", [38, 39]), ("2x5x7", [49, 51])] {
        let line = sandbox.expect("found", &format!("atlas {shape}"));
        assert_eq!([&line["lower_bound"], &line["published_lower_bound"]], ends);
    }
    for (shape, bound) in [("2x3x8", 38), ("2x2x31", 109), ("2x3x9", 41)] {
        assert_eq!(sandbox.expect("found", &format!("atlas {shape}"))["lower_bound"], bound);
        sandbox.expect("proved", &format!("prove {shape}:{} -o {shape}", bound - 1));
    }
    assert!(sandbox.expect("found", "atlas 3x3x5 --ring rational")["lower_bound"].is_null());
}

#[test]
fn the_table_has_every_sorted_shape_in_each_form_and_keeps_a_users_text_as_text() {
    let sandbox = Sandbox::new();
    sandbox.expect("found", "solve 2 2 2 7 -o s.json");
    sandbox.edit_json("s.json", |scheme| scheme["found"] = json!("a|b, \"c\" \\input{x} 5% <i>\u{1b}"));
    sandbox.shell("mkdir c; mv s.json c").succeeded();
    let table = |flags: &str| sandbox.run(&format!("atlas --max-side 4 --catalogue c {flags}")).succeeded();
    let lines: Vec<Value> = table("--json --verify").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(
        lines.len() == 10 && lines.iter().all(|line| line["rank"] == line["published_rank"] && line["exact"] == true)
    );
    assert!(table("").lines().all(|line| line.chars().count() <= 80 && !line.contains('\u{1b}')));
    assert!(table("--format csv").contains(r#"2,2,2,ternary,7,7,"a stored scheme (a|b, ""c"" "#));
    assert!(table("--format markdown").contains(r"a\|b"));
    assert!(table("--format latex").contains(r"\textbackslash{}input\{x\} 5\%"));
    assert!(table("--format svg").contains("0 below it, 10 equal, 0 above"));
    assert_eq!(sandbox.names_in("c"), ["s.json"]);
    sandbox.refuses("atlas --catalogue missing", "is not there");
}

#[test]
fn a_large_scheme_is_stored_sparsely_and_tested_at_random_points() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.expect("found", "atlas 19 20 20 --ring rational -o s.json")["exact"], false);
    let stored = sandbox.json("s.json");
    assert!(stored["format"] == "fmm-sat/scheme/2" && stored["u"].as_array().unwrap().len() == 19 * 20);
    assert_eq!(sandbox.expect("valid", "verify s.json")["exact"], false);
    assert!(sandbox.run("verify s.json").succeeded().contains("2^-100"));
    assert_eq!(sandbox.expect("valid", "verify s.json --exact")["exact"], true);
    sandbox
        .shell(
            "set -e; fmm convert s.json --to sparse-npz -o s.npz; fmm convert s.npz --to sms -o s; fmm verify s_L.sms",
        )
        .succeeded();

    sandbox.edit_json("s.json", |scheme| scheme["w"][7]["values"][0] = json!("1/1000003"));
    assert!(sandbox.expect("invalid", "verify s.json")["first_failures"][0].as_str().unwrap().contains("c1_8"));
    for (change, cause) in [(json!([0, 0]), "distinct"), (json!([0]), "equally many"), (json!([0, 99999]), "below")] {
        sandbox.edit_json("s.json", |scheme| scheme["u"][0] = json!({"columns": change, "values": [1, 1]}));
        sandbox.refuses("verify s.json", cause);
    }
}

#[test]
fn solve_takes_the_constructions_but_not_the_built_in_schemes() {
    let sandbox = Sandbox::new();
    for (question, ring) in [
        ("17x17x17:2865", "ternary"),
        ("3x4x10:90 --ring rational", "rational"),
        ("3x3x3:23 --ring integer", "ternary"),
    ] {
        assert_eq!(sandbox.expect("found", &format!("solve {question} -o s.json"))["scheme"]["ring"], ring);
        assert_eq!(sandbox.expect("valid", "verify s.json")["ring"], ring);
    }
    assert_eq!(sandbox.expect("valid", "verify s.json")["best_known_rank"], 23);
    assert_eq!(sandbox.expect("unknown", "solve 2 8 8 96 --timeout 0")["best_rank"], 103);
    assert_multiplies(&sandbox.expect("found", "solve 9 2 10 145 --threads 1")["scheme"]);
}

#[test]
fn wider_rings_are_never_refuted() {
    let sandbox = Sandbox::new();
    for (ring, engine) in itertools::iproduct!(["integer", "rational"], ["auto", "sat"]) {
        sandbox.expect("unknown", &format!("solve 2 2 2 5 --ring {ring} --engine {engine} --timeout 0.3"));
    }
    sandbox.refuses("solve 2 2 2 6 --ring rational --proof p", "never refuted");
    sandbox.refuses("solve 2 2 2 6 --ring integer --engine plain", "--ring");
}
