//! The lemmas about one base shape on disk, a file each, so that a killed run loses none.

use crate::{
    base::{
        error::{Error, Result},
        files, json,
        pace::Pace,
    },
    certificate::{
        Folder,
        chain::lemma::{Lemma, tree_file_name},
        manifest::{Name, proof_file_names},
    },
    cnf::Formula,
    scheme::Shape,
    solver::{Answer, Job, Solver},
};
use std::{fs, path::Path};

/// The folder's name holds the version of the format.
const VERSION: &str = "v1";
const ENDING: &str = "lemma";
const MAX_LEMMA_MIB: u64 = 32;

pub fn is_store(path: &Path) -> bool {
    let shape = path.file_name().and_then(|name| name.to_str()?.strip_suffix(VERSION)?.strip_suffix('-'));
    shape.is_some_and(|shape| shape.split('x').filter(|side| side.parse::<u8>().is_ok()).count() == 3)
}

pub struct Store {
    pub folder: Folder,
}

impl Store {
    pub fn open(root: &Path, base: Shape) -> Result<Store> {
        let [n, m, p] = base.sides();
        let folder = Folder::new(root.join(format!("{n}x{m}x{p}-{VERSION}")));
        files::create_folder(folder.path())?;
        Ok(Store { folder })
    }

    /// Unchecked. A damaged file is left out, and its lemma is found again.
    pub fn saved_lemmas(&self) -> Result<Vec<Lemma>> {
        let entries = fs::read_dir(self.folder.path()).map_err(Error::reading(self.folder.path()))?;
        let paths = entries
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| path.extension().is_some_and(|ending| ending == ENDING));
        Ok(paths.filter_map(|path| serde_json::from_slice(&files::read(&path, MAX_LEMMA_MIB).ok()?).ok()).collect())
    }

    /// The lemma's other files must be there already.
    pub fn save(&self, lemma: &Lemma) -> Result<()> {
        let path = self.folder.path().join(format!("{}.{ENDING}", lemma.name));
        files::write_unsynced(&path, |output| output.write_all(json::readable(lemma).as_bytes()))
    }

    pub fn save_tree(&self, name: &Name, bytes: &[u8]) -> Result<()> {
        files::write_unsynced(&self.folder.path().join(tree_file_name(name)), |output| output.write_all(bytes))
    }

    /// Solves a formula, and leaves it and its proof under `name` if it has no model.
    pub fn refute(&self, name: &Name, formula: &Formula, solver: &dyn Solver, pace: &Pace) -> Result<Answer> {
        // An old file may be linked into a certificate, and a solver writes in place.
        self.discard(proof_file_names(name));
        let job = Job { proof: Some(&self.folder.proof_files(name)), ..Job::new(formula, 0) };
        let answer = solver.solve(&job, pace)?.answer;
        if answer != Answer::Unsatisfiable {
            self.discard(proof_file_names(name));
        }
        Ok(answer)
    }

    pub fn discard(&self, files: impl IntoIterator<Item = String>) {
        for file in files {
            // A leftover file harms nothing.
            let _ = fs::remove_file(self.folder.path().join(file));
        }
    }
}
