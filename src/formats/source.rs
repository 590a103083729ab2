//! From what the user named to schemes: files, standard input, archive members and `.sms` triples.

use super::{Format, Loaded, bare_text, detect, npz, parse, ring_of_heading, sms};
use crate::base::{
    error::{Result, require},
    files, text,
};
use std::path::{Path, PathBuf};

pub const MAX_FILE_MIB: u64 = 128;

/// The one scheme that `path` names.
pub fn read(path: &Path) -> Result<Loaded> {
    let (file, member) = split_member(path);
    let bytes = read_bytes(&file)?;
    load(&file, member, &bytes).map_err(|error| error.at(path.display()))
}

/// Visits every scheme that `path` names, with a name for it. An archive without a member gives all.
pub fn for_each_scheme(path: &Path, mut visit: impl FnMut(&str, Result<Loaded>) -> Result<()>) -> Result<()> {
    let ((file, member), name) = (split_member(path), path.display().to_string());
    let bytes = match read_bytes(&file) {
        Ok(bytes) => bytes,
        Err(error) => return visit(&name, Err(error)),
    };
    match npz::Archive::open(&bytes) {
        Ok(mut archive) if member.is_none() => archive.members().iter().try_for_each(|member| {
            let name = format!("{name}#{member}");
            visit(&name, archive.member(member).map_err(|error| error.at(&name)))
        }),
        _ => visit(&name, load(&file, member, &bytes).map_err(|error| error.at(&name))),
    }
}

fn read_bytes(file: &Path) -> Result<Vec<u8>> {
    let name = file.display();
    require!(
        !file.is_dir(),
        "{name} is a folder; name a scheme's file, or check a certificate with `fmm-sat check {name}`"
    );
    files::read(file, MAX_FILE_MIB)
}

fn split_member(path: &Path) -> (PathBuf, Option<&str>) {
    match path.to_str().and_then(|path| path.rsplit_once('#')) {
        Some((file, member)) if !path.exists() && (file == "-" || Path::new(file).exists()) => {
            (file.into(), Some(member))
        }
        _ => (path.into(), None),
    }
}

fn load(file: &Path, member: Option<&str>, bytes: &[u8]) -> Result<Loaded> {
    if let Some(member) = member {
        require!(npz::is_archive(bytes), "only an .npz archive has members");
        return npz::Archive::open(bytes)?.member(member);
    }
    let bare = |bytes: &[u8]| bare_text(&text::decode(bytes));
    let is_one_matrix = |bare: &str| {
        detect(bare).is_ok_and(|format| format == Format::Sms) && sms::matrices(bare).is_ok_and(|all| all.len() == 1)
    };
    let Some(triple) = sms::triple_of(file).filter(|_| is_one_matrix(&bare(bytes))) else { return parse(bytes) };
    let mut matrices = Vec::new();
    for path in triple {
        matrices.extend(
            sms::matrices(&bare(&files::read(&path, MAX_FILE_MIB)?)).map_err(|error| error.at(path.display()))?,
        );
    }
    Ok(Loaded { declared: ring_of_heading(&text::decode(bytes)), ..sms::assemble(matrices)? })
}
