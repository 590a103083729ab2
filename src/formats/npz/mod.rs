//! AlphaTensor's `.npz`: a ZIP of NumPy arrays named `n,m,p`, with a column for each product, on Cᵀ.

mod array;
mod pickle;

use super::{Loaded, Third, matrices};
use crate::base::{
    error::{Result, bad_input, require},
    text::excerpt,
};
use itertools::Itertools;
use std::io::{Cursor, Read};
use zip::ZipArchive;

pub use array::is_array;

const MAX_MEMBERS: usize = 4096;
const MAX_MEMBER_MIB: u64 = 64;
const MAX_UNPACKED_MIB: u64 = 1024;
const ENDING: &str = ".npy";

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

pub fn parse_array(bytes: &[u8]) -> Result<Loaded> {
    let factors = array::factors(bytes)?;
    let shape = matrices::shape_of(factors.each_ref().map(Vec::len))?;
    Loaded::new(shape, matrices::products_from_columns(shape, factors)?, Third::CTransposed)
}

pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// Without their ending, in the archive's order.
    names: Vec<String>,
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Archive<'a>> {
        require!(is_archive(bytes), "it is not a ZIP archive");
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        require!(
            (1..=MAX_MEMBERS).contains(&zip.len()),
            "the archive has {} members; the limit is 1 to {MAX_MEMBERS}",
            zip.len()
        );
        let (mut names, mut unpacked) = (Vec::new(), 0u64);
        for index in 0..zip.len() {
            let member = zip.by_index_raw(index).map_err(damaged)?;
            unpacked = unpacked.saturating_add(member.size());
            let name = String::from_utf8_lossy(member.name_raw());
            names.push(name.strip_suffix(ENDING).unwrap_or(&name).to_owned());
        }
        require!(
            unpacked <= MAX_UNPACKED_MIB << 20,
            "the archive unpacks to more than the limit of {MAX_UNPACKED_MIB} MiB"
        );
        Ok(Archive { zip, names })
    }

    pub fn members(&self) -> Vec<String> {
        self.names.clone()
    }

    pub fn only_member(&mut self) -> Result<Loaded> {
        match &self.members()[..] {
            [only] => self.member(only),
            all => Err(bad_input!("the archive holds {} schemes; name one, as in FILE#{}", all.len(), all[0])),
        }
    }

    /// `3,3,3`, also spelt `3x3x3` or with its ending.
    pub fn member(&mut self, name: &str) -> Result<Loaded> {
        let spellings = [name.to_owned(), name.trim_end_matches(ENDING).replace(['x', '×'], ",").replace(' ', "")];
        let index = spellings
            .iter()
            .find_map(|spelling| self.names.iter().position(|held| held == spelling))
            .ok_or_else(|| {
                bad_input!(
                    "the archive has no member {}; it has {} and so on",
                    excerpt(name),
                    self.names.iter().take(3).map(|name| excerpt(name)).join(", ")
                )
            })?;
        let member = self.zip.by_index(index).map_err(damaged)?;
        let stated = member.size();
        require!(stated <= MAX_MEMBER_MIB << 20, "the member unpacks to more than the limit of {MAX_MEMBER_MIB} MiB");
        let mut bytes = Vec::new();
        member.take(stated + 1).read_to_end(&mut bytes).map_err(damaged)?;
        require!(bytes.len() as u64 == stated, "the archive is damaged (a member is not of its stated size)");
        parse_array(&bytes)
    }
}

fn damaged(cause: impl std::fmt::Display) -> crate::Error {
    bad_input!("the archive is damaged ({cause})")
}
