//! NumPy arrays and their pickles, without the ZIP checksum that would stop most mutations.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let array = [b"\x93NUMPY", bytes.strip_prefix(b"\x93NUMPY").unwrap_or(bytes)].concat();
    let _ = fmm_sat::Scheme::parse(&array).map(|scheme| scheme.verify());
});
