use crate::harness::{Sandbox, assert_multiplies};
use itertools::{Itertools, iproduct};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

type Matrix = Vec<Vec<f64>>;

/// A scheme as an optimiser would give it: with noise, and after `shears` random changes of basis.
fn blurred(scheme: &Value, shears: usize, noise: f64) -> Value {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let sides @ [_, m, p]: [usize; 3] = serde_json::from_value(scheme["shape"].clone()).unwrap();
    let mut factors: [Matrix; 3] = ["u", "v", "w"].map(|key| serde_json::from_value(scheme[key].clone()).unwrap());
    for axis in (0..3).cycle().take(shears) {
        let (from, by) = (random.random_range(0..sides[axis]), random.random_range(-1.0..1.0));
        let to = (from + random.random_range(1..sides[axis])) % sides[axis];
        let places = [[(0, false), (2, false)], [(1, false), (0, true)], [(2, true), (1, true)]][axis];
        for ((factor, is_column), (from, to, by)) in places.into_iter().zip([(from, to, by), (to, from, -by)]) {
            let (matrix, width) = (&mut factors[factor], [m, p, p][factor]);
            for (entry, product) in iproduct!(0..matrix.len(), 0..matrix[0].len()) {
                let (line, step) = if is_column { (entry % width, 1) } else { (entry / width, width) };
                if line == to {
                    matrix[entry][product] += by * matrix[entry + from * step - to * step][product];
                }
            }
        }
    }
    factors.iter_mut().flatten().flatten().for_each(|value| *value += noise * random.random_range(-1.0..1.0));
    let [u, v, w] = factors;
    json!({"u": u, "v": v, "w": w})
}

#[test]
fn numbers_in_any_basis_become_an_exact_scheme() {
    let sandbox = Sandbox::new();
    for file in ["2x2x2-7-ternary.json", "2x3x4-20-ternary.json", "3x3x3-23-ternary.json"] {
        sandbox.copy_result(file, "exact.json");
        sandbox.write("floats.json", blurred(&sandbox.json("exact.json"), 24, 1e-6).to_string());
        sandbox.refuses("verify floats.json", "`fmm-sat round`");
        let line = sandbox.expect("found", "round floats.json --ring ternary --threads 1 -o s.json");
        assert!((1e-6..1e-2).contains(&line["residual"].as_f64().unwrap()), "{line}");
        assert_multiplies(&sandbox.json("s.json"));
    }
}

#[test]
fn numbers_near_simple_ones_keep_their_basis_in_any_layout() {
    let sandbox = Sandbox::new();
    sandbox.copy_result("2x3x4-20-ternary.json", "exact.json");
    let (exact, mut floats) = (sandbox.json("exact.json"), blurred(&sandbox.json("exact.json"), 0, 1e-3));
    let on_transposed_c = iproduct!(0..4, 0..2).map(|(k, i)| floats["w"][4 * i + k].clone()).collect();
    floats["w"] = on_transposed_c;
    sandbox.write("floats.json", floats.to_string());
    let rounded = sandbox.expect("found", "round floats.json")["scheme"].clone();
    let support = |scheme: &Value| ["u", "v", "w"].map(|key| scheme[key].to_string().replace('-', ""));
    assert_eq!(support(&rounded), support(&exact));
}

#[test]
fn numbers_that_are_no_scheme_give_their_residual() {
    let sandbox = Sandbox::new();
    sandbox.copy_result("2x2x2-7-ternary.json", "exact.json");
    let mut floats = blurred(&sandbox.json("exact.json"), 0, 1e-6);
    ["u", "v", "w"].iter().for_each(|key| {
        floats[key].as_array_mut().unwrap().iter_mut().for_each(|row| _ = row.as_array_mut().unwrap().pop())
    });
    sandbox.write("six.json", floats.to_string());
    assert!(sandbox.expect("unknown", "round six.json -o s.json")["residual"].as_f64().unwrap() > 0.99);
    assert!(!sandbox.path("s.json").exists());
    for (number, cause) in [("1e200", "too large"), ("NaN", "nan")] {
        let rows = |first: &str| {
            format!("[{}]", [first, "0.1", "0.1", "0.1"].iter().map(|it| format!("[{it}, 1, 1, 1, 1]")).join(", "))
        };
        sandbox.write("bad.json", format!(r#"{{"u": {}, "v": {}, "w": {}}}"#, rows(number), rows("1"), rows("1")));
        sandbox.refuses("round bad.json", cause);
    }
}

#[test]
fn least_squares_finds_schemes_for_any_tensor_and_never_refutes() {
    let sandbox = Sandbox::new();
    assert_multiplies(&sandbox.expect("found", "solve 3x3x3:23 --engine numeric --threads 1 --seed 2")["scheme"]);
    for question in ["poly-3:5", "cyclic-2:2", "quaternion:8"] {
        sandbox.expect("found", &format!("solve {question} --engine numeric --ring rational --threads 1 -o s.json"));
        sandbox.expect("valid", "verify s.json");
    }
    let line = sandbox.expect("unknown", "solve truncated-2:2 --engine numeric --ring rational --timeout 0.5");
    assert_eq!((line["hits"].as_u64(), line["diverged"].as_u64() > Some(0)), (Some(0), true));
    sandbox.refuses("solve 2x2x2:7 --engine numeric --cyclic", "cannot obey");
}

#[test]
fn a_start_that_is_wrong_in_a_few_places_is_repaired() {
    let sandbox = Sandbox::new();
    for (file, question) in [("4x4x5-62-ternary.json", "4x4x5:62"), ("4x4x5-60-mod2.json", "4x4x5:60 --ring mod2")] {
        sandbox.copy_result(file, "wrong.json");
        sandbox.edit_json("wrong.json", |scheme| {
            for (key, entry, product) in [("u", 3, 5), ("v", 7, 20), ("w", 1, 41), ("w", 9, 41)] {
                scheme[key][entry][product] = json!(i64::from(scheme[key][entry][product] == 0));
            }
        });
        sandbox.expect("invalid", "verify wrong.json");
        assert_multiplies(
            &sandbox.expect("found", &format!("solve {question} --from wrong.json --timeout 60"))["scheme"],
        );
    }
    sandbox.edit_json("wrong.json", |scheme| scheme["u"].as_array_mut().unwrap().reverse());
    sandbox.refuses("solve 4x4x5:60 --ring mod2 --from wrong.json", "too many places");
}
