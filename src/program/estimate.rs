//! A quick count of the additions that a factor of a support needs, to steer the search among
//! equivalent schemes. It works mod 2 with a lossy table, and is never reported.

use crate::base::bits::ones;

const TABLE_BITS: u32 = 14;

pub struct Estimator {
    /// By hash, the last run in which a vector was a sum of two computed ones.
    is_sum: Vec<u32>,
    run: u32,
    computed: Vec<u64>,
    waiting: Vec<u64>,
    votes: Vec<u64>,
}

fn slot(vector: u64) -> usize {
    (vector.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - TABLE_BITS)) as usize
}

impl Estimator {
    pub fn new() -> Estimator {
        Estimator {
            is_sum: vec![0; 1 << TABLE_BITS],
            run: 0,
            computed: Vec::new(),
            waiting: Vec::new(),
            votes: Vec::new(),
        }
    }

    /// Takes every target that is one addition away, and else the helper that brings most within one.
    pub fn additions(&mut self, targets: impl Iterator<Item = u64> + Clone) -> usize {
        self.run = self.run.wrapping_add(1);
        self.computed.clear();
        ones(targets.clone().fold(0, |all, target| all | target)).for_each(|input| self.compute(1 << input));
        let inputs = self.computed.len();
        self.waiting.extend(targets.filter(|target| target.count_ones() > 1));
        self.waiting.sort_unstable();
        self.waiting.dedup();
        while !self.waiting.is_empty() {
            let next = match self.waiting.iter().position(|&target| self.is_sum[slot(target)] == self.run) {
                Some(place) => self.waiting.swap_remove(place),
                None => self.helper(),
            };
            self.compute(next);
        }
        self.computed.len() - inputs
    }

    fn compute(&mut self, vector: u64) {
        self.computed.iter().for_each(|&other| self.is_sum[slot(vector ^ other)] = self.run);
        self.computed.push(vector);
    }

    fn helper(&mut self) -> u64 {
        self.votes.clear();
        for &target in &self.waiting {
            self.votes.extend(
                self.computed
                    .iter()
                    .map(|&other| target ^ other)
                    .filter(|&helper| self.is_sum[slot(helper)] == self.run),
            );
        }
        self.votes.sort_unstable();
        let commonest = self.votes.chunk_by(|x, y| x == y).max_by_key(|votes| votes.len()).map(|votes| votes[0]);
        commonest.unwrap_or_else(|| {
            // No target is within two additions, so one more input goes towards the nearest.
            let pairs = itertools::iproduct!(&self.waiting, &self.computed);
            let (target, nearest) =
                pairs.min_by_key(|(target, other)| (*target ^ *other).count_ones()).expect("a target waits");
            nearest ^ 1 << (target ^ nearest).trailing_zeros()
        })
    }
}
