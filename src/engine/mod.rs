//! Whole questions: which searches run, and what is checked before an answer is given.

mod bounding;
mod decode;
mod lift;
mod mix;
mod outcome;
mod rank;
mod search;
mod solve;
mod start;
mod storing;

pub use bounding::{Bound, prove, prove_in_stages, reach};
pub use decode::decode;
pub use lift::{Lifted, lift};
pub use outcome::{Outcome, Verdict};
pub use rank::{Interval, rank};
pub use search::{Engine, Search};
pub use solve::solve;
