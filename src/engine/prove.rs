//! Lower bounds by chains of lemmas, as a job of their own and as a member of a portfolio.

use super::{Search, Verdict, solve, storing::Destination};
use crate::{
    base::{
        error::{Result, bad_input},
        files,
        pace::Pace,
        progress::Progress,
    },
    bound::{Patience, Proved, Prover, Route, Stage, Workers},
    certificate::Theorem,
    model::{Model, Problem, Scope},
    scheme::{Ring, Scheme, Shape},
    search::{Finding, Report, Task, portfolio::thread_pool, walk::Aims},
    solver::{Solver, Statistics},
};
use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

/// Inside a certificate's folder, until the certificate is whole.
const LEMMA_FOLDER: &str = "progress";
const LOCK: &str = "lock";

/// The answer of [`prove`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// No scheme has so few products, and the folder holds the certificate.
    Proved(Theorem),
    /// A verified scheme, ternary if possible and else mod 2, has so few products.
    Feasible(Scheme),
    /// The folder holds a certificate of this weaker bound, and the lemmas from which to go on.
    Unknown(Theorem),
}

/// Proves that no scheme for `shape` has `rank` products or fewer, mod 2 and so over the integers.
///
/// Lemmas are saved in `folder` as they come, and a later call takes them up.
pub fn prove(shape: Shape, rank: usize, folder: impl AsRef<Path>, search: &Search) -> Result<Bound> {
    let problem = Problem::new(shape, rank, Model::default())?;
    let (solver, stop, cores) = (certifying_solver(search)?, search.started(), search.cores()?);
    let attained_in = [Ring::Ternary, Ring::Mod2].into_iter().find(|&ring| Aims::is_attained(shape, rank, ring));
    let mut workshop = Workshop::open(folder.as_ref(), shape)?;
    if let Some(ring) = attained_in {
        let finding = Search { stop: stop.clone(), timeout: None, proof: None, ..search.clone() };
        if let Verdict::Found(scheme) = solve(&problem.with_model(|model| model.ring = ring), &finding)?.verdict {
            return Ok(Bound::Feasible(scheme));
        }
    }
    let held = workshop.destination.held_theorem_mod2(cores, &stop)?;
    if let Some(held) = held.filter(|held| held.lower_bound > rank) {
        return Ok(Bound::Proved(held));
    }
    let patience = if search.timeout.is_some() { Patience::Endless } else { Patience::WhileReachable };
    let prover = workshop.prover(rank + 1, patience, solver, &search.progress);
    let proved = prover.run(&Workers { pace: &Pace::new(&stop), pool: Some(&thread_pool(cores)?) })?;
    let theorem = workshop.conclude(&proved, rank + 1, stop.is_requested())?;
    Ok(if theorem.lower_bound > rank { Bound::Proved(theorem) } else { Bound::Unknown(theorem) })
}

/// One stage of [`prove`], which may run beside others; or without a stage, whatever is left of it.
/// Only the latter has an answer.
pub fn prove_in_stages(
    shape: Shape,
    rank: usize,
    stage: Option<Stage>,
    folder: &Path,
    search: &Search,
) -> Result<Option<Bound>> {
    let lemmas = folder.join(LEMMA_FOLDER);
    let lock = |name: &str, take: fn(&Path) -> Result<Option<fs::File>>| {
        files::wait_for(&search.stop, || files::create_folder(&lemmas).and_then(|()| take(&lemmas.join(name))))
    };
    let Some(stage) = stage else {
        let stages_have_ended = lock(LOCK, files::try_lock)?.is_some();
        return stages_have_ended.then(|| prove(shape, rank, folder, search)).transpose();
    };
    if let Some(_locks) =
        lock(LOCK, files::try_lock_shared)?.zip(lock(&format!("{LOCK}-{}", stage.key()), files::try_lock)?)
    {
        let (solver, progress) = (certifying_solver(search)?, &search.progress);
        let prover = Prover { shape, goal: rank + 1, patience: Patience::Endless, store: &lemmas, solver, progress };
        prover.run_stage(
            stage,
            &Workers { pace: &Pace::new(&search.started()), pool: Some(&thread_pool(search.cores()?)?) },
        )?;
    }
    Ok(None)
}

