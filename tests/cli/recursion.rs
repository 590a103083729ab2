//! `emit --recursive`, and the growth factor.

use crate::harness::{Sandbox, assert_multiplies};
use serde_json::Value;

/// Each with the most levels to try, the error to allow, and whether it saves any product.
const SCHEMES: [(&str, usize, &str, u8); 9] = [
    ("winograd", 4, "0", 1),
    ("rectangular", 2, "0", 1),
    ("thirds", 2, "0", 1),
    ("large", 2, "0", 1),
    ("balanced", 1, "0", 1),
    ("balanced", 3, "1e-9", 1),
    ("long", 2, "1e-9", 1),
    ("row", 3, "0", 0),
    ("scalar", 2, "0", 0),
];

fn assert_all_multiply(target: &str, driver: (&str, &str), run: &str) {
    let sandbox = Sandbox::new();
    sandbox.copy_result("../programs/2x2x2-7.json", "winograd");
    sandbox.copy_result("2x3x4-20-ternary.json", "rectangular");
    sandbox.copy_result("5x5x5-93-ternary.json", "large");
    sandbox.shell(r"fmm convert rectangular --to exp | sed -E '1~2s/^\(([^)]*)\)(.*)\(([^)]*)\)$/(3*(\1))\2((\3)\/3)/' > thirds").succeeded();
    sandbox.expect("done", "optimize winograd --goal growth-with-fractions -o balanced");
    // A change of basis by a fraction whose 67 bits no double holds.
    let ratio = "100000000000000000039/100000000000000000129";
    let mut long = sandbox.run("convert winograd --to exp").succeeded();
    for side in [1, 2] {
        long = long.replace(&format!("a1{side}"), &format!("(a1{side}+{ratio}*a2{side})"));
        long = long.replace(&format!("c{side}2"), &format!("(c{side}2-{ratio}*c{side}1)"));
    }
    sandbox.write("long", long);
    sandbox.expect("found", "solve 1 3 1 3 -o row");
    sandbox.expect("found", "solve 1 1 1 1 -o scalar");
    sandbox.write(driver.0, driver.1);
    for (scheme, levels, tolerance, pays) in SCHEMES {
        sandbox.write("emitted", sandbox.run(&format!("emit {scheme} --to {target} --recursive")).succeeded());
        let script = format!("LEVELS={levels} TOLERANCE={tolerance} PAYS={pays}; {run}");
        assert_eq!(sandbox.shell(&script).succeeded(), "ok\n", "{scheme}");
    }
}

const COMPILE: &str = "cc -std=c99 -O1 -Wall -Wextra -pedantic -Werror -fsanitize=address,undefined -fno-sanitize-recover \
    -DLEVELS=$LEVELS -DTOLERANCE=$TOLERANCE -DPAYS=$PAYS driver.c -lopenblas -lm";

#[test]
#[ignore = "needs OpenBLAS"]
fn emitted_c_multiplies_matrices_of_any_size() {
    let run = format!("{COMPILE} -DPARTS=1 -DMEASURES=0 && OPENBLAS_NUM_THREADS=1 ./a.out");
    assert_all_multiply("c", ("driver.c", include_str!("drivers/recursive.c")), &run);
}

#[test]
#[ignore = "needs OpenBLAS"]
fn emitted_c_takes_each_type_and_threads_and_measures_its_depth() {
    let sandbox = Sandbox::new();
    sandbox.copy_result("2x3x4-20-ternary.json", "s");
    sandbox.write("driver.c", include_str!("drivers/recursive.c"));
    for (number_type, flags) in [
        ("f32", "-DPARTS=1 -DMEASURES=0"),
        ("f64", "-DPARTS=1 -DMEASURES=1 -fopenmp"),
        ("c64", "-DPARTS=2 -DMEASURES=0 '-DCOMPLEX=float complex' -fopenmp -DFMM_THREADED_BYTES=1024"),
        ("c128", "-DPARTS=2 -DMEASURES=0 '-DCOMPLEX=double complex'"),
        ("c64", "-DPARTS=2 -DMEASURES=1 '-DCOMPLEX=float complex'"),
    ] {
        sandbox.write("emitted", sandbox.run(&format!("emit s --to c --recursive --type {number_type}")).succeeded());
        let script = format!("LEVELS=2 TOLERANCE=0 PAYS=1; {COMPILE} {flags} && OPENBLAS_NUM_THREADS=1 ./a.out");
        assert_eq!(sandbox.shell(&script).succeeded(), "ok\n", "{number_type}");
        sandbox.shell("c++ -x c++ -Wall -Wextra -Werror -fsyntax-only emitted").succeeded();
    }
}

