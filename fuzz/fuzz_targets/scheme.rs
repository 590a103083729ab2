//! Every scheme format. What is read and valid must survive a trip through our JSON.
#![no_main]

use fmm_sat::Scheme;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(scheme) = Scheme::parse(bytes)
        && let Ok(json) = scheme.to_json()
    {
        assert_eq!(Scheme::parse(json.as_bytes()).unwrap(), scheme);
    }
});
