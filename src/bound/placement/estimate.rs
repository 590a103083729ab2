//! The work that a whole search would take, from a sample of its branches.
//!
//! This is Knuth's estimate of a backtrack tree, with several branches at a time (Rubinstein's stochastic
//! enumeration). Its mean is right, but a rare large branch is usually missed, so it tends to be low.

use super::{Obstacle, Question, record::Record};
use crate::{
    base::{pace::Pace, random::Random},
    certificate::chain::tree::Claim,
};
use rand::seq::SliceRandom;

pub struct Estimate {
    pub work: u64,
    /// Otherwise the sample was cut short, and the search takes longer.
    pub is_whole: bool,
}

impl Question<'_> {
    /// Follows `samples` branches at a time, until the pace ends or the work is known to exceed `enough`.
    pub fn estimate(
        &self,
        samples: usize,
        enough: u64,
        random: &mut Random,
        pace: &Pace,
    ) -> Result<Estimate, Obstacle> {
        let mut record = Record::new(&self.capacities);
        let mut branches = vec![self.branch(&Claim::whole(self.tensor.dimension), &mut record)];
        let (mut work, mut weight, mut is_whole) = (0.0, 1.0, true);
        while !branches.is_empty() && is_whole {
            let (mut next, before) = (Vec::new(), pace.spent());
            let so_far = || work + weight * (pace.spent() - before) as f64;
            for mut branch in branches {
                if branch.node.is_none() {
                    let left = pace.limited(((enough as f64 - so_far()).max(0.0) / weight + 1000.0) as u64);
                    is_whole &= self.complete(&branch.placed, &mut record, &left)?;
                } else if let Some(child) = self.split(&mut branch, &mut record) {
                    next.extend([child, branch]);
                }
                record.forget();
                is_whole &= record.may_go_on(pace);
                if !is_whole {
                    break;
                }
            }
            work = so_far();
            weight *= (next.len() as f64 / samples as f64).max(1.0);
            next.shuffle(random);
            next.truncate(samples);
            branches = next;
        }
        Ok(Estimate { work: work as u64, is_whole })
    }
}
