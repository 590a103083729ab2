use crate::harness::{Sandbox, assert_multiplies, challenges, quoted};
use serde_json::{Value, json};

const ENGINES: [&str; 5] = ["auto", "sat", "plain --preset full", "walk", "local"];

fn column(scheme: &Value, key: &str, product: usize) -> Vec<i64> {
    scheme[key].as_array().unwrap().iter().map(|row| row[product - 1].as_i64().unwrap()).collect()
}

#[test]
fn every_engine_obeys_typed_constraints_with_products_in_their_places() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "c.txt",
        "m7 = (-a11 - a22)(b11 + b22)\nm2 = (a21 + ...)(?)\nm3.c12 = -1 or m4.c12 = -1 # any\nm2.b12 = 0",
    );
    for engine in ENGINES {
        let scheme =
            &sandbox.expect("found", &format!("solve 2 2 2 7 --constraints c.txt --engine {engine}"))["scheme"];
        assert_multiplies(scheme);
        assert_eq!([column(scheme, "u", 7), column(scheme, "v", 7)], [[-1, 0, 0, -1], [1, 0, 0, 1]], "{engine}");
        assert_eq!([column(scheme, "u", 2)[2], column(scheme, "v", 2)[1]], [1, 0]);
        assert!([3, 4].iter().any(|&product| column(scheme, "w", product)[1] == -1));
    }
}

#[test]
fn a_product_that_must_be_zero_keeps_its_place_and_reads_back() {
    let sandbox = Sandbox::new();
    sandbox.write("c.txt", "m1 = (0)(0)\nm3 = (a11)(?)");
    for engine in ENGINES {
        let printed =
            sandbox.run(&format!("solve 1 2 1 3 --constraints c.txt --engine {engine} -o s.json")).succeeded();
        assert_eq!([1, 3].map(|product| column(&sandbox.json("s.json"), "u", product)), [[0, 0], [1, 0]]);
        sandbox.write("printed", printed);
        sandbox.expect("valid", "verify s.json printed");
        sandbox.expect("found", "solve 1 2 1 3 --constraints c.txt --from s.json --timeout 0");
    }
}

#[test]
fn refuting_constraints_is_exhausted_and_leaves_no_certificate() {
    let sandbox = Sandbox::new();
    sandbox.write("contradiction", "p cnf 1 2\n1 0\n-1 0\n");
    sandbox.write("harmless", "m1.a11 = 1");
    for engine in ["auto", "sat", "plain --symmetry"] {
        sandbox.expect("exhausted", &format!("solve 2 2 2 7 --constraints contradiction --engine {engine} --proof p"));
        sandbox.expect("exhausted", &format!("solve 2 2 2 4 --constraints harmless --engine {engine} --proof p"));
    }
    assert!(!sandbox.path("p/manifest.json").exists());
    for engine in ["walk", "local"] {
        let stopped = sandbox
            .expect("unknown", &format!("solve 2 2 2 7 --constraints contradiction --engine {engine} --timeout 0.2"));
        assert_eq!(stopped["best_scheme"], Value::Null);
    }
    sandbox.write("unsat", "s UNSATISFIABLE\n");
    sandbox
        .shell("fmm encode 2 2 2 6 --constraints harmless > x.cnf; fmm decode x.cnf unsat --json")
        .with_status("exhausted");
}

#[test]
fn an_engine_that_cannot_obey_says_so_and_mistakes_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write("c", "m2.a12 = 1\nm4.b11 = 0");
    sandbox.refuses("solve 2 2 2 7 --constraints c --cyclic --engine walk", "cannot obey");
    let scheme = &sandbox.expect("found", "solve 2 2 2 7 --constraints c --cyclic")["scheme"];
    assert_eq!([column(scheme, "u", 2)[1], column(scheme, "v", 4)[0]], [1, 0]);
    sandbox.refuses("solve 2 2 2 3 --constraints c", "c: line 2: `m4` is out of range");
    sandbox.write("c", "1 0\n85 0");
    sandbox.refuses("encode 2 2 2 7 --ring mod2 --constraints c", "line 2: variable 85 is out of range");
    sandbox.refuses("solve 2 2 2 7 --constraints missing", "cannot read missing");
}

#[test]
fn cyclic_constraints_mean_the_same_to_every_engine() {
    let sandbox = Sandbox::new();
    sandbox.shell("fmm solve 2 2 2 7 --cyclic --engine walk > own; fmm solve 2 2 2 8 --k1 2 > schoolbook").succeeded();
    sandbox.write("signs", "m1.c11 = -1; m2.c11 != 1; m2.a11 != 1 or m2.c11 != 0; m1.b11 = 1");
    for engine in ["auto", "sat", "plain"] {
        sandbox.expect("found", &format!("solve 2 2 2 7 --cyclic --constraints own --engine {engine}"));
        sandbox.expect("exhausted", &format!("solve 2 2 2 8 --cyclic --constraints schoolbook --engine {engine}"));
        sandbox.expect("exhausted", &format!("solve 1 1 1 4 --cyclic --constraints signs --engine {engine}"));
    }
    sandbox.expect("found", "solve 2 2 2 7 --cyclic --constraints own --engine local");
}

