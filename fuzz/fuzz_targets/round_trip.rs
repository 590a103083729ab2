/// What is read and valid must survive a trip through our JSON.
pub fn check(bytes: &[u8]) {
    if let Ok(scheme) = fmm_sat::Scheme::parse(bytes)
        && let Ok(json) = scheme.to_json()
    {
        assert_eq!(fmm_sat::Scheme::parse(json.as_bytes()).unwrap(), scheme);
    }
}
