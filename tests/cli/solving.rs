use crate::harness::{Sandbox, assert_multiplies, solvers_in_process, sparsity};
use itertools::{Itertools, iproduct};
use serde_json::json;

#[test]
fn the_main_job_prints_equations_and_saves_a_scheme() {
    let sandbox = Sandbox::new();
    let printed = sandbox.run("solve 2 2 3 11 -o s.json").succeeded();
    assert!(["m11 = (", "c23 = ", "solver", "seed"].iter().all(|part| printed.contains(part)), "{printed}");
    assert_multiplies(&sandbox.json("s.json"));
    let verified = sandbox.expect("valid", "verify s.json");
    assert_eq!(
        [&verified["shape"], &verified["rank"], &verified["ring"]],
        [&json!([2, 2, 3]), &json!(11), &json!("ternary")]
    );
    assert_eq!(sandbox.names_in("."), ["s.json"]);
}

#[test]
fn without_sizes_the_question_is_strassens() {
    let output = Sandbox::new().run("solve --json");
    assert!(output.stderr.contains("2 2 2 7"));
    assert_eq!(output.with_status("found")["scheme"]["rank"], 7);
}

#[test]
fn the_sat_engine_solves_the_papers_cases_with_each_solver() {
    let sandbox = Sandbox::new();
    for (solver, case) in
        iproduct!(solvers_in_process(), ["1 1 1 1", "1 3 3 9", "3 1 3 9", "2 2 2 7", "2 3 2 11", "2 2 4 14"])
    {
        let found = sandbox.expect("found", &format!("solve {case} --engine sat --solver {solver}"));
        assert_eq!((&found["engine"], &found["solver"]), (&json!("sat"), &json!(solver)));
        assert_multiplies(&found["scheme"]);
    }
}

#[test]
fn every_combination_of_model_flags_works() {
    let sandbox = Sandbox::new();
    let flags = ["--symmetry", "--valid-inequalities", "--k1 6 --k2 4", "--ring mod2"];
    let cardinalities = ["totalizer", "sequential", "adder"].into_iter().cycle();
    for ((flags, cubes), cardinality) in iproduct!(flags.iter().powerset(), [1, 4]).zip(cardinalities) {
        let flags = format!("{} --cardinality {cardinality}", flags.into_iter().join(" "));
        let scheme = &sandbox
            .expect("found", &format!("solve 2 2 2 7 --engine plain --cyclic --cubes {cubes} {flags}"))["scheme"];
        assert_multiplies(scheme);
        assert!(!flags.contains("--k1") || sparsity(scheme).0 <= 6 && sparsity(scheme).1 <= 4);
    }
}

#[test]
fn one_thread_repeats_a_seed_and_seeds_differ() {
    let sandbox = Sandbox::new();
    for (solver, question) in
        iproduct!(solvers_in_process(), ["2 2 3 11 --engine sat", "1 2 3 6 --engine plain", "2 2 3 11"])
    {
        let scheme = |seed| {
            sandbox.expect("found", &format!("solve {question} --solver {solver} --threads 1 --seed {seed}"))["scheme"]
                .to_string()
        };
        assert_eq!(scheme(1), scheme(1));
        assert!((1..4).map(scheme).all_unique(), "{solver} {question}");
    }
}

#[test]
fn the_complete_member_refutes_with_any_number_of_threads() {
    for threads in [1, 2, 5] {
        Sandbox::new().expect("infeasible", &format!("solve 2 2 2 5 --engine sat --threads {threads}"));
    }
}

#[test]
fn more_products_than_needed_are_never_infeasible() {
    for engine in ["plain", "sat"] {
        let found = Sandbox::new().expect("found", &format!("solve 1 1 1 7 --preset full --engine {engine}"));
        assert_multiplies(&found["scheme"]);
    }
}

#[test]
fn an_empty_restricted_space_is_exhausted_until_it_is_widened() {
    let sandbox = Sandbox::new();
    for engine in ["--engine plain --symmetry", "--engine sat", ""] {
        sandbox.expect("exhausted", &format!("solve 2 2 2 7 --k1 1 {engine}"));
        sandbox.expect("exhausted", &format!("solve 1 1 1 3 --cyclic --cubes 0 {engine}"));
        sandbox.expect("exhausted", &format!("solve 2 2 2 7 --cyclic --cubes 7 {engine}"));
        sandbox.expect("exhausted", &format!("solve 2 2 2 4 --cyclic --widen {engine}"));
        assert_multiplies(&sandbox.expect("found", &format!("solve 1 2 2 4 --k1 1 --k2 1 --widen {engine}"))["scheme"]);
        sandbox.expect("infeasible", &format!("solve 2 2 2 4 --k1 2 --k2 2 --widen {engine}"));
    }
}

#[test]
fn verify_names_the_failing_equations() {
    let sandbox = Sandbox::new();
    sandbox.write("s.json", r#"{"shape": [1, 1, 2], "u": [[1, 1]], "v": [[1, 0], [0, 1]], "w": [[1, 1], [0, 1]]}"#);
    assert_eq!(sandbox.expect("invalid", "verify s.json")["failed_equations"], 1);
    assert!(sandbox.run("verify s.json").stdout.contains("a11*b12 has the coefficient 1 in c11, and should have 0"));
}
