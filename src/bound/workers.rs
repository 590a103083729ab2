//! Who does the prover's work: a pool of threads, or one member of a portfolio.

use crate::base::{error::Result, pace::Pace};
use rayon::prelude::*;

pub struct Workers<'a> {
    pub pace: &'a Pace,
    /// Without a pool, the work is done in order on the pace's own turns.
    pub pool: Option<&'a rayon::ThreadPool>,
}

impl Workers<'_> {
    pub(super) fn map<I: Sync, T: Send>(
        &self,
        items: &[I],
        work: impl Fn(&I, &Pace) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let stop = self.pace.stop();
        match self.pool {
            Some(pool) => {
                pool.install(|| items.par_iter().with_max_len(1).map(|item| work(item, &Pace::new(stop))).collect())
            }
            None => items.iter().map(|item| work(item, self.pace)).collect(),
        }
    }

    /// Once for each worker.
    pub(super) fn each<T: Send>(&self, work: impl Fn(&Pace) -> Result<T> + Sync) -> Result<Vec<T>> {
        self.map(&vec![(); self.pool.map_or(1, rayon::ThreadPool::current_num_threads)], |(), pace| work(pace))
    }
}