#[test]
fn heules_numbering_has_c_transposed() {
    let sandbox = Sandbox::new();
    // Of the 16 coefficients of a product, the 12th is c21 there, and the 13th is c12.
    sandbox.write("c.cnf", "p cnf 999 3\n12 0\n-13 0\n-12 500 0\n");
    let output = sandbox.run("solve 2 2 3 11 --constraints c.cnf --numbering heule --json");
    let scheme = &output.with_status("found")["scheme"];
    assert!(output.stderr.contains("Skipped 1 clause") && scheme["ring"] == "mod2");
    assert_eq!([column(scheme, "w", 1)[3], column(scheme, "w", 1)[1]], [1, 0]);

    let bits = (1..=11).flat_map(|r| {
        let w = column(scheme, "w", r);
        [column(scheme, "u", r), column(scheme, "v", r), [0, 3, 1, 4, 2, 5].map(|entry| w[entry]).to_vec()].concat()
    });
    let literals: String =
        (1..).zip(bits).map(|(variable, bit): (i64, i64)| format!("{} ", variable * (2 * bit - 1))).collect();
    sandbox.write("model", format!("s SATISFIABLE\nv {literals} 500 0\n"));
    assert_eq!(&sandbox.expect("found", "decode c.cnf model --as 2x2x3:11 --numbering heule")["scheme"], scheme);
    sandbox.refuses("decode c.cnf model --as 2x2x3:11 --ring mod2", "no scheme");
    sandbox.refuses("decode c.cnf model --numbering heule", "--as");
    let own = sandbox
        .shell("fmm encode 2 2 3 11 --constraints c.cnf --numbering heule > x.cnf; fmm decode x.cnf model --json");
    assert_eq!(&own.with_status("found")["scheme"], scheme);
    sandbox.refuses("decode x.cnf model --numbering own", "header says");
    sandbox.write("unsat", "UNSAT\n");
    sandbox.expect("exhausted", "decode c.cnf unsat --as 2x2x3:11 --numbering heule");
}

#[test]
fn a_campaign_keeps_its_constraints_in_the_plan() {
    let sandbox = Sandbox::new();
    sandbox.write("c", "m1 = (a11 + a12)(?)");
    sandbox.write("never", "m1.a11 = 0; m1.a11 = 1");
    let presets = json!(["symmetry", {"name": "never", "constraints": "never"}]);
    for (folder, runs) in [("seeds", json!(1)), ("split", json!(2))] {
        let cases = json!(["1x2x1:2", {"shape": [1, 2, 1], "rank": 1, "model": {"ring": "mod2"}}]);
        sandbox
            .write("d.json", json!({"cases": cases, "constraints": "c", "presets": presets, folder: runs}).to_string());
        sandbox.expect("done", &format!("campaign plan d.json -o {folder}"));
    }
    for folder in ["seeds", "split"] {
        let script =
            format!("rm -f c never; fmm campaign run {folder} > /dev/null; fmm campaign report {folder} --json");
        let answer = |line| serde_json::from_str::<Value>(line).unwrap()["answer"].clone();
        let report = sandbox.shell(&script).succeeded();
        assert_eq!(report.lines().map(answer).collect::<Vec<_>>(), ["found", "exhausted", "exhausted", "exhausted"]);
    }
    assert_eq!(column(&sandbox.json("seeds/results/0/0.json")["scheme"], "u", 1), [1, 1]);
}

#[test]
#[ignore = "needs FMM_CHALLENGES"]
fn the_default_engine_solves_every_challenge() {
    let (sandbox, files) = (Sandbox::new(), challenges());
    assert_eq!(files.len(), 21);
    for file in files {
        let command = format!("solve 3x3x3:23 --constraints {} --numbering heule --timeout 10m", quoted(&file));
        let scheme = &sandbox.expect("found", &command)["scheme"];
        assert_multiplies(scheme);
        let holds = |literal: i64| {
            let (x, entry) = (literal.unsigned_abs() as usize - 1, (literal.unsigned_abs() as usize - 1) % 9);
            let (key, entry) = [("u", entry), ("v", entry), ("w", entry % 3 * 3 + entry / 3)][x % 27 / 9];
            (scheme[key][entry][x / 27] == 1) == (literal > 0)
        };
        for clause in std::fs::read_to_string(&file).unwrap().lines().skip(1) {
            assert!(clause.split_whitespace().map(|it| it.parse().unwrap()).take_while(|&it| it != 0).any(holds));
        }
    }
}
