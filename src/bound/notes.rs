//! What earlier attempts at an orbit showed, so that they are not repeated. No proof rests on it.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Notes {
    /// A scheme with so many products exists.
    pub upper_bound: Option<usize>,
    /// The work of the longest walk for one.
    pub walked: u64,
    /// Forced products.
    pub forcing: Option<Cost>,
    /// A search tree.
    pub search: Option<Cost>,
}

/// The work that a rule would take to prove a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cost {
    pub bound: usize,
    /// The sum of the bounds above, for a rule that depends on them.
    pub above: usize,
    /// `None` if no amount will do.
    pub work: Option<u64>,
    /// Otherwise it takes at least so much.
    pub is_estimate: bool,
}

impl Notes {
    pub fn is_exact(&self, bound: usize) -> bool {
        self.upper_bound.is_some_and(|upper| upper <= bound)
    }
}

impl Cost {
    pub fn exceeds(&self, budget: u64, bound: usize, above: usize) -> bool {
        self.bound <= bound && self.above >= above && self.work.is_none_or(|work| work > budget)
    }
}
