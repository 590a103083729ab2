//! A CNF and a solver's output, with a `|` between them.
#![no_main]

use fmm_sat::Verdict;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (cnf, output) = bytes.split_at(bytes.iter().position(|&byte| byte == b'|').unwrap_or(0));
    if let Ok(Verdict::Found(scheme)) = fmm_sat::decode(cnf, output.get(1..).unwrap_or_default()) {
        assert!(scheme.verify().is_some());
    }
});
