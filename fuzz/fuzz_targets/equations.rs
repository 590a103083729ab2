//! Assignments. The last line keeps the input with that reader.
#![no_main]

mod round_trip;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| round_trip::check(&[bytes, b"\nc11 += 0*a11*b11"].concat()));
