//! From bytes to the schemes that they hold.

use super::{
    Loaded,
    arrays::{keyed, literal, npz, python, sms, tables},
    assignments,
    number::require_few_nonzeros,
    unread,
};
use crate::{
    base::{
        error::{Result, bad_input, require},
        text::{self, excerpt},
    },
    scheme::sizes_in,
};
use itertools::Itertools;

pub const MAX_MEMBERS: usize = 1 << 16;

/// One scheme of a file, which is read only when it is asked for.
pub struct Member<'a> {
    /// Empty if the file holds nothing else.
    pub name: String,
    pub load: Box<dyn Fn() -> Result<Loaded> + 'a>,
}

impl<'a> Member<'a> {
    pub fn new(name: impl Into<String>, load: impl Fn() -> Result<Loaded> + 'a) -> Member<'a> {
        Member { name: name.into(), load: Box::new(load) }
    }
}

/// Reads content that holds one whole scheme.
pub fn parse(bytes: &[u8]) -> Result<Loaded> {
    pick(bytes, None)
}

/// The member with this name, or else the only one of this shape.
pub fn pick(bytes: &[u8], name: Option<&str>) -> Result<Loaded> {
    with_members(bytes, &mut |members| {
        let Some(name) = name else {
            require!(
                members.len() == 1,
                "it holds {} schemes; name one, as in FILE#{}",
                members.len(),
                members[0].name
            );
            return (members[0].load)();
        };
        let name = name.strip_suffix(".npy").unwrap_or(name);
        let sizes = sizes_in(name).ok().filter(|sizes| sizes.len() == 3);
        let is_named = |member: &&Member| {
            member.name.eq_ignore_ascii_case(name) || sizes.is_some() && sizes_in(&member.name).ok() == sizes
        };
        if let Some(member) = members.iter().find(is_named) {
            return (member.load)();
        }
        let loaded = sizes.iter().flat_map(|_| members).filter_map(|member| (member.load)().ok());
        loaded.filter(|loaded| Some(loaded.scheme.shape().sides().to_vec()) == sizes).exactly_one().map_err(|_| {
            let names = members.iter().take(3).map(|member| excerpt(&member.name)).join(", ");
            bad_input!(
                "it has no member {}; it has {names}{}",
                excerpt(name),
                if members.len() > 3 { ", ..." } else { "" }
            )
        })
    })
}

/// Calls `visit` with the members, of which there is at least one. They borrow from text that is decoded here.
pub fn with_members<T>(bytes: &[u8], visit: &mut dyn FnMut(&[Member]) -> Result<T>) -> Result<T> {
    if npz::is_numpy(bytes) {
        return visit(&npz::members(bytes)?);
    }
    unread::require_text(bytes)?;
    let mut typed = text::decode(bytes);
    require_few_nonzeros(typed.bytes().filter(|digit| (b'1'..=b'9').contains(digit)).count(), "digits")?;
    let notebook = python::source_of_notebook(&typed);
    let is_python = notebook.is_some() || python::has_arrays(&typed);
    typed = notebook.unwrap_or(typed);
    let bare = if is_python { python::bare_text(&typed) } else { bare_text(&typed) };
    let mut members = if is_python { python::members(&bare)? } else { members_of_text(&typed, &bare)? };
    require!(members.len() <= MAX_MEMBERS, "it holds more than the limit of {MAX_MEMBERS} schemes");
    let uses = members.iter().counts_by(|member| member.name.clone());
    let count = members.len();
    for (number, member) in (1..).zip(&mut members) {
        member.name = match &*member.name {
            _ if count == 1 && !is_python => String::new(),
            "" if count > 1 => number.to_string(),
            name if uses[name] > 1 => format!("{name}-{number}"),
            name => name.into(),
        };
    }
    visit(&members)
}

pub fn bare_text(typed: &str) -> String {
    text::without_comments(typed).to_ascii_lowercase()
}

/// The first two lines decide where they can, as one may be a title.
fn members_of_text<'a>(typed: &'a str, bare: &'a str) -> Result<Vec<Member<'a>>> {
    require!(!bare.trim().is_empty(), "it holds no scheme");
    let lines = || bare.lines().filter(|line| !line.trim().is_empty());
    let opening = || lines().take(2);
    let alone =
        |load: fn(&str) -> Result<Loaded>| Ok(vec![Member::new("", move || Ok(load(bare)?.with_ring_in(typed)))]);
    if let Some(start) = keyed::start_of_json(bare) {
        keyed::members(bare, start)
    } else if bare.contains("triadset") {
        alone(literal::maple)
    } else if opening().any(assignments::looks_like_product) && !assignments::assigns_c(bare) {
        alone(assignments::products)
    } else if opening().any(|line| line.contains('{')) && literal::starts_as_mathematica(bare) {
        alone(literal::mathematica)
    } else if literal::has_numbers_in_lists(bare) {
        python::members(bare)
    } else if assignments::has_equations(bare) {
        alone(assignments::equations)
    } else if opening().any(sms::looks_like_header) {
        alone(sms::parse)
    } else if let Some(kind) = unread::kind_of_text(bare) {
        Err(bad_input!("it seems to be {kind}"))
    } else if lines().take(5).any(tables::looks_like_row) {
        tables::members(typed, bare)
    } else {
        let (number, line) = (1..).zip(bare.lines()).find(|(_, line)| !line.trim().is_empty()).unwrap_or((1, ""));
        Err(bad_input!(
            "line {number}: {} starts no known format (equations, products, JSON, NumPy, Maple, Mathematica, tables)",
            excerpt(line)
        ))
    }
}
