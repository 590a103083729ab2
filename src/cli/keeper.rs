//! Keeps the best scheme so far in the file of `-o`, so that a killed run loses nothing.

use super::verdict;
use crate::{
    Ring, Shape, Verdict,
    base::{
        error::{Error, Result},
        files,
    },
    formats,
    search::Listener,
};
use std::{
    fs,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
};

pub struct Keeper {
    path: PathBuf,
    /// What the file held before the run.
    previous: Option<Vec<u8>>,
    /// Whether the run has written the file; `None` once it may write no more.
    has_written: Arc<Mutex<Option<bool>>>,
}

impl Keeper {
    pub fn new(path: &Path) -> Result<Keeper> {
        files::ensure_writable(path)?;
        Keeper::reading(path)
    }

    /// For a file whose folder may not exist yet.
    pub fn reading(path: &Path) -> Result<Keeper> {
        let previous = path.is_file().then(|| files::read(path, formats::MAX_FILE_MIB)).transpose()?;
        // A pipe or a device takes one scheme, at the end.
        let has_written = Arc::new(Mutex::new((!files::is_stream(path)).then_some(false)));
        Ok(Keeper { path: path.into(), previous, has_written })
    }

    /// Saves each improvement, unless the file holds a scheme that is as good.
    pub fn listener(&self, shape: Shape, ring: Ring) -> Listener {
        let held = self.previous.as_deref().and_then(|bytes| formats::parse(bytes).ok()).map(|loaded| loaded.scheme);
        let held = held.filter(|held| held.shape().sorted() == shape.sorted());
        let held_rank = held
            .filter(|held| held.verify().is_some_and(|own| own != Ring::Mod2 || ring == Ring::Mod2))
            .map(|held| held.rank());
        let (path, has_written) = (self.path.clone(), Arc::clone(&self.has_written));
        Listener::new(move |scheme| {
            let mut has_written = has_written.lock().unwrap_or_else(PoisonError::into_inner);
            if has_written.is_some() && held_rank.is_none_or(|held| scheme.rank() < held) {
                verdict::save(&path, scheme, ring)?;
                *has_written = Some(true);
            }
            Ok(())
        })
    }

    /// After a definite no, the file goes back to what it was, lest it be taken for the answer.
    pub fn close(self, verdict: &Verdict) -> Result<()> {
        let has_written = self.has_written.lock().unwrap_or_else(PoisonError::into_inner).take();
        if has_written != Some(true) || !matches!(verdict, Verdict::Infeasible(_) | Verdict::Exhausted) {
            return Ok(());
        }
        match self.previous {
            Some(bytes) => files::write(&self.path, &bytes),
            None => fs::remove_file(&self.path).map_err(Error::writing(&self.path)),
        }
    }
}
