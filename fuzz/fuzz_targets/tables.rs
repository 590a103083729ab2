//! Rows of numbers. Bytes that would lead to another reader are dropped.
#![no_main]

mod round_trip;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    round_trip::check(&bytes.iter().copied().filter(|byte| !b"[{=*".contains(byte)).collect::<Vec<_>>())
});
