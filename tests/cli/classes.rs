use crate::harness::{Sandbox, assert_multiplies};
use itertools::{Itertools, iproduct};
use serde_json::Value;

type Matrix = Vec<Vec<i64>>;

fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn times(x: &Matrix, y: &Matrix) -> Matrix {
    let entry = |row: &Vec<i64>, j: usize| row.iter().zip(y).map(|(x, y)| x * y[j]).sum::<i64>().rem_euclid(2);
    x.iter().map(|row| (0..y[0].len()).map(|j| entry(row, j)).collect()).collect()
}

fn transposed(x: &Matrix) -> Matrix {
    (0..x[0].len()).map(|j| x.iter().map(|row| row[j]).collect()).collect()
}

/// Each product's matrices on A, B and Cᵀ.
fn triads(scheme: &Value) -> Vec<[Matrix; 3]> {
    let [_, m, p]: [usize; 3] = serde_json::from_value(scheme["shape"].clone()).unwrap();
    let matrix = |key: &str, r: usize, width: usize| -> Matrix {
        let entries = scheme[key].as_array().unwrap().iter().map(|row| row[r].as_i64().unwrap()).collect_vec();
        entries.chunks(width).map(<[i64]>::to_vec).collect()
    };
    let rank = scheme["rank"].as_u64().unwrap() as usize;
    (0..rank).map(|r| [matrix("u", r, m), matrix("v", r, p), transposed(&matrix("w", r, p))]).collect()
}

#[test]
fn a_witness_does_what_the_manual_says() {
    let sandbox = Sandbox::new();
    sandbox.expect("found", "solve 2 3 4 20 -o a.json");
    for (name, shape) in [("b", "4 3 2"), ("c", "3 4 2"), ("d", "3 2 4")] {
        sandbox.expect("found", &format!("solve {shape} 20 --from a.json -o {name}.json"));
    }
    sandbox.expect("found", "solve 2 2 2 7 -o e.json");
    let sorted = lines(&sandbox.run("classes . --json").succeeded());
    assert_eq!(sorted.iter().map(|line| &line["class"]).collect_vec(), [1, 1, 1, 1, 2]);
    for line in &sorted[1..4] {
        let witness = &line["witness"];
        let [from, to] = ["file", "equivalent_to"].map(|key| triads(&sandbox.json(line[key].as_str().unwrap())));
        let bases: [Matrix; 3] = ["p", "q", "r"].map(|key| serde_json::from_value(witness[key].clone()).unwrap());
        for ((index, [a, b, c]), f) in iproduct!(from.iter().enumerate(), 0..3) {
            let mut triad =
                if witness["transposed"] == true { [b, a, c].map(transposed) } else { [a, b, c].map(Clone::clone) };
            triad.rotate_left(witness["rotations"].as_u64().unwrap() as usize);
            let image = &to[witness["order"][index].as_u64().unwrap() as usize][f];
            assert_eq!(times(&bases[f], &triad[f]), times(image, &bases[(f + 1) % 3]));
        }
    }
    assert!(sandbox.run("classes a.json b.json").succeeded().contains("Signs were not compared"));
}

#[test]
fn wrong_and_unreadable_schemes_get_no_class() {
    let sandbox = Sandbox::new();
    sandbox.write("wrong", "m1 = (a11)(b11)\nc11 = -m1");
    sandbox.write("halves", "m1 = (2 a11)(b11)\nc11 = m1 / 2");
    assert_eq!(sandbox.expect("invalid", "classes wrong")["class"], Value::Null);
    sandbox.refuses("classes halves", "no form mod 2");
    assert_eq!(sandbox.expect("unknown", "classes wrong --timeout 0")["class"], Value::Null);
}

#[test]
fn count_collects_inequivalent_schemes_and_resumes() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.expect("found", "solve 3 3 3 23 --count 20 -o many")["count"], 20);
    let first = sandbox.names_in("many");
    sandbox.write(&format!("many/{}", first[0].replace("01.json", "21.json")), "my notes");
    let resumed = sandbox.expect("found", "solve 3 3 3 23 --count 30 -o many");
    assert_eq!([&resumed["count"], &resumed["new"]], [30, 10]);
    assert_eq!(sandbox.shell("grep -l 'my notes' many/* | xargs rm -v | wc -l").succeeded().trim(), "1");
    let with_copy =
        sandbox.shell("cp -r many more; cp more/*01.json more/0.json; fmm solve 3 3 3 23 --count 9 -o more --json");
    assert!(with_copy.with_status("found")["count"] == 9 && with_copy.stderr.contains("is equivalent"));
    sandbox.names_in("many").iter().for_each(|name| assert_multiplies(&sandbox.json(&format!("many/{name}"))));
    let sorted = lines(&sandbox.run("classes many --json").succeeded());
    assert_eq!(sorted.iter().map(|line| line["class"].as_u64()).unique().count(), 30);
}

#[test]
fn count_ends_when_the_classes_run_out() {
    let sandbox = Sandbox::new();
    // All schemes for 2×2×2 with 7 products are equivalent (de Groote).
    assert_eq!(sandbox.expect("unknown", "solve 2 2 2 7 --count 2 -o one --ring mod2")["count"], 1);
    assert_eq!(sandbox.expect("unknown", "solve 2 2 2 6 --count 2 -o none")["reason"], "there is no such scheme");
    sandbox.refuses("solve 2 2 2 7 --count 2", "-o DIR");
}