/// The highest bound that lemmas could give for a shape.
pub fn reach(shape: Shape) -> usize {
    Route::highest_potential(&Route::all(shape))
}

pub(super) fn certifying_solver(search: &Search) -> Result<Arc<dyn Solver>> {
    search.solver.in_process().ok_or_else(|| {
        bad_input!("a certificate needs a solver in process; use --solver varisat, or leave --solver out")
    })
}

/// A certificate's folder while lemmas are being added, which one run holds at a time.
pub(super) struct Workshop {
    pub destination: Destination,
    shape: Shape,
    pub lemmas: PathBuf,
    is_finished: bool,
    _lock: fs::File,
}

impl Workshop {
    pub fn open(path: &Path, shape: Shape) -> Result<Workshop> {
        let destination = Destination::prepare(path, shape, usize::MAX)?;
        let lemmas = path.join(LEMMA_FOLDER);
        files::create_folder(&lemmas)?;
        let lock = files::try_lock(&lemmas.join(LOCK))?;
        let lock =
            lock.ok_or_else(|| bad_input!("another run is working in {}; wait for it, or change -o", path.display()))?;
        Ok(Workshop { destination, shape, lemmas, is_finished: false, _lock: lock })
    }

    pub fn prover<'a>(
        &'a self,
        goal: usize,
        patience: Patience,
        solver: Arc<dyn Solver>,
        progress: &'a Progress,
    ) -> Prover<'a> {
        Prover { shape: self.shape, goal, patience, store: &self.lemmas, solver, progress }
    }

    /// Stores the chain, unless the folder holds a better certificate.
    pub fn conclude(&mut self, proved: &Proved, goal: usize, was_stopped: bool) -> Result<Theorem> {
        let theorem = Theorem { shape: self.shape, lower_bound: proved.manifest.lower_bound, ring: Ring::Mod2 };
        if self.destination.holds_more_than(theorem.lower_bound) {
            // A run that was stopped has no time to check it, and must not lose it either.
            if was_stopped {
                return Ok(theorem);
            }
            if let Some(held) = self.destination.held_theorem_mod2(1, &Default::default())? {
                return Ok(held);
            }
        }
        self.destination.store(&proved.manifest, &proved.files)?;
        self.is_finished = theorem.lower_bound >= goal;
        Ok(theorem)
    }
}

impl Drop for Workshop {
    fn drop(&mut self) {
        // Only what this program wrote is removed, and a failure leaves nothing worse than spare files.
        for entry in fs::read_dir(&self.lemmas).into_iter().flatten().flatten().filter(|_| self.is_finished) {
            if crate::bound::is_store(&entry.path()) {
                let _ = fs::remove_dir_all(entry.path());
            } else if entry.file_name().to_string_lossy().starts_with(&format!("{LOCK}-")) {
                let _ = fs::remove_file(entry.path());
            }
        }
        if fs::read_dir(&self.lemmas).is_ok_and(|entries| entries.count() == 1) {
            let _ = fs::remove_file(self.lemmas.join(LOCK)).and_then(|()| fs::remove_dir(&self.lemmas));
        }
    }
}

/// The portfolio's member. Its lemmas are about the unrestricted product, whatever the task asks.
pub(super) fn refute(task: &Task, pace: &Pace) -> Result<Option<Report>> {
    let Problem { shape, rank, .. } = task.problem;
    let (store, scratch) = files::folder_or_scratch(task.proof_folder.as_deref())?;
    let prover = Prover {
        shape,
        goal: rank + 1,
        patience: Patience::Brief,
        store: &store,
        solver: Arc::clone(&task.solver),
        progress: &task.progress,
    };
    let Proved { manifest, files } = prover.run(&Workers { pace, pool: None })?;
    if manifest.lower_bound <= rank {
        return Ok(None);
    }
    let certificate = scratch.is_none().then(|| files.write_manifest(&manifest).map(|()| files)).transpose()?;
    let finding = Finding::Refuted { scope: Scope::Complete, certificate };
    Ok(Some(Report { finding, method: "a checked chain of lemmas", statistics: Statistics::default() }))
}
