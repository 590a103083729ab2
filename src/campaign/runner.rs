//! Runs tasks beside any number of other runners on the same folder.

use super::{
    cubes,
    folder::{Campaign, Ending},
    plan::Runs,
    task,
};
use crate::{
    base::{
        error::{Error, Result},
        locks,
        progress::Progress,
        stop::Stop,
    },
    search::portfolio::thread_pool,
};
use std::{
    ops::Range,
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
};

pub struct Runner<'a> {
    pub campaign: &'a Campaign,
    /// Tasks at a time.
    pub jobs: usize,
    pub stop: &'a Stop,
    pub progress: &'a Progress,
}

#[derive(Default)]
pub struct Tally {
    pub carried_out: usize,
    pub finished_elsewhere: usize,
    /// A task that fails leaves no result, and does not hold up the others.
    pub failures: usize,
    pub first_failure: Option<(usize, Error)>,
}

impl Runner<'_> {
    pub fn run(&self, tasks: Range<usize>) -> Result<Tally> {
        let (tally, held_elsewhere) = (Mutex::new(Tally::default()), Mutex::new(Vec::new()));
        let count = |number: usize, outcome: Result<Option<bool>>| {
            let mut tally = tally.lock().unwrap_or_else(PoisonError::into_inner);
            match outcome {
                Ok(Some(true)) => tally.carried_out += 1,
                Ok(Some(false)) => tally.finished_elsewhere += 1,
                Ok(None) => held_elsewhere.lock().unwrap_or_else(PoisonError::into_inner).push(number),
                Err(error) => {
                    tally.failures += 1;
                    tally.first_failure.get_or_insert((number, error));
                }
            }
            self.progress.note("tasks", format!("{} of {}", tally.carried_out + tally.finished_elsewhere, tasks.len()));
        };
        let (pool, plan) = (thread_pool(self.jobs.min(tasks.len()).max(1))?, &self.campaign.plan);
        let mut start = tasks.start;
        while start < tasks.end && !self.stop.is_requested() {
            // Lemmas build on those of the stage before, so that must end first, whoever runs it.
            let (next, end) = (AtomicUsize::new(start), plan.stage_of(start).end.min(tasks.end));
            pool.broadcast(|_| {
                let numbers = std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&number| number < end);
                numbers
                    .take_while(|_| !self.stop.is_requested())
                    .for_each(|number| count(number, self.attempt(number)));
            });
            // The other runner may die, so its tasks are this one's too. It may also hang, so waiting has a limit.
            let waiting = std::mem::take(&mut *held_elsewhere.lock().unwrap_or_else(PoisonError::into_inner));
            let patience = self.stop.child(plan.longest_task());
            for number in waiting.into_iter().take_while(|_| !self.stop.is_requested()) {
                count(number, locks::wait_for(&patience, || self.attempt(number)));
            }
            if !held_elsewhere.lock().unwrap_or_else(PoisonError::into_inner).is_empty() {
                break;
            }
            start = end;
        }
        Ok(tally.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// Whether this call carried the task out; `None` if it is still unfinished.
    fn attempt(&self, number: usize) -> Result<Option<bool>> {
        let (campaign, lock_name) = (self.campaign, number.to_string());
        let mut is_new = false;
        if !campaign.is_finished(number) {
            let Some(_lock) = campaign.try_lock(&lock_name)? else { return Ok(None) };
            if !campaign.is_finished(number) {
                let Some(result) = task::carry_out(campaign, number, self.stop)? else { return Ok(None) };
                campaign.save(&result)?;
                is_new = true;
            }
            campaign.discard_lock(&lock_name);
        }
        // Also after an earlier run, which may have been killed between the result and these steps.
        let line = campaign.plan.line(number / campaign.plan.tasks_per_line());
        if campaign.can_be_settled(&line)
            && campaign
                .result(number)?
                .is_some_and(|result| matches!(result.status, Ending::Found | Ending::Infeasible))
        {
            campaign.settle(&line)?;
        }
        if let Runs::Split(depth) = campaign.plan.runs {
            cubes::assemble(campaign, &line, depth)?;
        }
        Ok(Some(is_new))
    }
}
