//! Names, in one spelling for `m_1` and `m1`, and for `a[1,2]`, `a[1][2]`, `a(1,2)`, `a1,2` and `a_1_2`.

use crate::scheme::Factor;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Name(pub String);

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '\''
}

impl Name {
    /// The name that starts `text`, and the rest. Unless `is_whole`, a letter after a digit starts another, as in `a11b11`.
    pub fn starting(text: &str, is_whole: impl FnOnce(&Name) -> bool) -> Option<(Name, &str)> {
        text.starts_with(|c: char| c.is_alphabetic() || c == '_').then_some(())?;
        // Longer ones are no names, and reading them again for each part would be quadratic.
        const LONGEST: usize = 64;
        let ends = text.char_indices().find(|&(at, c)| !is_in_name(c) || at >= LONGEST);
        let word = &text[..ends.map_or(text.len(), |end| end.0)];
        let whole = Name::with_indices(word, &text[word.len()..]);
        let second =
            word.as_bytes().windows(2).position(|pair| pair[0].is_ascii_digit() && pair[1].is_ascii_alphabetic());
        Some(match second.filter(|_| !is_whole(&whole.0)) {
            Some(at) => Name::with_indices(&word[..=at], &text[at + 1..]),
            None => whole,
        })
    }

    fn with_indices<'a>(word: &str, mut rest: &'a str) -> (Name, &'a str) {
        let mut name = String::new();
        let mut push = |part: &str| {
            let are_numbers =
                name.ends_with(|c: char| c.is_ascii_digit()) && part.starts_with(|c: char| c.is_ascii_digit());
            name += if are_numbers { "_" } else { "" };
            name += part;
        };
        word.split('_').for_each(&mut push);
        let is_matrix = matches!(word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_'), "a" | "b" | "c");
        loop {
            let length = rest.get(1..).map_or(0, |inside| {
                inside.find(|c: char| !c.is_ascii_digit() && !", ".contains(c)).unwrap_or(inside.len())
            });
            let (inside, after) = rest.get(1..).unwrap_or_default().split_at(length);
            let digits = inside.find(|c: char| !c.is_ascii_digit()).unwrap_or(length);
            rest = match (rest.chars().next(), after.chars().next()) {
                (Some('['), Some(']')) if length > 0 => &after[1..],
                (Some('('), Some(')')) if is_matrix && word.len() == 1 => &after[1..],
                (Some(','), _) if is_matrix && digits > 0 => {
                    push(&inside[..digits]);
                    rest = &rest[1 + digits..];
                    break;
                }
                _ => break,
            };
            inside.split([',', ' ']).for_each(&mut push);
        }
        (Name(name), rest)
    }

    /// The matrix and the index as written, if this looks like an entry.
    pub fn entry(&self) -> Option<(Factor, &str)> {
        let factor = Factor::ALL.into_iter().find(|factor| self.0.starts_with(factor.letter()))?;
        let index = &self.0[1..];
        (!index.is_empty() && index.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_'))
            .then_some((factor, index))
    }
}

/// Every name in a text, each both whole and in its parts.
pub fn all_in(mut text: &str) -> impl Iterator<Item = Name> {
    let pairs = std::iter::from_fn(move || {
        text = text.trim_start_matches(|c: char| !c.is_alphabetic() && c != '_');
        let (whole, _) = Name::starting(text, |_| true)?;
        let part;
        (part, text) = Name::starting(text, |_| false)?;
        Some([(whole != part).then_some(whole), Some(part)])
    });
    pairs.flatten().flatten()
}
