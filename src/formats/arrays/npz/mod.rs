//! NumPy's files: `.npy`, a bare pickle, and `.npz`, which is a ZIP of U, V and W or of whole schemes.

mod npy;
mod pickle;
mod stored;

use super::{
    Array, FACTOR_NAMES, Matrix,
    layout::{COLUMNS, Known},
};
use crate::{
    base::error::{Error, Result, bad_input, require},
    formats::{content::Member, loaded::ON_C_TRANSPOSED},
    scheme::{Factor, Scheme, sizes_in},
};
use itertools::Itertools;
use std::io::{Cursor, Read, Write};
use zip::{CompressionMethod, ZipArchive, ZipWriter, write::SimpleFileOptions};

const MAX_MEMBERS: usize = 4096;
const MAX_MEMBER_MIB: u64 = 64;
const MAX_UNPACKED_MIB: u64 = 1024;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub fn is_numpy(bytes: &[u8]) -> bool {
    is_archive(bytes) || bytes.starts_with(npy::MAGIC) || pickle::is_pickle(bytes)
}

fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

/// `None` unless the bytes are an array with two dimensions.
pub fn lone_matrix(bytes: &[u8]) -> Option<Result<Matrix>> {
    (npy::dimensions(bytes)? == 2).then(|| npy::read(bytes)?.matrix())
}

pub fn members(bytes: &[u8]) -> Result<Vec<Member<'_>>> {
    if !is_archive(bytes) {
        return Ok(vec![Member::new("", move || npy::read(bytes)?.scheme(Known::default()))]);
    }
    let (zip, names) = open(bytes)?;
    let place = |name: &str| names.iter().position(|held| held.eq_ignore_ascii_case(name));
    let named = FACTOR_NAMES.iter().find_map(|[u, v, w]| Some([place(u)?, place(v)?, place(w)?]));
    let is_factor = |[first, ..]: &[usize; 3]| {
        let dimensions = unpacked(&zip, *first).ok().and_then(|bytes| npy::dimensions(&bytes));
        dimensions == Some(2) || dimensions == Some(3) && names[*first].eq_ignore_ascii_case("u")
    };
    if let Some(places) = named.or((names.len() == 3).then_some([0, 1, 2])).filter(is_factor) {
        let factors = move || places.iter().map(|&place| npy::read(&unpacked(&zip, place)?)).try_collect();
        return Ok(vec![Member::new("", move || Array::List(factors()?).scheme(Known::default()))]);
    }
    let member = |(place, name): (usize, String)| {
        // AlphaTensor names each member by its shape.
        let is_alphatensors = sizes_in(&name).is_ok_and(|sizes| sizes.len() == 3);
        let known = if is_alphatensors { Known::laid_out(COLUMNS, ON_C_TRANSPOSED) } else { Known::default() };
        let zip = zip.clone();
        Member::new(name, move || npy::read(&unpacked(&zip, place)?)?.scheme(known))
    };
    Ok(names.into_iter().enumerate().map(member).collect())
}

/// The archive, and its members' names without their ending.
fn open(bytes: &[u8]) -> Result<(Archive<'_>, Vec<String>)> {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    require!(
        (1..=MAX_MEMBERS).contains(&zip.len()),
        "the archive has {} members; the limit is 1 to {MAX_MEMBERS}",
        zip.len()
    );
    let (mut names, mut size) = (Vec::new(), 0u64);
    for place in 0..zip.len() {
        let member = zip.by_index_raw(place).map_err(damaged)?;
        size = size.saturating_add(member.size());
        let name = String::from_utf8_lossy(member.name_raw());
        require!(
            !name.starts_with("xl/"),
            "it seems to be a spreadsheet; save it as CSV, with an empty row between U, V and W"
        );
        require!(!name.ends_with("/data.pkl"), "it seems to be PyTorch's; save U, V and W with np.savez");
        names.push(name.strip_suffix(".npy").unwrap_or(&name).to_owned());
    }
    require!(size <= MAX_UNPACKED_MIB << 20, "the archive unpacks to more than the limit of {MAX_UNPACKED_MIB} MiB");
    Ok((zip, names))
}

fn unpacked(zip: &Archive, place: usize) -> Result<Vec<u8>> {
    let mut zip = zip.clone();
    let member = zip.by_index(place).map_err(damaged)?;
    let stated = member.size();
    require!(stated <= MAX_MEMBER_MIB << 20, "the member unpacks to more than the limit of {MAX_MEMBER_MIB} MiB");
    let mut bytes = Vec::new();
    member.take(stated + 1).read_to_end(&mut bytes).map_err(damaged)?;
    require!(bytes.len() as u64 == stated, "the archive is damaged (a member is not of its stated size)");
    Ok(bytes)
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    bad_input!("the archive is damaged ({cause})")
}

/// The members `u`, `v` and `w`, laid out as in our JSON.
pub fn write(scheme: &Scheme) -> Result<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (factor, name) in Factor::ALL.into_iter().zip(FACTOR_NAMES[0]) {
        let array = npy::write(scheme, factor)?;
        require!(
            array.len() as u64 <= MAX_MEMBER_MIB << 20,
            "{factor:?} would be above the limit of {MAX_MEMBER_MIB} MiB; choose another --to"
        );
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        zip.start_file(format!("{name}.npy"), options).map_err(damaged)?;
        zip.write_all(&array).map_err(damaged)?;
    }
    Ok(zip.finish().map_err(damaged)?.into_inner())
}
