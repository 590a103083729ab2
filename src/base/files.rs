//! Bounded reads and atomic writes.

use super::{
    error::{Error, Result, require},
    stop::Stop,
};
use std::{
    env,
    fs::{self, File},
    io::{self, BufRead, BufReader, BufWriter, Read, Write},
    path::{Path, PathBuf},
};
use tempfile::{NamedTempFile, TempDir};

const TEMPORARY_PREFIX: &str = ".fmm-sat-";
const BUFFER_BYTES: usize = 1 << 16;

/// Opens a file for streaming; `-` is standard input.
pub fn open(path: &Path) -> Result<Box<dyn BufRead>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin().lock()));
    }
    let file = File::open(path).map_err(Error::reading(path))?;
    Ok(Box::new(BufReader::with_capacity(BUFFER_BYTES, file)))
}

/// Reads a whole file of at most `limit_mib` MiB; `-` is standard input.
pub fn read(path: &Path, limit_mib: u64) -> Result<Vec<u8>> {
    let limit = limit_mib << 20;
    let mut bytes = Vec::new();
    let stated = fs::metadata(path).map_or(0, |metadata| metadata.len());
    if stated <= limit {
        open(path)?.take(limit + 1).read_to_end(&mut bytes).map_err(Error::reading(path))?;
    }
    require!(stated.max(bytes.len() as u64) <= limit, "{}: larger than the limit of {limit_mib} MiB", path.display());
    Ok(bytes)
}

/// Replaces `path` with `bytes`, or leaves it as it was.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    stage(path, bytes)?.commit()
}

/// As [`write`], without waiting for the disk: for files that are checked when they are read back.
pub fn write_unsynced(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let attempt = || {
        let mut writer = BufWriter::with_capacity(BUFFER_BYTES, temporary_beside(path)?);
        fill(&mut writer)?;
        writer.into_inner()?.persist(path)?;
        Ok(())
    };
    attempt().map_err(Error::writing(path))
}

/// Content that is on disk but not yet under its name, so that several files can appear together.
pub struct Staged<'a> {
    path: &'a Path,
    temporary: Option<NamedTempFile>,
}

pub fn stage<'a>(path: &'a Path, bytes: &[u8]) -> Result<Staged<'a>> {
    let attempt = || {
        if is_stream(path) {
            return fs::write(path, bytes).map(|()| None);
        }
        let mut temporary = temporary_beside(&resolved(path))?;
        if let Ok(existing) = fs::metadata(path) {
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        temporary.as_file_mut().write_all(bytes)?;
        temporary.as_file().sync_data()?;
        Ok(Some(temporary))
    };
    Ok(Staged { path, temporary: attempt().map_err(Error::writing(path))? })
}

impl Staged<'_> {
    pub fn commit(self) -> Result<()> {
        if let Some(temporary) = self.temporary {
            let persisted = temporary.persist(resolved(self.path));
            persisted.map_err(|failure| Error::writing(self.path)(failure.error))?;
        }
        Ok(())
    }
}

/// Fails now if a write to `path` is bound to fail after a long search.
pub fn ensure_writable(path: &Path) -> Result<()> {
    require!(!path.is_dir(), "{} is a folder; give -o the name of a file", path.display());
    if !is_stream(path) {
        temporary_beside(&resolved(path)).map_err(Error::writing(path))?;
    }
    Ok(())
}

pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(Error::writing(path))
}

pub fn rename(from: &Path, to: &Path) -> Result<()> {
    fs::rename(from, to).map_err(Error::writing(to))
}

/// Takes a lock that lasts until the file is dropped or the process dies, or `None` if it is held.
pub fn try_lock(path: &Path) -> Result<Option<File>> {
    locked(path, File::try_lock)
}

/// As [`try_lock`], for a lock that several may hold while nobody holds it alone.
pub fn try_lock_shared(path: &Path) -> Result<Option<File>> {
    locked(path, File::try_lock_shared)
}

/// Repeats an attempt that needs a lock until it gives something, or `stop` is requested.
pub fn wait_for<T>(stop: &Stop, mut attempt: impl FnMut() -> Result<Option<T>>) -> Result<Option<T>> {
    while !stop.is_requested() {
        if let Some(value) = attempt()? {
            return Ok(Some(value));
        }
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    Ok(None)
}

fn locked(path: &Path, lock: fn(&File) -> std::result::Result<(), fs::TryLockError>) -> Result<Option<File>> {
    let file = File::options().create(true).read(true).append(true).open(path).map_err(Error::writing(path))?;
    // Some network file systems have no locks. Work may then be done twice, which is better than never.
    Ok((!matches!(lock(&file), Err(fs::TryLockError::WouldBlock))).then_some(file))
}

/// A folder inside `parent` that is removed when dropped.
pub fn scratch_folder(parent: &Path) -> Result<TempDir> {
    tempfile::Builder::new().prefix(TEMPORARY_PREFIX).tempdir_in(parent).map_err(Error::writing(parent))
}

/// The given folder, or else a temporary one that lasts as long as the second value.
pub fn folder_or_scratch(given: Option<&Path>) -> Result<(PathBuf, Option<TempDir>)> {
    match given {
        Some(folder) => Ok((folder.into(), None)),
        None => scratch_folder(&env::temp_dir()).map(|scratch| (scratch.path().into(), Some(scratch))),
    }
}

/// Devices and pipes are written in place: a rename would replace them with a plain file.
pub fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// Follows a symbolic link, so that a write changes its target and keeps the link.
fn resolved(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty());
    // Opened by hand so that the file gets the user's usual permissions, not 0600.
    tempfile::Builder::new()
        .prefix(TEMPORARY_PREFIX)
        .make_in(folder.unwrap_or(Path::new(".")), |name| File::create_new(name))
}
