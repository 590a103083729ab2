//! Proofs in other formats. They may well be right, so they are not called invalid.

/// What a proof that starts with these bytes is, if it is plainly not LRAT, and the way on.
pub fn recognise(start: &[u8]) -> Option<&'static str> {
    const DRAT: &str = "a DRAT proof, not LRAT; `drat-trim X.cnf X.drat -L X.lrat` or `rate` converts it";
    let text = String::from_utf8_lossy(start);
    // The last line may be cut.
    let whole_lines = text.rsplit_once('\n').map_or("", |(whole, _)| whole).lines().map(str::trim);
    let lines: Vec<&str> = whole_lines.filter(|line| !line.is_empty() && !line.starts_with('c')).collect();
    let is_drat_line = |line: &&str| {
        let mut words = line.strip_prefix("d ").unwrap_or(line).split_whitespace();
        words.next_back() == Some("0") && words.all(|word| word.parse::<i32>().is_ok_and(|literal| literal != 0))
    };
    // In binary LRAT a list of hints follows each clause, without a letter.
    let is_binary_drat = start.contains(&0)
        && start.split_inclusive(|&byte| byte == 0).all(|step| matches!(step, [b'a' | b'd', ..]))
        && start.split_inclusive(|&byte| byte == 0).any(|step| step.starts_with(b"a") && step.ends_with(b"\0"));
    match lines.first() {
        _ if is_binary_drat => Some(DRAT),
        _ if start.starts_with(b"PK\x03\x04") => Some("a ZIP archive; unpack it"),
        Some(first) if first.starts_with("o ") => Some("an FRAT proof, not LRAT; `frat-rs elab` converts it"),
        Some(first) if first.starts_with("pseudo-Boolean") => Some("a VeriPB proof; have the solver write LRAT"),
        Some(first) if first.starts_with("p cnf") => Some("a formula, not a proof; give X.cnf and then X.lrat"),
        Some(_) if lines.iter().all(is_drat_line) => Some(DRAT),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::recognise;

    #[test]
    fn drat_is_told_from_lrat_in_text_and_binary() {
        for drat in [&b"c a remark\n1 -2 0\nd 1 -2 0\n3 4"[..], b"d 1 2 0\n0\n", b"a\x02\x05\0d\x02\x05\0a\0"] {
            assert!(recognise(drat).unwrap().contains("DRAT"));
        }
        for lrat in [&b"5 1 0 2 3 0\n5 d 2 0\n"[..], b"5 d 2 0\n", b"5 0 0\n", b"a\x0a\x02\0\x04\x06\0d\x04\0", b""] {
            assert_eq!(recognise(lrat), None);
        }
    }
}
