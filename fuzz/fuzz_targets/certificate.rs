//! A certificate's folder, as file names and contents with the byte 0xFE between all of them.
#![no_main]

use fmm_sat::Checked;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let parts: Vec<&[u8]> = bytes.split(|&byte| byte == 0xfe).collect();
    for [name, content] in parts.as_chunks().0 {
        let name: String = name.iter().map(|&byte| char::from(byte)).filter(|&c| c != '/').collect();
        let _ = std::fs::write(folder.path().join(name), content);
    }
    if let Ok(Checked::Proved(theorem)) = fmm_sat::check(folder.path()) {
        // Strassen's scheme on pairs of columns, or else the schoolbook method, bounds every true theorem.
        let mut sides = theorem.shape.sides();
        sides.sort_unstable();
        let most = if sides[..2] == [2, 2] { (7 * sides[2]).div_ceil(2) } else { sides.iter().product() };
        assert!(theorem.lower_bound <= most);
    }
});
