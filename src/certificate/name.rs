//! The names of a certificate's steps and files.

use crate::base::{
    error::{Error, Result, require},
    text,
};
use serde::{Deserialize, Serialize};

const MAX_NAME_LENGTH: usize = 64;

/// The name of a step and the stem of its files. It cannot lead out of the folder.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Name(String);

impl Name {
    /// For names that the program makes up.
    pub fn of(name: String) -> Name {
        name.try_into().expect("a made-up name is plain")
    }
}

impl TryFrom<String> for Name {
    type Error = Error;

    fn try_from(name: String) -> Result<Name> {
        let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
        require!(
            is_plain && (1..=MAX_NAME_LENGTH).contains(&name.len()),
            "the name {} could lead outside the folder; a name is up to {MAX_NAME_LENGTH} letters, digits, - and _",
            text::excerpt(&name)
        );
        Ok(Name(name))
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.pad(&self.0)
    }
}

pub fn proof_file_names(name: &Name) -> [String; 2] {
    ["cnf", "lrat"].map(|ending| format!("{name}.{ending}"))
}
