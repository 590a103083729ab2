//! Scheme files.

mod matrices;
pub mod native;

use crate::{
    base::{error::Result, files, json, text},
    scheme::{Ring, Scheme},
};
use std::path::Path;

pub const MAX_FILE_MIB: u64 = 256;

/// A scheme as a file gave it, not yet verified.
pub struct Loaded {
    pub scheme: Scheme,
    /// The ring that the file claims.
    pub declared: Option<Ring>,
}

pub fn read(path: &Path) -> Result<Loaded> {
    parse(&files::read(path, MAX_FILE_MIB)?).map_err(|error| error.at(path.display()))
}

pub fn parse(bytes: &[u8]) -> Result<Loaded> {
    native::parse(&json::strict(&text::decode(bytes)))
}
