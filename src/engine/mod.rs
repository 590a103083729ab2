//! Whole questions: which searches run, and what is checked before an answer is given.

mod decode;
mod mix;
mod outcome;
mod search;
mod solve;
mod storing;

pub use decode::decode;
pub use outcome::{Outcome, Verdict};
pub use search::{Engine, Search};
pub use solve::solve;
