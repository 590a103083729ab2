//! Constraints, typed or in DIMACS. Whatever is read can be encoded.
#![no_main]

use fmm_sat::{Constraints, Model, Numbering, Problem, Shape};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let problem = Problem::new(Shape::new(1, 2, 2).unwrap(), 3, Model::default()).unwrap();
    for numbering in [Numbering::Own, Numbering::Heule] {
        if let Ok(constraints) = Constraints::parse(bytes, &problem, numbering) {
            fmm_sat::encode_with(&problem, &constraints, Numbering::Own, &mut std::io::sink()).unwrap();
        }
    }
});
