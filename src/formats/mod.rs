//! Scheme files, one module for each format. The format is told from the content.

mod benson_ballard;
mod cursor;
mod expressions;
mod maple;
mod mathematica;
mod matrices;
pub mod native;
mod npz;
mod perminov;
pub mod sms;
mod source;

#[cfg(test)]
mod tests;

pub use source::{MAX_FILE_MIB, for_each_scheme, read};

use crate::{
    base::{
        error::{Result, bad_input, require},
        json::{self, named_variants},
        text,
    },
    scheme::{Circuit, Product, Ring, Scheme, Shape, Support, verify::Failures},
};
use std::collections::HashMap;

const MOD2_ONLY: &str = "VALID MOD 2 ONLY";

/// A scheme as a file gave it, not yet verified.
pub struct Loaded {
    pub scheme: Scheme,
    /// The ring that the file claims.
    pub declared: Option<Ring>,
    /// The shared sums for U, V and W that the file holds, not yet checked.
    pub circuits: Option<[Circuit; 3]>,
    third: Third,
}

/// The matrix that a format's third factor is on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Third {
    C,
    CTransposed,
}

impl Loaded {
    fn new(shape: Shape, products: Vec<Product>, third: Third) -> Result<Loaded> {
        let mut scheme = Scheme::checked(shape, products)?;
        if third == Third::CTransposed {
            scheme = Scheme::from_trace_products(shape, scheme.products().to_vec());
        }
        Ok(Loaded { scheme, declared: None, circuits: None, third })
    }

    /// The ring that the scheme holds in, as the file means it; or the equations that fail.
    pub fn verify(&self) -> std::result::Result<Ring, Failures> {
        self.scheme.verify_as(self.declared)
    }

    /// As [`Loaded::verify`], in the ring that the user asks for, if any.
    pub fn verify_in(&self, asked: Option<Ring>) -> std::result::Result<Ring, Failures> {
        asked.map_or_else(|| self.verify(), |asked| self.scheme.verify_in(asked))
    }

    /// The scheme, without signs if it is meant mod 2 and holds only there. It then needs no declaration.
    pub fn into_scheme(self) -> Scheme {
        let is_mod2 = self.declared == Some(Ring::Mod2) && matches!(self.verify(), Ok(Ring::Mod2));
        Support::of(&self.scheme).filter(|_| is_mod2).map_or(self.scheme, |support| support.unsigned())
    }

    /// What the file says if its third factor follows the other convention.
    pub fn with_c_the_other_way(&self) -> Scheme {
        match self.third {
            Third::C => Scheme::from_trace_products(self.scheme.shape(), self.scheme.products().to_vec()),
            Third::CTransposed => Scheme::new(self.scheme.shape(), self.scheme.trace_products()),
        }
    }
}

/// The formats that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Json,
    Expressions,
    Mathematica,
    Maple,
    BensonBallard,
    Sms,
    Perminov,
}

named_variants!(Format {
    Json => "json", Expressions => "exp", Mathematica => "m", Maple => "mpl",
    BensonBallard => "bb", Sms => "sms", Perminov => "perminov",
});

/// `scheme` was verified in `ring`. The three matrices of `sms` follow one another.
pub fn write(scheme: &Scheme, ring: Ring, format: Format) -> Result<String> {
    Ok(match format {
        Format::Json => native::write(scheme, ring),
        Format::Expressions => expressions::write(scheme)?,
        Format::Mathematica => mathematica::write(scheme),
        Format::Maple => maple::write(scheme, ring),
        Format::BensonBallard => benson_ballard::write(scheme, ring),
        Format::Sms => sms::write(scheme, ring).concat(),
        Format::Perminov => perminov::write(scheme, ring),
    })
}

/// Reads content that holds one whole scheme.
pub fn parse(bytes: &[u8]) -> Result<Loaded> {
    if npz::is_archive(bytes) {
        return npz::Archive::open(bytes)?.only_member();
    }
    if npz::is_array(bytes) {
        return npz::parse_array(bytes);
    }
    let typed = text::decode(bytes);
    matrices::require_few_nonzeros(typed.bytes().filter(|digit| (b'1'..=b'9').contains(digit)).count(), "digits")?;
    let bare = bare_text(&typed);
    let loaded = match detect(&bare)? {
        Format::Json | Format::Perminov => {
            let strict = json::strict(&typed);
            let keys: HashMap<String, serde::de::IgnoredAny> = json::parse(&strict)?;
            let is_perminov = keys.contains_key("n") && !keys.contains_key("shape");
            if is_perminov {
                perminov::parse(&strict, keys.keys().any(|key| key.ends_with("_fresh")))
            } else {
                native::parse(&strict)
            }
        }
        Format::Expressions => expressions::parse(&bare),
        Format::Mathematica => mathematica::parse(&bare),
        Format::Maple => maple::parse(&bare),
        Format::BensonBallard => benson_ballard::parse(&typed),
        Format::Sms => sms::assemble(sms::matrices(&bare)?),
    }?;
    Ok(Loaded { declared: loaded.declared.or_else(|| ring_of_heading(&typed)), ..loaded })
}

fn bare_text(typed: &str) -> String {
    text::without_comments(typed).to_ascii_lowercase()
}

/// Tells the format of lower-case text without comments by its first two lines, as one may be a title.
fn detect(bare: &str) -> Result<Format> {
    require!(!bare.trim().is_empty(), "it holds no scheme");
    let opening = || bare.lines().filter(|line| !line.trim().is_empty()).take(2);
    if opening().any(|line| line.contains('{')) && !opening().any(expressions::looks_like_product) {
        let is_object = bare.split_once('{').is_some_and(|(_, inside)| inside.trim_start().starts_with(['"', '}']));
        return Ok(if is_object { Format::Json } else { Format::Mathematica });
    }
    type Test = fn(&str) -> bool;
    let tests: [(Format, Test); 4] = [
        (Format::Maple, |line| line.contains(":=") || line.contains("matrix(") || line.contains("triadset")),
        (Format::Expressions, expressions::looks_like_product),
        (Format::Sms, sms::looks_like_header),
        (Format::BensonBallard, benson_ballard::looks_like_row),
    ];
    tests.iter().find(|(_, test)| opening().any(test)).map(|(format, _)| *format).ok_or_else(|| {
        let (number, line) = (1..).zip(bare.lines()).find(|(_, line)| !line.trim().is_empty()).unwrap_or((1, ""));
        bad_input!(
            "line {number}: {} starts no known format (JSON, .exp, .m, .mpl, .sms, .npz, Benson-Ballard)",
            text::excerpt(line)
        )
    })
}

/// The comment that a format without a field for the ring gets.
fn heading(scheme: &Scheme, ring: Ring) -> String {
    let [n, m, p] = scheme.shape().sides();
    let ring = if ring == Ring::Mod2 { MOD2_ONLY.into() } else { ring.to_string() };
    format!("# {n}x{m}x{p} with {}, {ring}\n", text::counted(scheme.rank(), "product"))
}

/// The ring that [`heading`] wrote.
fn ring_of_heading(typed: &str) -> Option<Ring> {
    let (_, ring) = typed.trim_start().strip_prefix("# ")?.lines().next()?.split_once(" products, ")?;
    if ring.trim() == MOD2_ONLY { Some(Ring::Mod2) } else { ring.parse().ok() }
}
