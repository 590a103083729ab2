//! The flip walk on supports, with thinning and then signs by SAT. It finds, and never refutes.

pub mod composed;
pub mod cyclic;
pub mod finishing;
mod fitting;
mod ladder;
mod matching;
mod orbital;
pub mod plain;
mod pool;
mod recipes;
mod table;
pub mod thinning;
mod tuning;
pub mod walker;

#[cfg(test)]
mod tests;

pub use recipes::Aims;