#[test]
fn a_type_is_for_real_schemes_in_c() {
    let sandbox = Sandbox::new();
    sandbox.copy_result("../programs/2x2x2-7.json", "s");
    sandbox.run("emit s --to c --type c64 -o s.c").succeeded();
    let main = "#include <complex.h>\n#include \"s.c\"\n\
        int main(void) { float complex a[4] = {I, 2, 3, 4}, c[4]; fmm_2x2x2(a, a, c); return c[0] != 5; }";
    sandbox.write("main.c", main);
    sandbox.shell("cc -Wall -Werror main.c && ./a.out").succeeded();
    sandbox.refuses("emit s --to rust --type f32", "--type needs --to c");
    sandbox.expect("found", "solve 2 2 2 7 --ring mod2 -o mod2");
    sandbox.refuses("emit mod2 --to c --type f32", "lift");
}

#[test]
#[ignore = "needs OpenBLAS"]
fn two_named_products_share_a_strict_program_and_ask_for_huge_pages() {
    let sandbox = Sandbox::new();
    for (file, name) in [("2x2x2-7-ternary.json", "two"), ("3x3x3-23-ternary.json", "three")] {
        sandbox.copy_result(file, name);
        sandbox.run(&format!("emit {name} --to c --recursive --name {name} -o {name}.c")).succeeded();
    }
    let main = r#"#include <stdio.h>
        #include "two.c"
        #include "three.c"
        int main(void) {
            double a[9] = {1, 2, 3, 4, 5, 6, 7, 8, 9}, b[9], c[9];
            return two_gemm(3, 3, 3, a, 3, a, 3, b, 3, 1) || three_gemm(3, 3, 3, a, 3, a, 3, c, 3, 1) || b[8] + c[0] != 180;
        }"#;
    sandbox.write("main.c", main);
    let symbols = sandbox.shell("cc -std=c11 -Wall -Wextra -pedantic -Werror main.c -lopenblas && ./a.out && nm a.out");
    assert!(symbols.succeeded().contains("madvise"));
}

#[test]
#[ignore = "needs NumPy"]
fn emitted_python_multiplies_arrays_of_any_size_and_type() {
    let run = "python3 -W error driver.py $LEVELS $TOLERANCE";
    assert_all_multiply("python", ("driver.py", include_str!("drivers/recursive.py")), run);
}

#[test]
fn only_real_schemes_and_two_languages_recurse() {
    let sandbox = Sandbox::new();
    sandbox.expect("found", "solve 2 2 2 7 --ring mod2 -o mod2");
    sandbox.refuses("emit mod2 --to c --recursive -o fmm.c", "lift");
    sandbox.refuses("emit mod2 --to rust --recursive", "--to c or --to python");
    sandbox.refuses("optimize mod2 --goal growth", "lift");
    assert!(!sandbox.path("fmm.c").exists());
    assert_eq!(sandbox.expect("valid", "verify mod2")["growth_factor"], Value::Null);
}

fn is_near(value: &Value, expected: f64) -> bool {
    (value.as_f64().unwrap() - expected).abs() < 0.005
}

/// The figures are those of Dumas, Pernet and Sedoglavic, whose least is 12.066.
#[test]
fn the_growth_factor_of_winograds_scheme_falls_to_strassens_and_below() {
    let sandbox = Sandbox::new();
    sandbox.copy_result("../programs/2x2x2-7.json", "winograd");
    let verified = sandbox.expect("valid", "verify winograd");
    assert!(is_near(&verified["growth_factor"], 17.853) && is_near(&verified["exponent"], 2.807));

    let ternary = sandbox.expect("done", "optimize winograd --goal growth");
    assert!(is_near(&ternary["growth_factor"], 14.828) && is_near(&ternary["growth_factor_before"], 17.853));
    assert_eq!(ternary["additions"], 18);
    assert_multiplies(&ternary["scheme"]);

    sandbox.expect("done", "optimize winograd --goal growth-with-fractions -o balanced");
    let balanced = sandbox.expect("valid", "verify balanced");
    assert!(balanced["ring"] == "rational" && (12.06..12.15).contains(&balanced["growth_factor"].as_f64().unwrap()));
    // No ternary scheme is better, so it stays.
    assert_eq!(sandbox.expect("done", "optimize balanced --goal growth")["growth_factor"], balanced["growth_factor"]);
}
