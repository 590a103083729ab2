//! Locks that end with their process, for runs that share a folder.

use super::{
    error::{Error, Result},
    stop::Stop,
};
use std::{
    fs::{self, File, TryLockError},
    path::Path,
    thread,
    time::Duration,
};

/// Mount options under which a lock holds on one machine only.
const LOCAL_ONLY: [&str; 4] = ["localflock", "nolock", "local_lock=all", "local_lock=flock"];

/// Takes a lock that lasts until the file is dropped, or `None` if it is held.
pub fn try_lock(path: &Path) -> Result<Option<File>> {
    open(path).map(|file| unless_held(file, File::try_lock))
}

/// As [`try_lock`], for a lock that several may hold while nobody holds it alone.
pub fn try_lock_shared(path: &Path) -> Result<Option<File>> {
    open(path).map(|file| unless_held(file, File::try_lock_shared))
}

/// As [`try_lock`], but `None` too if there is no such file.
pub fn try_lock_existing(path: &Path) -> Option<File> {
    unless_held(File::options().append(true).open(path).ok()?, File::try_lock)
}

/// As [`try_lock`], on a folder itself, which leaves no file. Only Unix can; elsewhere it always succeeds.
pub fn try_lock_folder(folder: &Path) -> Option<Option<File>> {
    File::open(folder).map_or(Some(None), |file| unless_held(file, File::try_lock).map(Some))
}

/// Keeps other runs from changing a folder for a moment. It leaves no file, and never waits long.
pub fn briefly(folder: &Path) -> Option<File> {
    let patience = Stop::default().child(Some(Duration::from_secs(2)));
    let attempt = || Ok(unless_held(File::open(folder).map_err(Error::reading(folder))?, File::try_lock));
    wait_for(&patience, attempt).ok().flatten()
}

/// Repeats an attempt that needs a lock until it gives something, or `stop` is requested.
pub fn wait_for<T>(stop: &Stop, mut attempt: impl FnMut() -> Result<Option<T>>) -> Result<Option<T>> {
    let mut nap = Duration::from_millis(1);
    loop {
        let value = attempt()?;
        if value.is_some() || stop.is_requested() {
            return Ok(value);
        }
        thread::sleep(nap);
        nap = (2 * nap).min(Duration::from_millis(50));
    }
}

/// Why runs cannot keep each other out of `folder`, if they cannot.
pub fn defect(folder: &Path) -> Option<String> {
    let folder = std::path::absolute(folder).ok()?.ancestors().find_map(|folder| folder.canonicalize().ok())?;
    let probe = super::files::temporary_beside(&folder.join("lock")).ok()?;
    let second = open(probe.path()).ok()?;
    if probe.as_file().try_lock().is_err() || !matches!(second.try_lock(), Err(TryLockError::WouldBlock)) {
        return Some("its file system has no working locks".into());
    }
    let option = local_only_option(&fs::read_to_string("/proc/self/mounts").ok()?, &folder)?;
    Some(format!("its file system has no working locks between machines (it is mounted with {option})"))
}

fn local_only_option(mounts: &str, folder: &Path) -> Option<&'static str> {
    let mounts = mounts.lines().filter_map(|line| {
        let fields: Vec<&str> = line.split(' ').collect();
        Some((fields.get(1)?.replace("\\040", " "), *fields.get(3)?))
    });
    let (_, options) = mounts.filter(|(point, _)| folder.starts_with(point)).max_by_key(|(point, _)| point.len())?;
    LOCAL_ONLY.into_iter().find(|local| options.split(',').any(|option| option == *local))
}

fn open(path: &Path) -> Result<File> {
    File::options().create(true).read(true).append(true).open(path).map_err(Error::writing(path))
}

/// Without locks, work may be done twice, which is better than never. [`defect`] tells the user.
fn unless_held(file: File, lock: fn(&File) -> std::result::Result<(), TryLockError>) -> Option<File> {
    (!matches!(lock(&file), Err(TryLockError::WouldBlock))).then_some(file)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_innermost_mount_tells_whether_locks_reach_other_machines() {
        let mounts =
            "a / ext4 rw 0 0\nb /my\\040work lustre rw,localflock 0 0\nc /my\\040work/x nfs rw,local_lock=none 0 0";
        let option = |folder| local_only_option(mounts, Path::new(folder));
        assert_eq!(["/home", "/my work/c", "/my work/x/c"].map(option), [None, Some("localflock"), None]);
    }
}
